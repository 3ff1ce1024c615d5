//! What starts with a backslash.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::is_not;
use nom::character::complete::anychar;
use nom::combinator::{not, peek, verify};
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Assertion, Node, WordEdge, Words};
use polyrex_syntax::class::Member;
use polyrex_syntax::escape::{VERTICAL_TAB, backslashed, control_character};
use polyrex_syntax::foreign::unknown_escape;
use polyrex_syntax::number::{digits, narrow};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, char, required};
use polyrex_unicode::{char_by_name, name_aliases};

use crate::parser::{Parser, WHITESPACE};

/// What to charge, in bytes, for the time that finding a character's name takes.
const LOOKUP_COST: usize = 1 << 10;

pub(crate) const MAX_OCTAL: u64 = 0o377;

/// The digits that are octal even where a group could be meant: `0` and up to two more, or three.
pub(crate) fn octal(input: &str) -> Parsed<'_, u64> {
    alt((preceded(peek(char('0')), digits(8, 1, 3)), digits(8, 3, 3))).parse(input)
}

/// One or two digits that name a group.
pub(crate) fn group_number(input: &str) -> Parsed<'_, u32> {
    preceded(not(octal), digits(10, 1, 2)).map(narrow).parse(input)
}

/// The character that a letter stands for after a backslash, in a pattern or a template.
pub(crate) fn control(letter: char) -> Option<char> {
    match letter {
        'e' => None,
        'v' => Some(VERTICAL_TAB),
        _ => control_character(letter),
    }
}

impl<'a> Parser<'a> {
    /// An escape outside a class.
    pub fn escape(&self, start: &'a str) -> Parsed<'a, Node> {
        if let Ok((rest, group)) = group_number(past_next(start)) {
            return Ok((rest, self.backreference(group, start, rest)?));
        }
        let word = |edge| Assertion::Word(edge, Words::new(self.flags.word_chars()));
        let assertion = match start.as_bytes().get(1) {
            Some(b'A') => Assertion::TextStart,
            Some(b'Z' | b'z') => Assertion::TextEnd,
            Some(b'b') => word(WordEdge::Either),
            Some(b'B') => word(WordEdge::Neither),
            _ => {
                let (rest, member) = self.character_escape(start)?;
                let set = member.into_set(self.flags.case());
                return Ok((rest, Node::set(set, self.cx.span(start, rest))));
            }
        };
        let rest = &start[2..];
        Ok((rest, Node::assertion(assertion, self.cx.span(start, rest))))
    }

    /// An escape that is valid in a class too.
    pub fn character_escape(&self, start: &'a str) -> Parsed<'a, Member> {
        let unknown = |_| unknown_escape(self.cx, start);
        let (rest, letter) = preceded(char('\\'), required(anychar, unknown)).parse(start)?;
        match letter {
            'x' => self.hexadecimal(start, rest, 2),
            'u' => self.hexadecimal(start, rest, 4),
            'U' => self.hexadecimal(start, rest, 8),
            'N' => self.named_character(start, rest),
            '0'..='7' => {
                let code = verify(digits(8, 1, 3), |&code| code <= MAX_OCTAL).map(narrow);
                let too_large = |at: &str| {
                    self.cx.syntax_error(start, &at[3..], r"an octal escape cannot exceed \377")
                };
                required(code, too_large).map(Member::Code).parse(past_next(start))
            }
            _ if !letter.is_ascii_alphanumeric() => Ok((rest, letter.into())),
            _ => {
                let shorthand = || self.flags.shorthand(letter).map(Member::Set);
                let member = control(letter).map(Member::from).or_else(shorthand);
                Ok((rest, member.ok_or_else(|| unknown(rest))?))
            }
        }
    }

    fn hexadecimal(&self, start: &'a str, input: &'a str, count: usize) -> Parsed<'a, Member> {
        let code = verify(digits(16, count, count).map(narrow), |&code| code <= char::MAX.into());
        required(code, |at| {
            let message =
                format!("{} needs a code point in {count} hexadecimal digits", &start[..2]);
            self.cx.hinted_error(start, at, message, r"write \xE9, \u20AC or \U0001F600")
        })
        .map(Member::Code)
        .parse(input)
    }

    /// The braces of `\N{EM DASH}`.
    fn named_character(&self, start: &'a str, input: &'a str) -> Parsed<'a, Member> {
        let (rest, name) = required(delimited(char('{'), is_not("}"), char('}')), |at| {
            self.cx.hinted_error(start, at, r"\N needs a name in braces", r"write \N{EM DASH}")
        })
        .parse(input)?;
        self.cx.charge(LOOKUP_COST, self.cx.span(start, rest))?;
        let name = name.to_ascii_uppercase();
        let alias = || name_aliases().iter().find(|alias| alias.name == name);
        match char_by_name(&name).or_else(|| Some(alias()?.character)) {
            Some(c) => Ok((rest, c.into())),
            None => Err(self.cx.syntax_error(start, rest, "unknown character name")),
        }
    }
}

/// Writes a pattern that matches `text` literally, even under `x`.
pub(crate) fn quote(text: &str) -> String {
    backslashed(text, |c| r"()[]{}?*+-|^$\.&~#".contains(c) || WHITESPACE.contains(c))
}
