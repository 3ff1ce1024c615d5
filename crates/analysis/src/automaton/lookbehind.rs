//! What the text so far means to the lookbehinds: a subset construction, run beside the formula.
//!
//! The body of each is started at every position and run forwards. For `(?<=ab)` on `aab`, the state
//! after `a` and after `aa` is one thread that waits for `b`. After `aab` that thread has reached the
//! end of the body, so the lookbehind holds there.
//!
//! Our addition is for a lookahead inside a lookbehind. A thread that has passed one carries a
//! formula about the rest of the text, and is alive only if that turns out true.

use std::collections::BTreeMap;
use std::rc::Rc;

use polyrex_matcher::nfa::{State, StateId};
use rustc_hash::FxHashMap;

use super::{Automaton, Marks};
use crate::bdd::Bdd;
use crate::budget::Exhausted;

/// The threads of all lookbehinds at one position, by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LookbehindState(u32);

/// What a derivative is taken by: the lookbehinds' state at a position, and the character after
/// it or the end of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Context(u32);

pub(super) struct ContextFacts {
    pub(super) is_at_start: bool,
    pub(super) next: Option<char>,
    /// For each lookbehind, what must be true after the character for a path to end before it.
    pub(super) lookbehinds: Vec<Bdd>,
    behind_after: LookbehindState,
}

/// The number of a lookbehind, a state of it, and the condition on which a thread is there.
type Thread = (usize, StateId, Bdd);

pub(super) struct Lookbehinds {
    entries: Vec<StateId>,
    states: Vec<Rc<[Thread]>>,
    state_ids: FxHashMap<Rc<[Thread]>, LookbehindState>,
    context_ids: FxHashMap<(LookbehindState, Option<char>), Context>,
}

impl LookbehindState {
    /// That of the start of the text, and of no other position.
    pub(crate) const START: LookbehindState = LookbehindState(0);
}

impl Context {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Lookbehinds {
    pub(super) fn new() -> Lookbehinds {
        Lookbehinds {
            entries: Vec::new(),
            states: vec![Rc::default()],
            state_ids: FxHashMap::default(),
            context_ids: FxHashMap::default(),
        }
    }

    /// Numbers a lookbehind. Those inside it must have their numbers already.
    pub(super) fn add(&mut self, entry: StateId) -> usize {
        self.entries.push(entry);
        self.entries.len() - 1
    }

    fn intern(&mut self, mut threads: Vec<Thread>) -> LookbehindState {
        threads.sort_unstable();
        *self.state_ids.entry(threads.into()).or_insert_with_key(|threads| {
            self.states.push(threads.clone());
            LookbehindState(self.states.len() as u32 - 1)
        })
    }
}

impl Automaton {
    /// The context of `behind` and the character `next`.
    pub(crate) fn context(
        &mut self,
        behind: LookbehindState,
        next: Option<char>,
    ) -> Result<Context, Exhausted> {
        if let Some(&context) = self.lookbehinds.context_ids.get(&(behind, next)) {
            return Ok(context);
        }
        self.bdds.budget.spend_states(2 + self.lookbehinds.entries.len())?;
        let context = Context(self.contexts.len() as u32);
        let is_at_start = behind == LookbehindState::START;
        self.contexts.push(ContextFacts {
            is_at_start,
            next,
            lookbehinds: Vec::new(),
            behind_after: behind,
        });

        let before = self.lookbehinds.states[behind.0 as usize].clone();
        let (mut before, mut after) = (before.iter().peekable(), Vec::new());
        for number in 0..self.lookbehinds.entries.len() {
            let mut threads = vec![(self.lookbehinds.entries[number], Bdd::TRUE)];
            while let Some(&(_, state, alive)) = before.next_if(|thread| thread.0 == number) {
                threads.push((state, self.derive(alive, context, Marks::NONE)?));
            }
            let (ends_here, moved) = self.advance(threads, context)?;
            self.contexts[context.index()].lookbehinds.push(ends_here);
            after.extend(moved.into_iter().map(|(state, alive)| (number, state, alive)));
        }
        self.contexts[context.index()].behind_after = self.lookbehinds.intern(after);
        self.lookbehinds.context_ids.insert((behind, next), context);
        Ok(context)
    }

    /// The lookbehinds' state after the character of `context`.
    pub(crate) fn behind_after(&self, context: Context) -> LookbehindState {
        self.contexts[context.index()].behind_after
    }

    /// Whether one of the threads ends here, and where they are after the character.
    fn advance(
        &mut self,
        mut threads: Vec<(StateId, Bdd)>,
        context: Context,
    ) -> Result<(Bdd, BTreeMap<StateId, Bdd>), Exhausted> {
        let mut ends_here = Bdd::FALSE;
        let (mut reached, mut moved) = (BTreeMap::new(), BTreeMap::new());
        while let Some((id, alive)) = threads.pop() {
            self.bdds.budget.spend_states(1)?;
            if !self.join(&mut reached, id, alive)? {
                continue;
            }
            match self.nfa.graph.state(id) {
                State::Accept(_) => ends_here = self.bdds.or(ends_here, alive)?,
                State::Char { set, next } if self.reads(context, set) => {
                    self.join(&mut moved, next, alive)?;
                }
                State::Test { test, expect, next } => {
                    let holds = self.derive_test(test, context)?;
                    let passes = if expect { holds } else { self.bdds.not(holds)? };
                    threads.push((next, self.bdds.and(alive, passes)?));
                }
                state => threads.extend(state.epsilon_successors().map(|next| (next, alive))),
            }
        }
        Ok((ends_here, moved))
    }

    /// Adds a thread to `threads`, and says whether that changed them.
    fn join(
        &mut self,
        threads: &mut BTreeMap<StateId, Bdd>,
        state: StateId,
        alive: Bdd,
    ) -> Result<bool, Exhausted> {
        let before = threads.get(&state).copied().unwrap_or(Bdd::FALSE);
        let after = self.bdds.or(before, alive)?;
        if after != before {
            threads.insert(state, after);
        }
        Ok(after != before)
    }
}
