//! The thresholds that tests lower, so that short texts reach every path. The tests compile
//! `tests/tuning.rs` in place of this file. None of them changes an answer.
//!
//! Each was chosen with `just bench`, and the times are flat for a factor of two around it.

/// A text shorter than this, one vector of AVX-512, gains nothing from vector search.
pub(crate) const SHORT_TEXT: usize = 64;
/// A search that may end early looks ahead for fixed text only in a text up to this long.
pub(crate) const LONGEST_LINE: usize = 1024;

/// A text shorter than this is scanned in the time that a prefilter takes to start.
pub(crate) const TINY_TEXT: usize = 12;
/// The bytes that a prefilter is taken to have saved before it is first used on a text.
pub(crate) const PREFILTER_HEAD_START: isize = 512;
/// The bytes that go without a prefilter once it has cost more than it saved.
pub(crate) const PREFILTER_REST: usize = 1 << 16;
/// A literal shorter than this is in too many lines to be worth a search of its own.
pub(crate) const SHORTEST_LAST_LITERAL: usize = 6;

/// How far a scan may run past its match before the next search is told which threads failed.
pub(crate) const TOLERATED_OVERRUN: usize = 48;
/// A DFA state is accelerated only with this much text ahead.
pub(crate) const LEAST_TEXT_TO_ACCELERATE: usize = 16;
/// The bytes that a lookaround's runs may cover beyond the length of the text before it is
/// tabulated. That spares short texts a table.
pub(crate) const LOOKAROUND_ALLOWANCE: usize = 128;
/// The states after which a tagged DFA keeps its registers in canonical order.
pub(crate) const STATES_BEFORE_RENUMBERING: usize = 4096;
/// The tests of short texts, in a row and with nothing built, after which a DFA counts as complete.
pub(crate) const LOOKUPS_BEFORE_FREEZING: u32 = 1024;
/// The matches that an iteration finds ahead at most, and the bytes that it scans for them.
pub(crate) const BATCH: usize = 512;

/// The steps that a backtracking search may take before it is over its budget.
pub(crate) const BUDGET_STEPS: usize = 4096;
/// The further steps for each byte that it covers.
pub(crate) const BUDGET_STEPS_PER_BYTE: usize = 48;
/// The steps between two looks at the limits.
pub(crate) const STEPS_BETWEEN_CHECKS: usize = 1024;
/// The lookups after which the memo is judged by its hits.
pub(crate) const MEMO_TRIAL: usize = 2048;
/// A greedy run with less to give back does not search for a group's text.
pub(crate) const LEAST_RUN_TO_SEARCH: usize = 32;
/// The bytes in which a lazy run looks for a group's text at a time.
pub(crate) const LAZY_WINDOW: usize = 256;
/// The bytes that the prefilter for doubled words leaves to the backtracker when ASCII ends.
pub(crate) const UNFILTERED_BYTES: usize = 64;

/// The edits that a fuzzy search notes before it first drops those of dead paths.
pub(crate) const EDITS_BEFORE_SWEEPING: usize = 4096;

// The thresholds of sets are estimates of where one way starts to cost more than the other.

/// Up to this many members of a set are searched for sooner than they are filtered.
pub(crate) const TOO_FEW_TO_FILTER: usize = 8;
/// Up to this many all keep their trees, since one DFA for all of them may well stay small.
pub(crate) const FEW_MEMBERS: usize = 256;
/// Up to here a set's keys are found by a DFA, which is quicker to run but slower to build.
pub(crate) const MOST_KEY_DFA_STATES: usize = 16 << 10;
/// Literals that would need more states than this get shorter keys.
pub(crate) const MOST_KEY_STATES: usize = 2 << 20;
/// How many times over a member may read a line in vain, for matches that others cut into.
pub(crate) const TOLERATED_WASTE: usize = 64;

/// The tests add up the bytes that engines read and the steps that they take. This does nothing.
#[inline(always)]
pub(crate) fn count_work(_: usize) {}
