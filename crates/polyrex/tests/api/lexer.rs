use polyrex::Flavor::{self, *};
use polyrex::lexer::State;
use polyrex::{ErrorKind, Lexer, Limit, Regex};

use crate::{EXHAUSTING_TEXT, exhaustible, kind_of, random_text, regex};

/// A rule's kind is its place in the list.
fn flat(rules: &[(Flavor, &str)], longest: bool) -> Lexer<Option<usize>> {
    let mut builder = Lexer::builder(None);
    for (place, &rule) in rules.iter().enumerate() {
        builder.longest_wins(longest).rule(State::START, rule, Some(place)).unwrap();
    }
    builder.build()
}

fn tokens<'h, K: Clone>(lexer: &Lexer<K>, text: &'h str) -> Vec<(K, &'h str)> {
    lexer.tokens(text).map(Result::unwrap).map(|it| (it.kind().clone(), it.as_str())).collect()
}

#[test]
fn tokens_are_those_of_a_loop_over_the_rules() {
    let mut pool = [
        (Java, "a|ab"),
        (Java, r"(?<=b)a+?"),
        (Java, r"(.)\1+"),
        (Java, r"\b\w+\b"),
        (Perl, "a++b"),
        (Perl, "(a(?1)?b)"),
        (Ere, "a|ab|abé"),
        (Ere, "[ab]*é"),
        (TRegExpr, "(?m)^ +"),
        (DotNetLexer, "b{2} $"),
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..200 {
        rng.shuffle(&mut pool);
        let (rules, longest) = (&pool[..rng.usize(..6)], round % 2 == 0);
        let (lexer, text) = (flat(rules, longest), random_text(&mut rng, "aaabb é\n", 120));
        let regexes: Vec<Regex> = rules.iter().map(|rule| regex(rule.0, rule.1)).collect();
        let (mut wanted, mut at) = (Vec::new(), 0);
        while let Some(c) = text[at..].chars().next() {
            let mut offers = regexes.iter().enumerate().filter_map(|(place, re)| {
                let found = re.find_at(&text, at).unwrap().filter(|found| found.start() == at)?;
                Some((Some(place), found.as_str()))
            });
            let best =
                if longest { offers.rev().max_by_key(|it| it.1.len()) } else { offers.next() };
            wanted.push(best.unwrap_or((None, &text[at..at + c.len_utf8()])));
            at += wanted.last().unwrap().1.len();
        }
        assert_eq!(tokens(&lexer, &text), wanted, "{rules:?}, longest: {longest}");
    }
}

#[test]
fn an_xsd_rule_takes_the_longest_token() {
    let lexer = flat(&[(Xsd, "a|ab")], false);
    assert_eq!(tokens(&lexer, "-aba"), [(None, "-"), (Some(0), "ab"), (Some(0), "a")]);
}

#[test]
fn a_rule_must_consume_something() {
    for longest in [false, true] {
        let lexer = flat(&[(Java, ""), (Java, "(?=a)"), (Java, r"()\1"), (Java, "a*")], longest);
        assert_eq!(tokens(&lexer, "aab"), [(Some(3), "aa"), (None, "b")]);
        assert_eq!(tokens(&lexer, ""), []);
    }
}

#[test]
fn no_pattern_leaves_a_gap() {
    let lexer = flat(&[(Perl, r"a\Kb"), (Java, ".+")], false);
    let tokens = lexer.tokens(b"ab\xFFc").map(Result::unwrap).map(|it| (it.range(), *it.kind()));
    assert_eq!(Vec::from_iter(tokens), [(0..2, Some(0)), (2..3, None), (3..4, Some(1))]);
}

#[test]
fn a_limit_is_an_error_and_no_later_rule_wins_instead() {
    let mut builder = Lexer::builder(());
    builder.rule(State::START, (Java, "-"), ()).unwrap();
    builder.rule(State::START, exhaustible(), ()).unwrap();
    builder.rule(State::START, (Java, "a"), ()).unwrap();
    let (lexer, text) = (builder.build(), format!("-{EXHAUSTING_TEXT}"));
    let outcomes = lexer.tokens(&text).map(|it| it.map(|it| it.as_str()).map_err(|it| it.kind()));
    assert_eq!(Vec::from_iter(outcomes), [Ok("-"), Err(ErrorKind::Limit(Limit::Steps))]);
}

#[test]
fn a_bad_rule_is_refused_when_it_is_added() {
    let mut builder = Lexer::builder(());
    assert_eq!(builder.rule(State::START, (Java, "a)"), ()).unwrap_err().span(), Some(1..2));
    let mut bytewise = Regex::builder(Ere, "a");
    assert_eq!(
        kind_of(builder.rule(State::START, bytewise.single_byte(true), ())),
        ErrorKind::Flags
    );
    let too_much = builder.size_limit(10).rule(State::START, (Java, "a"), ());
    assert_eq!(kind_of(too_much), ErrorKind::Limit(Limit::Size));
}
