//! Replacements, as `Captures::expand` reads them. None is an error.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{take_until, take_while1};
use nom::combinator::{cond, map_opt, opt};
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Error, GroupList, Groups, Piece, Template};
use polyrex_syntax::template::{self, literal};
use polyrex_syntax::{Options, char};

pub(crate) fn parse(source: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    // Without this, each `${` of a template that has no `}` would look through all the rest.
    let after_last_brace = source.rfind('}').map_or(source.len(), |at| source.len() - at);
    template::parse(source, options, '$', |_, start| {
        let can_close = start.len() > after_last_brace;
        let braced = delimited(char('{'), take_until("}"), char('}'));
        let bare = take_while1(|c: char| c.is_ascii_alphanumeric() || c == '_');
        let name = alt((bare, map_opt(cond(can_close, braced), |it| it)));
        let dollar = opt(char('$')).map(|_| literal('$'));
        preceded(char('$'), alt((name.map(|name| reference(name, groups)), dollar))).parse(start)
    })
}

/// The longest name counts, so `$1a` asks for a group named `1a`. A missing group is empty.
fn reference(name: &str, groups: &Groups) -> Piece {
    Piece::Group(match name.parse::<u32>() {
        Ok(index) => GroupList::from_iter((index <= groups.count()).then_some(index)),
        Err(_) => GroupList::from_slice(groups.named(name)),
    })
}
