//! Replacements, as `String.prototype.replace` reads them. None is an error.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::take_until;
use nom::combinator::{cond, map_opt, opt, value, verify};
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Error, GroupList, Groups, Piece, Template};
use polyrex_syntax::number::{digits, narrow};
use polyrex_syntax::template::{self, group, literal};
use polyrex_syntax::{Options, char};

pub(crate) fn parse(source: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    // Without this, each `$<` of a template that has no `>` would look through all the rest.
    let after_last_bracket = source.rfind('>').map_or(source.len(), |at| source.len() - at);
    template::parse(source, options, '$', |_, start| {
        // `$10` is group 1 and a `0`, unless there are ten groups.
        let number = |count| {
            verify(digits(10, count, count).map(narrow), |index| {
                (1..=groups.count()).contains(index)
            })
        };
        let can_name = groups.has_names() && start.len() > after_last_bracket;
        let name = cond(can_name, delimited(char('<'), take_until(">"), char('>')));
        let reference = alt((
            alt((number(2), number(1), value(0, char('&')))).map(group),
            map_opt(name, |name| Some(Piece::Group(GroupList::from_slice(groups.named(name?))))),
            value(Piece::Before, char('`')),
            value(Piece::After, char('\'')),
            opt(char('$')).map(|_| literal('$')),
        ));
        preceded(char('$'), reference).parse(start)
    })
}
