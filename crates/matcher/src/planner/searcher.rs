//! Takes a search as far as it can go without a cache of its own.
//!
//! Most calls on short texts find nothing, or find it in a few steps. So a search passes through
//! three stages, and each is a function that is no larger than it has to be:
//!
//! 1. the plan's [`Admission`](super::admission::Admission), inlined in the caller;
//! 2. substring search or the prefilter, and for a short text a warm DFA's table;
//! 3. the engines, with a cache from the pool.

use std::ops::Range;

use memchr::memmem;
use polyrex_ir::Error;

use super::Matcher;
use super::engines::Cache;
use super::plan::{CaptureEngine, End, Engine};
use crate::dfa::{self, Automaton};
use crate::pool::PoolGuard;
use crate::tuning::{LONGEST_LINE, SHORT_TEXT, TINY_TEXT};
use crate::{Encoding, Extent, Search, Text, UNSET};

pub(super) type Found = Result<Option<Range<usize>>, Error>;

/// A matcher at work on one text. What it learns in one search serves the next.
#[derive(Debug)]
pub struct Searcher<'m, 'h> {
    pub(super) matcher: &'m Matcher,
    pub(super) text: Text<'h>,
    pub(super) cache: PoolGuard<'m, Cache>,
}

impl<'h> Searcher<'_, 'h> {
    /// The text being searched.
    #[inline]
    pub fn text(&self) -> Text<'h> {
        self.text.in_whole_characters()
    }

    /// Whether there is a match.
    pub fn is_match(&mut self, mut search: Search) -> Result<bool, Error> {
        Ok(self.admits(&mut search) && self.is_match_admitted(&mut search)?)
    }

    /// The span of the match.
    #[inline(always)]
    pub fn find(&mut self, mut search: Search) -> Found {
        if self.admits(&mut search) { self.find_admitted(&mut search) } else { Ok(None) }
    }

    /// The span of the match, with its groups in `slots`, of which there are two for each.
    #[inline(always)]
    pub fn captures(&mut self, mut search: Search, slots: &mut [usize]) -> Found {
        if self.admits(&mut search) { self.captures_admitted(&mut search, slots) } else { Ok(None) }
    }

    /// The match in whole characters. Its groups are widened too.
    #[inline(always)]
    fn widened(&self, found: Range<usize>, slots: &mut [usize]) -> Range<usize> {
        if self.text.encoding != Encoding::CodeUnits {
            return found;
        }
        for [start, end] in slots.as_chunks_mut().0.iter_mut().filter(|[start, _]| *start != UNSET)
        {
            Range { start: *start, end: *end } = self.text.widen(*start..*end);
        }
        self.text.widen(found)
    }

    #[inline(always)]
    pub(super) fn admits(&self, search: &mut Search) -> bool {
        self.matcher.plan.admission.admits(self.text.bytes, search)
    }

    #[inline(always)]
    fn is_match_admitted(&mut self, search: &mut Search) -> Result<bool, Error> {
        // An anchored search of a short value is over before a prefilter has started.
        if search.extent != Extent::Anywhere
            && let Some(is_match) = self.cached_is_match(search)
        {
            return Ok(is_match);
        }
        if let Some(found) = self.find_by_literals(search) {
            return Ok(found.is_some());
        }
        let Some(known_until) = self.skip_to_candidate(search) else { return Ok(false) };
        if search.extent == Extent::Anywhere
            && let Some(is_match) = self.cached_is_match(search)
        {
            return Ok(is_match);
        }
        self.is_match_with_cache(search, known_until)
    }

    #[inline(always)]
    fn cached_is_match(&self, search: &Search) -> Option<bool> {
        if self.text.len() - search.start >= SHORT_TEXT || self.cache.is_taken() {
            return None;
        }
        self.matcher.peek_at_dfa(
            #[inline(always)]
            |it, cache| it.cached_is_match(cache, &self.text, search),
        )
    }

    #[inline(always)]
    pub(super) fn find_admitted(&mut self, search: &mut Search) -> Found {
        let found = match search.extent {
            Extent::Anywhere => self.find_by_stages(search),
            Extent::AtStart | Extent::ToEnd => self.find_anchored(search),
        };
        Ok(found?.map(|found| self.widened(found, &mut [])))
    }

    /// As in a test, an anchored search of a short value goes to the table at once.
    #[inline(never)]
    fn find_anchored(&mut self, search: &mut Search) -> Found {
        if self.text.len() - search.start < SHORT_TEXT
            && !self.matcher.plan.resets_start
            && !self.cache.is_taken()
            && let Some(end) = self.matcher.peek_at_dfa(
                #[inline(always)]
                |it, cache| it.cached_end(cache, &self.text, search),
            )
        {
            return Ok(end.map(|end| search.start..end));
        }
        self.find_by_stages(search)
    }

    #[inline(never)]
    fn find_by_stages(&mut self, search: &mut Search) -> Found {
        if let Some(found) = self.find_by_literals(search) {
            return Ok(found);
        }
        let Some(known_until) = self.skip_to_candidate(search) else { return Ok(None) };
        let by_table = |automaton: &Automaton, cache: &dfa::Cache| {
            automaton
                .cached_find(cache, &self.text, search)
                .filter(|_| !self.matcher.plan.resets_start)
        };
        match self.by_table(search, by_table) {
            Some(found) => Ok(found),
            None => self.find_with_cache(search, known_until),
        }
    }

    #[inline(always)]
    fn captures_admitted(&mut self, search: &mut Search, slots: &mut [usize]) -> Found {
        match &self.matcher.plan.groups {
            CaptureEngine::Fixed(groups) => {
                Ok(self.find_admitted(search)?.inspect(|it| groups.write(it, slots)))
            }
            _ => self.captures_by_engine(search, slots),
        }
    }

    #[inline(never)]
    pub(super) fn captures_by_engine(&mut self, search: &mut Search, slots: &mut [usize]) -> Found {
        let Some(known_until) = self.skip_to_candidate(search) else { return Ok(None) };
        let by_table = |automaton: &Automaton, cache: &dfa::Cache| {
            automaton.cached_captures(cache, &self.text, search, slots)
        };
        let found = match self.by_table(search, by_table) {
            Some(is_match) => is_match.then(|| slots[0]..slots[1]),
            None => self.captures_with_cache(search, known_until, slots)?,
        };
        Ok(found.map(|found| self.widened(found, slots)))
    }

    /// Writes to `slots` the groups of a match of a batch, which starts at `start`.
    #[inline(never)]
    pub(super) fn captures_from(
        &mut self,
        start: usize,
        range: (usize, usize),
        slots: &mut [usize],
    ) -> Found {
        let search = &Search { extent: Extent::AtStart, range, ..Search::from(start) };
        if let Engine::LazyDfa(automaton) = &self.matcher.plan.engine
            && let Some(cache) = self.cache.taken().and_then(|cache| cache.dfa.as_ref())
            && automaton.cached_captures(cache, &self.text, search, slots) == Some(true)
        {
            return Ok(Some(start..slots[1]));
        }
        self.captures_with_cache(search, 0, slots)
    }

    /// The answer for fixed text, or for a pattern that its prefilter matches exactly.
    #[inline(always)]
    fn find_by_literals(&self, search: &Search) -> Option<Option<Range<usize>>> {
        match &self.matcher.plan.engine {
            Engine::Substring(finder) => Some(find_substring(finder, &self.text, search)),
            _ if search.extent != Extent::Anywhere => None,
            _ => Some(self.matcher.prefilter.exact()?.find_exactly(self.text.bytes, search.start)),
        }
    }

    /// Moves the start of `search` on to the prefilter's first candidate. Returns the position before
    /// which the prefilter has nothing new to say, or `None` if there is no match.
    #[inline(always)]
    fn skip_to_candidate(&self, search: &mut Search) -> Option<usize> {
        let (Matcher { plan, prefilter, .. }, rest) =
            (self.matcher, self.text.len() - search.start);
        let prefilter = match search.extent {
            Extent::AtStart | Extent::ToEnd if !plan.admission.is_vague => None,
            // With a cache the engines ask the prefilter themselves, and keep score of how it does.
            _ if rest < TINY_TEXT || search.must_advance || self.cache.is_taken() => None,
            Extent::Anywhere if rest < SHORT_TEXT / 2 => prefilter.get().filter(|it| it.is_rare()),
            Extent::Anywhere if plan.end == End::Anywhere => prefilter.get(),
            _ if rest > LONGEST_LINE => None,
            Extent::Anywhere => prefilter.get(),
            _ => prefilter.get().filter(|prefilter| prefilter.is_rare()),
        };
        let Some(prefilter) = prefilter else { return Some(0) };
        let candidate = prefilter.first(&self.text, search.start)?;
        if rest <= LONGEST_LINE
            && !prefilter.has_last_literal(&self.text.bytes[candidate.earliest_start..])
        {
            return None;
        }
        match search.extent {
            // `\K` may reach back as far as the start that the caller gave.
            Extent::Anywhere if plan.resets_start => return Some(0),
            Extent::Anywhere => search.start = candidate.earliest_start,
            _ if candidate.earliest_start > search.start => return None,
            _ => {}
        }
        Some(candidate.needle + 1)
    }

    /// What `look` can tell from this thread's DFAs as they stand, if the text left is short.
    #[inline(always)]
    fn by_table<R>(
        &self,
        search: &Search,
        look: impl FnOnce(&Automaton, &dfa::Cache) -> Option<R>,
    ) -> Option<R> {
        // Without an anchor, a long text needs the prefilter.
        let longest = if search.extent == Extent::Anywhere { SHORT_TEXT } else { 4 * SHORT_TEXT };
        let is_short = self.text.len() - search.start < longest;
        if is_short && !self.cache.is_taken() { self.matcher.peek_at_dfa(look) } else { None }
    }
}

impl Matcher {
    /// Starts work on `text`.
    #[inline(always)]
    pub fn searcher<'h>(&self, text: Text<'h>) -> Searcher<'_, 'h> {
        Searcher { matcher: self, text: self.read(text), cache: self.caches.guard() }
    }

    /// `text` as the pattern reads it.
    #[inline(always)]
    fn read<'h>(&self, text: Text<'h>) -> Text<'h> {
        Text { encoding: text.encoding.max(self.encoding), ..text }
    }

    /// As [`is_match`](Matcher::is_match) from the start, which is all that a validator asks.
    #[inline(always)]
    pub fn test(&self, text: Text<'_>) -> Result<bool, Error> {
        if !self.plan.admission.admits(text.bytes, &mut Search::from(0)) {
            return Ok(false);
        }
        if text.len() < SHORT_TEXT
            && let (Some(frozen), Engine::LazyDfa(automaton)) =
                (self.frozen.get(), &self.plan.engine)
            && let Some(is_match) = frozen.is_match(automaton, text.bytes)
        {
            return Ok(is_match);
        }
        self.test_admitted(text.bytes, text.encoding)
    }

    /// It takes the text in registers: copying one that was just written would stall.
    #[inline(never)]
    fn test_admitted(&self, bytes: &[u8], encoding: Encoding) -> Result<bool, Error> {
        let mut search = self.plan.admission.narrowed(Search::from(0));
        let may_freeze = search.extent != Extent::Anywhere
            && bytes.len() < SHORT_TEXT
            && self.frozen.get().is_none();
        if may_freeze && let Some(frozen) = self.peek_at_dfa(|it, cache| it.freeze(cache, &search))
        {
            self.frozen.get_or_init(|| frozen);
        }
        let mut searcher = self.searcher(Text { bytes, encoding });
        let is_match = searcher.is_match_admitted(&mut search);
        if may_freeze && let Some(Cache { dfa: Some(dfa), .. }) = searcher.cache.taken() {
            dfa.reserve_for_freezing();
        }
        is_match
    }

    /// Whether there is a match.
    pub fn is_match(&self, text: Text<'_>, search: Search) -> Result<bool, Error> {
        self.searcher(text).is_match(search)
    }

    #[inline(always)]
    fn peek_at_dfa<R>(&self, look: impl FnOnce(&Automaton, &dfa::Cache) -> Option<R>) -> Option<R> {
        let Engine::LazyDfa(automaton) = &self.plan.engine else { return None };
        self.caches.peek(
            #[inline(always)]
            |cache| look(automaton, cache.dfa.as_ref()?),
        )
    }
}

#[inline]
fn find_substring(
    finder: &memmem::Finder<'_>,
    text: &Text<'_>,
    search: &Search,
) -> Option<Range<usize>> {
    let (rest, needle) = (&text.bytes[search.start..], finder.needle());
    let offset = match search.extent {
        Extent::Anywhere => finder.find(rest),
        Extent::AtStart => rest.starts_with(needle).then_some(0),
        Extent::ToEnd => (rest == needle).then_some(0),
    }?;
    Some(search.start + offset..search.start + offset + needle.len())
}
