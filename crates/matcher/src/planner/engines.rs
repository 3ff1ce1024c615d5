//! Sends a search that needs a cache to the engines of the plan.

use std::ops::Range;

use polyrex_ir::Error;

use super::plan::{CaptureEngine, End, Engine};
use super::searcher::Found;
use super::{Matcher, Searcher};
use crate::backtrack;
use crate::dfa::{self, Automaton, Mode};
use crate::prefilter::Skipper;
use crate::search::Batch;
use crate::tuning::SHORT_TEXT;
use crate::{Extent, Search, Text};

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
        if self.dfa.is_none() {
            self.add_dfa(automaton);
        }
        self.dfa.as_mut().filter(|dfa| !dfa.gave_up())
    }

    #[cold]
    fn add_dfa(&mut self, automaton: &Automaton) {
        self.dfa = Some(automaton.new_cache());
    }

    #[inline]
    pub(super) fn fallback(&mut self) -> &mut FallbackCache {
        self.fallback.get_or_insert_default()
    }
}

/// In each of these, the prefilter has nothing new to say before `known_until`.
impl Searcher<'_, '_> {
    #[inline(never)]
    pub(super) fn is_match_with_cache(
        &mut self,
        search: &Search,
        known_until: usize,
    ) -> Result<bool, Error> {
        let (matcher, text) = (self.matcher, &self.text);
        let cache = self.cache.get(Cache::default, Cache::reset);
        if let Engine::LazyDfa(automaton) = &matcher.plan.engine
            && let Some(dfa) = cache.dfa(automaton)
        {
            let is_match = matcher.search_by_dfa(
                automaton,
                dfa,
                text,
                search,
                known_until,
                |dfa, search, skipper| automaton.is_match(dfa, text, search, skipper).then_some(()),
            );
            if !dfa.gave_up() {
                return Ok(is_match.is_some());
            }
        }
        Ok(matcher.backtrack(cache.fallback(), text, search)?.is_some())
    }

    #[inline(never)]
    pub(super) fn find_with_cache(&mut self, search: &Search, known_until: usize) -> Found {
        let (matcher, text) = (self.matcher, &self.text);
        if matcher.plan.resets_start {
            return self.find_through_groups(search, known_until);
        }
        let cache = self.cache.get(Cache::default, Cache::reset);
        match matcher.find_by_dfa(cache, text, search, known_until) {
            Some(found) => Ok(found),
            None => matcher.backtrack(cache.fallback(), text, search),
        }
    }

    #[inline(never)]
    fn find_through_groups(&mut self, search: &Search, known_until: usize) -> Found {
        let mut slots = std::mem::take(&mut self.cache.get(Cache::default, Cache::reset).slots);
        slots.resize(2 * (self.matcher.pattern.groups.count() as usize + 1), 0);
        let found = self.captures_with_cache(search, known_until, &mut slots);
        self.cache.get(Cache::default, Cache::reset).slots = slots;
        found
    }

    #[inline(never)]
    pub(super) fn captures_with_cache(
        &mut self,
        search: &Search,
        known_until: usize,
        slots: &mut [usize],
    ) -> Found {
        let (matcher, text) = (self.matcher, &self.text);
        let cache = self.cache.get(Cache::default, Cache::reset);
        if let (Engine::LazyDfa(automaton), CaptureEngine::TaggedDfa) =
            (&matcher.plan.engine, &matcher.plan.groups)
            && let Some(dfa) = cache.dfa(automaton)
        {
            let is_match = matcher.search_by_dfa(
                automaton,
                dfa,
                text,
                search,
                known_until,
                |dfa, search, skipper| {
                    automaton.captures(dfa, text, search, skipper, slots).then_some(())
                },
            );
            if !dfa.gave_up() {
                return Ok(is_match.map(|()| slots[0]..slots[1]));
            }
        }
        matcher.captures_in_two_passes(cache, text, search, known_until, slots)
    }

    /// Finds the next matches of a batched iteration, if that is the quicker way. Returns how many
    /// it put in the cache's batch, and where the search after them should start.
    #[inline(always)]
    pub(super) fn find_batch(
        &mut self,
        search: &Search,
        most: usize,
        wants_groups: bool,
    ) -> (usize, usize) {
        let Searcher { matcher, text, cache } = self;
        let cache = cache.get(Cache::default, Cache::reset);
        let batch = cache.batch.get_or_insert_with(|| Box::new([(0, 0); _]));
        match (matcher.prefilter.exact(), &matcher.plan.engine, &mut cache.dfa) {
            (Some(exact), ..) => exact.find_batch(text.bytes, search.start, batch, most),
            (_, Engine::LazyDfa(automaton), Some(dfa)) if dfa.allows_batch(wants_groups) => {
                automaton.find_batch(dfa, text, search, matcher.prefilter.skipper(), batch, most)
            }
            _ => (0, search.start),
        }
    }
}

impl Matcher {
    /// The answer of the DFA, or `None` if there is none or it has given up.
    #[inline(always)]
    fn find_by_dfa(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        known_until: usize,
    ) -> Option<Option<Range<usize>>> {
        let Engine::LazyDfa(automaton) = &self.plan.engine else { return None };
        let dfa = cache.dfa(automaton)?;
        let found = self.search_by_dfa(
            automaton,
            dfa,
            text,
            search,
            known_until,
            |dfa, search, skipper| automaton.find(dfa, text, search, Mode::of(search), skipper),
        );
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
        search: &Search,
        known_until: usize,
        scan: impl FnOnce(&mut dfa::Cache, &Search, Skipper<'_>) -> Option<T>,
    ) -> Option<T> {
        let anchored;
        let mut search = search;
        if self.plan.end == End::NearTextEnd
            && search.extent == Extent::Anywhere
            && text.len() - search.start >= SHORT_TEXT
        {
            let start = automaton.start_of_final_match(cache, text, search)?;
            anchored = Search { start, extent: Extent::AtStart, must_advance: false, ..*search };
            search = &anchored;
        }
        scan(cache, search, Skipper { prefilter: &self.prefilter, known_until })
    }

    /// Finds the match, and then its groups with another engine.
    #[inline(never)]
    fn captures_in_two_passes(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        known_until: usize,
        slots: &mut [usize],
    ) -> Found {
        match self.find_by_dfa(cache, text, search, known_until) {
            Some(None) => Ok(None),
            Some(Some(range)) => {
                self.groups_of(cache.fallback(), text, search, range, slots).map(Some)
            }
            None => self.captures_by_backtracking(cache.fallback(), text, search, slots),
        }
    }
}
