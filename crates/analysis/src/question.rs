use polyrex_ir::{CharSet, Error, Limit};

/// The texts that a question is about, and what its answer may cost.
#[derive(Clone, Debug)]
pub struct Question {
    /// Only texts of these characters count.
    pub alphabet: CharSet,
    /// The states that may be explored. A state is an entry in one of the tables of the analysis,
    /// and takes some tens of bytes.
    pub states: usize,
}

impl Default for Question {
    fn default() -> Question {
        Question { alphabet: CharSet::all(), states: 3_000_000 }
    }
}

impl Question {
    pub(crate) fn limit_error(&self) -> Error {
        Error::limit(Limit::States, self.states)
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

/// The budget ran out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exhausted;

/// What is left to spend, counted in steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget(usize);

/// A step stores nothing, and is about this much cheaper than a state.
const STEPS_PER_STATE: usize = 16;

impl Budget {
    pub(crate) fn of(states: usize) -> Budget {
        Budget(states.saturating_mul(STEPS_PER_STATE))
    }

    pub(crate) fn spend_states(&mut self, states: usize) -> Result<(), Exhausted> {
        self.spend_steps(Budget::of(states).0)
    }

    pub(crate) fn spend_steps(&mut self, steps: usize) -> Result<(), Exhausted> {
        let left = self.0.checked_sub(steps);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }

    /// Sets aside all but one of so many equal `parts`.
    pub(crate) fn reserve(&mut self, parts: usize) -> Budget {
        let reserved = self.0 - self.0 / parts;
        self.0 -= reserved;
        Budget(reserved)
    }

    pub(crate) fn restore(&mut self, reserved: Budget) {
        self.0 += reserved.0;
    }
}
