//! The thresholds of `../tuning.rs`, low enough for short texts to cross them.

pub(crate) const SHORT_TEXT: usize = 6;
pub(crate) const LONGEST_LINE: usize = 100;

pub(crate) const TINY_TEXT: usize = 2;
pub(crate) const PREFILTER_HEAD_START: isize = 40;
pub(crate) const PREFILTER_REST: usize = 20;
pub(crate) const SHORTEST_LAST_LITERAL: usize = 1;

pub(crate) const TOLERATED_OVERRUN: usize = 2;
pub(crate) const LEAST_TEXT_TO_ACCELERATE: usize = 2;
pub(crate) const LOOKAROUND_ALLOWANCE: usize = 0;
pub(crate) const STATES_BEFORE_RENUMBERING: usize = 12;
pub(crate) const LOOKUPS_BEFORE_FREEZING: u32 = 1;
pub(crate) const BATCH: usize = 16;

pub(crate) const BUDGET_STEPS: usize = 32;
pub(crate) const BUDGET_STEPS_PER_BYTE: usize = 2;
pub(crate) const STEPS_BETWEEN_CHECKS: usize = 16;
pub(crate) const MEMO_TRIAL: usize = 4;
pub(crate) const UNFILTERED_BYTES: usize = 1;
pub(crate) const LEAST_RUN_TO_SEARCH: usize = 2;
pub(crate) const LAZY_WINDOW: usize = 5;

pub(crate) const EDITS_BEFORE_SWEEPING: usize = 2;

pub(crate) const TOO_FEW_TO_FILTER: usize = 1;
pub(crate) const FEW_MEMBERS: usize = 3;
pub(crate) const MOST_KEY_DFA_STATES: usize = 8;
pub(crate) const MOST_KEY_STATES: usize = 16;
pub(crate) const TOLERATED_WASTE: usize = 0;

thread_local! {
    /// The bytes that engines have read, and the steps that they have taken, on this thread.
    pub(crate) static WORK: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

pub(crate) fn count_work(work: usize) {
    WORK.set(WORK.get() + work);
}
