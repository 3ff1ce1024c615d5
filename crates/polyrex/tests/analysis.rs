//! `relate`, `explain` and the budget on real patterns. The crate that does the work is held against
//! enumeration by its own tests.

#![cfg(all(feature = "java", feature = "perl", feature = "posix", feature = "xsd"))]

use polyrex::Flavor::{self, Ere, Java, Perl, XPath, Xsd};
use polyrex::{
    Alphabet, Analyzer, ErrorKind, Limit, Regex, Relation, SideBySide, Verdict, compare, explain,
    relate,
};

fn regex(flavor: Flavor, pattern: &str) -> Regex {
    Regex::new(flavor, pattern).unwrap()
}

#[track_caller]
fn relates(
    left: (Flavor, &str),
    right: (Flavor, &str),
    relation: Relation,
    only: [Option<&str>; 2],
) {
    let found = relate(&regex(left.0, left.1), &regex(right.0, right.1)).unwrap();
    let texts = [found.only_left.as_deref(), found.only_right.as_deref()];
    assert_eq!((found.relation, texts), (relation, only));
}

#[test]
fn relates_across_flavors() {
    relates((Xsd, "[a-z]+"), (Java, r"\A[a-z]+\z"), Relation::Equal, [None, None]);
    relates((Xsd, "[a-z]+"), (Perl, "^[a-z]+$"), Relation::Subset, [None, Some("a\n")]);
    relates((Ere, "a"), (Java, r"\ba\b"), Relation::Superset, [Some("aa"), None]);
    relates((Xsd, "a+"), (Xsd, "b+"), Relation::Disjoint, [Some("a"), Some("b")]);
    relates((Xsd, "a|c"), (Xsd, "b|c"), Relation::Overlap, [Some("a"), Some("b")]);
    relates((Java, "(?!)"), (Xsd, ""), Relation::Subset, [None, Some("")]);
}

#[test]
fn relates_lookaround_and_atomic_groups() {
    let equal = |left, right| relates((Java, left), (Java, right), Relation::Equal, [None, None]);
    equal("(?<=a)b(?=c)", "abc");
    equal("a*+a", "(?!)");
    equal("(?>a|ab)c", "ac");
    equal(r"(?s)\A(?=.*a)(?=.*b)", "(?s)a.*b|b.*a");
}

#[test]
fn a_shortest_text_is_printable_if_it_can_be() {
    relates((Java, r"a\x00|\x01b|~~"), (Java, "(?!)"), Relation::Superset, [Some("~~"), None]);
    relates((Java, r"\x00|ab"), (Java, "(?!)"), Relation::Superset, [Some("\0"), None]);
}

#[test]
fn an_exponential_automaton_is_not_built() {
    let mut analyzer = Analyzer::new();
    analyzer.state_limit(100_000);
    let far = regex(Xsd, "(a|b)*a(a|b){60}");
    let found = analyzer.relate(&far, &regex(Xsd, "(a|b)*a(a|b){59}")).unwrap();
    assert_eq!(found.only_left.map(|text| text.len()), Some(61));
    let same = analyzer.relate(&far, &regex(Xsd, "[ab]*a[ab]{30}[ab]{30}")).unwrap();
    assert_eq!(same.relation, Relation::Equal);
}

#[test]
fn a_question_too_large_ends_in_the_limit() {
    let (all, cases) = (regex(Xsd, "[ab]*"), "[ab]{0,30}|[ab]*a[ab]{30}|[ab]*b[ab]{30}");
    let error = Analyzer::new().state_limit(50_000).relate(&all, &regex(Xsd, cases)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::States));
}

#[test]
fn no_budget_gives_a_wrong_answer() {
    let (java, perl) = (regex(Java, r"(\w+)\b.$"), regex(Perl, r"(\w+)\b.$"));
    let pattern = SideBySide::new(java.as_str(), &[Java, Perl]);
    for states in (0..4_000).step_by(97) {
        let mut analyzer = Analyzer::new();
        match analyzer.state_limit(states).relate(&java, &perl) {
            Ok(found) => assert_eq!(found.relation, Relation::Overlap),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Limit(Limit::States)),
        }
        assert_ne!(analyzer.compare(&pattern).verdict, Verdict::Same);
    }
}

#[test]
fn all_pairs_of_flavors_share_one_budget() {
    let verdict = |states, pattern| {
        Analyzer::new().state_limit(states).compare(&SideBySide::new(pattern, Flavor::ALL)).verdict
    };
    for pattern in [r"(\w{1,200}\b){1,200}$", r"a{5000}\d", r"((a*)*\2)*\w{30}\1$"] {
        assert_eq!(verdict(3_000_000, pattern), Verdict::Different, "{pattern}");
    }
    // No pair can be settled on so little.
    let pattern = SideBySide::new("(.{100}){100}", &[Java, Perl, XPath]);
    let comparison = Analyzer::new().state_limit(2_000).compare(&pattern);
    assert_eq!(comparison.camps.len(), 3);
    for pairing in comparison.pairings {
        let Verdict::NoDifferenceFound(reason) = pairing.verdict else { panic!("{pairing:?}") };
        assert_eq!(reason.kind(), ErrorKind::Limit(Limit::States));
    }
}

#[test]
fn no_budget_proves_different_readings_the_same() {
    for (pattern, flavors) in [
        ("a|ab", [Perl, Ere]),
        ("a+", [Java, Xsd]),
        (r"(a)?\1b", [Java, XPath]),
        ("a.", [Java, Perl]),
        ("a*?", [Java, Perl]),
    ] {
        let readings = SideBySide::new(pattern, &flavors);
        for states in (0..60).map(|n| n * n * 5) {
            let comparison = Analyzer::new().state_limit(states).compare(&readings);
            assert_ne!(comparison.verdict, Verdict::Same, "{pattern} within {states}");
        }
    }
}

#[test]
fn what_is_not_regular_is_refused_unless_it_is_the_same() {
    let error = relate(&regex(Java, r"(a)\1"), &regex(Java, "aa")).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Unsupported, Some(3..5)));
    let error = relate(&regex(Java, "aa"), &regex(Perl, "a(?R)?")).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Unsupported, None));
    relates((Java, r"(a)\1"), (Perl, r"(a)\g1"), Relation::Equal, [None, None]);
}

#[test]
fn bytes_are_compared_only_in_ascii() {
    let bytes = Regex::builder(Ere, "^.$").single_byte(true).build().unwrap();
    let chars = regex(Ere, "^.$");
    assert_eq!(relate(&bytes, &chars).unwrap_err().kind(), ErrorKind::Unsupported);
    let found = Analyzer::new().alphabet(Alphabet::ASCII).relate(&bytes, &chars).unwrap();
    assert_eq!(found.relation, Relation::Equal);
}

#[test]
fn explains_in_the_meaning_of_the_flavor() {
    let meanings = |flavor, pattern| -> Vec<String> {
        explain(&regex(flavor, pattern)).parts.into_iter().map(|part| part.meaning).collect()
    };
    assert_eq!(meanings(Java, r"\d"), ["one of 0-9"]);
    assert_eq!(meanings(Perl, r"\d"), ["one of Unicode's Decimal_Number (in ASCII: 0-9)"]);
    assert_eq!(meanings(Xsd, "^a.$"), ["\"^a\"", r"any character except \n \r", "\"$\""]);
    assert_eq!(meanings(Java, "(?i)a-b"), ["\"a-b\" in either case"]);
    assert_eq!(
        meanings(Xsd, r"[\p{L}-[a-y]]"),
        ["one of Unicode's Letter without a-y (in ASCII: A-Z z)"]
    );
    assert!(explain(&regex(Java, r"(a)\1")).not_linear.is_some());
    #[cfg(feature = "ecmascript")]
    assert_eq!(
        meanings(Flavor::EcmaScript, r"[^a]b🎲\uD83C[\uDC00-\uDC09]{2}"),
        [
            "any character except a; of a character above U+FFFF, one half",
            "\"b🎲\"",
            "the surrogate U+D83C, which is half of a character",
            "exactly 2 times:",
            "a surrogate in U+DC00-U+DC09",
        ]
    );
}

#[test]
fn deep_and_long_patterns_fit_a_small_stack() {
    let deep = format!(r"^{}\d{}", "(a|b".repeat(99), ")+".repeat(99));
    let looks = format!(r"{}\d{}", "(?=a?".repeat(99), ")".repeat(99));
    let long = format!(r"{}\d", "a".repeat(4_000));
    let work = move || {
        for pattern in [deep, looks, long] {
            let (java, perl) = (regex(Java, &pattern), regex(Perl, &pattern));
            assert!(relate(&java, &perl).is_ok());
            assert_eq!(compare(&pattern, &[Java, Perl]).verdict, Verdict::Different);
            assert_eq!(explain(&java).parts.last().unwrap().meaning, "one of 0-9");
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}
