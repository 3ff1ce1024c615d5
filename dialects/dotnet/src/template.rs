//! Replacements, as `Regex.Replace` reads them. A `$` that starts nothing stands for itself.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::digit1;
use nom::combinator::{map_opt, opt, value, verify};
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Error, Groups, Piece, Template};
use polyrex_syntax::number::{self, decimal, narrow};
use polyrex_syntax::template::{self, group, literal};
use polyrex_syntax::{Options, Parsed, char, fail, forbidden};

use crate::reference::{MAX_NUMBER, Name, name};

pub(crate) fn parse(source: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    let index_of = |number| groups.index_of(number);
    template::parse(source, options, '$', |cx, start| {
        let huge = preceded(opt(char('{')), verify(decimal, |&number| number > MAX_NUMBER.into()));
        let too_large = forbidden(huge, |_, after| {
            fail(Error::template(cx.span(start, after), "the number is too large"))
        });
        let bare = |input| match options.flags.contains('e') {
            true => longest_group(index_of, input),
            false => map_opt(decimal.map(narrow), index_of).parse(input),
        };
        let braced = map_opt(delimited(char('{'), name, char('}')), |name| match name {
            Name::Number(number) => index_of(number),
            Name::Word(word) => groups.named(word).first().copied(),
        });
        let reference = alt((
            alt((bare, braced, value(0, char('&')), value(groups.count(), char('+')))).map(group),
            value(Piece::Before, char('`')),
            value(Piece::After, char('\'')),
            value(Piece::WholeText, char('_')),
            opt(char('$')).map(|_| literal('$')),
        ));
        preceded((char('$'), too_large), reference).parse(start)
    })
}

/// Under `e`, the longest run of digits that numbers a group.
fn longest_group(index_of: impl Fn(u32) -> Option<u32>, input: &str) -> Parsed<'_, u32> {
    let longest = |digits: &str| {
        let zeros = digits.len() - digits.trim_start_matches('0').len();
        (zeros.max(1)..=digits.len()).rev().find_map(|len| {
            Some((len, index_of(narrow(number::value(digits[..len].chars(), 10)))?))
        })
    };
    let (_, (len, index)) = map_opt(digit1, longest).parse(input)?;
    Ok((&input[len..], index))
}
