//! The whitespace and comments that the language ignores outside classes and quoted strings.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::combinator::recognize;
use nom::multi::many0_count;
use nom::sequence::terminated;
use polyrex_syntax::{Parsed, Rule, char};

/// The input after any whitespace and `(?#...)` comments. A comment ends at the first `)`.
#[inline(never)]
pub(crate) fn skip(input: &str) -> &str {
    // This runs twice for each atom, and there is seldom anything to skip.
    if input.starts_with(|c: char| c.is_ascii_graphic() && c != '(') {
        return input;
    }
    let comment = recognize((tag("(?#"), take_till(|c| c == ')'), char(')')));
    let skipped: Parsed<'_, usize> =
        many0_count(alt((take_while1(char::is_whitespace), comment))).parse(input);
    skipped.map_or(input, |(rest, _)| rest)
}

/// `rule` and the whitespace after it.
pub(crate) fn spaced<'a, T>(rule: impl Rule<'a, T>) -> impl Rule<'a, T> {
    terminated(rule, take_while(char::is_whitespace))
}
