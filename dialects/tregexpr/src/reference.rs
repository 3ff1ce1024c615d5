//! Backreferences.

use nom::Parser as _;
use nom::sequence::preceded;
use polyrex_ir::{Folding, GroupList, Node, UnsetGroup};
use polyrex_syntax::number::digit;
use polyrex_syntax::{Parsed, char};

use crate::case;
use crate::parser::{Item, Parser};

impl<'a> Parser<'a> {
    /// `\1` to `\9`. It counts as having width, and may name a group that comes later or never.
    pub fn backreference(&self, input: &'a str) -> Parsed<'a, Item> {
        let (rest, index) = preceded(char('\\'), digit(10)).parse(input)?;
        let groups = GroupList::from_iter(self.references.has_group(index).then_some(index));
        let folding = if self.flags.ignore_case { case::FOLDING } else { Folding::Exact };
        let span = self.cx.span(input, rest);
        Ok((rest, Item::wide(Node::backref(groups, folding, UnsetGroup::Fails, span))))
    }
}
