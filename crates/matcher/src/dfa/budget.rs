//! Counts the work that a DFA does besides reading the text once, and says when it is too much.
//!
//! Then the DFA gives up and the backtracker takes over, which ends in an answer or in the step
//! limit. So no search runs for hours, whatever the pattern.

use polyrex_ir::Limits;

/// The bytes that a table passes in the time that it takes to visit one NFA state.
const BYTES_PER_STEP: u64 = 4;

/// The work on one text.
#[derive(Debug, Default)]
pub(super) struct Budget {
    /// The steps that went into building states.
    building: u64,
    /// The bytes that were scanned again: for lookarounds, their groups, or a search that overran.
    rescanning: u64,
    is_spent: bool,
}

impl Budget {
    /// Counts the steps of a new transition. They are allowed for the bytes that the scan has
    /// `covered`, so that a DFA which builds at every character gives up early on a long text.
    pub(super) fn build(&mut self, steps: usize, limits: &Limits, covered: usize) {
        self.building = self.building.saturating_add(steps as u64);
        self.is_spent |= self.building > limits.state_steps_for(covered);
    }

    /// Counts `bytes` that were scanned again in a text of `len` bytes.
    #[inline]
    pub(super) fn rescan(&mut self, bytes: usize, limits: &Limits, len: usize) {
        self.rescanning = self.rescanning.saturating_add(bytes as u64);
        let steps = self.rescanning / BYTES_PER_STEP;
        if steps > limits.steps.min(limits.state_steps) {
            self.is_spent |= steps > limits.state_steps_for(len);
        }
    }

    pub(super) fn steps(&self) -> u64 {
        self.building.saturating_add(self.rescanning / BYTES_PER_STEP)
    }

    #[inline(always)]
    pub(super) fn is_spent(&self) -> bool {
        self.is_spent
    }
}
