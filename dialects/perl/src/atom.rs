//! What a quantifier can follow, other than a group.

use nom::character::complete::anychar;
use polyrex_ir::{Assertion, CharSet, Error, LineBreaks, Node};
use polyrex_syntax::perl::LINE_START;
use polyrex_syntax::sets::NOT_LINE_FEED;
use polyrex_syntax::{Parsed, fail};

use crate::parser::{Item, Parser};

impl<'a> Parser<'a> {
    /// An atom, which is pushed on the stack.
    #[inline(never)]
    pub fn atom(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, c) = anychar(input)?;
        let span = self.cx.span(input, rest);
        let breaks = LineBreaks::LINE_FEED;
        match c {
            '\\' => return self.escape(input),
            '[' => return self.class(input),
            '*' | '+' | '?' => {
                let error = Error::syntax(span, "quantifier follows nothing");
                return Err(fail(error.with_hint(format!(r"write \{c} for the character"))));
            }
            '{' if self.follows_letter_escape(input) => {
                let error = Error::syntax(span, "unescaped { after an escape");
                return Err(fail(error.with_hint(r"write \{ for a brace")));
            }
            '.' if self.flags.dot_all => self.push(Node::set(CharSet::all(), span)),
            '.' => self.push(Node::set(NOT_LINE_FEED, span)),
            '^' if self.flags.multi_line => self.push(Node::assertion(LINE_START, span)),
            '^' => self.items.push(Item::Caret(span)),
            '$' if self.flags.multi_line => {
                self.push(Node::assertion(Assertion::LineEnd { breaks, at_text_end: true }, span));
            }
            '$' => self.push(Node::assertion(Assertion::LastLineEnd(breaks), span)),
            _ => self.push_code_point(c.into(), span),
        }
        Ok((rest, ()))
    }

    /// Perl keeps `\d{` and its like for future syntax. It looks only at the two characters
    /// before the brace, so it refuses `\\d{` as well, except under `i`.
    fn follows_letter_escape(&self, input: &str) -> bool {
        let source = self.cx.source().as_bytes();
        let [before @ .., b'\\', letter] = &source[..source.len() - input.len()] else {
            return false;
        };
        let is_escape = || before.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0;
        letter.is_ascii_alphabetic() && (!self.flags.ignore_case || is_escape())
    }
}
