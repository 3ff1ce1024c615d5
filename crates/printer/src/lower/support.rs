//! Refuses what is left in a lowered tree that the target does not have.

use polyrex_ir::{Assertion, Condition, Direction, Error, Kind, Node};
use polyrex_syntax::notation::Lookaround;

use super::Lowering;
use crate::nodes::has_fixed_length;

impl Lowering<'_> {
    pub(super) fn check_support(&self, root: &Node) -> Result<(), Error> {
        match root.descendants().find_map(|node| Some((node.span(), self.missing(node)?))) {
            Some((span, feature)) => Err(self.context.lacks(span, feature)),
            None => Ok(()),
        }
    }

    /// What `node` itself needs that the target lacks.
    fn missing(&self, node: &Node) -> Option<&'static str> {
        let references = &self.notation.references;
        let feature = match node.kind() {
            Kind::Alternation(_) if !self.notation.operators.alternation => "alternation",
            Kind::Assertion(assertion) if self.target.spelling(assertion, "").is_none() => {
                match **assertion {
                    Assertion::SearchStart => "anchor for the end of the previous match",
                    _ => "anchor",
                }
            }
            Kind::Look(look) if look.direction == Direction::Ahead && !self.has_lookahead() => {
                "lookahead"
            }
            Kind::Look(look) if look.direction != Direction::Ahead && !self.fits(&look.body) => {
                match self.notation.lookaround {
                    Lookaround::None | Lookaround::Any => "lookbehind",
                    Lookaround::Fixed | Lookaround::FixedBranches
                        if !has_fixed_length(&look.body) =>
                    {
                        "lookbehind of varying length"
                    }
                    Lookaround::Bounded if look.body.properties().max_len().is_none() => {
                        "lookbehind of unbounded length"
                    }
                    _ => "lookbehind that can hold this",
                }
            }
            Kind::Conditional(_) if !references.conditionals => "conditionals",
            Kind::Conditional(conditional) => match &conditional.condition {
                Condition::GroupSet(groups) if groups.len() > 1 => "test of several groups at once",
                Condition::InCall(_) if !references.perl_extensions => "recursion",
                _ => return None,
            },
            Kind::ResetStart if !references.perl_extensions => "way to move the start of a match",
            Kind::Verb(_) => "backtracking control verbs that work as these do",
            _ => return None,
        };
        Some(feature)
    }
}
