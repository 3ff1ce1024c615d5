//! What a case file cannot ask: the C locale, the limits and quoting.

use polyrex_ir::{CharSet, Error, ErrorKind, Groups, Kind, Limit, Node, Piece};
use polyrex_posix::{BRE, ERE, GNU_BRE, GNU_ERE};
use polyrex_syntax::Options;

fn c_locale(flags: &str) -> Options {
    Options { flags: flags.into(), single_byte: true, ..Options::default() }
}

fn parse(pattern: &str, options: &Options) -> Result<Node, Error> {
    (GNU_ERE.parse)(pattern, options).map(|pattern| pattern.root)
}

#[test]
fn the_c_locale_has_bytes_and_classifies_only_ascii() {
    let letters = CharSet::from_ranges([('A', 'Z'), ('a', 'z')]);
    for (pattern, flags, set) in [
        (".", "", CharSet::range('\0', 'ÿ')),
        ("[^\0-~]", "", CharSet::range('\x7F', 'ÿ')),
        ("[[:alpha:]]", "", letters.clone()),
        ("[[:upper:]]", "i", letters.clone()),
        ("[a-z]", "i", letters),
        ("[[:print:]]", "", CharSet::range(' ', '~')),
        (r"\S", "", CharSet::from_ranges([('\0', '\x08'), ('\x0E', '\x1F'), ('!', 'ÿ')])),
        ("s", "i", CharSet::of("sS")),
        ("é", "i", CharSet::single('é')),
        ("[à-é]", "i", CharSet::range('à', 'é')),
    ] {
        assert_eq!(parse(pattern, &c_locale(flags)).unwrap().kind(), &Kind::Set(set), "{pattern}");
    }
}

#[test]
fn the_c_locale_refuses_a_character_that_is_no_byte() {
    let error = parse("a€", &c_locale("")).unwrap_err();
    assert_eq!((error.kind(), error.span().unwrap().range()), (ErrorKind::Syntax, 1..4));
}

#[test]
fn a_template_may_have_any_byte_only_in_the_c_locale() {
    let parse = |options| (GNU_ERE.parse_template)(r"\xE9", &Groups::default(), &options);
    assert_eq!(parse(c_locale("")).unwrap().pieces(), [Piece::Literal("é".into())]);
    assert_eq!(parse(Options::default()).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn depth_is_limited_within_a_small_stack() {
    let check = || {
        let kind = |pattern: String| parse(&pattern, &Options::default()).err().map(|e| e.kind());
        let too_deep = Some(ErrorKind::Limit(Limit::Nesting));
        assert_eq!(kind("(a|b".repeat(100) + &")*".repeat(100)), None);
        assert_eq!(kind("(".repeat(100_000)), too_deep);
        assert_eq!(kind("a".to_owned() + &"*".repeat(100_000)), too_deep);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn large_sets_count_toward_the_size_limit() {
    let mut options = Options { flags: "i".into(), ..Options::default() };
    options.limits.size = 1 << 20;
    for item in ["[[:alpha:]_]", r"\W", "[!-\u{10FFFF}]"] {
        let error = parse(&item.repeat(1000), &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::Size), "{item}");
    }
}

#[test]
fn escaped_text_is_literal() {
    let text: String = ('\0'..='\x7F').chain("é$".chars()).collect();
    let literal: Vec<Node> = text.chars().map(|c| Node::char(c, Default::default())).collect();
    for dialect in [&BRE, &ERE, &GNU_BRE, &GNU_ERE] {
        let pattern = (dialect.parse)(&(dialect.escape)(&text), &Options::default()).unwrap();
        assert_eq!(pattern.root.items(), literal, "{}", dialect.name);
    }
}
