//! What is asked about two patterns.

use polyrex_ir::{CharSet, Error};

use crate::budget::{Budget, Exhausted};

/// The texts that a question is about, and what its answer may cost.
#[derive(Clone, Debug)]
pub struct Question {
    /// Only texts of these characters count.
    pub alphabet: CharSet,
    /// What all the work on it may spend.
    pub budget: Budget,
}

impl Question {
    /// `result`, with the error that names the limit if the budget ran out.
    pub(crate) fn within_limit<T>(&self, result: Result<T, Exhausted>) -> Result<T, Error> {
        result.map_err(|Exhausted| self.budget.error())
    }
}

/// What can differ in the answers of two patterns. Each takes in those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    /// Whether the text matches.
    Match,
    /// Where the first match lies.
    Span,
    /// Where its groups lie. A group that a pattern lacks counts as one that took no part.
    Groups,
}
