//! What follows a backslash.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{anychar, none_of};
use nom::combinator::{recognize, success, verify};
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded, terminated};
use polyrex_ir::{Assertion, Error, WordEdge};
use polyrex_syntax::escape::{backslashed, caret_notation, control_character};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, Rejection, Rule, char, fail, required, utf16};

use crate::atom::Atom;
use crate::parser::Parser;
use crate::{anchor, names, sets};

const BAD_OCTAL: &str = r"\0 needs one to three octal digits";
const BAD_CONTROL: &str = r"\c needs a character";
const BAD_UTF16: &str = r"\u needs four hexadecimal digits";
const BAD_HEXADECIMAL: &str = r"\x needs two hexadecimal digits, or at most 10FFFF in braces";

impl<'a> Parser<'a> {
    /// An escape outside a class.
    pub fn escape(&self, input: &'a str) -> Parsed<'a, Atom> {
        let (rest, letter) = self.escaped_letter(input)?;
        let atom = match letter {
            '1'..='9' => return self.numbered_backreference(input),
            'k' => return self.named_backreference(input, rest),
            'b' => return self.boundary(input, rest),
            'B' => Atom::Anchor(anchor::word(WordEdge::Neither, self.flags)),
            'A' => Atom::Anchor(Assertion::TextStart),
            'G' => Atom::Anchor(Assertion::SearchStart),
            'Z' => Atom::Anchor(Assertion::LastLineEnd(sets::line_breaks(self.flags))),
            'z' => Atom::Anchor(Assertion::TextEnd),
            'R' => Atom::LineBreak,
            'X' => Atom::Cluster,
            _ => return self.character_escape(input),
        };
        Ok((rest, atom))
    }

    /// An escape that is valid in a class too: a character, a shorthand or a property.
    pub fn character_escape(&self, input: &'a str) -> Parsed<'a, Atom> {
        let (rest, letter) = self.escaped_letter(input)?;
        if let Some(set) = sets::shorthand(letter, self.flags) {
            return Ok((rest, Atom::Shorthand(set)));
        }
        let malformed = |message| move |at| self.cx.syntax_error(input, at, message);
        let (rest, code_point) = match letter {
            'p' | 'P' => return self.property(input, rest, letter == 'P'),
            '0' => required(self.octal(), malformed(BAD_OCTAL)).parse(rest)?,
            'c' => required(self.control(), malformed(BAD_CONTROL)).parse(rest)?,
            'u' => required(self.utf16(), malformed(BAD_UTF16)).parse(rest)?,
            'x' => required(self.hexadecimal(), malformed(BAD_HEXADECIMAL)).parse(rest)?,
            'N' => self.named_character(input, rest)?,
            _ => match control_character(letter) {
                Some(control) => (rest, control.into()),
                None if letter.is_ascii_alphanumeric() => {
                    return Err(self.bad_escape(input, rest, letter));
                }
                None => (rest, letter.into()),
            },
        };
        Ok((rest, Atom::Char(code_point)))
    }

    fn escaped_letter(&self, input: &'a str) -> Parsed<'a, char> {
        let trailing = |_| self.cx.syntax_error(input, "", "the pattern ends in a backslash");
        preceded(char('\\'), required(anychar, trailing)).parse(input)
    }

    /// Three digits up to `377`, or else one or two.
    fn octal(&self) -> impl Rule<'a, u32> {
        alt((verify(self.digits(8, 3, 3), |&value| value <= 0o377), self.digits(8, 1, 2)))
    }

    /// Any character will do, and case is not folded: `\ca` is `!`.
    fn control(&self) -> impl Rule<'a, u32> {
        self.token(anychar).map(caret_notation)
    }

    /// Two digits, or a code point in braces.
    fn hexadecimal(&self) -> impl Rule<'a, u32> {
        let braced = delimited(self.symbol('{'), self.digits(16, 1, usize::MAX), self.symbol('}'));
        alt((self.digits(16, 2, 2), verify(braced, |&value| value <= char::MAX.into())))
    }

    /// Four digits. A surrogate pair written as two such escapes is one character.
    fn utf16(&self) -> impl Rule<'a, u32> {
        let unit = self.digits(16, 4, 4);
        alt((utf16::surrogate_pair(unit, (self.symbol('\\'), self.symbol('u'))), unit))
    }

    /// The `{name}` of the `\N` at `start`.
    fn named_character(&self, start: &str, input: &'a str) -> Parsed<'a, u32> {
        let open = required(self.symbol('{'), |at| {
            let hint = r"write [^\n] for anything but a line feed";
            self.cx.hinted_error(start, at, r"\N needs a {name}", hint)
        });
        let (rest, name) = preceded(open, self.braced_name(start)).parse(input)?;
        let unknown = || {
            let error = Error::syntax(self.cx.span(start, rest), "unknown character name");
            let hint = r"Java writes a number as \x{...}";
            fail(if name.starts_with("U+") { error.with_hint(hint) } else { error })
        };
        Ok((rest, names::character(name).ok_or_else(unknown)?))
    }

    /// A name and its closing brace. A comment can hide the brace, yet stays in the name.
    pub fn braced_name(&self, start: &str) -> impl Rule<'a, &'a str> {
        let name = recognize((many0_count(self.token(none_of("}"))), self.token(success(()))));
        required(terminated(name, char('}')), |at| {
            self.cx.syntax_error(start, at, "the name has no closing }")
        })
    }

    /// What follows the `\b` at `start`: `{g}` or nothing. Any other brace is a count.
    fn boundary(&self, start: &str, input: &'a str) -> Parsed<'a, Atom> {
        let close = required(self.symbol('}'), |at| {
            self.cx.syntax_error(start, past_next(at), r"expected \b{g}")
        });
        alt((
            (self.token(tag("{g")), close).map(|_| Atom::ClusterBoundary),
            success(()).map(|()| Atom::Anchor(anchor::word(WordEdge::Either, self.flags))),
        ))
        .parse(input)
    }

    #[cold]
    fn bad_escape(&self, input: &str, rest: &str, letter: char) -> Rejection {
        let message = match letter {
            '1'..='9' | 'A' | 'B' | 'G' | 'R' | 'X' | 'Z' | 'b' | 'k' | 'z' => {
                format!(r"\{letter} is not valid in a class")
            }
            'E' => r"\E without \Q".to_owned(),
            _ => format!(r"unknown escape \{letter}"),
        };
        let error = Error::syntax(self.cx.span(input, rest), message);
        let hint = match letter {
            'b' => r"write \x08 for a backspace",
            '1'..='7' | 'o' => r"an octal escape starts with a zero, as in \012",
            'g' => r"Java writes a backreference as \1 or \k<name>",
            'K' => r"Java has no \K; use a lookbehind or a group",
            _ => return fail(error),
        };
        fail(error.with_hint(hint))
    }
}

/// Writes a pattern that matches `text` literally, even under `x` or inside a class.
pub(crate) fn quote(text: &str) -> String {
    backslashed(text, |c| "\\.[]{}()*+?^$|&-# \t\n\x0B\x0C\r".contains(c))
}
