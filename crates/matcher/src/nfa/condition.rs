//! The conditions on a position: assertions and lookarounds.

use std::sync::Arc;

use polyrex_ir::{Assertion, CharSet, Symbol};
use smallvec::SmallVec;

use super::{Graph, State, StateId, reverse};

/// A condition on a position.
#[derive(Debug)]
pub enum Test {
    /// An anchor or a word boundary.
    Assertion(Assertion),
    /// Whether a part of the graph matches next to the position.
    Lookaround(Lookaround),
}

/// Asks whether some path from `entry` to [`State::Accept`] starts, or ends, at the position.
#[derive(Debug)]
pub struct Lookaround {
    /// Where the paths begin.
    pub entry: StateId,
    /// Whether they must end at the position, rather than start there.
    pub behind: bool,
    /// Whether its outcome may depend on where the search started.
    pub(crate) depends_on_search: bool,
    /// The paths of a lookbehind from right to left.
    reversed: Option<Arc<Graph>>,
    /// What the nearest character says, if that was cheap to find out.
    first_chars: Option<FirstChars>,
}

#[derive(Debug, Default)]
struct FirstChars {
    /// The sets that a path can consume first, each with whether the path is then sure to accept.
    sets: SmallVec<[(u32, bool); 2]>,
    /// `None` if no path is empty, and otherwise whether one needs no test.
    empty: Option<bool>,
}

/// The states that an epsilon closure may visit.
const NEARBY: usize = 96;

impl Test {
    /// The outcome between `before` and `after`, or `None` if they do not settle it.
    pub(crate) fn decide(&self, sets: &[CharSet], before: Symbol, after: Symbol) -> Option<bool> {
        let lookaround = match self {
            Test::Assertion(assertion) => return assertion.holds_between(before, after),
            Test::Lookaround(lookaround) => lookaround,
        };
        let (first_chars, nearest) =
            (lookaround.first_chars.as_ref()?, if lookaround.behind { before } else { after });
        let paths = first_chars.sets.iter().filter(|(set, _)| nearest.is_in(&sets[*set as usize]));
        match paths.map(|&(_, sure)| sure).chain(first_chars.empty).max() {
            Some(true) => Some(true),
            Some(false) => None,
            None => Some(false),
        }
    }

    /// The sets that [`Test::decide`] looks up the character before the position in, or after it.
    pub(crate) fn sets_looked_up(&self, sets: &[CharSet], before: bool) -> Vec<CharSet> {
        match self {
            // It looks before the position only to see whether it is inside a pair.
            Test::Assertion(Assertion::LineEnd { breaks, .. } | Assertion::LastLineEnd(breaks))
                if before =>
            {
                breaks.pair.iter().map(|pair| CharSet::single(pair.0)).collect()
            }
            Test::Assertion(assertion) => assertion.adjacent_sets(),
            Test::Lookaround(Lookaround { behind, first_chars: Some(first_chars), .. })
                if *behind == before =>
            {
                first_chars.sets.iter().map(|&(set, _)| sets[set as usize].clone()).collect()
            }
            Test::Lookaround(_) => vec![],
        }
    }
}

impl Lookaround {
    pub(super) fn new(
        states: &[State],
        entry: StateId,
        behind: bool,
        depends_on_search: bool,
    ) -> Lookaround {
        let reversed = behind.then(|| Arc::new(reverse(states, entry)));
        let first_chars = match &reversed {
            Some(reversed) => FirstChars::of(&reversed.states, 0),
            None => FirstChars::of(states, entry),
        };
        Lookaround { entry, behind, depends_on_search, reversed, first_chars }
    }

    /// The paths from right to left. Those of a lookahead are not kept here: the lookaheads of an
    /// atomic group overlap, so all of them together could take quadratic memory.
    pub(crate) fn reversed(&self, states: &[State]) -> Arc<Graph> {
        self.reversed.clone().unwrap_or_else(|| Arc::new(reverse(states, self.entry)))
    }
}

impl FirstChars {
    fn of(states: &[State], entry: StateId) -> Option<FirstChars> {
        let mut first_chars = FirstChars::default();
        for (state, untested) in epsilon_closure(states, entry)? {
            let State::Char { set, next } = state else {
                first_chars.empty = first_chars.empty.max(Some(untested));
                continue;
            };
            let accepts =
                |&(state, untested): &(State, bool)| untested && matches!(state, State::Accept(_));
            let sure = untested
                && epsilon_closure(states, next).is_some_and(|ends| ends.iter().any(accepts));
            first_chars.sets.push((set, sure));
        }
        Some(first_chars)
    }
}

/// The states that consume or accept and that `entry` reaches without consuming, each with whether
/// its path has no test. `None` if that takes more than a short look.
pub(crate) fn epsilon_closure(
    states: &[State],
    entry: StateId,
) -> Option<SmallVec<[(State, bool); 8]>> {
    let mut found = SmallVec::new();
    let mut pending = SmallVec::<[(StateId, bool); 16]>::from_elem((entry, true), 1);
    for _ in 0..NEARBY {
        let Some((id, untested)) = pending.pop() else { return Some(found) };
        let state = states[id as usize];
        if let State::Char { .. } | State::Accept(_) = state {
            found.push((state, untested));
        }
        let untested = untested && !matches!(state, State::Test { .. });
        pending.extend(state.epsilon_successors().map(|next| (next, untested)));
    }
    None
}
