//! XPath's backreferences.

use nom::Parser as _;
use nom::sequence::preceded;
use polyrex_ir::{Folding, GroupList, Node, UnsetGroup};
use polyrex_syntax::number::group_number;
use polyrex_syntax::{Parsed, char};

use crate::case;
use crate::parser::Parser;

impl<'a> Parser<'a> {
    /// `backReference ::= '\' [1-9][0-9]*`
    pub fn backreference(&self, input: &'a str) -> Parsed<'a, Node> {
        let is_opened = |index| (10..=self.groups.count()).contains(&index);
        let (rest, index) =
            preceded(char('\\'), group_number(self.digit(), is_opened)).parse(input)?;
        let message = if !(1..=self.groups.count()).contains(&index) {
            format!("there is no group {index} before this back-reference")
        } else if self.open_groups.contains(&index) {
            format!("a back-reference to group {index} is inside that group")
        } else {
            let folding = if self.flags.ignore_case { case::FOLDING } else { Folding::Exact };
            let (groups, span) = (GroupList::from_elem(index, 1), self.cx.span(input, rest));
            return Ok((rest, Node::backref(groups, folding, UnsetGroup::MatchesEmpty, span)));
        };
        Err(self.cx.syntax_error(input, rest, message))
    }
}
