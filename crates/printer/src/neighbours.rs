//! What can stand next to a position in a match. Many anchors differ only beside characters that
//! the rest of the pattern rules out.

use polyrex_ir::{Assertion, CharSet, Kind, Node};

use crate::nodes::is;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Before,
    After,
}

/// What may lie on one side of a position. It errs by allowing too much.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Neighbour {
    pub chars: CharSet,
    /// Whether the text may end on that side.
    pub may_be_missing: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Neighbours {
    pub before: Neighbour,
    pub after: Neighbour,
}

impl Neighbour {
    pub const UNKNOWN: Neighbour = Neighbour { chars: CharSet::all(), may_be_missing: true };

    pub fn union(&self, other: &Neighbour) -> Neighbour {
        let may_be_missing = self.may_be_missing || other.may_be_missing;
        Neighbour { chars: self.chars.union(&other.chars), may_be_missing }
    }

    /// The neighbour on `side` when `node` lies there, and `self` beyond it.
    pub fn past(&self, node: &Node, side: Side) -> Neighbour {
        let mut seen = Neighbour::default();
        if seen.look_into(node, side) { seen.union(self) } else { seen }
    }

    /// Adds what the near end of `node` may be, and says whether what lies beyond may show.
    fn look_into(&mut self, node: &Node, side: Side) -> bool {
        let end = if side == Side::Before { Assertion::TextStart } else { Assertion::TextEnd };
        match node.kind() {
            Kind::Set(set) => {
                self.chars = self.chars.union(set);
                false
            }
            Kind::Assertion(_) if is(node, &end) => {
                self.may_be_missing = true;
                false
            }
            Kind::Empty | Kind::Assertion(_) | Kind::Look(_) | Kind::ResetStart => true,
            Kind::Concat(items) if side == Side::After => {
                items.iter().all(|item| self.look_into(item, side))
            }
            Kind::Concat(items) => items.iter().rev().all(|item| self.look_into(item, side)),
            Kind::Repeat(repeat) => self.look_into(&repeat.body, side) || repeat.min == 0,
            Kind::Alternation(_) | Kind::Capture(..) | Kind::Atomic(_) | Kind::Conditional(_) => {
                node.kind().children().fold(false, |any, child| self.look_into(child, side) | any)
            }
            Kind::Backref(_) | Kind::Call(_) | Kind::Verb(_) => {
                *self = Neighbour::UNKNOWN;
                true
            }
        }
    }
}

impl Neighbours {
    pub const UNKNOWN: Neighbours =
        Neighbours { before: Neighbour::UNKNOWN, after: Neighbour::UNKNOWN };

    pub fn on(&self, side: Side) -> &Neighbour {
        if side == Side::Before { &self.before } else { &self.after }
    }

    pub fn within(&self, alphabet: &CharSet) -> Neighbours {
        let narrow = |side: &Neighbour| Neighbour {
            chars: side.chars.intersection(alphabet),
            may_be_missing: side.may_be_missing,
        };
        Neighbours { before: narrow(&self.before), after: narrow(&self.after) }
    }

    /// The neighbours of each of `items`, which stand in a row here.
    pub fn of_items(&self, items: &[Node]) -> Vec<Neighbours> {
        let mut all = vec![self.clone(); items.len()];
        for i in 1..items.len() {
            all[i].before = all[i - 1].before.past(&items[i - 1], Side::Before);
            let j = items.len() - i;
            all[j - 1].after = all[j].after.past(&items[j], Side::After);
        }
        all
    }

    /// The neighbours of any one iteration of a loop over `body` that stands here.
    pub fn of_iterations(&self, body: &Node) -> Neighbours {
        let on = |side| self.on(side).union(&self.on(side).past(body, side));
        Neighbours { before: on(Side::Before), after: on(Side::After) }
    }
}
