//! The comments and whitespace that may stand between the parts of a pattern.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while1};
use nom::combinator::recognize;
use nom::multi::many0_count;
use nom::sequence::{preceded, terminated};
use polyrex_syntax::{Parsed, Rule, char, required};

use crate::parser::Parser;

impl<'a> Parser<'a> {
    /// Skips `(?#...)`, and under `x` whitespace and `#` comments.
    #[inline(never)]
    pub fn ignored(&self, input: &'a str) -> Parsed<'a, ()> {
        // This runs twice for each atom, and there is seldom anything to skip.
        if self.flags.extended || input.starts_with("(?#") {
            self.comments_and_spaces(input)
        } else {
            Ok((input, ()))
        }
    }

    fn comments_and_spaces(&self, input: &'a str) -> Parsed<'a, ()> {
        let comment = |input| self.comment(input);
        if !self.flags.extended {
            return many0_count(comment).map(drop).parse(input);
        }
        let line_comment = recognize((char('#'), take_till(|c| c == '\n')));
        many0_count(alt((take_while1(is_pattern_space), comment, line_comment)))
            .map(drop)
            .parse(input)
    }

    fn comment(&self, input: &'a str) -> Parsed<'a, &'a str> {
        let text = required(terminated(take_until(")"), char(')')), |at| {
            self.cx.syntax_error(input, at, "unclosed comment")
        });
        preceded(tag("(?#"), text).parse(input)
    }

    /// The text before the next `}`, without blanks at its ends, and then the brace. It belongs to
    /// the escape at `start`.
    pub fn up_to_brace(&self, start: &'a str) -> impl Rule<'a, &'a str> {
        let text =
            terminated(take_until("}"), char('}')).map(|text: &str| text.trim_matches(BLANKS));
        required(text, move |at| self.cx.syntax_error(start, at, "missing } in the escape"))
    }
}

/// Unicode's `Pattern_White_Space`, which never changes.
pub(crate) fn is_pattern_space(c: char) -> bool {
    matches!(c, '\t'..='\r' | ' ' | '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}')
}

/// What Perl allows just inside any braces, and skips in a class under `xx`.
pub(crate) const BLANKS: [char; 2] = [' ', '\t'];
