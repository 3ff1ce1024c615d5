//! Sends each search to its engine.
//!
//! Most calls on short texts find nothing. So a search first meets the checks that need no cache:
//! the anchors, the length, the first byte, and the prefilter. Only then is a cache taken from the pool.

use std::ops::Range;

use memchr::memmem;
use polyrex_ir::{Error, Features};

use super::Matcher;
use super::plan::{Anchor, CaptureEngine, End, Engine};
use crate::backtrack;
use crate::dfa::{self, Automaton, Mode};
use crate::pool::PoolGuard;
use crate::prefilter::Skipper;
use crate::search::Batch;
use crate::tuning::{SHORT_TEXT, TINY_TEXT};
use crate::{Extent, Search, Text};

pub(super) type Found = Result<Option<Range<usize>>, Error>;

/// An anchored search may fail at once, so only in a text up to this long does it look for needles.
const LONGEST_LINE: usize = 1024;

/// One thread's working memory for one pattern.
#[derive(Debug, Default)]
pub(super) struct Cache {
    pub(super) dfa: Option<dfa::Cache>,
    pub(super) fallback: Option<Box<FallbackCache>>,
    /// Takes the groups when only the span is wanted.
    slots: Vec<usize>,
    pub(super) batch: Option<Box<Batch>>,
}

#[derive(Debug, Default)]
pub(super) struct FallbackCache {
    pub(super) backtracker: backtrack::Cache,
    pub(super) ranker: Option<Box<dfa::Cache>>,
    pub(super) approximation: Option<Box<dfa::Cache>>,
}

/// A matcher at work on one text. What it learns in one search serves the next.
#[derive(Debug)]
pub struct Searcher<'m, 'h> {
    pub(super) matcher: &'m Matcher,
    pub(super) text: Text<'h>,
    pub(super) cache: PoolGuard<'m, Cache>,
}

/// A search that the checks without a cache have let through.
#[derive(Clone, Copy)]
struct Admitted {
    search: Search,
    /// The prefilter has nothing new to say before this position.
    known_until: usize,
}

impl Cache {
    #[inline(always)]
    fn reset(&mut self) {
        if let Some(dfa) = &mut self.dfa {
            dfa.reset();
        }
        if let Some(fallback) = &mut self.fallback {
            fallback.backtracker.reset();
            [&mut fallback.ranker, &mut fallback.approximation]
                .into_iter()
                .flatten()
                .for_each(|dfa| dfa.reset());
        }
    }

    /// The cache of `automaton`, unless that has given up on this text.
    #[inline(always)]
    fn dfa(&mut self, automaton: &Automaton) -> Option<&mut dfa::Cache> {
        Some(self.dfa.get_or_insert_with(|| new_dfa_cache(automaton))).filter(|dfa| !dfa.gave_up())
    }

    #[inline]
    pub(super) fn fallback(&mut self) -> &mut FallbackCache {
        self.fallback.get_or_insert_default()
    }
}

#[cold]
fn new_dfa_cache(automaton: &Automaton) -> dfa::Cache {
    automaton.new_cache()
}

impl<'h> Searcher<'_, 'h> {
    /// The text being searched.
    #[inline]
    pub fn text(&self) -> Text<'h> {
        self.text
    }

    /// Whether there is a match.
    pub fn is_match(&mut self, search: Search) -> Result<bool, Error> {
        let Some(search) = self.matcher.narrow(&self.text, search) else { return Ok(false) };
        match self.matcher.find_without_cache(&self.text, &search) {
            Some(found) => Ok(found.is_some()),
            None => self.admit(search).map_or(Ok(false), |it| self.is_match_with_cache(&it)),
        }
    }

    /// The span of the match.
    #[inline(always)]
    pub fn find(&mut self, search: Search) -> Found {
        let (matcher, text) = (self.matcher, &self.text);
        let Some(search) = matcher.narrow(text, search) else { return Ok(None) };
        if let Some(found) = matcher.find_without_cache(text, &search) {
            return Ok(found);
        }
        match self.admit(search) {
            Some(admitted) => self.find_with_cache(&admitted),
            None => Ok(None),
        }
    }

    /// The span of the match, with its groups in `slots`, of which there are two for each.
    #[inline(always)]
    pub fn captures(&mut self, search: Search, slots: &mut [usize]) -> Found {
        match &self.matcher.plan.groups {
            CaptureEngine::Fixed(groups) => {
                Ok(self.find(search)?.inspect(|found| groups.write(found, slots)))
            }
            _ => self.captures_by_engine(search, slots),
        }
    }

    /// As [`Searcher::captures`], for groups that are not at fixed offsets.
    #[inline(always)]
    pub(super) fn captures_by_engine(&mut self, search: Search, slots: &mut [usize]) -> Found {
        match self.matcher.narrow(&self.text, search).and_then(|search| self.admit(search)) {
            Some(admitted) => self.captures_with_cache(&admitted, slots),
            None => Ok(None),
        }
    }

    /// Finds the next matches of a batched iteration, if that is the quicker way. Returns how many
    /// it put in the cache's batch, and where the search after them should start.
    pub(super) fn find_batch(&mut self, search: &Search, most: usize) -> (usize, usize) {
        let Searcher { matcher, text, cache } = self;
        let cache = cache.get(Cache::default, Cache::reset);
        let batch = cache.batch.get_or_insert_with(|| Box::new([(0, 0); _]));
        match (matcher.prefilter.exact(), &matcher.plan.engine, &mut cache.dfa) {
            (Some(exact), ..) => exact.find_batch(text.bytes, search.start, batch, most),
            (_, Engine::LazyDfa(automaton), Some(dfa)) if !dfa.gave_up() => {
                automaton.find_batch(dfa, text, search, &matcher.prefilter, batch)
            }
            _ => (0, search.start),
        }
    }

    #[inline(always)]
    fn admit(&self, search: Search) -> Option<Admitted> {
        match self.cache.taken() {
            // The engines use the prefilter themselves, and keep score of how well it does.
            Some(_) => Some(Admitted { search, known_until: 0 }),
            None => self.matcher.admit(&self.text, search),
        }
    }

    #[inline(never)]
    fn is_match_with_cache(&mut self, admitted: &Admitted) -> Result<bool, Error> {
        let (matcher, text) = (self.matcher, &self.text);
        let cache = self.cache.get(Cache::default, Cache::reset);
        if let Engine::LazyDfa(automaton) = &matcher.plan.engine
            && let Some(dfa) = cache.dfa(automaton)
        {
            let is_match =
                matcher.search_by_dfa(automaton, dfa, text, admitted, |dfa, search, skipper| {
                    automaton.is_match(dfa, text, search, skipper).then_some(())
                });
            if !dfa.gave_up() {
                return Ok(is_match.is_some());
            }
        }
        Ok(matcher.backtrack(cache.fallback(), text, &admitted.search)?.is_some())
    }

    #[inline(never)]
    fn find_with_cache(&mut self, admitted: &Admitted) -> Found {
        let (matcher, text) = (self.matcher, &self.text);
        if matcher.resets_start() {
            return self.find_through_groups(admitted);
        }
        let cache = self.cache.get(Cache::default, Cache::reset);
        match matcher.find_by_dfa(cache, text, admitted) {
            Some(found) => Ok(found),
            None => matcher.backtrack(cache.fallback(), text, &admitted.search),
        }
    }

    #[inline(never)]
    fn find_through_groups(&mut self, admitted: &Admitted) -> Found {
        let mut slots = std::mem::take(&mut self.cache.get(Cache::default, Cache::reset).slots);
        slots.resize(2 * (self.matcher.pattern.groups.count() as usize + 1), 0);
        let found = self.captures_with_cache(admitted, &mut slots);
        self.cache.get(Cache::default, Cache::reset).slots = slots;
        found
    }

    #[inline(never)]
    fn captures_with_cache(&mut self, admitted: &Admitted, slots: &mut [usize]) -> Found {
        let (matcher, text) = (self.matcher, &self.text);
        let cache = self.cache.get(Cache::default, Cache::reset);
        if let (Engine::LazyDfa(automaton), CaptureEngine::TaggedDfa) =
            (&matcher.plan.engine, &matcher.plan.groups)
            && let Some(dfa) = cache.dfa(automaton)
        {
            let is_match =
                matcher.search_by_dfa(automaton, dfa, text, admitted, |dfa, search, skipper| {
                    automaton.captures(dfa, text, search, skipper, slots).then_some(())
                });
            if !dfa.gave_up() {
                return Ok(is_match.map(|()| slots[0]..slots[1]));
            }
        }
        matcher.captures_in_two_passes(cache, text, admitted, slots)
    }
}

impl Matcher {
    /// Starts work on `text`.
    #[inline(always)]
    pub fn searcher<'h>(&self, text: Text<'h>) -> Searcher<'_, 'h> {
        Searcher { matcher: self, text, cache: self.caches.guard() }
    }

    /// Whether there is a match.
    #[inline(always)]
    pub fn is_match(&self, text: Text<'_>, search: Search) -> Result<bool, Error> {
        let Some(search) = self.narrow(&text, search) else { return Ok(false) };
        if let Some(found) = self.find_without_cache(&text, &search) {
            return Ok(found.is_some());
        }
        let Some(admitted) = self.admit(&text, search) else { return Ok(false) };
        let is_short = admitted.search.start == 0 && text.len() < SHORT_TEXT;
        if is_short && let Some(is_match) = self.cached_is_match(text.bytes, Mode::of(&search)) {
            return Ok(is_match);
        }
        self.searcher(text).is_match_with_cache(&admitted)
    }

    #[inline(always)]
    fn cached_is_match(&self, bytes: &[u8], mode: Mode) -> Option<bool> {
        let Engine::LazyDfa(automaton) = &self.plan.engine else { return None };
        self.caches.peek(|cache| automaton.cached_is_match(cache.dfa.as_ref()?, bytes, mode))
    }

    /// Whether `\K` can make a match start elsewhere than its attempt did.
    #[inline(always)]
    fn resets_start(&self) -> bool {
        self.pattern.root.properties().has(Features::RESET_START)
    }

    /// The search with what the pattern's anchors say, or `None` if it cannot succeed.
    #[inline(always)]
    fn narrow(&self, text: &Text<'_>, mut search: Search) -> Option<Search> {
        let plan = &self.plan;
        match plan.start {
            _ if text.len() - search.start < plan.min_len => return None,
            Anchor::None if search.extent == Extent::Anywhere => return Some(search),
            Anchor::SearchStart if search.start > search.previous_end => return None,
            Anchor::TextStart | Anchor::WholeText if search.start > 0 => return None,
            Anchor::WholeText if text.len() > plan.max_len => return None,
            Anchor::WholeText => search.extent = Extent::ToEnd,
            _ if search.extent == Extent::Anywhere => search.extent = Extent::AtStart,
            _ => {}
        }
        match &plan.first_bytes {
            Some(bytes) => bytes.contains(*text.bytes.get(search.start)?).then_some(search),
            None => Some(search),
        }
    }

    /// The answer for fixed text, or for a pattern that its prefilter matches exactly.
    #[inline(always)]
    fn find_without_cache(&self, text: &Text<'_>, search: &Search) -> Option<Option<Range<usize>>> {
        match &self.plan.engine {
            Engine::Substring(finder) => Some(find_substring(finder, text, search)),
            _ if search.extent != Extent::Anywhere => None,
            _ => Some(self.prefilter.exact()?.find_exactly(text.bytes, search.start)),
        }
    }

    /// The search from the prefilter's first candidate, or `None` if there is none.
    #[inline(always)]
    fn admit(&self, text: &Text<'_>, search: Search) -> Option<Admitted> {
        let rest = text.len() - search.start;
        let prefilter = match search.extent {
            _ if rest < TINY_TEXT || search.must_advance => None,
            Extent::Anywhere if self.plan.end == End::NearTextEnd && rest > LONGEST_LINE => None,
            Extent::Anywhere => self.prefilter.get(),
            _ if rest > LONGEST_LINE || !self.plan.starts_vaguely => None,
            _ => self.prefilter.get().filter(|prefilter| prefilter.is_rare()),
        };
        let Some(prefilter) = prefilter else { return Some(Admitted { search, known_until: 0 }) };
        let candidate = prefilter.first(text, search.start)?;
        let start = match search.extent {
            // `\K` may reach back as far as the start that the caller gave.
            Extent::Anywhere if self.resets_start() => {
                return Some(Admitted { search, known_until: 0 });
            }
            Extent::Anywhere => candidate.earliest_start,
            _ => Some(search.start).filter(|&start| start >= candidate.earliest_start)?,
        };
        Some(Admitted { search: Search { start, ..search }, known_until: candidate.needle + 1 })
    }

    /// The answer of the DFA, or `None` if there is none or it has given up.
    #[inline(always)]
    fn find_by_dfa(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        admitted: &Admitted,
    ) -> Option<Option<Range<usize>>> {
        let Engine::LazyDfa(automaton) = &self.plan.engine else { return None };
        let dfa = cache.dfa(automaton)?;
        let found = self.search_by_dfa(automaton, dfa, text, admitted, |dfa, search, skipper| {
            automaton.find(dfa, text, search, Mode::of(search), skipper)
        });
        (!dfa.gave_up()).then(|| found.map(|found| found.range))
    }

    /// Runs `scan`. For a pattern that must match at the end of a long text, it first finds from
    /// there where the match starts.
    #[inline(always)]
    fn search_by_dfa<T>(
        &self,
        automaton: &Automaton,
        cache: &mut dfa::Cache,
        text: &Text<'_>,
        admitted: &Admitted,
        scan: impl FnOnce(&mut dfa::Cache, &Search, Skipper<'_>) -> Option<T>,
    ) -> Option<T> {
        let (mut search, anchored);
        search = &admitted.search;
        if self.plan.end == End::NearTextEnd
            && search.extent == Extent::Anywhere
            && text.len() - search.start >= SHORT_TEXT
        {
            let start = automaton.start_of_final_match(cache, text, search)?;
            anchored = Search { start, extent: Extent::AtStart, must_advance: false, ..*search };
            search = &anchored;
        }
        scan(
            cache,
            search,
            Skipper { prefilter: &self.prefilter, known_until: admitted.known_until },
        )
    }

    /// Finds the match, and then its groups with another engine.
    #[inline(never)]
    fn captures_in_two_passes(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        admitted: &Admitted,
        slots: &mut [usize],
    ) -> Found {
        let search = &admitted.search;
        match self.find_by_dfa(cache, text, admitted) {
            Some(None) => Ok(None),
            Some(Some(range)) => {
                self.groups_of(cache.fallback(), text, search, range, slots).map(Some)
            }
            None => self.captures_by_backtracking(cache.fallback(), text, search, slots),
        }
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
