//! One step limit for many patterns at work on one text.

use polyrex_ir::{Error, Limit, Limits};

use crate::Searcher;

/// Reading this many bytes for one pattern, or writing as many in compiling it, counts as a step.
const BYTES_PER_STEP: usize = 16;

/// The steps of one search of a set, or of one text in a lexer.
///
/// It is checked before each piece of work, so a pattern that has begun may go on to its own limit.
#[derive(Debug)]
pub struct Budget {
    /// All steps, and those that count toward [`Limits::state_steps`]: all but plain backtracking.
    spent: [u64; 2],
    allowed: [u64; 2],
}

impl Budget {
    /// What `limits` allow on a text of `len` bytes.
    #[inline]
    pub fn new(limits: &Limits, len: usize) -> Budget {
        Budget { spent: [0; 2], allowed: [limits.steps_for(len), limits.state_steps_for(len)] }
    }

    pub(crate) fn unlimited() -> Budget {
        Budget { spent: [0; 2], allowed: [u64::MAX; 2] }
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Error> {
        match (0..2).find(|&kind| self.spent[kind] > self.allowed[kind]) {
            Some(kind) => Err(Error::limit(Limit::Steps, self.allowed[kind])),
            None => Ok(()),
        }
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) {
        self.spent = self.spent.map(|spent| spent + steps);
    }

    #[inline]
    pub(crate) fn spend_on_bytes(&mut self, bytes: usize) {
        self.spend((bytes / BYTES_PER_STEP) as u64);
    }

    /// Runs `search` if there are steps left, and spends those that it takes.
    #[inline]
    pub(crate) fn run<'m, 'h, R>(
        &mut self,
        searcher: &mut Searcher<'m, 'h>,
        search: impl FnOnce(&mut Searcher<'m, 'h>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        self.check()?;
        let before = [searcher.steps(), searcher.state_steps()];
        let outcome = search(searcher);
        self.spent[0] += searcher.steps().saturating_sub(before[0]);
        self.spent[1] += searcher.state_steps().saturating_sub(before[1]);
        outcome
    }
}
