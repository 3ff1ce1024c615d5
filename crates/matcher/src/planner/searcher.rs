//! Sends each search to its engine.

use std::ops::Range;

use memchr::memmem;
use polyrex_ir::Error;

use super::shape::Anchor;
use super::{Engine, Matcher};
use crate::backtrack::{self, Job, Outcome, Program};
use crate::dfa::{self, Automaton, Mode, SHORT_TEXT};
use crate::pool::Loan;
use crate::prefilter::LazyPrefilter;
use crate::{Extent, Search, Text};

type Found = Result<Option<Range<usize>>, Error>;

/// One thread's working memory for one pattern.
#[derive(Debug, Default)]
pub(super) struct Cache {
    /// For the pattern's automaton or, under the backtracker, for its approximation.
    dfa: Option<dfa::Cache>,
    ranker: Option<Box<dfa::Cache>>,
    backtracker: Option<Box<backtrack::Cache>>,
    /// Takes the groups when only the span is wanted.
    slots: Vec<usize>,
}

/// A matcher at work on one text. What it learns in one search serves the next.
#[derive(Debug)]
pub struct Searcher<'m, 'h> {
    matcher: &'m Matcher,
    text: Text<'h>,
    cache: Loan<'m, Cache>,
}

impl Cache {
    #[inline(always)]
    fn reset(&mut self) {
        if let Some(dfa) = &mut self.dfa {
            dfa.reset();
        }
        if let Some(backtracker) = &mut self.backtracker {
            backtracker.reset();
        }
    }

    #[inline(always)]
    fn dfa(&mut self, automaton: &Automaton) -> &mut dfa::Cache {
        self.dfa.get_or_insert_with(|| automaton.new_cache())
    }

    #[inline]
    fn backtracker(&mut self) -> &mut backtrack::Cache {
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
    fn knows_match(&self, bytes: &[u8], mode: Mode) -> Option<bool> {
        let Engine::Automaton(automaton) = &self.engine else { return None };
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
        let Engine::Automaton(automaton) = &self.engine else {
            return Ok(self.searcher(*text).find(search)?.is_some());
        };
        Ok(self.caches.with(Cache::default, |cache| {
            let cache = cache.dfa(automaton);
            cache.reset();
            let search = self.narrow_from_end(automaton, cache, text, search);
            search.is_some_and(|search| automaton.is_match(cache, text, search, &self.prefilter))
        }))
    }

    #[inline]
    fn find(&self, cache: &mut Cache, text: &Text<'_>, search: &Search) -> Found {
        match &self.engine {
            Engine::Literal(finder) => Ok(find_literal(finder, text, *search)),
            Engine::Automaton(_) if self.moves_its_start => {
                self.find_through_groups(cache, text, *search)
            }
            Engine::Automaton(automaton) => {
                Ok(self.scan(automaton, cache.dfa(automaton), text, search))
            }
            Engine::Backtracker(program) => self.backtrack(program, cache, text, search),
        }
    }

    fn captures(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        slots: &mut [usize],
    ) -> Found {
        let automaton = match &self.engine {
            Engine::Automaton(automaton) if slots.len() > 2 || self.moves_its_start => automaton,
            _ => return self.captures_without_automaton(cache, text, search, slots),
        };
        let is_plain = self.first_path_wins && self.hidden_groups.is_none();
        // Only a search that is not repeated may find its match and its groups at once, for that
        // keeps no doomed threads.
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
        let program = self.is_chain.then(|| self.group_finder().as_ref().ok())??;
        program.first_path(cache.backtracker(), text, search, end, slots)
    }

    #[inline(never)]
    fn captures_without_automaton(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        slots: &mut [usize],
    ) -> Found {
        let Some(range) = self.find(cache, text, search)? else { return Ok(None) };
        match &self.engine {
            Engine::Backtracker(_) if self.first_path_wins => {
                slots.copy_from_slice(cache.backtracker().slots())
            }
            Engine::Backtracker(_) => {
                self.groups_the_hard_way(cache, text, *search, range.clone(), slots)?
            }
            _ => slots.fill(crate::UNSET),
        }
        (slots[0], slots[1]) = (range.start, range.end);
        Ok(Some(range))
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

    #[inline(never)]
    fn backtrack(
        &self,
        program: &Program,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
    ) -> Found {
        let run = |cache: &mut Cache, start, is_retry| {
            let job = Job {
                text,
                search,
                range: start..text.len(),
                is_retry,
                prefilter: &self.prefilter,
                limits: &self.limits,
            };
            program.search(cache.backtracker(), &job)
        };
        let mut outcome = run(cache, search.start, false)?;
        if let Outcome::Struggling(start) = outcome {
            let rest = Search { start, must_advance: false, ..*search };
            let may_match = |loose: &Automaton| {
                loose.is_match(cache.dfa(loose), text, rest, &LazyPrefilter::default())
            };
            if self.approximation().is_none_or(may_match) {
                outcome = run(cache, start, true)?;
            }
        }
        Ok(if let Outcome::Found(range) = outcome { Some(range) } else { None })
    }

    /// Finds the groups of the match over `range`, where the first path of an engine will not do.
    #[inline(never)]
    fn groups_the_hard_way(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: Search,
        range: Range<usize>,
        slots: &mut [usize],
    ) -> Result<(), Error> {
        let mut search = Search {
            must_advance: search.must_advance && range.start == search.start,
            start: range.start,
            ..search
        };
        let mut starts = range.start..text.len();
        if !self.first_path_wins {
            if let Some(ranker) = self.ranker() {
                let cache = cache.ranker.get_or_insert_with(|| Box::new(ranker.new_cache()));
                cache.reset();
                ranker.longest_groups(cache, text, range, slots);
                return Ok(());
            }
            (search.extent, starts.end) = (Extent::ToEnd, range.end);
        } else if search.extent == Extent::Anywhere {
            search.extent = Extent::AtStart;
        }
        let program = self.group_finder().as_ref().map_err(Error::clone)?;
        let cache = cache.backtracker();
        for is_retry in [false, true] {
            let job = Job {
                text,
                search: &search,
                range: starts.clone(),
                is_retry,
                prefilter: &self.prefilter,
                limits: &self.limits,
            };
            let outcome = program.search(cache, &job)?;
            if let Outcome::Found(_) = outcome {
                slots.copy_from_slice(cache.slots());
                return Ok(());
            }
        }
        unreachable!("the range is known to match")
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
