use polyrex::Flavor::*;
use polyrex::{ErrorKind, Limit, Regex, RegexBuilder, RegexSet};

use crate::{EXHAUSTING_TEXT, exhaustible, random_text};

#[test]
fn a_set_answers_as_its_patterns_do() {
    let mut pool: Vec<RegexBuilder> = Vec::from(
        [
            (Xsd, "[ab]+"),
            (Xsd, ""),
            (XPath, r"(a)\1"),
            (Java, r"\bb(?=a)"),
            (Java, r"(?m)^a++$"),
            (Java, r"\Ga"),
            (Perl, r"a\Kb"),
            (Perl, "a(*COMMIT)b"),
            (Perl, r"(?<!é)\Z"),
            (TRegExpr, "b.a"),
            (GnuBre, r"\<a*\>"),
            (DotNetLexer, "{Whitespace} B"),
        ]
        .map(RegexBuilder::from),
    );
    pool.push(Regex::builder(Java, "É").flags("iu").into());
    pool.push(Regex::builder(Ere, "^..$").single_byte(true).into());
    pool.push(Regex::builder(Ere, "a.*b.*a").cache_limit(0).into());
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..100 {
        rng.shuffle(&mut pool);
        let members = &pool[..rng.usize(..=pool.len())];
        let set = RegexSet::mixed(members).unwrap();
        let regexes: Vec<Regex> = members.iter().map(|it| it.build().unwrap()).collect();
        for _ in 0..30 {
            let text = random_text(&mut rng, "aabB é\n", 6);
            let cut = &text.as_bytes()[..rng.usize(..=text.len())];
            for (bytes, found) in [(text.as_bytes(), set.matches(&text)), (cut, set.matches(cut))] {
                let wanted = (0..set.len()).filter(|&at| regexes[at].is_match(bytes).unwrap());
                let found = found.unwrap();
                assert!(wanted.eq(&found), "{set:?} on {bytes:?} gives {found:?}");
                assert_eq!(set.is_match(bytes), Ok(found.matched_any()));
            }
        }
    }
}

#[test]
fn matches_can_be_asked_in_several_ways() {
    let set = RegexSet::new(Java, vec!["a".to_owned(), "b".to_owned(), "a".to_owned()]).unwrap();
    assert_eq!(set.patterns(), ["a", "b", "a"]);
    let matches = set.matches("a").unwrap();
    assert!(matches.matched(2) && !matches.matched(1) && !matches.matched(3));
    assert!(matches.matched_any() && !matches.matched_all() && matches.len() == 3);
    assert_eq!(matches.into_iter().rev().collect::<Vec<_>>(), [2, 0]);
    assert!(RegexSet::empty().is_empty() && !RegexSet::empty().is_match("").unwrap());
}

#[test]
fn an_error_names_the_pattern_at_fault() {
    let fault = |second: &RegexBuilder| {
        let outcome = RegexSet::mixed([&Regex::builder(Java, "x"), second]);
        let error = outcome.and_then(|set| set.matches(EXHAUSTING_TEXT)).unwrap_err();
        assert!(error.pattern_index() == Some(1) && error.to_string().starts_with("pattern 1: "));
        error.kind()
    };
    assert_eq!(fault(&Regex::builder(Ere, "a(")), ErrorKind::Syntax);
    assert_eq!(fault(Regex::builder(Xsd, "a").flags("i")), ErrorKind::Flags);
    assert_eq!(fault(exhaustible().require_linear_time(true)), ErrorKind::NotLinear);
    assert_eq!(fault(&exhaustible()), ErrorKind::Limit(Limit::Steps));
}

#[test]
fn a_set_may_be_large() {
    let set = RegexSet::new(Java, (0..3000).map(|number| format!(r"\b{number}\b"))).unwrap();
    assert_eq!(Vec::from_iter(set.matches("7, 2999 and 3000").unwrap()), [7, 2999]);
}
