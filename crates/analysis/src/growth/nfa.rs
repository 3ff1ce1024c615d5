//! A pattern as a prioritised NFA, whose paths are exactly those that a plain backtracker tries.
//!
//! The matcher's NFA will not do. It merges branches that start alike and turns atomic groups into
//! tests, and so removes the very work that is to be counted here.

use polyrex_ir::{Backref, CharSet, GroupList, Span};

use super::graph::postorder;

/// An index into [`Nfa::states`].
pub(super) type StateId = u32;

/// Where [`State::Fail`] is.
pub(super) const FAIL: StateId = 0;

/// Every path runs from left to right, but for those in a lookbehind. A pattern that matches from
/// right to left is compiled as its mirror image, for the reversed text.
#[derive(Debug)]
pub(super) struct Nfa {
    pub(super) states: Vec<State>,
    /// How many atomic groups are open at each state, within the innermost lookaround.
    pub(super) depths: Vec<u32>,
    pub(super) entry: StateId,
    /// The state that skips a character to try the next start.
    pub(super) next_start: Option<StateId>,
    pub(super) sets: Vec<CharSet>,
    pub(super) backrefs: Vec<Backref>,
    pub(super) group_lists: Vec<GroupList>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum State {
    Char {
        set: u32,
        is_backward: bool,
        span: Span,
        next: StateId,
    },
    /// The second way is tried only if the first fails.
    Split(StateId, StateId),
    Test {
        condition: Condition,
        yes: StateId,
        no: StateId,
    },
    /// Opens an atomic group.
    Atomic(StateId),
    /// Closes it, and drops the ways in it that have not been tried.
    Cut(StateId),
    Capture(Capture, u32, StateId),
    /// A backtracker compares the texts. An automaton cannot, and follows `stand_in`, which reads
    /// anything that the group could have captured.
    Backref {
        index: u32,
        is_backward: bool,
        stand_in: StateId,
        if_empty: StateId,
        next: StateId,
    },
    /// The end of the pattern or of a lookaround.
    Accept,
    Fail,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Condition {
    TextStart,
    TextEnd,
    /// The paths from this state are tried, and one accepts.
    Lookahead(StateId),
    /// The same for a lookbehind or an anchor, which is taken to cost a constant.
    Nearby(StateId),
    /// One of these [groups](Nfa::group_lists) is set.
    GroupSet(u32),
    /// Something that the automaton leaves out.
    Unknown,
}

/// What happens to a group that the pattern refers to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Capture {
    Open,
    Close,
    Clear,
}

impl Nfa {
    pub(super) fn state(&self, id: StateId) -> State {
        self.states[id as usize]
    }

    /// Every state, after all that it leads to without consuming.
    pub(super) fn successors_first(&self) -> Vec<StateId> {
        postorder(0..self.states.len() as StateId, self.states.len(), |id| {
            self.state(id).epsilon_successors()
        })
    }
}

impl State {
    /// Where the automaton goes from here without consuming, the bodies of lookarounds included.
    pub(super) fn epsilon_successors(self) -> impl Iterator<Item = StateId> {
        match self {
            State::Split(first, second) => [Some(first), Some(second), None],
            State::Test { condition, yes, no } => [condition.body(), Some(yes), Some(no)],
            State::Atomic(next)
            | State::Cut(next)
            | State::Capture(_, _, next)
            | State::Backref { stand_in: next, .. } => [Some(next), None, None],
            State::Char { .. } | State::Accept | State::Fail => [None; 3],
        }
        .into_iter()
        .flatten()
    }

    /// The same state, with other targets for the edges that go on without consuming.
    pub(super) fn map_epsilon_edges(mut self, mut map: impl FnMut(StateId) -> StateId) -> State {
        match &mut self {
            State::Split(a, b)
            | State::Test { yes: a, no: b, .. }
            | State::Backref { stand_in: a, if_empty: b, .. } => (*a, *b) = (map(*a), map(*b)),
            State::Atomic(next) | State::Cut(next) | State::Capture(_, _, next) => {
                *next = map(*next);
            }
            State::Char { .. } | State::Accept | State::Fail => {}
        }
        self
    }
}

impl Condition {
    pub(super) fn body(self) -> Option<StateId> {
        match self {
            Condition::Lookahead(body) | Condition::Nearby(body) => Some(body),
            _ => None,
        }
    }
}
