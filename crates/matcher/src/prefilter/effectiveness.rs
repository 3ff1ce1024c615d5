//! Whether a prefilter pays on the text at hand.

use super::vector::Hits;
use super::{Candidate, LazyPrefilter, Prefilter};
use crate::Text;
use crate::tuning::{PREFILTER_HEAD_START, PREFILTER_REST, TINY_TEXT};

/// Keeps score of whether a prefilter saves time on one text, and rests it while it does not.
///
/// Nothing carries over to the next text. So a search that is repeated goes the same way, needs no
/// new state, and allocates nothing.
#[derive(Debug)]
pub(crate) struct Effectiveness {
    /// The position before which the prefilter is not used.
    rests_until: usize,
    /// What it has saved lately, in bytes of DFA scanning.
    saved: isize,
    hits: Hits,
}

// The costs are in bytes of DFA scanning, as measured with `just bench`.
/// Leaving the DFA for the prefilter, and coming back.
const CALL_COST: isize = 18;
/// Walking back over a prefix, besides its bytes.
const PREFIX_COST: isize = 10;
/// Checking a position at which no needle stands.
const MISS_COST: isize = 10;
/// Bounds the score, so that a prefilter which has stopped paying is soon put to rest.
const MOST_SAVED: isize = 4096;

impl Default for Effectiveness {
    #[inline]
    fn default() -> Effectiveness {
        Effectiveness { rests_until: 0, saved: PREFILTER_HEAD_START, hits: Hits::new() }
    }
}

impl Effectiveness {
    /// Forgets the last text.
    #[inline(always)]
    pub(crate) fn reset(&mut self) {
        (self.rests_until, self.saved) = (0, PREFILTER_HEAD_START);
        self.hits.forget();
    }

    /// The prefilter, if it should be used for the text from `at`.
    #[inline(always)]
    pub(crate) fn admit<'a>(
        &self,
        prefilter: &'a LazyPrefilter,
        text: &Text<'_>,
        at: usize,
    ) -> Option<&'a Prefilter> {
        if at < self.rests_until || text.len() - at < TINY_TEXT { None } else { prefilter.get() }
    }

    /// The next candidate from `from`, or `None` if there is no further match.
    #[inline(never)]
    pub(crate) fn find(
        &mut self,
        prefilter: &Prefilter,
        text: &Text<'_>,
        from: usize,
    ) -> Option<Candidate> {
        let mut misses = 0;
        let found = prefilter.find(text, from, &mut self.hits, &mut misses)?;
        let walked = (found.needle - found.earliest_start) as isize;
        let cost = CALL_COST
            + MISS_COST * misses as isize
            + if walked > 0 { PREFIX_COST + walked / 2 } else { 0 };
        self.saved = (self.saved + (found.earliest_start - from) as isize - cost).min(MOST_SAVED);
        if self.saved < 0 {
            (self.rests_until, self.saved) = (found.needle + PREFILTER_REST, PREFILTER_HEAD_START);
        }
        Some(found)
    }
}
