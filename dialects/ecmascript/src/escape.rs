//! What starts with a backslash.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{anychar, one_of, satisfy};
use nom::combinator::{map_opt, not, opt, peek, value, verify};
use nom::sequence::{delimited, preceded, terminated};
use polyrex_ir::{Assertion, CharSet, Node, WordEdge, Words};
use polyrex_syntax::class::Member;
use polyrex_syntax::escape::{VERTICAL_TAB, backslashed, control_character};
use polyrex_syntax::foreign::unknown_escape;
use polyrex_syntax::number::{digit, digits, narrow};
use polyrex_syntax::text::past_next;
use polyrex_syntax::utf16::surrogate_pair;
use polyrex_syntax::{Parsed, Rejection, char, required};

use crate::parser::Parser;

/// What a backslash may quote under `u` and `v`.
const SYNTAX_CHARACTERS: &str = r"^$\.*+?()[]{}|/";

/// The code of `\cX`.
pub(crate) fn control_code(letter: char) -> u32 {
    u32::from(letter) % 32
}

fn code_unit(input: &str) -> Parsed<'_, u32> {
    digits(16, 4, 4).map(narrow).parse(input)
}

/// What follows `\u` under `u` and `v`, and in a group's name.
pub(crate) fn code_point(input: &str) -> Parsed<'_, u32> {
    let braced = delimited(char('{'), digits(16, 1, usize::MAX).map(narrow), char('}'));
    let braced = verify(braced, |&code| code <= char::MAX.into());
    alt((surrogate_pair(code_unit, tag(r"\u")), code_unit, braced)).parse(input)
}

/// What follows the backslash of a character in every syntax.
fn common_escape(input: &str) -> Parsed<'_, u32> {
    alt((
        map_opt(one_of("fnrt"), control_character).map(u32::from),
        value(VERTICAL_TAB.into(), char('v')),
        preceded(char('c'), satisfy(|c| c.is_ascii_alphabetic())).map(control_code),
        preceded(char('x'), digits(16, 2, 2)).map(narrow),
    ))
    .parse(input)
}

fn unicode_escape(input: &str) -> Parsed<'_, u32> {
    alt((
        common_escape,
        value(0, terminated(char('0'), not(digit(10)))),
        preceded(char('u'), code_point),
        one_of(SYNTAX_CHARACTERS).map(u32::from),
    ))
    .parse(input)
}

/// The escapes of Annex B, but for a character that only stands for itself.
fn legacy_escape(input: &str) -> Parsed<'_, u32> {
    let octal = alt((preceded(peek(one_of("0123")), digits(8, 1, 3)), digits(8, 1, 2)));
    alt((
        common_escape,
        octal.map(narrow),
        preceded(char('u'), code_unit),
        // The `c` is left to be read as a letter.
        value('\\'.into(), peek(char('c'))),
    ))
    .parse(input)
}

impl<'a> Parser<'a> {
    /// An escape outside a class.
    pub fn escape(&self, start: &'a str) -> Parsed<'a, Node> {
        let span = |rest| self.cx.span(start, rest);
        let edge = alt((value(WordEdge::Either, tag(r"\b")), value(WordEdge::Neither, tag(r"\B"))));
        if let (rest, Some(edge)) = opt(edge).parse(start)? {
            let boundary = Assertion::Word(edge, Words::new(self.flags.word_chars()));
            return Ok((rest, Node::assertion(boundary, span(rest))));
        }
        if let (rest, Some(node)) = self.backreference(start)? {
            return Ok((rest, node));
        }
        if let (rest, Some(set)) = opt(|input| self.property_of_strings(input)).parse(start)? {
            return Ok((rest, self.class_node(set, span(rest))));
        }
        let (rest, member) = self.character_escape(start)?;
        let set = self.flags.case().widen(self.flags.members(member), self.cx, span(rest))?;
        Ok((rest, Node::set(set, span(rest))))
    }

    /// An escape that is valid in a class too.
    pub fn character_escape(&self, start: &'a str) -> Parsed<'a, Member> {
        let set = |input| self.set_escape(input);
        let code = |input| self.code_escape(input);
        alt((set.map(Member::Set), code.map(Member::Code))).parse(start)
    }

    /// `\d`, `\p{...}` and their kin.
    pub fn set_escape(&self, start: &'a str) -> Parsed<'a, CharSet> {
        let shorthand = map_opt(anychar, |letter| self.flags.shorthand(letter));
        alt((preceded(char('\\'), shorthand), |input| self.property(input))).parse(start)
    }

    /// The escape of one character or code unit.
    pub fn code_escape(&self, start: &'a str) -> Parsed<'a, u32> {
        let input = past_next(start);
        if !self.flags.is_legacy() {
            return required(unicode_escape, |_| self.bad_escape(start)).parse(input);
        }
        let itself =
            verify(anychar, |&c| c != 'k' || !self.has_names()).map(|c| self.flags.code(c));
        required(alt((legacy_escape, itself)), |_| self.bad_escape(start)).parse(input)
    }

    #[cold]
    fn bad_escape(&self, start: &str) -> Rejection {
        let (message, hint) = match start.as_bytes().get(1) {
            Some(b'x') => (r"\x needs two hexadecimal digits", r"write \xE9, or \u{20AC}"),
            Some(b'u') => (r"\u needs a code point", r"write \u20AC or \u{1F600}"),
            Some(b'c') => (r"\c needs a letter", r"write \cA to \cZ"),
            Some(b'k') => (r"\k cannot stand in a class", "without the backslash, it is a letter"),
            Some(b'0'..=b'9') => ("under u and v there are no octal escapes", r"write \x01"),
            _ => return unknown_escape(self.cx, start),
        };
        self.cx.hinted_error(start, &start[2..], message, hint)
    }
}

/// Writes a pattern that matches `text` literally, in any of the syntaxes.
pub(crate) fn quote(text: &str) -> String {
    backslashed(text, |c| SYNTAX_CHARACTERS.contains(c))
}
