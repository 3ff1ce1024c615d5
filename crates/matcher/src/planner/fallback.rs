//! The searches that the plain DFAs cannot do, or gave up on.

use std::ops::Range;

use polyrex_ir::Error;

use super::Matcher;
use super::searcher::{Cache, Found};
use crate::backtrack::{Job, Order, Outcome};
use crate::prefilter::LazyPrefilter;
use crate::{Extent, Search, Text};

impl Matcher {
    #[inline(never)]
    pub(super) fn backtrack(&self, cache: &mut Cache, text: &Text<'_>, search: &Search) -> Found {
        let program = self.program(Order::Written).map_err(Error::clone)?;
        let job = |start, is_retry| self.job(text, search, start..text.len(), is_retry);
        let mut outcome = program.search(cache.backtracker(), &job(search.start, false))?;
        if let Outcome::OverBudget(start) = outcome
            && self.may_match(cache, text, Search { start, must_advance: false, ..*search })
        {
            outcome = program.search(cache.backtracker(), &job(start, true))?;
        }
        Ok(if let Outcome::Found(range) = outcome { Some(range) } else { None })
    }

    #[inline(never)]
    pub(super) fn captures_by_backtracking(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        slots: &mut [usize],
    ) -> Found {
        let Some(range) = self.backtrack(cache, text, search)? else { return Ok(None) };
        match self.first_path_wins {
            true => slots.copy_from_slice(cache.backtracker().slots()),
            false => self.groups_the_hard_way(cache, text, *search, range.clone(), slots)?,
        }
        Ok(Some(range))
    }

    /// Finds the groups of the match over `range`, where the first path of an engine will not do.
    #[inline(never)]
    pub(super) fn groups_the_hard_way(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: Search,
        range: Range<usize>,
        slots: &mut [usize],
    ) -> Result<(), Error> {
        if let Some(ranker) = (!self.first_path_wins).then(|| self.ranker()).flatten() {
            let cache = cache.ranker.get_or_insert_with(|| Box::new(ranker.new_cache()));
            ranker.longest_groups(cache, text, range.clone(), slots);
            if !cache.gave_up() {
                return Ok(());
            }
        }
        // A lookahead's groups may lie beyond the match, but POSIX's order needs its exact end.
        let (order, extent, end) = match search.extent {
            _ if !self.first_path_wins => (Order::LongestItemFirst, Extent::ToEnd, range.end),
            Extent::ToEnd => (Order::Written, Extent::ToEnd, text.len()),
            Extent::Anywhere | Extent::AtStart => (Order::Written, Extent::AtStart, text.len()),
        };
        let must_advance = search.must_advance && range.start == search.start;
        let search = Search { start: range.start, extent, must_advance, ..search };
        let (program, cache) = (self.program(order).map_err(Error::clone)?, cache.backtracker());
        for is_retry in [false, true] {
            if let Outcome::Found(_) =
                program.search(cache, &self.job(text, &search, range.start..end, is_retry))?
            {
                slots.copy_from_slice(cache.slots());
                return Ok(());
            }
        }
        unreachable!("the range is known to match")
    }

    /// False if even a looser pattern has no match.
    fn may_match(&self, cache: &mut Cache, text: &Text<'_>, search: Search) -> bool {
        self.approximation().is_none_or(|loose| {
            let cache = cache.approximation.get_or_insert_with(|| Box::new(loose.new_cache()));
            loose.is_match(cache, text, search, &LazyPrefilter::default()) || cache.gave_up()
        })
    }

    #[inline(always)]
    fn job<'a>(
        &'a self,
        text: &'a Text<'a>,
        search: &'a Search,
        range: Range<usize>,
        is_retry: bool,
    ) -> Job<'a> {
        Job { text, search, range, is_retry, prefilter: &self.prefilter, limits: &self.limits }
    }
}
