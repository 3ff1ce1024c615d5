//! The replacement string of `fn:replace`.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::is_not;
use nom::character::complete::{char, digit1, one_of};
use nom::multi::many0;
use nom::sequence::preceded;
use polyrex_ir::{Error, GroupList, Groups, Piece, Template};
use polyrex_syntax::escape::backslashed;
use polyrex_syntax::{Context, Options, Parsed};

pub(crate) fn parse(source: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    if options.flags.contains('q') {
        return Ok(Template::from_iter([Piece::Literal(source.to_owned())]));
    }
    let context = Context::new(source, options.limits);
    let pieces = many0(alt((text, escape, |input| reference(groups, input)))).parse(source);
    if let Ok((rest, _)) = pieces
        && let Some(c) = rest.chars().next()
    {
        let (message, hint) = match c {
            '$' => ("`$` must be followed by a digit", r"write `\$` for a dollar sign"),
            _ => (r"`\` must be followed by `\` or `$`", "a group is written `$1`"),
        };
        return Err(Error::template(context.span_of_next(rest), message).with_hint(hint));
    }
    context.finish(pieces).map(Template::from_iter)
}

fn text(input: &str) -> Parsed<'_, Piece> {
    is_not(r"$\").map(|text: &str| Piece::Literal(text.to_owned())).parse(input)
}

fn escape(input: &str) -> Parsed<'_, Piece> {
    preceded(char('\\'), one_of(r"$\")).map(|c| Piece::Literal(c.into())).parse(input)
}

/// `$N` takes digits while N is at most 9 or the number of a group. A missing group is empty.
fn reference<'i>(groups: &Groups, input: &'i str) -> Parsed<'i, Piece> {
    let (_, digits) = preceded(char('$'), digit1).parse(input)?;
    let (mut rest, mut index) = (&input[1..], 0_u32);
    for digit in digits.chars().filter_map(|c| c.to_digit(10)) {
        let longer = index.saturating_mul(10).saturating_add(digit);
        if longer > groups.count().max(9) {
            break;
        }
        (rest, index) = (&rest[1..], longer);
    }
    let group: GroupList =
        Some(index).filter(|&index| index <= groups.count()).into_iter().collect();
    Ok((rest, Piece::Group(group)))
}

/// Writes a template that expands to exactly `text`.
pub(crate) fn quote(text: &str) -> String {
    backslashed(text, |c| matches!(c, '\\' | '$'))
}
