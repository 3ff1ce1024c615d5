//! Replacements, as `pcre2_substitute` reads them without its extended syntax.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::satisfy;
use nom::combinator::{map_opt, not, value, verify};
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Error, GroupList, Groups, Piece, Template};
use polyrex_syntax::number::{decimal, narrow};
use polyrex_syntax::template::{self, group, literal};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Options, Parsed, char, fail, forbidden, required};

use crate::reference::is_name_character;

pub(crate) fn parse(source: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    template::parse(source, options, '$', |cx, start| {
        let mark = forbidden(alt((tag("*MARK"), tag("{*MARK}"))), |_, after| {
            fail(Error::unsupported(cx.span(start, after), "polyrex does not support $*MARK"))
        });
        let reference =
            required(
                |input| reference(groups, input),
                |at| {
                    let error = Error::template(cx.span(start, past_next(at)), "no such group");
                    fail(error.with_hint(
                        "write $1, ${1} or ${name} for a group, and $$ for a dollar sign",
                    ))
                },
            );
        preceded((char('$'), mark), reference).parse(start)
    })
}

/// What follows a `$`.
fn reference<'a>(groups: &Groups, input: &'a str) -> Parsed<'a, Piece> {
    let numbered = || verify(decimal.map(narrow), |&index| index <= groups.count()).map(group);
    let named = || {
        let name = preceded(not(satisfy(|c| c.is_ascii_digit())), take_while1(is_name_character));
        map_opt(name, |name| Some(groups.named(name)).filter(|it| !it.is_empty()))
            .map(|named| Piece::Group(GroupList::from_slice(named)))
    };
    let highest_set = verify(char('+'), |_| groups.count() > 0);
    alt((
        char('$').map(literal),
        value(group(0), char('&')),
        value(Piece::Before, char('`')),
        value(Piece::After, char('\'')),
        value(Piece::WholeText, char('_')),
        highest_set.map(|_| Piece::Group((1..=groups.count()).rev().collect())),
        delimited(char('{'), alt((numbered(), named())), char('}')),
        delimited(char('<'), named(), char('>')),
        numbered(),
        named(),
    ))
    .parse(input)
}
