//! Patterns and texts that a stranger might send. Each runs on a stack of 256 KB, and gets the right
//! answer or a refusal that names a limit. `just bench --parts hostile` times them.

#![cfg(all(feature = "dotnet-lexer", feature = "java", feature = "perl"))]
#![cfg(all(feature = "posix", feature = "tregexpr", feature = "xsd"))]

#[path = "hostile/cases.rs"]
mod cases;

use polyrex::{ErrorKind, Flavor, Limit, Regex, RegexBuilder};

fn check(cases: Vec<cases::Case>) {
    assert!(!cases.is_empty());
    for case in cases {
        if let Err(complaint) = case.run_on_small_stack() {
            panic!("{} in {}: {complaint}", case.name, case.flavor);
        }
    }
}

#[test]
fn these_get_an_answer_or_a_refusal() {
    check(Flavor::ALL.iter().flat_map(|&flavor| cases::may_be_refused(flavor)).collect());
}

#[test]
fn these_get_the_answer() {
    check(Flavor::ALL.iter().flat_map(|&flavor| cases::must_be_answered(flavor)).collect());
}

#[test]
fn the_deepest_nesting_allowed_fits_the_stack() {
    check(Flavor::ALL.iter().flat_map(|&flavor| cases::deeply_nested(flavor)).collect());
}

#[test]
fn their_backtracking_is_judged_within_the_limit() {
    let mut analyzer = polyrex::Analyzer::new();
    analyzer.state_limit(100_000);
    let all = [cases::may_be_refused(Flavor::Perl), cases::deeply_nested(Flavor::Perl)];
    let mut judged = 0;
    for regex in all.iter().flatten().flat_map(|case| Regex::new(case.flavor, &case.pattern)) {
        let judge = || (analyzer.backtracking(&regex), analyzer.linear_rewrite(&regex));
        let (found, _) = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(256 << 10);
            thread.spawn_scoped(scope, judge).expect("a thread").join().expect("no panic")
        });
        assert!(found.growth != polyrex::Growth::Unknown || found.doubt.is_some());
        judged += 1;
    }
    assert!(judged > 10);
}

fn limit_met(builder: &mut RegexBuilder, text: &str) -> Option<Limit> {
    match builder.build().and_then(|regex| regex.captures(text)).map_err(|error| error.kind()) {
        Err(ErrorKind::Limit(limit)) => Some(limit),
        Err(other) => panic!("{other:?}"),
        Ok(_) => None,
    }
}

#[test]
fn each_limit_has_its_option_and_its_error() {
    type Lower = fn(&mut RegexBuilder) -> &mut RegexBuilder;
    let limits: [(Limit, Lower); 5] = [
        (Limit::PatternLength, |builder| builder.pattern_length_limit(5)),
        (Limit::Nesting, |builder| builder.nest_limit(1)),
        (Limit::Size, |builder| builder.size_limit(100)),
        (Limit::BacktrackMemory, |builder| builder.backtrack_memory_limit(10_000)),
        (Limit::Steps, |builder| builder.step_limit(10_000, 0)),
    ];
    let text = "ab".repeat(20_000) + "b";
    for (limit, lower) in limits {
        let mut builder = Regex::builder(Flavor::Java, r"^(?:(a|b))*\1$");
        assert_eq!(limit_met(&mut builder, &text), None);
        assert_eq!(limit_met(lower(&mut builder), &text), Some(limit));
    }
}

#[test]
fn a_full_cache_is_no_error() {
    let text: String =
        (0u32..5000).map(|n| if n.count_ones() % 3 == 0 { 'a' } else { 'b' }).collect();
    let spans = |bytes| {
        let regex =
            Regex::builder(Flavor::Java, "(a|b)*a([ab]{12})").cache_limit(bytes).build().unwrap();
        regex
            .captures(&text)
            .unwrap()
            .unwrap()
            .iter()
            .map(|group| group.unwrap().range())
            .collect::<Vec<_>>()
    };
    assert_eq!(spans(0), spans(1 << 20));
}

#[test]
fn the_step_limit_grows_with_the_text() {
    let text = "some words, and none of them twice. ".repeat(50_000);
    let mut builder = Regex::builder(Flavor::Perl, r"\b(\w+) \1\b");
    assert_eq!(limit_met(builder.step_limit(1000, 200), &text), None);
    assert_eq!(limit_met(builder.step_limit(1000, 0), &text), Some(Limit::Steps));
}

#[test]
fn a_caller_can_insist_on_linear_time() {
    let build = |pattern| Regex::builder(Flavor::Perl, pattern).require_linear_time(true).build();
    for pattern in [r"(?<=a)(?>b+|c)*(?=(d{1,9}))\K", r"(?(?=a)a|b)", r"\X+"] {
        assert!(build(pattern).unwrap().is_linear());
    }
    for (pattern, culprit) in
        [(r"(a)\1", r"\1"), ("(a(?1)?)", "(?1)"), ("(?:(?=(a)?).)*", "(?=(a)?)")]
    {
        let error = build(pattern).unwrap_err();
        assert_eq!(
            (error.kind(), &pattern[error.span().unwrap()]),
            (ErrorKind::NotLinear, culprit)
        );
        assert!(!Regex::new(Flavor::Perl, pattern).unwrap().is_linear());
    }
}

#[test]
fn output_that_would_exhaust_memory_is_refused() {
    let build =
        |pattern: &str| Regex::builder(Flavor::Perl, pattern).size_limit(1 << 20).build().unwrap();
    let (text, too_large) = (",".repeat(10_000), ErrorKind::Limit(Limit::Size));
    assert_eq!(build("").replace_all(&text, "$`$'").unwrap_err().kind(), too_large);
    assert_eq!(build(",").replace_all(&text, "$&$&$&").unwrap().len(), 30_000);
    let with_groups = build(&format!(",{}", "()".repeat(100)));
    assert_eq!(
        with_groups.split(&text).find_map(Result::err).map(|error| error.kind()),
        Some(too_large)
    );
}
