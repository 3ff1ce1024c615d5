//! What Perl cannot be asked: the constructs that are refused, and patterns that are too big.

use polyrex_ir::{Error, ErrorKind, Limit, Pattern};
use polyrex_perl::PERL;
use polyrex_syntax::Options;

fn parse(pattern: &str, flags: &str) -> Result<Pattern, Error> {
    (PERL.parse)(pattern, &Options { flags: flags.to_owned(), ..Options::default() })
}

fn failure(pattern: &str, flags: &str) -> Option<ErrorKind> {
    parse(pattern, flags).err().map(|error| error.kind())
}

#[test]
fn what_is_unsupported_is_named() {
    for (pattern, flags, name) in [
        ("a", "l", "locale"),
        ("(?l:a)", "", "locale"),
        ("(*sr:a)", "", "script runs"),
        ("(*atomic_script_run:a)", "", "script runs"),
        (r"\b{wb}", "", r"\b{wb}"),
        (r"\B{ lb }", "", r"\B{lb}"),
        (r"\p{Identifier_Status=Allowed}", "", "Identifier_Status"),
        (r"\p{IdentifierType=Technical}", "", "Identifier_Type"),
        (r"\p{nv=/\A[0-5]\z/}", "", "wildcard"),
        (r"\p{name=KEYCAP DIGIT ONE}", "", "named sequence"),
    ] {
        let error = parse(pattern, flags).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported, "{pattern}");
        assert!(error.message().contains(name), "{error}");
    }
}

#[test]
fn a_syntax_error_comes_before_an_unsupported_construct() {
    assert_eq!(failure(r"\b{wb}(", ""), Some(ErrorKind::Syntax));
}

#[test]
fn the_deepest_patterns_fit_a_small_stack() {
    let check = || {
        let shapes = [("(a|b", ")*"), ("(?<=a|", ")"), ("(?(1)a|", ")"), ("(?(?=", "))")];
        for (open, close) in shapes {
            let levels = 100 / open.matches("(?").count().max(1);
            let nest = |levels| format!("{}ss{}", open.repeat(levels), close.repeat(levels));
            assert_eq!(failure(&nest(levels), "i"), None, "{open}");
            assert_eq!(failure(&nest(10_000), "i"), Some(ErrorKind::Limit(Limit::Nesting)));
        }
        let sets = |levels| format!("(?[{}[a]{}])", "(".repeat(levels), ")".repeat(levels));
        assert_eq!(failure(&sets(100), ""), None);
        assert_eq!(failure(&sets(10_000), ""), Some(ErrorKind::Limit(Limit::Nesting)));
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn a_lookbehind_is_measured_through_a_long_chain_of_calls() {
    let chain = |last| format!("(?<=(?1)){}({last})", "((?+1))".repeat(50_000));
    assert_eq!(failure(&chain("a{255}"), ""), None);
    assert_eq!(failure(&chain("a{256}"), ""), Some(ErrorKind::Syntax));
}

#[test]
fn overlapping_folds_grow_quadratically_up_to_the_size_limit() {
    let nodes = |count| parse(&"s".repeat(count), "i").unwrap().root.descendants().count();
    assert!(nodes(200) < 5 * nodes(100));
    assert_eq!(failure(&"s".repeat(100_000), "i"), Some(ErrorKind::Limit(Limit::Size)));
}

#[test]
fn escaped_text_is_literal_under_x() {
    let text = "a.b*[c] #\\d\n\u{2028}é_{1}";
    let root = parse(&(PERL.escape)(text), "x").unwrap().root;
    let chars = root.items().iter().map(|item| match item.kind() {
        polyrex_ir::Kind::Set(set) => set.as_single(),
        _ => None,
    });
    assert_eq!(chars.collect::<Option<String>>().as_deref(), Some(text));
}
