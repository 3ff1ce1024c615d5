//! Replacements, as `re.sub` reads them.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::anychar;
use nom::combinator::{map_opt, verify};
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Error, Groups, Piece, Template};
use polyrex_syntax::escape::BACKSPACE;
use polyrex_syntax::number::{decimal, narrow};
use polyrex_syntax::template::{self, group, literal};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Context, Options, Parsed, char, fail, required};

use crate::escape::{MAX_OCTAL, control, group_number, octal};
use crate::reference::identifier;

pub(crate) fn parse(source: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    template::parse(source, options, '\\', |cx, start| {
        let rule = alt((|input| reference(groups, input), character));
        preceded(char('\\'), required(rule, |at| fail(bad_escape(cx, start, at)))).parse(start)
    })
}

/// `1`, `g<1>` or `g<name>`, of a group that exists.
fn reference<'a>(groups: &Groups, input: &'a str) -> Parsed<'a, Piece> {
    let named = map_opt(identifier, |name| groups.named(name).first().copied());
    let angled = delimited(tag("g<"), alt((decimal.map(narrow), named)), char('>'));
    verify(alt((group_number, angled)), |&index| index <= groups.count()).map(group).parse(input)
}

fn character(input: &str) -> Parsed<'_, Piece> {
    let by_code = verify(octal, |&code| code <= MAX_OCTAL).map(|code| literal(code as u8 as char));
    let by_letter = map_opt(anychar, |c| match c {
        '\\' => Some(literal(c)),
        'b' => Some(literal(BACKSPACE)),
        _ if c.is_ascii_alphanumeric() => control(c).map(literal),
        // Before anything else the backslash stays.
        _ => Some(literal(format!(r"\{c}"))),
    });
    alt((by_code, by_letter)).parse(input)
}

fn bad_escape(cx: &Context<'_>, start: &str, at: &str) -> Error {
    let (message, hint) = match at.as_bytes() {
        [b'0'..=b'9', ..] if octal(at).is_ok() => {
            (r"an octal escape cannot exceed \377", r"write \g<1> for a group before digits")
        }
        [b'g' | b'0'..=b'9', ..] => {
            ("reference to a missing group", r"write \1, \g<1> or \g<name>")
        }
        _ => ("unknown escape", r"write \\ for a backslash"),
    };
    Error::template(cx.span(start, past_next(at)), message).with_hint(hint)
}
