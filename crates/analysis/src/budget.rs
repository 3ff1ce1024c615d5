//! The one allowance of time and memory that all the work on a question draws on.
//!
//! It is counted in steps, so that the same question always gets the same answer. Work is paid for
//! before it is done.

use std::cell::Cell;
use std::rc::Rc;

use polyrex_ir::{CharSet, Error, Kind, Limit, Node};
use rustc_hash::FxHashSet;

/// A step is about a lookup in a table. A state is an entry that stays in one: it takes some tens of
/// bytes and, with its cache misses, about as long as this many steps.
const STEPS_PER_STATE: usize = 16;

/// A new set is made from so many ranges in about a step. Comparing sets is much quicker.
const RANGES_MERGED_PER_STEP: usize = 2;
const RANGES_COMPARED_PER_STEP: usize = 32;

/// The budget ran out.
#[derive(Clone, Copy, Debug)]
pub struct Exhausted;

/// What is left to spend. Clones spend from the same amount.
#[derive(Clone, Debug)]
pub struct Budget {
    states: usize,
    steps_left: Rc<Cell<usize>>,
}

impl Budget {
    /// A budget of so many states.
    pub fn new(states: usize) -> Budget {
        Budget { states, steps_left: Rc::new(Cell::new(states.saturating_mul(STEPS_PER_STATE))) }
    }

    /// Pays for so many steps, or for none if there are too few.
    pub fn spend_steps(&self, steps: usize) -> Result<(), Exhausted> {
        self.steps_left.set(self.steps_left.get().checked_sub(steps).ok_or(Exhausted)?);
        Ok(())
    }

    /// Pays for keeping so many small things in memory.
    pub fn spend_states(&self, states: usize) -> Result<(), Exhausted> {
        self.spend_steps(states.saturating_mul(STEPS_PER_STATE))
    }

    /// Pays for a union or an intersection with `set`.
    pub fn spend_on_set(&self, set: &CharSet) -> Result<(), Exhausted> {
        self.spend_steps(1 + set.ranges().len() / RANGES_MERGED_PER_STEP)
    }

    /// Pays for hashing `set`, or for comparing it with another.
    pub(crate) fn spend_on_lookup(&self, set: &CharSet) -> Result<(), Exhausted> {
        self.spend_steps(1 + set.ranges().len() / RANGES_COMPARED_PER_STEP)
    }

    /// Pays for a pass over `root` and its sets.
    pub fn spend_on_walk(&self, root: &Node) -> Result<(), Exhausted> {
        root.descendants().try_for_each(|node| match node.kind() {
            Kind::Set(set) => self.spend_on_lookup(set),
            _ => self.spend_steps(1),
        })
    }

    /// Pays for a copy of `root`, which shares its sets.
    pub fn spend_on_copy(&self, root: &Node) -> Result<(), Exhausted> {
        self.spend_on_walk(root)?;
        self.spend_states(root.descendants().count())
    }

    /// Pays for cutting the characters into the classes that `sets` cannot tell apart. Each set
    /// visits the intervals that it or its complement covers.
    pub(crate) fn spend_on_partition<'a>(
        &self,
        sets: impl Iterator<Item = &'a CharSet>,
    ) -> Result<(), Exhausted> {
        let mut distinct = FxHashSet::default();
        for set in sets {
            self.spend_on_set(set)?;
            distinct.insert(set);
        }
        let intervals: usize = distinct.iter().map(|set| 2 * set.ranges().len()).sum();
        let all = CharSet::all().len();
        let covered = |set: &CharSet| set.len().min(all - set.len()).min(intervals);
        let visits = distinct.iter().map(|set| covered(set)).fold(0, usize::saturating_add);
        self.spend_steps(visits / RANGES_MERGED_PER_STEP)
    }

    pub(crate) fn states_left(&self) -> usize {
        self.steps_left.get() / STEPS_PER_STATE
    }

    /// Runs `work` on at most so many states. What it does not spend stays in the budget.
    pub fn with_at_most<T>(&self, states: usize, work: impl FnOnce() -> T) -> T {
        let held_back =
            self.steps_left.get().saturating_sub(states.saturating_mul(STEPS_PER_STATE));
        self.steps_left.update(|left| left - held_back);
        let result = work();
        self.steps_left.update(|left| left + held_back);
        result
    }

    /// Runs `work` on one of so many equal `parts` of what is left.
    pub(crate) fn with_share<T>(&self, parts: usize, work: impl FnOnce() -> T) -> T {
        self.with_at_most(self.states_left() / parts, work)
    }

    /// Runs `work`, and keeps an eighth of what is left for the lesser work that follows it.
    pub(crate) fn with_most<T>(&self, work: impl FnOnce() -> T) -> T {
        self.with_at_most(self.states_left() - self.states_left() / 8, work)
    }

    /// The error for a question that this budget could not pay for.
    pub(crate) fn error(&self) -> Error {
        Error::limit(Limit::States, self.states)
    }
}
