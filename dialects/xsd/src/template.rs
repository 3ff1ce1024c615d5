//! The replacement string of `fn:replace`.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::is_not;
use nom::character::complete::{anychar, one_of};
use nom::multi::many0;
use nom::sequence::{preceded, terminated};
use polyrex_ir::{Error, GroupList, Groups, Piece, Template};
use polyrex_syntax::escape::backslashed;
use polyrex_syntax::number::{digit, group_number};
use polyrex_syntax::text::between;
use polyrex_syntax::{Context, Options, Parsed, char, fail, forbidden};

pub(crate) fn parse(source: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    if options.flags.contains('q') {
        return Ok(Template::from_iter([Piece::Literal(source.to_owned())]));
    }
    let cx = Context::new(source, options.limits);
    let piece = alt((text, escape, |input| reference(groups, input)));
    let stray = forbidden(anychar, |at, after| {
        let (message, hint) = match between(at, after) {
            "$" => ("`$` must be followed by a digit", r"write `\$` for a dollar sign"),
            _ => (r"`\` must be followed by `\` or `$`", "a group is written `$1`"),
        };
        fail(Error::template(cx.span(at, after), message).with_hint(hint))
    });
    cx.finish(terminated(many0(piece), stray).parse(source)).map(Template::from_iter)
}

fn text(input: &str) -> Parsed<'_, Piece> {
    is_not(r"$\").map(|text: &str| Piece::Literal(text.to_owned())).parse(input)
}

fn escape(input: &str) -> Parsed<'_, Piece> {
    preceded(char('\\'), one_of(r"$\")).map(|c| Piece::Literal(c.into())).parse(input)
}

/// `$N` takes digits while N is at most 9 or the number of a group. A missing group is empty.
fn reference<'a>(groups: &Groups, input: &'a str) -> Parsed<'a, Piece> {
    let number = group_number(digit(10), |index| index <= groups.count().max(9));
    let group = |index| (index <= groups.count()).then_some(index);
    preceded(char('$'), number)
        .map(|index| Piece::Group(GroupList::from_iter(group(index))))
        .parse(input)
}

/// Writes a template that expands to exactly `text`.
pub(crate) fn quote(text: &str) -> String {
    backslashed(text, |c| matches!(c, '\\' | '$'))
}
