//! Goes from match to match by the flavor's rule.

use std::ops::Range;

use polyrex_ir::{Error, Stepping};

use super::Searcher;
use super::plan::{CaptureEngine, Iteration};
use super::searcher::Found;
use crate::tuning::{BATCH, SHORT_TEXT};
use crate::{Extent, Search};

/// Up to this length, reading a match again for its groups costs less than a search of its own does.
const SHORT_MATCH: usize = 16;
/// A batch that finds nothing costs about as much as one match, so this makes it a small share.
const DELAY_AFTER_FAILURE: u8 = 8;

/// The matches of one text, in order. It ends after an error.
#[derive(Debug)]
pub struct Iter<'m, 'h> {
    searcher: Searcher<'m, 'h>,
    /// The search that comes after the queued matches.
    search: Search,
    /// The places in the cache's batch of the matches that have been found ahead.
    queued: Range<usize>,
    /// The matches found so far, up to [`BATCH`]. No more than this many are sought ahead, so a
    /// caller who stops early has paid at most twice for what it took.
    count: usize,
    /// The matches to find one by one before a batch is tried again.
    batch_delay: u8,
    /// Whether the last match with groups was short.
    has_short_matches: bool,
    is_over: bool,
    always_advances: bool,
    restarts: bool,
    /// Why the text cannot be searched, until that has been reported.
    refusal: Option<Error>,
}

impl<'m, 'h> Iter<'m, 'h> {
    /// Starts with `search`, or with a `refusal` gives that error and nothing else.
    #[inline(always)]
    pub fn new(searcher: Searcher<'m, 'h>, search: Search, refusal: Option<Error>) -> Iter<'m, 'h> {
        let is_over = refusal.is_some();
        Iter {
            searcher,
            search,
            queued: 0..0,
            count: 0,
            batch_delay: 1,
            has_short_matches: false,
            is_over,
            always_advances: false,
            restarts: false,
            refusal,
        }
    }

    /// Makes every match end beyond the end of the one before.
    pub fn always_advance(&mut self) {
        self.always_advances = true;
        self.search.must_advance = true;
    }

    /// Follows [`SplitRules::restarts_after_empty_match`](polyrex_ir::SplitRules).
    pub fn restart_after_empty_match(&mut self) {
        self.restarts = true;
    }

    /// Where the search for the next match starts.
    pub fn position(&self) -> usize {
        self.peek().map_or(self.search.start, |found| found.start)
    }

    /// The next match.
    #[inline(always)]
    pub fn find(&mut self) -> Found {
        match self.next_queued(false) {
            Some(found) => Ok(Some(found)),
            None => self.step(
                #[inline(always)]
                |searcher, search| searcher.find_admitted(search),
            ),
        }
    }

    /// The next match, with its groups in `slots`.
    #[inline(always)]
    pub fn captures(&mut self, slots: &mut [usize]) -> Found {
        if let CaptureEngine::Fixed(groups) = &self.searcher.matcher.plan.groups {
            return Ok(self.find()?.inspect(|found| groups.write(found, slots)));
        }
        if (self.has_short_matches || !self.queued.is_empty())
            && let Some(found) = self.next_queued(true)
        {
            self.has_short_matches = found.len() <= SHORT_MATCH;
            return self
                .searcher
                .captures_from(found.start, self.search.range, slots)
                .inspect_err(|_| (self.is_over, self.queued) = (true, 0..0));
        }
        let found = self.step(|searcher, search| searcher.captures_by_engine(search, slots))?;
        Ok(found.inspect(|found| self.has_short_matches = found.len() <= SHORT_MATCH))
    }

    #[inline(always)]
    fn peek(&self) -> Option<Range<usize>> {
        let index = self.queued.clone().next()?;
        let (start, end) = self.searcher.cache.taken()?.batch.as_ref()?[index % BATCH];
        Some(start..end)
    }

    #[inline(always)]
    fn next_queued(&mut self, wants_groups: bool) -> Option<Range<usize>> {
        if self.queued.is_empty()
            && !(self.batch_delay == 0 && self.is_batched() && self.refill(wants_groups))
        {
            return None;
        }
        self.peek().inspect(|_| self.queued.start += 1)
    }

    #[inline(always)]
    fn is_batched(&self) -> bool {
        self.searcher.matcher.plan.iteration == Iteration::Batched
            && !self.is_over
            && self.search.extent == Extent::Anywhere
            && self.searcher.text.len() - self.search.start >= SHORT_TEXT
    }

    /// Finds the next batch, and says whether it has a match.
    #[inline(never)]
    fn refill(&mut self, wants_groups: bool) -> bool {
        let len;
        (len, self.search.start) = self.searcher.find_batch(&self.search, self.count, wants_groups);
        (self.queued, self.count) = (0..len, BATCH.min(self.count + len));
        // What stopped this batch at its first match is likely to stop the next ones too.
        self.batch_delay = if len == 0 { DELAY_AFTER_FAILURE } else { 0 };
        len > 0
    }

    #[inline(always)]
    fn step(&mut self, mut find: impl FnMut(&mut Searcher<'m, 'h>, &mut Search) -> Found) -> Found {
        loop {
            if self.is_over {
                return self.refusal.take().map_or(Ok(None), Err);
            }
            let is_admitted = self.searcher.admits(&mut self.search);
            let found =
                if is_admitted { find(&mut self.searcher, &mut self.search) } else { Ok(None) };
            let Ok(Some(range)) = found else {
                if self.restarts && found.is_ok() && self.restart() {
                    continue;
                }
                self.is_over = true;
                return found;
            };
            let reached = match self.searcher.matcher.pattern.rules.is_right_to_left {
                true => self.searcher.text.len() - range.start,
                false => range.end,
            };
            let follows_match = self.count > 0 && reached == self.search.previous_end;
            self.count = BATCH.min(self.count + 1);
            self.batch_delay = self.batch_delay.saturating_sub(1);
            (self.search.start, self.search.previous_end) = (reached, reached);
            self.search.must_advance = self.always_advances;
            if self.restarts {
                self.search.extent = Extent::Anywhere;
            }
            if !range.is_empty() || self.step_past_empty_match(follows_match) {
                return Ok(Some(range));
            }
        }
    }

    /// Moves on by one character if a search for a longer match has failed, and says whether it did.
    #[cold]
    fn restart(&mut self) -> bool {
        let (text, start) = (self.searcher.text(), self.search.start);
        let unit = text.unit_after(start).filter(|_| self.search.must_advance);
        unit.inspect(|unit| self.search = Search::from(start + unit.len)).is_some()
    }

    /// Whether the `len` bytes ahead are two code units, and a search from between them finds nothing.
    /// An engine that counts units makes that search, which is its last if it is anchored.
    #[cold]
    fn fails_inside(&mut self, len: usize) -> bool {
        let start = self.search.start;
        let half = self.searcher.text.unit_after(start).filter(|unit| unit.len < len);
        half.is_some_and(|half| {
            let start = start + half.len;
            let search = Search { start, previous_end: start, ..self.search };
            matches!(self.searcher.is_match(search), Ok(false))
        })
    }

    /// Sets up the search after an empty match, and says whether that match counts.
    #[inline]
    fn step_past_empty_match(&mut self, follows_match: bool) -> bool {
        let stepping = match self.always_advances {
            true => Stepping::RetryLonger,
            false => self.searcher.matcher.pattern.rules.stepping,
        };
        let (text, start) = (self.searcher.text(), self.search.start);
        let unit = match self.searcher.matcher.pattern.rules.is_right_to_left {
            true => text.unit_before(text.len() - start),
            false => text.unit_after(start),
        };
        match (stepping, unit) {
            (Stepping::RetryLonger, _) if self.restarts => {
                (self.search.must_advance, self.search.extent) = (true, Extent::AtStart);
            }
            (Stepping::RetryLonger, _) => self.search.must_advance = true,
            (Stepping::SkipCharacterAfresh, Some(unit)) => {
                self.is_over =
                    self.search.extent != Extent::Anywhere && self.fails_inside(unit.len);
                (self.search.start, self.search.previous_end) =
                    (start + unit.len, start + unit.len);
            }
            (_, Some(unit)) => self.search.start += unit.len,
            (_, None) => self.is_over = true,
        }
        !(follows_match && stepping == Stepping::NoEmptyAfterMatch)
    }
}
