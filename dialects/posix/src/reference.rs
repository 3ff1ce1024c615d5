//! Backreferences.

use nom::Parser as _;
use nom::sequence::preceded;
use polyrex_ir::{Folding, GroupList, Node, UnsetGroup};
use polyrex_syntax::number::digit;
use polyrex_syntax::{Parsed, char, fail};

use crate::parser::Parser;

/// A backreference has one digit.
const LAST_REFERABLE: u32 = 9;

/// The groups that a backreference may name from some place, as one bit for each.
#[derive(Clone, Copy, Default)]
pub(crate) struct Referable(u16);

impl Referable {
    pub fn insert(&mut self, index: u32) {
        if index <= LAST_REFERABLE {
            self.0 |= 1 << index;
        }
    }

    pub fn union(self, other: Referable) -> Referable {
        Referable(self.0 | other.0)
    }

    fn contains(self, index: u32) -> bool {
        self.0 & (1 << index) != 0
    }
}

impl<'a> Parser<'a> {
    /// `\1` to `\9`, so `\10` is `\1` and then `0`.
    pub fn backreference(&self, input: &'a str) -> Parsed<'a, Node> {
        let (rest, index) = preceded(char('\\'), digit(10)).parse(input)?;
        if !self.referable.contains(index) {
            let message = if index > self.groups.count() {
                format!("no group {index} comes before this back-reference")
            } else {
                format!("group {index} is still open here, or is in another branch")
            };
            return Err(fail(self.error(input, rest, "REG_ESUBREG", message)));
        }
        let folding = if self.flags.ignore_case { self.locale.folding() } else { Folding::Exact };
        let (groups, span) = (GroupList::from_elem(index, 1), self.cx.span(input, rest));
        Ok((rest, Node::backref(groups, folding, UnsetGroup::Fails, span)))
    }
}
