use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// An index into [`Graph::states`].
pub type StateId = u32;

/// A state and its edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Consumes a character.
    Char {
        /// An index into [`Nfa::sets`](super::Nfa::sets).
        set: u32,
        /// Where it leads.
        next: StateId,
    },
    /// Two ways on, the preferred one first.
    Split(StateId, StateId),
    /// Goes on where a test has the expected outcome.
    Test {
        /// An index into [`Nfa::tests`](super::Nfa::tests).
        test: u32,
        /// The outcome that opens the edge.
        expect: bool,
        /// Where it leads.
        next: StateId,
    },
    /// Records something about the position, and goes on.
    Tag(Tag, StateId),
    /// The end of a rule, by its number, or of a lookaround.
    Accept(u32),
    /// Leads nowhere.
    Fail,
}

/// What a path records as it passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// The slot gets the position.
    Save(u32),
    /// The slot is unset.
    Clear(u32),
    /// An item whose length is compared begins.
    Enter,
    /// That item ends.
    Leave,
}

/// States, with what is worked out from them.
#[derive(Debug)]
pub struct Graph {
    /// The states.
    pub states: Vec<State>,
    /// Whether each state can meet a test before it consumes. Empty if there are no tests.
    meets_test: Vec<bool>,
    order: OnceLock<Vec<StateId>>,
}

impl State {
    /// The states that this one leads to, with or without consuming.
    pub fn successors(self) -> impl DoubleEndedIterator<Item = StateId> {
        match self {
            State::Split(first, second) => [Some(first), Some(second)],
            State::Char { next, .. } | State::Test { next, .. } | State::Tag(_, next) => {
                [Some(next), None]
            }
            State::Accept(_) | State::Fail => [None, None],
        }
        .into_iter()
        .flatten()
    }

    /// The states that this one leads to without consuming.
    pub fn epsilon_successors(self) -> impl DoubleEndedIterator<Item = StateId> {
        self.successors().filter(move |_| !matches!(self, State::Char { .. }))
    }

    pub(super) fn map_successors(self, mut map: impl FnMut(StateId) -> StateId) -> State {
        match self {
            State::Char { set, next } => State::Char { set, next: map(next) },
            State::Split(first, second) => State::Split(map(first), map(second)),
            State::Test { test, expect, next } => State::Test { test, expect, next: map(next) },
            State::Tag(tag, next) => State::Tag(tag, map(next)),
            State::Accept(_) | State::Fail => self,
        }
    }
}

impl Graph {
    pub(super) fn new(mut states: Vec<State>) -> Graph {
        states.shrink_to_fit();
        let mut graph = Graph { states, meets_test: Vec::new(), order: OnceLock::new() };
        if graph.states.iter().any(|state| matches!(state, State::Test { .. })) {
            // A state on a cycle is read before it is worked out, and is then taken to meet one.
            let mut meets_test = vec![true; graph.states.len()];
            for id in graph.sorted() {
                let state = graph.state(id);
                meets_test[id as usize] = matches!(state, State::Test { .. })
                    || state.epsilon_successors().any(|next| meets_test[next as usize]);
            }
            graph.meets_test = meets_test;
        }
        graph
    }

    /// The state with this id.
    #[inline]
    pub fn state(&self, id: StateId) -> State {
        self.states[id as usize]
    }

    pub(crate) fn meets_test(&self, id: StateId) -> bool {
        self.meets_test.get(id as usize) == Some(&true)
    }

    /// Every state, after all that it leads to without consuming, unless those lead back to it.
    pub(crate) fn successors_first(&self) -> &[StateId] {
        self.order.get_or_init(|| self.sorted())
    }

    fn sorted(&self) -> Vec<StateId> {
        let mut order = Vec::with_capacity(self.states.len());
        let mut seen = vec![false; self.states.len()];
        let mut path = Vec::new();
        for root in 0..self.states.len() as StateId {
            path.extend((!seen[root as usize]).then_some(root));
            while let Some(&id) = path.last() {
                seen[id as usize] = true;
                match self.state(id).epsilon_successors().find(|&next| !seen[next as usize]) {
                    Some(next) => path.push(next),
                    None => order.extend(path.pop()),
                }
            }
        }
        order
    }
}

/// The graph of what can be reached from `entry`, with every edge turned round. It starts at
/// state 0, accepts at what was `entry`, and has no tags and no preferences.
pub(crate) fn reverse(states: &[State], entry: StateId) -> Graph {
    // Each old state becomes a hub that fans out along the edges that led into it.
    let mut hubs = FxHashMap::from_iter([(entry, 1)]);
    let mut fans: Vec<SmallVec<[State; 1]>> = vec![SmallVec::new(), [State::Accept(0)].into()];
    let mut pending = vec![(entry, 1)];
    while let Some((id, hub)) = pending.pop() {
        let state = states[id as usize];
        let turned = match state {
            State::Char { .. } | State::Test { .. } => state.map_successors(|_| hub),
            _ => State::Split(hub, hub),
        };
        if let State::Accept(_) = state {
            fans[0].push(turned);
        }
        for next in state.successors() {
            let next_hub = *hubs.entry(next).or_insert_with(|| {
                pending.push((next, fans.len() as StateId));
                fans.push(SmallVec::new());
                fans.len() as StateId - 1
            });
            fans[next_hub as usize].push(turned);
        }
    }
    let mut reversed = vec![State::Fail; fans.len()];
    for (hub, fan) in fans.into_iter().enumerate() {
        let joined = fan.into_iter().reduce(|first, second| {
            reversed.extend([first, second]);
            State::Split(reversed.len() as StateId - 2, reversed.len() as StateId - 1)
        });
        reversed[hub] = joined.unwrap_or(State::Fail);
    }
    Graph::new(reversed)
}
