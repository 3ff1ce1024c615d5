//! What follows a backslash. An escape that has no other meaning is its own character.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::{anychar, satisfy};
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Assertion, CharSet, Error, Node, Span, WordEdge, Words};
use polyrex_syntax::escape::{backslashed, caret_notation, control_character};
use polyrex_syntax::number::digits;
use polyrex_syntax::{Checked, Parsed, char, fail, required};

use crate::parser::{Item, Parser};
use crate::sets;

pub(crate) const BAD_HEX: &str = r"`\x` needs two hex digits, or braces around at most FFFF";

/// What an escape means in a class, and for the most part outside.
pub(crate) enum Escaped {
    /// A code point, which `\x` can make a surrogate.
    Code(u32),
    Set(CharSet),
}

impl<'a> Parser<'a> {
    /// An escape outside a class.
    pub fn escape(&self, input: &'a str) -> Parsed<'a, Item> {
        let (rest, letter) = self.escaped_letter(input)?;
        let span = self.cx.span(input, rest);
        let assertion = match letter {
            'A' => Assertion::TextStart,
            'Z' => Assertion::TextEnd,
            'b' | 'B' => {
                self.cx.charge_set(&self.settings.word, span)?;
                let edge = if letter == 'b' { WordEdge::Either } else { WordEdge::Neither };
                Assertion::Word(edge, Words::new(self.settings.word.clone()))
            }
            '1'..='9' => return self.backreference(input),
            _ => return self.escaped_atom(input),
        };
        Ok((rest, Item::zero_width(Node::assertion(assertion, span))))
    }

    fn escaped_atom(&self, input: &'a str) -> Parsed<'a, Item> {
        let (rest, member) = self.character_escape(input)?;
        let span = self.cx.span(input, rest);
        match member {
            Escaped::Set(set) => Ok((rest, Item::wide(Node::set(set, span)))),
            Escaped::Code(code) => Ok((rest, self.literal(whole_character(code, span)?, span))),
        }
    }

    /// An escape that stands for one character, or for one of a set.
    pub fn character_escape(&self, input: &'a str) -> Parsed<'a, Escaped> {
        let (rest, letter) = self.escaped_letter(input)?;
        if let Some(set) = sets::shorthand(letter, self.settings) {
            self.cx.charge_set(&set, self.cx.span(input, rest))?;
            return Ok((rest, Escaped::Set(set)));
        }
        let malformed = |message| move |at| self.cx.syntax_error(input, at, message);
        let (rest, code) = match letter {
            'x' => required(hex_code, malformed(BAD_HEX)).parse(rest)?,
            'c' => required(control_code, malformed(r"`\c` needs a letter")).parse(rest)?,
            _ => (rest, control_character(letter).unwrap_or(letter).into()),
        };
        Ok((rest, Escaped::Code(code)))
    }

    fn escaped_letter(&self, input: &'a str) -> Parsed<'a, char> {
        let trailing = |_| self.cx.syntax_error(input, "", "the pattern ends in a backslash");
        preceded(char('\\'), required(anychar, trailing)).parse(input)
    }
}

/// What follows `\x`. Empty braces are U+0000.
pub(crate) fn hex_code(input: &str) -> Parsed<'_, u32> {
    let braced = delimited(char('{'), digits(16, 0, usize::MAX), char('}'));
    let code = alt((braced, digits(16, 2, 2)));
    code.map_opt(|code| u16::try_from(code).ok().map(u32::from)).parse(input)
}

/// What follows `\c`.
fn control_code(input: &str) -> Parsed<'_, u32> {
    satisfy(|c| c.is_ascii_alphabetic())
        .map(|c| caret_notation(c.to_ascii_uppercase()))
        .parse(input)
}

/// Refuses half of a UTF-16 pair, which the unit can match and write but UTF-8 cannot.
pub(crate) fn whole_character(code: u32, span: Span) -> Checked<char> {
    char::from_u32(code).ok_or_else(|| {
        let error = Error::unsupported(span, format!("U+{code:04X} is half of a surrogate pair"));
        fail(error.with_hint("write the whole character itself"))
    })
}

/// Writes a pattern that matches `text` literally, with or without the `x` modifier.
pub(crate) fn quote(text: &str) -> String {
    if text.is_empty() {
        return "(?:)".to_owned();
    }
    backslashed(text, |c| "\\^$.[]()|?*+{}-# \t\r\n".contains(c))
}
