//! What a match can begin or end with: the FIRST and LAST sets of parsing theory.

use crate::{Assertion, CharSet, Kind, Node};

/// One end of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// Where it starts.
    Front,
    /// Where it ends.
    Back,
}

/// Something that a path can meet before it has consumed anything else.
#[derive(Clone, Copy, Debug)]
pub enum First<'a> {
    /// A character of this set.
    Set(&'a CharSet),
    /// The far edge of the text, beyond which nothing can be consumed.
    TextEdge,
    /// A backreference, a call or a verb, of which the tree alone says nothing.
    Opaque(&'a Node),
}

impl Node {
    /// Shows `visit` whatever a match can meet first from `end` inwards, and perhaps more. Returns
    /// whether the node might be passed without consuming, so that what lies beyond it counts too.
    ///
    /// From the front, `a?(b|\1)` shows `a`, `b` and `\1`, and returns true, since `\1` may be empty.
    pub fn visit_first<'a>(&'a self, end: End, visit: &mut dyn FnMut(First<'a>)) -> bool {
        self.visit_first_with(end, visit, true)
    }

    /// As [`Node::visit_first`]. Without `passes_opaque`, a [`First::Opaque`] is taken to consume.
    pub fn visit_first_with<'a>(
        &'a self,
        end: End,
        visit: &mut dyn FnMut(First<'a>),
        passes_opaque: bool,
    ) -> bool {
        let mut may_pass = |child: &'a Node| child.visit_first_with(end, visit, passes_opaque);
        match self.kind() {
            Kind::Set(set) => {
                visit(First::Set(set));
                false
            }
            Kind::Assertion(assertion) => match (end, &**assertion) {
                (End::Front, Assertion::TextEnd) | (End::Back, Assertion::TextStart) => {
                    visit(First::TextEdge);
                    false
                }
                _ => true,
            },
            Kind::Empty | Kind::Look(_) | Kind::ResetStart => true,
            Kind::Concat(items) => match end {
                End::Front => items.iter().all(may_pass),
                End::Back => items.iter().rev().all(may_pass),
            },
            Kind::Repeat(repeat) => may_pass(&repeat.body) || repeat.min == 0,
            Kind::Alternation(_)
            | Kind::Capture(..)
            | Kind::Balance(_)
            | Kind::Atomic(_)
            | Kind::Conditional(_) => {
                self.kind().children().fold(false, |any, child| may_pass(child) | any)
            }
            Kind::Backref(_) | Kind::Call(_) | Kind::Verb(_) => {
                visit(First::Opaque(self));
                passes_opaque
            }
        }
    }
}
