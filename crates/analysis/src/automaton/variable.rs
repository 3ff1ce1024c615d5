//! The variables of the formulas, and the marks by which they compare offsets. The marks are our own.
//!
//! An automaton cannot hold an offset, so the search marks one position of the text. Two patterns
//! differ in a slot (the start or the end of a group) exactly if some text can be marked so that one
//! of them has the slot at the mark and the other has not. `a|ab` and `ab|a` differ in where the match
//! ends: with `ab` marked after the `a`, only the first pattern's preferred path ends at the mark.

use polyrex_matcher::nfa::StateId;

use crate::bdd::VariableId;

/// A BDD variable. It says that the paths from an NFA state, over the rest of the text, meet a [`Goal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variable(pub(super) VariableId);

/// In each goal, `marked` is whether the slot is at its mark so far, and `wanted` whether it is to
/// be there in the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    /// Some path matches.
    Matches,
    /// The preferred path matches, and leaves the slot at its mark.
    Preferred { marked: bool },
    /// From the leftmost start, the longest match ends at the end mark, by a path as wanted.
    Longest { wanted: bool },
    /// Some path matches up to the end mark, and leaves the slot as wanted.
    EndsAtMark { marked: bool, wanted: bool },
    /// Some path matches beyond the end mark.
    EndsBeyondMark,
}

impl Variable {
    /// Room for the ten goals, as a power of two.
    pub(super) const PER_STATE: u32 = 16;

    pub(super) fn new(state: StateId, goal: Goal) -> Variable {
        let code = match goal {
            Goal::Matches => 0,
            Goal::EndsBeyondMark => 1,
            Goal::Preferred { marked } => 2 + u32::from(marked),
            Goal::Longest { wanted } => 4 + u32::from(wanted),
            Goal::EndsAtMark { marked, wanted } => 6 + u32::from(marked) + 2 * u32::from(wanted),
        };
        Variable(state * Variable::PER_STATE + code)
    }

    pub(super) fn state(self) -> StateId {
        self.0 / Variable::PER_STATE
    }

    pub(super) fn goal(self) -> Goal {
        let code = self.0 % Variable::PER_STATE;
        let is_odd = code % 2 == 1;
        match code {
            0 => Goal::Matches,
            1 => Goal::EndsBeyondMark,
            2 | 3 => Goal::Preferred { marked: is_odd },
            4 | 5 => Goal::Longest { wanted: is_odd },
            _ => Goal::EndsAtMark { marked: is_odd, wanted: code >= 8 },
        }
    }
}

impl Goal {
    /// The goal once the slot has been set: to its mark, or not.
    pub(super) fn with_slot(self, marked: bool) -> Goal {
        match self {
            Goal::Preferred { .. } => Goal::Preferred { marked },
            Goal::EndsAtMark { wanted, .. } => Goal::EndsAtMark { marked, wanted },
            other => other,
        }
    }

    /// The goal after the next character, or `None` if it can no longer be met.
    pub(super) fn after_character(self, marks: Marks) -> Option<Goal> {
        match self {
            Goal::Preferred { marked: false }
            | Goal::EndsAtMark { marked: false, wanted: true }
                if marks.slot_mark != Mark::Ahead =>
            {
                None
            }
            Goal::EndsAtMark { .. } if marks.end_mark != Mark::Ahead => None,
            Goal::EndsBeyondMark if marks.end_mark != Mark::Ahead => Some(Goal::Matches),
            other => Some(other),
        }
    }

    /// Whether a path that ends here meets the goal.
    pub(super) fn is_met(self, marks: Marks) -> bool {
        match self {
            Goal::Matches => true,
            Goal::Preferred { marked } => marked,
            Goal::Longest { .. } => false,
            Goal::EndsAtMark { marked, wanted } => marks.end_mark == Mark::Here && marked == wanted,
            Goal::EndsBeyondMark => marks.end_mark == Mark::Behind,
        }
    }
}

/// Where a mark is, seen from the current position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mark {
    /// Further on, or nowhere.
    Ahead,
    Here,
    Behind,
}

/// The slot in question and the two marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Marks {
    pub(crate) slot: u32,
    pub(crate) slot_mark: Mark,
    /// Where a longest match is to end.
    pub(crate) end_mark: Mark,
}

impl Mark {
    /// Where the mark may be, once this position has had its chance to take it.
    pub(crate) fn placements(self) -> &'static [Mark] {
        if self == Mark::Ahead { &[Mark::Ahead, Mark::Here] } else { &[Mark::Behind] }
    }

    fn passed(self) -> Mark {
        if self == Mark::Ahead { Mark::Ahead } else { Mark::Behind }
    }
}

impl Marks {
    /// For a question that is not about a slot.
    pub(crate) const NONE: Marks =
        Marks { slot: u32::MAX, slot_mark: Mark::Behind, end_mark: Mark::Behind };

    /// At the start of the text.
    pub(crate) fn for_slot(slot: u32) -> Marks {
        Marks { slot, slot_mark: Mark::Ahead, end_mark: Mark::Ahead }
    }

    /// As seen from the next position.
    pub(crate) fn passed(self) -> Marks {
        Marks { slot_mark: self.slot_mark.passed(), end_mark: self.end_mark.passed(), ..self }
    }
}
