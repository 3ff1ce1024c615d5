//! Sends each search to its engine.

use std::ops::Range;

use memchr::memmem;
use polyrex_ir::Error;

use super::shape::Anchor;
use super::{Engine, Matcher};
use crate::backtrack::{self, Order};
use crate::dfa::{self, Automaton, Mode, SHORT_TEXT};
use crate::pool::PoolGuard;
use crate::{Extent, Search, Text};

pub(super) type Found = Result<Option<Range<usize>>, Error>;

/// One thread's working memory for one pattern.
#[derive(Debug, Default)]
pub(super) struct Cache {
    dfa: Option<dfa::Cache>,
    pub(super) ranker: Option<Box<dfa::Cache>>,
    pub(super) approximation: Option<Box<dfa::Cache>>,
    backtracker: Option<Box<backtrack::Cache>>,
    /// Takes the groups when only the span is wanted.
    slots: Vec<usize>,
}

/// A matcher at work on one text. What it learns in one search serves the next.
#[derive(Debug)]
pub struct Searcher<'m, 'h> {
    matcher: &'m Matcher,
    text: Text<'h>,
    cache: PoolGuard<'m, Cache>,
}

impl Cache {
    #[inline(always)]
    fn reset(&mut self) {
        if let Some(dfa) = &mut self.dfa {
            dfa.reset();
        }
        for dfa in [&mut self.ranker, &mut self.approximation].into_iter().flatten() {
            dfa.reset();
        }
        if let Some(backtracker) = &mut self.backtracker {
            backtracker.reset();
        }
    }

    #[inline(always)]
    fn gave_up(&self) -> bool {
        self.dfa.as_ref().is_some_and(dfa::Cache::gave_up)
    }

    #[inline(always)]
    fn dfa(&mut self, automaton: &Automaton) -> &mut dfa::Cache {
        self.dfa.get_or_insert_with(|| automaton.new_cache())
    }

    #[inline]
    pub(super) fn backtracker(&mut self) -> &mut backtrack::Cache {
        self.backtracker.get_or_insert_default()
    }
}

impl<'h> Searcher<'_, 'h> {
    /// The text being searched.
    #[inline]
    pub fn text(&self) -> Text<'h> {
        self.text
    }

    /// The span of the match.
    #[inline(always)]
    pub fn find(&mut self, search: Search) -> Found {
        let (matcher, text) = (self.matcher, &self.text);
        let Some(search) = matcher.narrow(text, search) else { return Ok(None) };
        match matcher.find_without_cache(text, search) {
            Some(found) => Ok(found),
            None => matcher.find(self.cache.get(Cache::default, Cache::reset), text, &search),
        }
    }

    /// The span of the match, with its groups in `slots`, of which there are two for each.
    #[inline(always)]
    pub fn captures(&mut self, search: Search, slots: &mut [usize]) -> Found {
        let Some(search) = self.matcher.narrow(&self.text, search) else { return Ok(None) };
        self.matcher.captures(
            self.cache.get(Cache::default, Cache::reset),
            &self.text,
            &search,
            slots,
        )
    }
}

impl Matcher {
    /// Starts work on `text`.
    #[inline]
    pub fn searcher<'h>(&self, text: Text<'h>) -> Searcher<'_, 'h> {
        Searcher { matcher: self, text, cache: self.caches.lend() }
    }

    /// Whether there is a match.
    #[inline(always)]
    pub fn is_match(&self, text: Text<'_>, search: Search) -> Result<bool, Error> {
        let Some(search) = self.narrow(&text, search) else { return Ok(false) };
        let is_quick =
            search.extent != Extent::Anywhere && (search.start, text.len() / SHORT_TEXT) == (0, 0);
        match is_quick.then(|| self.knows_match(text.bytes, Mode::of(search))).flatten() {
            Some(is_match) => Ok(is_match),
            None => self.search_for_any(&text, &search),
        }
    }

    #[inline(always)]
    fn automaton(&self) -> Option<&Automaton> {
        if let Engine::Automaton(automaton) = &self.engine { Some(automaton) } else { None }
    }

    #[inline(always)]
    fn knows_match(&self, bytes: &[u8], mode: Mode) -> Option<bool> {
        let automaton = self.automaton()?;
        self.caches.peek(|cache| automaton.knows_match(cache.dfa.as_ref()?, bytes, mode))
    }

    /// The answer for fixed text, or for a pattern that its prefilter matches exactly.
    #[inline(always)]
    fn find_without_cache(&self, text: &Text<'_>, search: Search) -> Option<Option<Range<usize>>> {
        match &self.engine {
            Engine::Literal(finder) => Some(find_literal(finder, text, search)),
            _ if search.extent != Extent::Anywhere => None,
            _ => Some(self.prefilter.exact()?.find_exactly(text.bytes, search.start)),
        }
    }

    fn search_for_any(&self, text: &Text<'_>, &search: &Search) -> Result<bool, Error> {
        if let Some(found) = self.find_without_cache(text, search) {
            return Ok(found.is_some());
        }
        let by_automaton = |automaton| {
            self.caches.with(Cache::default, |cache| {
                let cache = cache.dfa(automaton);
                cache.reset();
                let search = self.narrow_from_end(automaton, cache, text, search);
                let is_match = search
                    .is_some_and(|search| automaton.is_match(cache, text, search, &self.prefilter));
                (!cache.gave_up()).then_some(is_match)
            })
        };
        match self.automaton().and_then(by_automaton) {
            Some(is_match) => Ok(is_match),
            None => Ok(self
                .backtrack(self.caches.lend().get(Cache::default, Cache::reset), text, &search)?
                .is_some()),
        }
    }

    #[inline]
    fn find(&self, cache: &mut Cache, text: &Text<'_>, search: &Search) -> Found {
        if self.moves_its_start {
            return self.find_through_groups(cache, text, *search);
        }
        if let Some(automaton) = self.automaton().filter(|_| !cache.gave_up()) {
            let dfa = cache.dfa(automaton);
            let found = self.scan(automaton, dfa, text, search);
            if !dfa.gave_up() {
                return Ok(found);
            }
        }
        self.backtrack(cache, text, search)
    }

    fn captures(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        slots: &mut [usize],
    ) -> Found {
        if slots.len() == 2 && !self.moves_its_start {
            let found = self
                .find_without_cache(text, *search)
                .map_or_else(|| self.find(cache, text, search), Ok)?;
            return Ok(found.inspect(|range| slots.copy_from_slice(&[range.start, range.end])));
        }
        if let Some(automaton) = self.automaton().filter(|_| !cache.gave_up()) {
            let found = self.captures_by_automaton(automaton, cache, text, search, slots)?;
            if !cache.gave_up() {
                return Ok(found);
            }
        }
        self.captures_by_backtracking(cache, text, search, slots)
    }

    #[inline(always)]
    fn captures_by_automaton(
        &self,
        automaton: &Automaton,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        slots: &mut [usize],
    ) -> Found {
        let is_plain = self.first_path_wins && self.hidden_groups.is_none();
        // Only a search that is not repeated may find its match and its groups at once, for that
        // keeps no failed threads.
        if is_plain && (search.extent == Extent::ToEnd || self.anchor == Anchor::TextStart) {
            let takes_first_end = self.first_end_wins || search.extent == Extent::ToEnd;
            let at_once = takes_first_end
                .then(|| self.groups_by_chain(cache, text, search, text.len(), slots))
                .flatten();
            if let Some(found) = at_once
                .or_else(|| automaton.anchored_groups(cache.dfa(automaton), text, *search, slots))
            {
                return Ok(found.then(|| slots[0].min(slots[1])..slots[1]));
            }
        }
        let found = self.find_without_cache(text, *search);
        let Some(range) =
            found.unwrap_or_else(|| self.scan(automaton, cache.dfa(automaton), text, search))
        else {
            return Ok(None);
        };
        if cache.gave_up() {
            return Ok(None);
        }
        let exactly =
            Search { start: range.start, extent: Extent::ToEnd, must_advance: false, ..*search };
        if !is_plain {
            self.groups_the_hard_way(cache, text, *search, range, slots)?;
        } else if self.groups_by_chain(cache, text, &exactly, range.end, slots).is_none() {
            automaton.groups(cache.dfa(automaton), text, range, slots);
        }
        Ok(Some(slots[0].min(slots[1])..slots[1]))
    }

    /// Whether the first path from the start of `search` matches within `end`, if a chain can tell.
    #[inline(always)]
    fn groups_by_chain(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        end: usize,
        slots: &mut [usize],
    ) -> Option<bool> {
        let program = self.is_chain.then(|| self.program(Order::Written).ok())??;
        program.first_path(cache.backtracker(), text, search, end, slots)
    }

    #[inline(never)]
    fn find_through_groups(&self, cache: &mut Cache, text: &Text<'_>, search: Search) -> Found {
        let mut slots = std::mem::take(&mut cache.slots);
        slots.resize(2 * (self.pattern.groups.count() as usize + 1), 0);
        let found = self.captures(cache, text, &search, &mut slots);
        cache.slots = slots;
        found
    }

    /// The search with what the pattern's anchors say, or `None` if it cannot succeed.
    #[inline(always)]
    fn narrow(&self, text: &Text<'_>, mut search: Search) -> Option<Search> {
        match self.anchor {
            _ if text.len() - search.start < self.min_len => return None,
            Anchor::None => {}
            Anchor::SearchStart if search.start > search.previous_end => return None,
            Anchor::TextStart | Anchor::WholeText if search.start > 0 => return None,
            Anchor::WholeText if text.len() > self.max_len => return None,
            Anchor::WholeText => search.extent = Extent::ToEnd,
            _ if search.extent == Extent::Anywhere => search.extent = Extent::AtStart,
            _ => {}
        }
        Some(search)
    }

    /// For a pattern that must match at the end of a long text, the search from where it starts.
    #[inline(always)]
    fn narrow_from_end(
        &self,
        automaton: &Automaton,
        cache: &mut dfa::Cache,
        text: &Text<'_>,
        search: Search,
    ) -> Option<Search> {
        if !self.ends_near_text_end
            || search.extent != Extent::Anywhere
            || text.len() - search.start < SHORT_TEXT
        {
            return Some(search);
        }
        let start = automaton.start_of_final_match(cache, text, search)?;
        Some(Search { start, extent: Extent::AtStart, must_advance: false, ..search })
    }

    #[inline(never)]
    fn scan(
        &self,
        automaton: &Automaton,
        cache: &mut dfa::Cache,
        text: &Text<'_>,
        &search: &Search,
    ) -> Option<Range<usize>> {
        let search = self.narrow_from_end(automaton, cache, text, search)?;
        Some(automaton.find(cache, text, search, Mode::of(search), &self.prefilter)?.range)
    }
}

#[inline]
fn find_literal(
    finder: &memmem::Finder<'_>,
    text: &Text<'_>,
    search: Search,
) -> Option<Range<usize>> {
    let (rest, needle) = (&text.bytes[search.start..], finder.needle());
    let offset = match search.extent {
        Extent::Anywhere => finder.find(rest),
        Extent::AtStart => rest.starts_with(needle).then_some(0),
        Extent::ToEnd => (rest == needle).then_some(0),
    }?;
    Some(search.start + offset..search.start + offset + needle.len())
}
