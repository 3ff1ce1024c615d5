//! TRegExpr's settings, and what UTF-16 means for it, neither of which a case file can state.
//! The answers for the settings are those of Free Pascal's unit, except where a test says so.

#![cfg(feature = "tregexpr")]

use polyrex::{Flavor, Regex, RegexBuilder};

fn pattern(pattern: &str) -> RegexBuilder {
    Regex::builder(Flavor::TRegExpr, pattern)
}

/// The text with each match in angle brackets.
fn marked(builder: &RegexBuilder, text: &str) -> String {
    builder.build().unwrap().replace_all(text, "<$0>").unwrap().into_owned()
}

fn marked_lines(source: &str, singles: &str, pair: &str, text: &str) -> String {
    marked(pattern(source).flags("m-s").line_separators(singles).line_paired_separator(pair), text)
}

#[test]
fn word_chars_replace_only_the_ascii_ones() {
    assert_eq!(marked(pattern(r"\w+").word_chars("ab-"), "ab-c aé"), "<ab->c <aé>");
    assert_eq!(marked(pattern(r"\b").word_chars("ab-"), "ab-c"), "<>ab-<>c");
    assert_eq!(marked(pattern(r"[\W]").word_chars("ab-"), "abc_"), "ab<c><_>");
    assert_eq!(marked(pattern(r"(?i)\w").word_chars("ab"), "abAB"), "<a><b>AB");
}

#[test]
fn space_chars_replace_all() {
    assert_eq!(marked(pattern(r"\s").space_chars("_"), "a_b c"), "a<_>b c");
    assert_eq!(marked(pattern(r"[^\S]").space_chars("_"), "a_b c"), "a<_>b c");
    assert_eq!(marked(pattern(r"\s").space_chars(""), "a b"), "a b");
}

#[test]
fn line_separators_move_the_anchors_and_the_dot() {
    assert_eq!(marked_lines("^", ";", "\r\n", "a;b\nc\r\nd"), "<>a;<>b\nc\r\n<>d");
    assert_eq!(marked_lines(r"\w$", ";", "\r\n", "a;b\nc\r\nd"), "<a>;b\n<c>\r\n<d>");
    assert_eq!(marked_lines(".+", ";", "\r\n", "a;b\rc\r\nd"), "<a>;<b\rc>\r<\nd>");
    assert_eq!(marked_lines(r"\v", ";", "", "a;\n"), "a;<\n>");
}

#[test]
fn any_two_characters_can_be_the_pair() {
    assert_eq!(marked_lines("^", "", "ab", "1ab2a3b"), "<>1ab<>2a3b");
    assert_eq!(marked_lines(r"\d$", "", "ab", "1ab2a3b"), "<1>ab2a3b");
    assert_eq!(marked_lines(".+", "", "ab", "1ab2a3b"), "<1>a<b2a3b>");
    for bad in ["a", "aa", "abc"] {
        assert!(pattern("a").line_paired_separator(bad).build().is_err());
    }
}

/// The manual's answer. The unit goes on using the pair that it had before.
#[test]
fn an_empty_pair_is_no_pair() {
    assert_eq!(marked_lines(".+$", "\n", "", "a\r\nb"), "<a\r>\n<b>");
}

/// Our own rule, since the unit sees two units where UTF-8 has one character.
#[test]
fn surrogates_match_only_as_whole_characters() {
    assert_eq!(marked(&pattern(r"[\x{80}-\x{FFFF}]"), "aé😀"), "a<é><😀>");
    assert_eq!(marked(&pattern(r"[\x{E000}-\x{FFFF}]"), "😀"), "😀");
    for half in [r"\x{D83D}", r"[\x{D800}-\x{DBFF}]"] {
        assert_eq!(pattern(half).build().unwrap_err().kind(), polyrex::ErrorKind::Unsupported);
    }
}
