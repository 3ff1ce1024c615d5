//! What starts with a backslash.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::take_until;
use nom::character::complete::anychar;
use nom::combinator::{map_opt, opt, peek, recognize, verify};
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Assertion, CharSet, Error, Node, Span, WordEdge, Words};
use polyrex_syntax::escape::{VERTICAL_TAB, backslashed, control_character};
use polyrex_syntax::foreign::unknown_escape;
use polyrex_syntax::number::{digits, narrow};
use polyrex_syntax::sets::ASCII_WORD;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Checked, Parsed, Rejection, char, fail, required};

use crate::parser::Parser;
use crate::sets;

/// The code of a character, after the backslash.
fn code(input: &str) -> Parsed<'_, u32> {
    // A single digit other than 0 would be a backreference.
    let octal = alt((preceded(peek(char('0')), digits(8, 1, 3)), digits(8, 2, 3)));
    let braced = delimited(char('{'), digits(16, 1, usize::MAX), char('}'));
    let hexadecimal = preceded(char('x'), alt((braced, digits(16, 2, 2))));
    let number = verify(alt((octal, hexadecimal)).map(narrow), |&code| code <= char::MAX.into());
    let letter = map_opt(anychar, |c| match c {
        'e' => None,
        'v' => Some(VERTICAL_TAB),
        _ if c.is_ascii_alphanumeric() => control_character(c),
        _ => c.is_ascii().then_some(c),
    });
    alt((number, letter.map(u32::from))).parse(input)
}

impl<'a> Parser<'a> {
    /// An escape outside a class.
    pub fn escape(&self, start: &'a str) -> Parsed<'a, Node> {
        let rest = past_next(past_next(start));
        let span = self.cx.span(start, rest);
        let assertion = match start.as_bytes().get(1) {
            Some(b'A') => Assertion::TextStart,
            Some(b'z') => Assertion::TextEnd,
            Some(b'b') => Assertion::Word(WordEdge::Either, Words::new(ASCII_WORD)),
            Some(b'B') => Assertion::Word(WordEdge::Neither, Words::new(ASCII_WORD)),
            Some(b'C') => {
                let error = Error::unsupported(span, r"\C (one byte) is not supported");
                return Err(fail(error.with_hint("write (?s:.) for one character")));
            }
            _ => {
                let (rest, set) = match opt(|input| self.set_escape(input)).parse(start)? {
                    (rest, Some(set)) => (rest, set),
                    (_, None) => {
                        let (rest, code) = self.character_escape(start)?;
                        (rest, self.flags.case().variants_of_code(code))
                    }
                };
                return Ok((rest, Node::set(set, self.cx.span(start, rest))));
            }
        };
        Ok((rest, Node::assertion(assertion, span)))
    }

    /// The escape of one character.
    pub fn character_escape(&self, start: &'a str) -> Parsed<'a, u32> {
        preceded(char('\\'), required(code, |at| self.bad_escape(start, at))).parse(start)
    }

    /// `\d`, `\pL`, `\p{Greek}` and their kin.
    pub fn set_escape(&self, start: &'a str) -> Parsed<'a, CharSet> {
        let letter = verify(anychar, |c| "dswp".contains(c.to_ascii_lowercase()));
        let (input, letter) = preceded(char('\\'), letter).parse(start)?;
        let (rest, (set, negated)) = match sets::shorthand(letter.to_ascii_lowercase()) {
            Some(set) => (input, (set, false)),
            None => self.property(start, input)?,
        };
        let negated = negated != letter.is_ascii_uppercase();
        Ok((rest, self.folded(set, negated, self.cx.span(start, rest))?))
    }

    /// The name after `\p`. It gives the set, and whether a `^` negates it.
    fn property(&self, start: &'a str, input: &'a str) -> Parsed<'a, (CharSet, bool)> {
        let name = alt((delimited(char('{'), take_until("}"), char('}')), recognize(anychar)));
        let (rest, name) = opt(name).map(Option::unwrap_or_default).parse(input)?;
        let Some(set) = sets::property(name.strip_prefix('^').unwrap_or(name)) else {
            let hint = r"write a short category or a script, spelled exactly: \p{Lu}, \p{Greek}";
            return Err(self.cx.hinted_error(start, rest, "unknown property", hint));
        };
        Ok((rest, (set, name.starts_with('^'))))
    }

    /// Every named set is folded before it is negated.
    pub fn folded(&self, set: CharSet, negated: bool, span: Span) -> Checked<CharSet> {
        let set = self.flags.case().widen(set, self.cx, span)?.negated_if(negated);
        self.cx.charge(set.heap_size(), span)?;
        Ok(set)
    }

    #[cold]
    fn bad_escape(&self, start: &str, at: &str) -> Rejection {
        let (message, hint) = match at.as_bytes().first() {
            Some(b'1'..=b'9') => ("unknown escape", "RE2 has no backreferences"),
            Some(b'x') => (r"\x needs a code point", r"write \xE9 or \x{20AC}"),
            Some(b'u') => ("unknown escape", r"write \x{20AC} for a code point"),
            Some(b'Z') => ("unknown escape", r"write \z for the end of the text"),
            _ => return unknown_escape(self.cx, start),
        };
        self.cx.hinted_error(start, past_next(at), message, hint)
    }
}

/// Writes a pattern that matches `text` literally.
pub(crate) fn quote(text: &str) -> String {
    backslashed(text, |c| c.is_ascii_punctuation() && c != '_')
}
