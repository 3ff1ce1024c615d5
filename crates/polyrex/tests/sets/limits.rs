//! The limits hold for all patterns together.

#![cfg(all(feature = "java", feature = "perl", feature = "posix"))]

use polyrex::Flavor::{Ere, Java, Perl};
use polyrex::lexer::State;
use polyrex::{Error, ErrorKind, Lexer, Limit, LineSearcher, Regex, RegexBuilder, RegexSet};

const TOO_LARGE: ErrorKind = ErrorKind::Limit(Limit::Size);
const TOO_SLOW: ErrorKind = ErrorKind::Limit(Limit::Steps);

/// Each unrolls to 400,000 states.
fn huge_counts() -> impl Iterator<Item = RegexBuilder> {
    (0..200).map(|number| Regex::builder(Java, &format!("(a{}){{200000}}", number % 10)))
}

fn with_different_limits((number, mut builder): (usize, RegexBuilder)) -> RegexBuilder {
    builder.cache_limit((64 << 20) + number).clone()
}

/// Takes thousands of steps to fail on [`hard_text`].
fn costly(number: usize) -> RegexBuilder {
    let pattern = format!(r"(a*)(a*)\2\1[b-z]{{1,{}}}[^a-z]", number + 1);
    Regex::builder(Java, &pattern).step_limit(100_000, 0).clone()
}

fn hard_text() -> String {
    "a".repeat(20) + "b"
}

fn count_tokens(rules: impl Iterator<Item = RegexBuilder>, text: &str) -> Result<usize, Error> {
    let mut builder = Lexer::builder(());
    for rule in rules {
        builder.rule(State::START, rule, ())?;
    }
    builder.build().tokens(text).try_fold(0, |count, token| token.map(|_| count + 1))
}

#[test]
fn huge_counts_are_compiled_only_for_a_text_that_may_hold_them() {
    let set = RegexSet::mixed(huge_counts().enumerate().map(with_different_limits)).unwrap();
    assert!(!set.is_match("a7a7").unwrap());
    assert_eq!(LineSearcher::from(set).find_iter(b"a7\na7a7\n").count(), 0);
}

#[test]
fn checking_for_linear_time_counts_toward_the_size() {
    let linear = huge_counts().map(|mut builder| builder.require_linear_time(true).clone());
    assert_eq!(RegexSet::mixed(linear).unwrap_err().kind(), TOO_LARGE);
}

#[test]
fn large_classes_count_toward_the_size() {
    let class = |number: u32| {
        let pattern = format!(r"[\p{{L}}\x{{{:x}}}]+", 0xF0000 + number);
        Regex::builder(Java, &pattern).size_limit(1 << 20).clone()
    };
    assert!(RegexSet::mixed((0..20).map(class)).unwrap().matches("é").unwrap().matched_all());
    assert_eq!(RegexSet::mixed((0..1000).map(class)).unwrap_err().kind(), TOO_LARGE);
}

#[test]
fn a_literal_takes_about_a_hundred_bytes() {
    for (flavor, template) in [(Ere, "w#"), (Java, r"(?iU)\bслово#\b"), (Perl, "(?i)less#")] {
        let word = |number: u32| {
            let pattern = template.replace('#', &(number * 7).to_string());
            Regex::builder(flavor, &pattern).size_limit(2 << 20).clone()
        };
        let set = RegexSet::mixed((10_000..20_000).map(word)).unwrap();
        let found = set.matches("w70007 СЛОВО70007 Leß70007").unwrap();
        assert_eq!(Vec::from_iter(found), [1], "{template}");
    }
}

#[test]
fn members_that_do_not_fit_together_take_turns() {
    let member = |number: usize| {
        let pattern = format!("[ab]{{300}}.{{{number}}}$");
        Regex::builder(Java, &pattern).size_limit(100_000).cache_limit(10_000).clone()
    };
    let set = RegexSet::mixed((0..30).map(member)).unwrap();
    for round in 0..3 {
        assert!(set.matches(&"a".repeat(310)).unwrap().into_iter().eq(0..=10));
        if round == 1 {
            set.release_caches();
        }
    }
}

#[test]
fn one_budget_of_steps_covers_a_set() {
    let search = |len| RegexSet::mixed((0..len).map(costly)).unwrap().is_match(&hard_text());
    assert_eq!(search(2), Ok(false));
    assert_eq!(search(500).unwrap_err().kind(), TOO_SLOW);
}

#[test]
fn one_budget_of_steps_covers_a_lexer() {
    let rules = |len| (0..len).map(costly).enumerate().map(with_different_limits);
    assert_eq!(count_tokens(rules(2), &hard_text()), Ok(21));
    assert_eq!(count_tokens(rules(500), &hard_text()).unwrap_err().kind(), TOO_SLOW);
}

#[test]
fn one_size_limit_covers_a_lexer() {
    let different = huge_counts().enumerate().map(with_different_limits);
    assert_eq!(count_tokens(different, "a").unwrap_err().kind(), TOO_LARGE);
    let alone = (0..200).map(|_| Regex::builder(Perl, r"b\K(?:(?:a7){1000}){200}"));
    assert_eq!(count_tokens(alone, "a").unwrap_err().kind(), TOO_LARGE);
}

#[test]
fn matches_that_overlap_take_linear_time() {
    // Every byte that is read again counts, so a quadratic search would pass this limit.
    let count = |patterns: [&str; 2], text: String| {
        let builders = patterns.map(|it| Regex::builder(Ere, it).step_limit(100_000, 40).clone());
        let lines = LineSearcher::from(RegexSet::mixed(builders).unwrap());
        lines.matches_in(text.as_bytes()).unwrap().len()
    };
    assert_eq!(count(["a", "a|(aa)*x"], "a".repeat(100_000)), 100_000);
    assert_eq!(count(["ab", "b.*"], "ab".repeat(50_000)), 50_000);
    assert_eq!(count(["abb", "bba|b.*c"], "abb".repeat(50_000)), 50_000);
}
