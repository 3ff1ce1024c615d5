//! Charges the work of a translation to its budget.
//!
//! Some rewrites copy a subtree, and nested ones multiply: `(?:..){8}` may be written out eight
//! times, so eight levels of it make 8⁸ copies. Each copy is therefore paid for before it is made,
//! and so is each pass whose cost is not in proportion to the pattern.

use std::cell::Cell;

use polyrex_analysis::{Budget, Exhausted};
use polyrex_ir::{CharSet, Error, Limit, Limits, Node};

/// The size limit grants one state of the budget, which is a copy of one node, for so many bytes.
const BYTES_PER_STATE: usize = 32;

/// What all the attempts at one translation may spend together.
pub struct Meter {
    pub(crate) budget: Budget,
    size_limit: usize,
    has_run_out: Cell<bool>,
}

impl Meter {
    /// A full budget. A size limit below the default is meant for the matcher, and does not count.
    pub fn new(limits: Limits) -> Meter {
        let size_limit = limits.size.max(Limits::default().size);
        let budget = Budget::new(size_limit / BYTES_PER_STATE);
        Meter { budget, size_limit, has_run_out: Cell::new(false) }
    }

    pub(crate) fn steps(&self, steps: usize) -> Result<(), Error> {
        self.check(self.budget.spend_steps(steps))
    }

    /// Pays for making a set from `set`, or for holding another against it.
    pub(crate) fn set(&self, set: &CharSet) -> Result<(), Error> {
        self.check(self.budget.spend_on_set(set))
    }

    /// Pays for a pass over `node`.
    pub(crate) fn walk(&self, node: &Node) -> Result<(), Error> {
        self.check(self.budget.spend_on_walk(node))
    }

    /// Pays for so many copies of `node`, or for trees as large.
    pub(crate) fn copies(&self, node: &Node, count: usize) -> Result<(), Error> {
        (0..count).try_for_each(|_| self.check(self.budget.spend_on_copy(node)))
    }

    /// A copy of `node`, paid for.
    pub(crate) fn copy(&self, node: &Node) -> Result<Node, Error> {
        self.copies(node, 1).map(|()| node.clone())
    }

    /// The limit, if something could not be paid for. A refusal after that may be due to it.
    pub(crate) fn shortfall(&self) -> Option<Error> {
        self.has_run_out.get().then(|| self.error())
    }

    fn check(&self, payment: Result<(), Exhausted>) -> Result<(), Error> {
        if payment.is_ok() && !self.has_run_out.get() {
            return Ok(());
        }
        self.has_run_out.set(true);
        Err(self.error())
    }

    fn error(&self) -> Error {
        Error::limit(Limit::Size, self.size_limit)
    }
}
