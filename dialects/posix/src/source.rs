//! The pass in which GNU sed and GNU awk replace their own escapes, before they compile a pattern.
//!
//! It knows nothing of the pattern's syntax. So it works in brackets too, and an escape can make an
//! operator: `a\x2A` is `a*` in both tools.

use std::borrow::Cow;

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::{anychar, one_of};
use nom::combinator::{map_opt, recognize, rest, value};
use nom::sequence::preceded;
use polyrex_ir::{Error, Span};
use polyrex_syntax::escape::{BACKSPACE, VERTICAL_TAB, control_character};
use polyrex_syntax::number::digits;
use polyrex_syntax::{Parsed, char};

use crate::escape::sed_byte;
use crate::flags::Tool;
use crate::locale::Locale;

/// A pattern as the tool hands it on.
pub(crate) struct Source<'a> {
    pub text: Cow<'a, str>,
    /// Where each byte of `text`, and then its end, came from. It is empty if nothing changed.
    pub origins: Vec<Span>,
}

#[derive(Clone, Copy)]
enum Piece<'a> {
    Text(&'a str),
    Byte(u8),
}

impl<'a> Source<'a> {
    pub fn new(source: &'a str, tool: Option<Tool>, locale: Locale) -> Result<Source<'a>, Error> {
        let escape = match tool {
            Some(Tool::Sed) if source.contains('\\') => sed_escape,
            Some(Tool::Awk) if source.contains('\\') => awk_escape,
            _ => return Ok(Source { text: source.into(), origins: Vec::new() }),
        };
        let span = |before: &str, after: &str| {
            Span::new(source.len() - before.len(), source.len() - after.len())
        };
        let kept = alt((recognize((char('\\'), anychar)), recognize(anychar))).map(Piece::Text);
        let mut piece = alt((preceded(char('\\'), escape), kept));
        let (mut bytes, mut origins, mut input) = (Vec::new(), Vec::new(), source);
        while let Ok((after, piece)) = piece.parse(input) {
            match piece {
                Piece::Text(text) => bytes.extend(text.bytes()),
                Piece::Byte(byte) if locale == Locale::Utf8 => bytes.push(byte),
                Piece::Byte(byte) => {
                    bytes.extend(char::from(byte).encode_utf8(&mut [0; 2]).bytes())
                }
            }
            origins.resize(bytes.len(), span(input, after));
            input = after;
        }
        origins.push(span("", ""));
        let text = String::from_utf8(bytes).map_err(|error| {
            let at = origins[error.utf8_error().valid_up_to()];
            Error::unsupported(at, "these bytes are not UTF-8")
                .with_hint("write the character itself, or search single bytes")
        })?;
        Ok(Source { text: text.into(), origins })
    }
}

/// What follows a backslash, if sed replaces it.
fn sed_escape(input: &str) -> Parsed<'_, Piece<'_>> {
    alt((
        sed_byte.map(Piece::Byte),
        control,
        // Without digits these lose their backslash, which shows in brackets.
        recognize(one_of("dox\n")).map(Piece::Text),
        // Any other `\c` is an error, for which sed too complains of a final backslash.
        value(Piece::Text("\\"), (char('c'), rest)),
    ))
    .parse(input)
}

/// What follows a backslash, if awk replaces it. Digits are octal, and never a backreference.
fn awk_escape(input: &str) -> Parsed<'_, Piece<'_>> {
    let number = alt((digits(8, 1, 3), preceded(char('x'), digits(16, 1, 2))));
    alt((
        number.map(|number| Piece::Byte(number as u8)),
        value(Piece::Byte(BACKSPACE as u8), char('b')),
        value(Piece::Text(r"\b"), char('y')),
        control,
        recognize(one_of("89x")).map(Piece::Text),
    ))
    .parse(input)
}

/// The letters that both tools take from C.
fn control(input: &str) -> Parsed<'_, Piece<'_>> {
    let named = map_opt(one_of("afnrt"), control_character);
    alt((named, value(VERTICAL_TAB, char('v')))).map(|c| Piece::Byte(c as u8)).parse(input)
}
