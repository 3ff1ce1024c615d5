//! What a case file cannot ask: lexing, the limits on macros, and quoting.

use polyrex_dotnet_lexer::DOTNET_LEXER;
use polyrex_ir::{Error, ErrorKind, Limit, Node, Pattern};
use polyrex_syntax::Options;

fn parse(pattern: &str, options: &Options) -> Result<Pattern, Error> {
    (DOTNET_LEXER.parse)(pattern, options)
}

/// `M0` is `a`, and each later macro is `body` with `@` for a call to the one before.
fn chain(length: usize, body: &str) -> Options {
    let later =
        (1..=length).map(|n| (format!("M{n}"), body.replace('@', &format!("{{M{}}}", n - 1))));
    let mut options = Options::default();
    for (name, text) in later.chain([("M0".into(), "a".into())]) {
        options.settings.set_entry("define_macro", &name, &text);
    }
    options
}

#[test]
fn groups_do_not_capture_in_lexing() {
    let lexing = parse("(a (b)) c", &Options { lexing: true, ..Options::default() }).unwrap();
    assert_eq!(lexing, parse("abc", &Options::default()).unwrap());
}

#[test]
fn expansion_counts_toward_the_size_limit() {
    assert_eq!(parse("{M10}", &chain(10, "@@")).unwrap().root.items().len(), 1024);
    for (doublings, body) in [(40, "@@"), (40, "@|@"), (90, "@@")] {
        let error = parse(&format!("x {{M{doublings}}}"), &chain(doublings, body)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::Size));
        assert_eq!(error.span().unwrap().range(), 2..7);
    }
}

#[test]
fn what_a_macro_makes_points_at_its_call() {
    let pattern = parse("  {M3}", &chain(3, "(@ | [b-d] \"ef\")+")).unwrap();
    assert!(pattern.root.descendants().all(|node| node.span().range() == (2..6)));
}

#[test]
fn depth_is_limited_within_a_small_stack() {
    let check = || {
        let kind = |pattern: &str, options| parse(pattern, &options).err().map(|e| e.kind());
        let too_deep = Some(ErrorKind::Limit(Limit::Nesting));
        assert_eq!(kind(&("(a|b".repeat(100) + &")*".repeat(100)), Options::default()), None);
        assert_eq!(kind(&"(".repeat(100_000), Options::default()), too_deep);
        assert_eq!(kind("{M99}", chain(99, "a|b@*")), None);
        assert_eq!(kind("{M5000}", chain(5000, "@")), too_deep);
        // A macro that fitted once is too deep where it is called again.
        assert_eq!(kind("{M60} {M120}", chain(120, "@")), too_deep);
    };
    std::thread::Builder::new().stack_size(160 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn escaped_text_is_literal() {
    let text: String = ('\0'..='\u{A0}').chain("\u{2028}😀".chars()).collect();
    let literal: Vec<Node> = text.chars().map(|c| Node::char(c, Default::default())).collect();
    let pattern = parse(&(DOTNET_LEXER.escape)(&text), &Options::default()).unwrap();
    assert_eq!(pattern.root.items(), literal);
}
