//! What the conformance suite cannot show: spans, limits and stack use.

use polyrex_ir::{Error, ErrorKind, Limit, Limits, Node, Pattern};
use polyrex_java::JAVA;
use polyrex_syntax::Options;

fn parse(pattern: &str, flags: &str) -> Result<Pattern, Error> {
    let limits = Limits { size: 1 << 20, ..Limits::default() };
    (JAVA.parse)(pattern, &Options { flags: flags.into(), limits, ..Options::default() })
}

fn kind_of_error(pattern: &str, flags: &str) -> Option<ErrorKind> {
    parse(pattern, flags).err().map(|error| error.kind())
}

#[test]
fn nodes_point_into_the_pattern_as_written() {
    let pattern = r"a\Q1.é\E+\Q\E[b]";
    let root = parse(pattern, "").unwrap().root;
    let written = |node: &Node| &pattern[node.span().range()];
    assert_eq!(Vec::from_iter(root.items().iter().map(written)), ["a", "1", ".", r"é\E+", "[b]"]);
}

#[test]
fn errors_point_into_the_pattern_as_written() {
    for (pattern, flags, at_fault) in [
        (r"\Q...\E\y", "", r"\y"),
        (r"\Q(é\E(a", "", "("),
        (r"[\Qz\E-a]", "", r"z\E-a"),
        ("[a\u{30A}]\\p{No such}", "c", r"\p{No such}"),
    ] {
        let span = parse(pattern, flags).unwrap_err().span().unwrap();
        assert_eq!(&pattern[span.range()], at_fault);
    }
}

#[test]
fn the_nesting_limit_fits_a_small_stack() {
    let check = || {
        for (open, close) in [("(a|b", ")*"), ("(?<=", ")"), ("(?i:", ")"), ("[a&&", "]")] {
            let nest = |depth| format!(r"{}[\p{{L}}]{}", open.repeat(depth), close.repeat(depth));
            assert_eq!(kind_of_error(&nest(100), ""), None);
            assert_eq!(kind_of_error(&nest(101), ""), Some(ErrorKind::Limit(Limit::Nesting)));
        }
    };
    std::thread::Builder::new().stack_size(160 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn long_flat_patterns_are_not_nesting() {
    assert_eq!(kind_of_error(&format!("[a{}]", "&&a".repeat(10_000)), ""), None);
    assert_eq!(kind_of_error(&format!("a{}", "{2}".repeat(10_000)), ""), None);
}

#[test]
fn short_patterns_that_cost_much_are_charged() {
    let marks_of_many_classes = String::from_iter('\u{5B0}'..='\u{5BD}');
    for (pattern, flags) in [
        (r"\P{L}".repeat(1000), ""),
        (r"\X".repeat(1000), ""),
        (r"[\x00-\x{10FFFF}]".repeat(1000), "iu"),
        ("[^a]".repeat(1000), "c"),
        (format!("a{marks_of_many_classes}"), "c"),
    ] {
        assert_eq!(kind_of_error(&pattern, flags), Some(ErrorKind::Limit(Limit::Size)));
    }
}

#[test]
fn escaped_text_is_literal_under_any_flags() {
    let text = String::from_iter(('\0'..='\u{FF}').chain(r"\Qa\E".chars()));
    let literal = parse(&text, "L").unwrap();
    for flags in ["", "x"] {
        assert_eq!(parse(&(JAVA.escape)(&text), flags).unwrap(), literal);
    }
}
