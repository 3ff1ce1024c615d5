//! The templates of `Substitute`. Only a malformed `\x` is an error; other oddities are text.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{anychar, char};
use nom::combinator::{opt, value};
use nom::multi::many0;
use nom::sequence::{delimited, preceded};
use polyrex_ir::{CaseReach, Error, Groups, Piece, Template};
use polyrex_syntax::escape::backslashed;
use polyrex_syntax::{Context, Options, Parsed, fail, number};

use crate::case::{TO_LOWER, TO_UPPER};
use crate::escape::{BAD_HEX, hex_code, unescape, whole_character};

pub(crate) fn parse(source: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    let context = Context::new(source, options.limits);
    let piece = alt((
        |input| reference(groups, input),
        |input| escape(&context, input),
        anychar.map(literal),
    ));
    context.finish(many0(piece).parse(source)).map(Template::from_iter)
}

fn literal(c: char) -> Piece {
    Piece::Literal(c.into())
}

/// `$1`, `${1}`, and for the match `$&`, `${&}` and `${}`. A group that is missing is empty.
fn reference<'i>(groups: &Groups, input: &'i str) -> Parsed<'i, Piece> {
    let name = || alt((value(0, char('&')), number::decimal));
    let braced = delimited(char('{'), opt(name()), char('}')).map(Option::unwrap_or_default);
    let (rest, index) = preceded(char('$'), alt((name(), braced))).parse(input)?;
    let index = u32::try_from(index).ok().filter(|&index| index <= groups.count());
    Ok((rest, Piece::Group(index.into_iter().collect())))
}

fn escape<'i>(context: &Context, input: &'i str) -> Parsed<'i, Piece> {
    let (rest, letter) = preceded(char('\\'), anychar).parse(input)?;
    let piece = match letter {
        'u' => Piece::Case(TO_UPPER, CaseReach::NextCharacter),
        'l' => Piece::Case(TO_LOWER, CaseReach::NextCharacter),
        // Unlike Perl's, these end by themselves, and `\E` is a letter.
        'U' => Piece::Case(TO_UPPER, CaseReach::NextItem),
        'L' => Piece::Case(TO_LOWER, CaseReach::NextItem),
        'x' => {
            let (rest, code) = hex_code(rest)
                .map_err(|_| fail(Error::template(context.span(input, rest), BAD_HEX)))?;
            return Ok((rest, literal(whole_character(code, context.span(input, rest))?)));
        }
        _ => literal(unescape(letter)),
    };
    Ok((rest, piece))
}

/// Writes a template that expands to exactly `text`.
pub(crate) fn quote(text: &str) -> String {
    backslashed(text, |c| matches!(c, '\\' | '$'))
}
