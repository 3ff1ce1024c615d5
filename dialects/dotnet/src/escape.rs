//! What starts with a backslash.

use nom::Parser as _;
use nom::bytes::complete::take_while;
use nom::character::complete::anychar;
use nom::combinator::{map_opt, verify};
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Assertion, CharSet, LineBreaks, Node, WordEdge, Words, utf16};
use polyrex_syntax::escape::{
    BACKSPACE, VERTICAL_TAB, backslashed, caret_notation, control_character,
};
use polyrex_syntax::foreign::unknown_escape;
use polyrex_syntax::number::{digits, narrow};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, char, required};

use crate::parser::{Parser, WHITESPACE};
use crate::sets::{self, is_boundary_word};

/// What an escape stands for, by how ignoring case treats it.
pub(crate) enum Escaped {
    Unit(u32),
    /// A block, or a shorthand under `e`. A class adds the other cases of its members.
    Ranges(CharSet),
    /// Categories, which are taken as they are.
    Category(CharSet),
}

impl<'a> Parser<'a> {
    /// An escape outside a class.
    pub fn escape(&mut self, start: &'a str) -> Parsed<'a, Node> {
        if let (rest, Some(node)) = self.backreference(start)? {
            return Ok((rest, node));
        }
        let word = |edge| Assertion::Word(edge, Words::new(self.flags.boundary_chars()));
        let assertion = match start.as_bytes().get(1) {
            Some(b'A') => Assertion::TextStart,
            Some(b'G') => Assertion::SearchStart,
            Some(b'Z') => Assertion::LastLineEnd(LineBreaks::LINE_FEED),
            Some(b'z') => Assertion::TextEnd,
            Some(b'b') => word(WordEdge::Either),
            Some(b'B') => word(WordEdge::Neither),
            _ => return self.escaped_atom(start),
        };
        let rest = &start[2..];
        Ok((rest, Node::assertion(assertion, self.cx.span(start, rest))))
    }

    fn escaped_atom(&self, start: &'a str) -> Parsed<'a, Node> {
        let (rest, escaped) = self.character_escape(start)?;
        let (span, case) = (self.cx.span(start, rest), self.flags.case());
        let set = match escaped {
            Escaped::Unit(unit) => case.variants(utf16::from_unit(unit as u16)),
            Escaped::Ranges(set) if start[1..].starts_with(['p', 'P']) => {
                case.widen(set, self.cx, span)?
            }
            Escaped::Ranges(set) | Escaped::Category(set) => set,
        };
        self.cx.charge(set.heap_size(), span)?;
        Ok((rest, Node::set(utf16::tidied(set), span)))
    }

    /// An escape that is valid in a class too.
    pub fn character_escape(&self, start: &'a str) -> Parsed<'a, Escaped> {
        let unknown = |_| unknown_escape(self.cx, start);
        let (rest, letter) = preceded(char('\\'), required(anychar, unknown)).parse(start)?;
        if let Some(set) = self.flags.shorthand(letter) {
            let kind = if self.flags.ecmascript { Escaped::Ranges } else { Escaped::Category };
            return Ok((rest, kind(set)));
        }
        let (rest, unit) = match letter {
            'p' | 'P' => return self.property(start, rest, letter == 'P'),
            '0'..='7' => self.octal(past_next(start))?,
            'x' => self.hexadecimal(start, rest, 2)?,
            'u' => self.hexadecimal(start, rest, 4)?,
            'c' => {
                let code = anychar.map(|c: char| caret_notation(c.to_ascii_uppercase()));
                required(verify(code, |&code| code < 0x20), |at| {
                    self.cx.syntax_error(
                        start,
                        past_next(at),
                        r"\c needs a letter, or one of @[\]^_",
                    )
                })
                .parse(rest)?
            }
            'b' => (rest, BACKSPACE.into()),
            'v' => (rest, VERTICAL_TAB.into()),
            _ => match control_character(letter) {
                Some(c) => (rest, c.into()),
                None if !self.flags.ecmascript && is_boundary_word(letter) => {
                    return Err(unknown(rest));
                }
                None => (rest, utf16::to_unit(letter)),
            },
        };
        Ok((rest, Escaped::Unit(unit)))
    }

    /// Up to three digits, cut to eight bits. Under `e`, a third follows only a first of 0 to 3.
    fn octal(&self, input: &'a str) -> Parsed<'a, u32> {
        let is_short = self.flags.ecmascript && input.starts_with(['4', '5', '6', '7']);
        digits(8, 1, if is_short { 2 } else { 3 }).map(|code| narrow(code) & 0xFF).parse(input)
    }

    fn hexadecimal(&self, start: &'a str, input: &'a str, count: usize) -> Parsed<'a, u32> {
        required(digits(16, count, count).map(narrow), |at| {
            let message = format!("{} needs {count} hexadecimal digits", &start[..2]);
            self.cx.hinted_error(start, at, message, r"write \xE9, \u20AC or \uD83D\uDE00")
        })
        .parse(input)
    }

    /// The braces of `\p{...}`.
    fn property(&self, start: &'a str, input: &'a str, negated: bool) -> Parsed<'a, Escaped> {
        let braces = |input| {
            delimited(char('{'), take_while(|c| c == '-' || is_boundary_word(c)), char('}'))
                .parse(input)
        };
        let lookup = |name| {
            let category =
                sets::category(name, self.flags.ignore_case).map(|set| set.negated_if(negated));
            let block = || sets::block(name).map(|set| Escaped::Ranges(set.negated_if(negated)));
            category.map(Escaped::Category).or_else(block)
        };
        required(map_opt(braces, lookup), |at| {
            let hint = r"write a short category or a block, in braces: \p{Lu}, \p{IsGreek}";
            self.cx.hinted_error(start, braces(at).map_or(at, |it| it.0), "unknown property", hint)
        })
        .parse(input)
    }
}

/// Writes a pattern that matches `text` literally, even under `x`.
pub(crate) fn quote(text: &str) -> String {
    backslashed(text, |c| r"\*+?|{}[]()^$.#".contains(c) || WHITESPACE.contains(c))
}
