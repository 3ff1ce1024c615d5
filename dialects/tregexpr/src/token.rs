//! The comments and blanks that may stand between atoms and quantifiers.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{is_a, tag, take_till};
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded};
use polyrex_syntax::{Parsed, char, required};

use crate::parser::Parser;

impl<'a> Parser<'a> {
    /// Any comments, and under `x` any blanks.
    #[inline]
    pub fn ignored(&self, input: &'a str) -> Parsed<'a, ()> {
        // This runs twice for each atom, and there is seldom anything to skip.
        if self.flags.extended || input.starts_with("(?#") {
            self.comments_and_blanks(input)
        } else {
            Ok((input, ()))
        }
    }

    fn comments_and_blanks(&self, input: &'a str) -> Parsed<'a, ()> {
        let line_comment = preceded(char('#'), take_till(|c| c == '\r' || c == '\n'));
        let comment = |input| self.comment(input);
        if self.flags.extended {
            many0_count(alt((comment, line_comment, is_a(" \t\r\n")))).map(drop).parse(input)
        } else {
            many0_count(comment).map(drop).parse(input)
        }
    }

    /// `(?#..)`, which ends at the first `)`.
    fn comment(&self, input: &'a str) -> Parsed<'a, &'a str> {
        let close = required(char(')'), |_| self.unclosed(input, "comment"));
        delimited(tag("(?#"), take_till(|c| c == ')'), close).parse(input)
    }
}
