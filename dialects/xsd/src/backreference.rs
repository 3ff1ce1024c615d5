//! XPath's back-references.

use polyrex_ir::{Folding, GroupList, Node, UnsetGroup};
use polyrex_syntax::Parsed;

use crate::case;
use crate::parser::Parser;

impl Parser<'_> {
    /// `backReference ::= '\' [1-9][0-9]*`
    pub(crate) fn back_reference<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let (mut rest, mut index) = self.digit(&input[1..])?;
        // A further digit belongs to the number only if that many groups have been opened.
        while let Ok((after, digit)) = self.digit(rest)
            && let longer = index.saturating_mul(10).saturating_add(digit)
            && (10..=self.groups_opened()).contains(&longer)
        {
            (rest, index) = (after, longer);
        }
        let closed =
            index.checked_sub(1).and_then(|i| self.closed.borrow().get(i as usize).copied());
        let message = match closed {
            None => format!("there is no group {index} before this back-reference"),
            Some(false) => format!("a back-reference to group {index} is inside that group"),
            Some(true) => {
                let folding = if self.flags.ignore_case { case::FOLDING } else { Folding::Exact };
                let (groups, span) =
                    (GroupList::from_elem(index, 1), self.context.span(input, rest));
                return Ok((rest, Node::backref(groups, folding, UnsetGroup::MatchesEmpty, span)));
            }
        };
        Err(self.context.syntax_error(input, rest, message))
    }
}
