//! Which of many patterns match a text, at a cost that depends on the few that might.
//!
//! | a member that | is found by | file |
//! | --- | --- | --- |
//! | is fixed text | the filter, which compares it where its key occurs | `literal`, `filter`, `words` |
//! | requires some fixed text | its own matcher, once the filter has seen that text | `required`, `member` |
//! | requires none, and is regular and small | a DFA that all such members share | `shared` |
//! | is none of these | its own matcher, on every text | `member` |
//!
//! A set of at most a few hundred members also tries one DFA for all of them, which replaces the
//! filter if it stays small. One step budget covers a whole search, and one bound all the memory
//! that a thread keeps for the set.

mod builder;
mod filter;
mod key;
mod leftmost;
mod literal;
mod marks;
mod member;
mod required;
mod shared;
mod words;

use std::ops::{ControlFlow, Range};

use polyrex_ir::{Error, Limits, Pattern};

pub use builder::SetBuilder;

use crate::pool::Pool;
use crate::tuning::FEW_MEMBERS;
use crate::{Budget, Search, Searcher, Text};
use filter::Filter;
use marks::Marks;
use member::{Matchers, Member, read_as};
use shared::SharedDfa;

/// Many patterns, of any flavors. Its methods take a text in UTF-8, and read it as single bytes for
/// the members that are compiled so.
#[derive(Debug)]
pub struct Set {
    len: usize,
    limits: Limits,
    /// How the filter and the shared DFAs read a text.
    single_byte: bool,
    /// The members that are not literals. A "place" is an index into this.
    members: Vec<Member>,
    /// A way to search for every member without the filter.
    direct: Option<Route>,
    filter: Option<Box<Filter>>,
    /// The way for the members that the filter knows nothing of.
    beside_filter: Route,
    caches: Pool<Cache>,
}

/// How some members are searched for.
#[derive(Debug)]
struct Route {
    shared: Option<SharedDfa>,
    alone: Vec<u32>,
}

/// Which of the members that match are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Any one.
    Any,
    /// The one with the lowest index.
    First,
    /// Every one.
    All,
}

/// One thread's working memory.
#[derive(Debug, Default)]
struct Cache {
    matchers: Matchers,
    direct: shared::Cache,
    beside_filter: shared::Cache,
    keys: Marks,
    /// The places of the members that may match.
    candidates: Vec<u32>,
    /// The indices of those that do.
    matched: Marks,
}

impl Set {
    /// The patterns and their limits, if they are few, small and of one encoding, so that they
    /// could be searched for as the branches of one pattern. The flag is `single_byte`.
    pub fn as_branches(&self) -> Option<(Vec<&Pattern>, Limits, bool)> {
        let suits = |it: &Member| it.single_byte == self.single_byte && SharedDfa::suits(it);
        let are_few = self.len <= FEW_MEMBERS;
        (self.len == 1 || (are_few && self.members.iter().all(suits))).then(|| {
            (self.members.iter().map(|it| &it.pattern).collect(), self.limits, self.single_byte)
        })
    }

    /// Shows `look` the indices of members that match, in no order. They include those of `goal`.
    #[inline]
    pub fn matching<R>(
        &self,
        text: Text<'_>,
        goal: Goal,
        look: impl FnOnce(&[u32]) -> R,
    ) -> Result<R, Error> {
        let mut guard = self.caches.guard();
        let cache = guard.get(Cache::default, |_| ());
        self.search(cache, text, goal, &mut self.budget(&text))?;
        Ok(look(cache.matched.list()))
    }

    /// The number of groups of member `index`, group 0 included.
    pub fn captures_len(&self, index: usize) -> usize {
        self.member(index).map_or(1, |(_, member)| member.pattern.groups.count() as usize + 1)
    }

    /// Writes the groups of the first match of member `index` to `slots`, if there is one.
    pub fn captures(
        &self,
        index: usize,
        text: Text<'_>,
        slots: &mut [usize],
    ) -> Result<Option<Range<usize>>, Error> {
        let budget = &mut self.budget(&text);
        let mut guard = self.caches.guard();
        let cache = guard.get(Cache::default, |_| ());
        if let Some(member) = self.member(index) {
            cache.matchers.keep_within(self.room());
            let search = |it: &mut Searcher<'_, '_>| it.captures(Search::from(0), slots);
            return cache.matchers.search(member, text, budget, search);
        }
        let mut first: Option<Range<usize>> = None;
        self.filter(cache, text, budget, |member, found| {
            if member as usize == index && first.as_ref().is_none_or(|it| found.start < it.start) {
                slots.copy_from_slice(&[found.start, found.end]);
                first = Some(found);
            }
            ControlFlow::Continue(())
        })?;
        Ok(first)
    }

    /// Frees the matchers and the caches that no search is using.
    pub fn release_caches(&self) {
        self.caches.clear();
    }

    fn member(&self, index: usize) -> Option<(usize, &Member)> {
        let place = self.members.binary_search_by_key(&index, |it| it.index as usize).ok()?;
        Some((place, &self.members[place]))
    }

    /// A single member answers to its own limits, as it would outside a set.
    fn budget(&self, text: &Text<'_>) -> Budget {
        if self.len == 1 { Budget::unlimited() } else { Budget::new(&self.limits, text.len()) }
    }

    /// The bytes that a thread's matchers may take, with their caches.
    fn room(&self) -> usize {
        self.limits.size.saturating_add(self.limits.cache)
    }

    /// Leaves the answer in `cache.matched`.
    fn search(
        &self,
        cache: &mut Cache,
        text: Text<'_>,
        goal: Goal,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        self.narrow(cache, text, goal, budget)?;
        let Cache { matchers, candidates, matched, .. } = cache;
        let mut first = matched.list().iter().copied().min();
        for &place in candidates.iter() {
            let member = &self.members[place as usize];
            match (goal, first) {
                (Goal::Any, Some(_)) => break,
                (Goal::First, Some(first)) if first < member.index => break,
                _ if !member.fits_in(&text) => continue,
                _ => matchers.keep_within(self.room()),
            }
            let search = |searcher: &mut Searcher<'_, '_>| searcher.is_match(Search::from(0));
            if matchers.search((place as usize, member), text, budget, search)? {
                matched.insert(member.index);
                first = Some(member.index);
            }
        }
        Ok(())
    }

    /// Settles what the filter and the shared DFAs can, and lists the rest as candidates, in order.
    fn narrow(
        &self,
        cache: &mut Cache,
        text: Text<'_>,
        goal: Goal,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let Cache { direct, beside_filter, keys, candidates, matched, .. } = cache;
        let (text, wants_any) = (read_as(text, self.single_byte), goal == Goal::Any);
        matched.clear();
        candidates.clear();
        if let Some(Route { shared: Some(shared), alone }) = &self.direct
            && shared.search(&self.members, direct, &text, wants_any, budget, matched)
        {
            candidates.extend_from_slice(alone);
            return Ok(());
        }
        if let Some(filter) = &self.filter {
            filter.scan(&text, keys, budget, |member, _| {
                matched.insert(member);
                if wants_any { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            if wants_any && !matched.list().is_empty() {
                return Ok(());
            }
            filter.candidates(keys, candidates);
        }
        let Route { shared, alone } = &self.beside_filter;
        if let Some(shared) = shared
            && !shared.search(&self.members, beside_filter, &text, wants_any, budget, matched)
        {
            candidates.extend_from_slice(&shared.places);
        }
        candidates.extend_from_slice(alone);
        candidates.sort();
        Ok(())
    }

    /// Shows `visit` the matches of literals, and lists the candidates that the filter knows of.
    fn filter(
        &self,
        cache: &mut Cache,
        text: Text<'_>,
        budget: &mut Budget,
        visit: impl FnMut(u32, Range<usize>) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        cache.candidates.clear();
        if let Some(filter) = &self.filter {
            filter.scan(&read_as(text, self.single_byte), &mut cache.keys, budget, visit)?;
            filter.candidates(&cache.keys, &mut cache.candidates);
        }
        Ok(())
    }
}
