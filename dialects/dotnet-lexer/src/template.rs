//! Replacement patterns: substitutions and character escapes. Whitespace in one counts.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag};
use nom::combinator::{opt, value};
use nom::multi::many0;
use nom::sequence::{preceded, terminated};
use polyrex_ir::{Error, Groups, Piece, Template};
use polyrex_syntax::number::decimal;
use polyrex_syntax::{Context, Options, Parsed, char, fail};

use crate::escape::{code_point, whole_character};

pub(crate) fn parse(source: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    let cx = Context::new(source, options.limits);
    let piece = alt((
        is_not("$\\").map(|text: &str| Piece::Literal(text.to_owned())),
        |input| reference(&cx, groups, input),
        // `$$`, or a `$` that starts no substitution.
        terminated(tag("$"), opt(char('$'))).map(|text: &str| Piece::Literal(text.to_owned())),
        |input| escape(&cx, input),
    ));
    Ok(cx.finish(many0(piece).parse(source))?.into_iter().collect())
}

/// `$&`, or `$` and a group's number.
fn reference<'a>(cx: &Context<'_>, groups: &Groups, input: &'a str) -> Parsed<'a, Piece> {
    let (rest, number) = preceded(char('$'), alt((value(0, char('&')), decimal))).parse(input)?;
    match u32::try_from(number) {
        Ok(index) if index <= groups.count() => {
            Ok((rest, Piece::Group([index].into_iter().collect())))
        }
        _ => Err(fail(
            Error::template(cx.span(input, rest), "the pattern has no such group")
                .with_hint("write `$$` for a dollar sign"),
        )),
    }
}

fn escape<'a>(cx: &Context<'_>, input: &'a str) -> Parsed<'a, Piece> {
    let (rest, code_point) = code_point(input, |before, after, message| {
        fail(Error::template(cx.span(before, after), message))
    })?;
    let c = whole_character(code_point, cx.span(input, rest))?;
    Ok((rest, Piece::Literal(c.into())))
}

/// Writes a template that expands to exactly `text`.
pub(crate) fn quote(text: &str) -> String {
    text.replace('\\', r"\\").replace('$', "$$")
}
