//! The templates of `Substitute`. Only a malformed `\x` is an error; other oddities are text.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::anychar;
use nom::combinator::{opt, value};
use nom::multi::many0;
use nom::sequence::{delimited, preceded};
use polyrex_ir::{CaseReach, Error, Groups, Piece, Template};
use polyrex_syntax::escape::{backslashed, control_character};
use polyrex_syntax::number::decimal;
use polyrex_syntax::{Context, Options, Parsed, char, fail, required};

use crate::case::{TO_LOWER, TO_UPPER};
use crate::escape::{BAD_HEX, hex_code, whole_character};

pub(crate) fn parse(source: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    let cx = Context::new(source, options.limits);
    let piece =
        alt((|input| reference(groups, input), |input| escape(&cx, input), anychar.map(literal)));
    cx.finish(many0(piece).parse(source)).map(Template::from_iter)
}

fn literal(c: char) -> Piece {
    Piece::Literal(c.into())
}

/// `$1`, `${1}`, and for the match `$&`, `${&}` and `${}`. A group that is missing is empty.
fn reference<'a>(groups: &Groups, input: &'a str) -> Parsed<'a, Piece> {
    let name = || alt((value(0, char('&')), decimal));
    let braced = delimited(char('{'), opt(name()), char('}')).map(Option::unwrap_or_default);
    let (rest, index) = preceded(char('$'), alt((name(), braced))).parse(input)?;
    let index = u32::try_from(index).ok().filter(|&index| index <= groups.count());
    Ok((rest, Piece::Group(index.into_iter().collect())))
}

fn escape<'a>(cx: &Context, input: &'a str) -> Parsed<'a, Piece> {
    let (rest, letter) = preceded(char('\\'), anychar).parse(input)?;
    let piece = match letter {
        'u' => Piece::Case(TO_UPPER, CaseReach::NextCharacter),
        'l' => Piece::Case(TO_LOWER, CaseReach::NextCharacter),
        // Unlike Perl's, these end by themselves, and `\E` is a letter.
        'U' => Piece::Case(TO_UPPER, CaseReach::NextItem),
        'L' => Piece::Case(TO_LOWER, CaseReach::NextItem),
        'x' => {
            let malformed = |at| fail(Error::template(cx.span(input, at), BAD_HEX));
            let (rest, code) = required(hex_code, malformed).parse(rest)?;
            return Ok((rest, literal(whole_character(code, cx.span(input, rest))?)));
        }
        _ => literal(control_character(letter).unwrap_or(letter)),
    };
    Ok((rest, piece))
}

/// Writes a template that expands to exactly `text`.
pub(crate) fn quote(text: &str) -> String {
    backslashed(text, |c| matches!(c, '\\' | '$'))
}
