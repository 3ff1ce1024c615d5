//! The searches that the forward DFAs cannot do, or gave up on.

use std::ops::Range;

use polyrex_ir::Error;

use super::Matcher;
use super::engines::FallbackCache;
use super::plan::CaptureEngine;
use super::searcher::Found;
use crate::backtrack::{Job, Order, Outcome};
use crate::prefilter::Skipper;
use crate::{Extent, Search, Text};

impl Matcher {
    /// Searches with the backtracker. If that goes over its budget, a DFA is asked whether a match
    /// is possible at all before it goes on with the memo.
    #[inline(never)]
    pub(super) fn backtrack(
        &self,
        cache: &mut FallbackCache,
        text: &Text<'_>,
        search: &Search,
    ) -> Found {
        if self.pattern.rules.is_right_to_left {
            return self.search_leftwards(&mut cache.backtracker, text, search);
        }
        let program = self.program(Order::Written)?;
        let job = |start, is_retry| self.job(text, search, start..text.len(), is_retry);
        let mut outcome = program.search(&mut cache.backtracker, &job(search.start, false))?;
        if let Outcome::OverBudget(start) = outcome
            && self.may_match(cache, text, &Search { start, must_advance: false, ..*search })
        {
            outcome = program.search(&mut cache.backtracker, &job(start, true))?;
        }
        matches!(outcome, Outcome::Matched).then(|| cache.backtracker.span(search)).transpose()
    }

    pub(super) fn captures_by_backtracking(
        &self,
        cache: &mut FallbackCache,
        text: &Text<'_>,
        search: &Search,
        slots: &mut [usize],
    ) -> Found {
        let Some(range) = self.backtrack(cache, text, search)? else { return Ok(None) };
        if self.plan.order != Order::Written {
            return self.groups_of(cache, text, search, range, slots).map(Some);
        }
        slots.copy_from_slice(cache.backtracker.slots());
        Ok(Some(range))
    }

    /// Finds the groups of the match whose attempt covered `range`, and returns its span.
    pub(super) fn groups_of(
        &self,
        cache: &mut FallbackCache,
        text: &Text<'_>,
        search: &Search,
        range: Range<usize>,
        slots: &mut [usize],
    ) -> Result<Range<usize>, Error> {
        if let CaptureEngine::PosixTaggedDfa = self.plan.groups
            && let Some(ranker) = self.ranker()
        {
            let cache = cache.ranker.get_or_insert_with(|| Box::new(ranker.new_cache()));
            ranker.posix_groups(cache, text, search, range.clone(), slots);
            if !cache.gave_up() {
                return Ok(range);
            }
        }
        // A lookahead's groups may lie beyond the match, but POSIX's order needs its exact end.
        let (extent, end) = match (self.plan.order, search.extent) {
            (Order::LongestItemFirst, _) => (Extent::ToEnd, range.end),
            (Order::Written, Extent::ToEnd) => (Extent::ToEnd, text.len()),
            (Order::Written, Extent::Anywhere | Extent::AtStart) => (Extent::AtStart, text.len()),
        };
        let must_advance = search.must_advance && range.start == search.start;
        let exactly = Search { start: range.start, extent, must_advance, ..*search };
        let (program, cache) = (self.program(self.plan.order)?, &mut cache.backtracker);
        for is_retry in [false, true] {
            let job = self.job(text, &exactly, range.start..end, is_retry);
            if let Outcome::Matched = program.search(cache, &job)? {
                slots.copy_from_slice(cache.slots());
                return cache.span(search);
            }
        }
        unreachable!("the range is known to match")
    }

    /// False if even a looser pattern has no match.
    fn may_match(&self, cache: &mut FallbackCache, text: &Text<'_>, search: &Search) -> bool {
        self.approximation().is_none_or(|loose| {
            let cache = cache.approximation.get_or_insert_with(|| Box::new(loose.new_cache()));
            cache.gave_up()
                || loose.is_match(cache, text, search, Skipper::none())
                || cache.gave_up()
        })
    }

    #[inline(always)]
    pub(super) fn job<'a>(
        &'a self,
        text: &'a Text<'a>,
        search: &'a Search,
        range: Range<usize>,
        is_retry: bool,
    ) -> Job<'a> {
        Job { text, search, range, is_retry, prefilter: &self.prefilter, limits: &self.limits }
    }
}
