//! One column of the table, and the step to the next.
//!
//! Within a column, epsilon transitions are free and deletions are not, so filling it is a search
//! for shortest paths. It needs no heap. The threads of the last column are in order of cost, and
//! each kind of move adds the same to all, so each kind makes a queue that is in order too. Merging
//! the queues visits every state first by its best thread, as a Pike VM does.

use std::collections::VecDeque;

use polyrex_ir::Symbol;

use super::{Costs, EditKind};
use crate::nfa::{Nfa, State, StateId};

/// The best path to a state. Of two paths, the lesser is the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Thread {
    pub(super) cost: u32,
    /// What the pass wants to know of the path: where it started, or its edits.
    pub(super) trail: usize,
    pub(super) state: StateId,
}

/// What differs between the passes, at one position.
pub(super) trait Pass {
    /// Whether a test has the `expected` outcome.
    fn allows(&mut self, test: u32, expected: bool) -> bool;

    /// The trail of a path that makes a further edit.
    fn extend(&mut self, trail: usize, _: EditKind) -> usize {
        trail
    }
}

/// How a thread comes into a column. Each has a queue.
#[derive(Clone, Copy)]
enum Move {
    Start,
    Match,
    Substitute,
    Insert,
    Delete,
}

impl Move {
    const ALL: [Move; 5] = [Move::Start, Move::Match, Move::Substitute, Move::Insert, Move::Delete];

    fn edit(self) -> Option<EditKind> {
        match self {
            Move::Start | Move::Match => None,
            Move::Substitute => Some(EditKind::Substitution),
            Move::Insert => Some(EditKind::Insertion),
            Move::Delete => Some(EditKind::Deletion),
        }
    }
}

pub(super) struct Column {
    /// Best first, those that stand before a character, before a test, or at the end.
    pub(super) threads: Vec<Thread>,
    /// The one at the end.
    pub(super) accepted: Option<Thread>,
    queues: [VecDeque<Thread>; Move::ALL.len()],
    /// For each state, the last `generation` that reached it.
    reached: Vec<u64>,
    generation: u64,
    pending: Vec<StateId>,
}

impl Column {
    pub(super) fn new(nfa: &Nfa) -> Column {
        Column {
            threads: Vec::new(),
            accepted: None,
            queues: Default::default(),
            reached: vec![0; nfa.graph.states.len()],
            generation: 0,
            pending: Vec::new(),
        }
    }

    /// Drops what an earlier search has left.
    pub(super) fn clear(&mut self) {
        self.threads.clear();
        self.queues.iter_mut().for_each(VecDeque::clear);
    }

    /// Lets a match begin in the next column.
    pub(super) fn start(&mut self, nfa: &Nfa, trail: usize) {
        let thread = Thread { cost: 0, trail, state: nfa.entries[0] };
        self.queues[Move::Start as usize].push_back(thread);
    }

    /// Sends the threads on to the next column, over `symbol`.
    pub(super) fn read(&mut self, nfa: &Nfa, costs: Costs, symbol: Symbol) {
        for index in 0..self.threads.len() {
            let thread = self.threads[index];
            match nfa.graph.state(thread.state) {
                State::Accept(_) => continue,
                State::Char { set, next } if symbol.is_in(&nfa.sets[set as usize]) => {
                    self.enqueue(Move::Match, Thread { state: next, ..thread }, costs)
                }
                State::Char { next, .. } => {
                    self.enqueue(Move::Substitute, Thread { state: next, ..thread }, costs)
                }
                _ => {}
            }
            self.enqueue(Move::Insert, thread, costs);
        }
    }

    /// Makes the next column of the threads that were sent to it, and returns the steps that it took.
    pub(super) fn fill(&mut self, nfa: &Nfa, costs: Costs, pass: &mut impl Pass) -> u64 {
        self.threads.clear();
        self.accepted = None;
        self.generation += 1;
        let mut steps = 0;
        while let Some((how, mut thread)) = self.dequeue() {
            if self.reached[thread.state as usize] == self.generation {
                continue;
            }
            if let Some(edit) = how.edit() {
                thread.trail = pass.extend(thread.trail, edit);
            }
            self.pending.push(thread.state);
            while let Some(state) = self.pending.pop() {
                let reached = std::mem::replace(&mut self.reached[state as usize], self.generation);
                if reached != self.generation {
                    self.visit(nfa, costs, Thread { state, ..thread }, pass);
                    steps += 1;
                }
            }
        }
        steps
    }

    #[inline]
    fn visit(&mut self, nfa: &Nfa, costs: Costs, thread: Thread, pass: &mut impl Pass) {
        match nfa.graph.state(thread.state) {
            // No edit supplies a character of the empty set.
            State::Char { set, .. } if nfa.sets[set as usize].is_empty() => return,
            State::Char { next, .. } => {
                self.enqueue(Move::Delete, Thread { state: next, ..thread }, costs)
            }
            // The thread stays too, since the test may come out otherwise after an insertion.
            State::Test { test, expect, next } => {
                self.pending.extend(pass.allows(test, expect).then_some(next))
            }
            State::Accept(_) => self.accepted = Some(thread),
            state => return self.pending.extend(state.successors()),
        }
        self.threads.push(thread);
    }

    #[inline(always)]
    fn enqueue(&mut self, how: Move, thread: Thread, costs: Costs) {
        let price = match how {
            Move::Start | Move::Match => 0,
            Move::Substitute => costs.substitution,
            Move::Insert => costs.insertion,
            Move::Delete => costs.deletion,
        };
        if let Some(cost) = thread.cost.checked_add(price).filter(|&cost| cost <= costs.max) {
            self.queues[how as usize].push_back(Thread { cost, ..thread });
        }
    }

    #[inline]
    fn dequeue(&mut self) -> Option<(Move, Thread)> {
        let heads = Move::ALL.iter().zip(&self.queues);
        let heads = heads.filter_map(|(&how, queue)| Some((how, *queue.front()?)));
        let (how, thread) = heads.min_by_key(|(_, thread)| (thread.cost, thread.trail))?;
        self.queues[how as usize].pop_front();
        Some((how, thread))
    }
}
