//! What the text so far means to the lookbehinds.
//!
//! The body of each is started at every position and run forwards. A thread that has passed a
//! lookahead is alive only if a formula about the rest of the text turns out true.

use std::collections::BTreeMap;
use std::rc::Rc;

use polyrex_matcher::nfa::{State, StateId};
use rustc_hash::FxHashMap;

use super::{Automaton, Marks};
use crate::budget::Exhausted;
use crate::formula::Formula;

/// The threads of all lookbehinds at one position, by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct History(u32);

/// A position, by number: its history, and the character after it or the end of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Scene(u32);

pub(super) struct SceneFacts {
    pub(super) is_at_start: bool,
    pub(super) next: Option<char>,
    /// For each lookbehind, what must be true after the character for a path to end before it.
    pub(super) lookbehinds: Vec<Formula>,
    history_after: History,
}

/// The number of a lookbehind, a state of it, and the condition on which a thread is there.
type Thread = (usize, StateId, Formula);

pub(super) struct Lookbehinds {
    entries: Vec<StateId>,
    histories: Vec<Rc<[Thread]>>,
    history_numbers: FxHashMap<Rc<[Thread]>, History>,
    scene_numbers: FxHashMap<(History, Option<char>), Scene>,
}

impl History {
    /// That of the start of the text, and of no other position.
    pub(crate) const START: History = History(0);
}

impl Scene {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Lookbehinds {
    pub(super) fn new() -> Lookbehinds {
        Lookbehinds {
            entries: Vec::new(),
            histories: vec![Rc::default()],
            history_numbers: FxHashMap::default(),
            scene_numbers: FxHashMap::default(),
        }
    }

    /// Numbers a lookbehind. Those inside it must have their numbers already.
    pub(super) fn add(&mut self, entry: StateId) -> usize {
        self.entries.push(entry);
        self.entries.len() - 1
    }

    fn history(&mut self, mut threads: Vec<Thread>) -> History {
        threads.sort_unstable();
        *self.history_numbers.entry(threads.into()).or_insert_with_key(|threads| {
            self.histories.push(threads.clone());
            History(self.histories.len() as u32 - 1)
        })
    }
}

impl Automaton {
    /// The scene of `history` and the character `next`.
    pub(crate) fn scene(
        &mut self,
        history: History,
        next: Option<char>,
    ) -> Result<Scene, Exhausted> {
        if let Some(&scene) = self.lookbehinds.scene_numbers.get(&(history, next)) {
            return Ok(scene);
        }
        self.formulas.budget.spend_states(2 + self.lookbehinds.entries.len())?;
        let scene = Scene(self.scenes.len() as u32);
        let is_at_start = history == History::START;
        self.scenes.push(SceneFacts {
            is_at_start,
            next,
            lookbehinds: Vec::new(),
            history_after: history,
        });

        let before = self.lookbehinds.histories[history.0 as usize].clone();
        let (mut before, mut after) = (before.iter().peekable(), Vec::new());
        for number in 0..self.lookbehinds.entries.len() {
            let mut threads = vec![(self.lookbehinds.entries[number], Formula::TRUE)];
            while let Some(&(_, state, alive)) = before.next_if(|thread| thread.0 == number) {
                threads.push((state, self.step(alive, scene, Marks::NONE)?));
            }
            let (ends_here, moved) = self.advance(threads, scene)?;
            self.scenes[scene.index()].lookbehinds.push(ends_here);
            after.extend(moved.into_iter().map(|(state, alive)| (number, state, alive)));
        }
        self.scenes[scene.index()].history_after = self.lookbehinds.history(after);
        self.lookbehinds.scene_numbers.insert((history, next), scene);
        Ok(scene)
    }

    /// The history after the character of `scene`.
    pub(crate) fn history_after(&self, scene: Scene) -> History {
        self.scenes[scene.index()].history_after
    }

    /// Whether one of the threads ends here, and where they are after the character.
    fn advance(
        &mut self,
        mut threads: Vec<(StateId, Formula)>,
        scene: Scene,
    ) -> Result<(Formula, BTreeMap<StateId, Formula>), Exhausted> {
        let mut ends_here = Formula::FALSE;
        let (mut reached, mut moved) = (BTreeMap::new(), BTreeMap::new());
        while let Some((id, alive)) = threads.pop() {
            self.formulas.budget.spend_states(1)?;
            if !self.join(&mut reached, id, alive)? {
                continue;
            }
            match self.nfa.graph.state(id) {
                State::Accept(_) => ends_here = self.formulas.or(ends_here, alive)?,
                State::Char { set, next } if self.reads(scene, set) => {
                    self.join(&mut moved, next, alive)?;
                }
                State::Test { test, expect, next } => {
                    let holds = self.step_test(test, scene)?;
                    let passes = if expect { holds } else { self.formulas.not(holds)? };
                    threads.push((next, self.formulas.and(alive, passes)?));
                }
                state => threads.extend(state.epsilon_successors().map(|next| (next, alive))),
            }
        }
        Ok((ends_here, moved))
    }

    /// Adds a thread to `threads`, and says whether that changed them.
    fn join(
        &mut self,
        threads: &mut BTreeMap<StateId, Formula>,
        state: StateId,
        alive: Formula,
    ) -> Result<bool, Exhausted> {
        let before = threads.get(&state).copied().unwrap_or(Formula::FALSE);
        let after = self.formulas.or(before, alive)?;
        if after != before {
            threads.insert(state, after);
        }
        Ok(after != before)
    }
}
