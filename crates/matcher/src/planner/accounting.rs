//! What a searcher has spent, so that a set or a lexer can hold its members to one budget.

use super::Searcher;
use super::engines::Cache;
use crate::dfa;

impl Searcher<'_, '_> {
    /// The steps that all engines have taken on this text.
    pub fn steps(&self) -> u64 {
        self.cache.taken().map_or(0, |cache| {
            let backtracking = cache.fallback.as_ref().map_or(0, |it| it.backtracker.steps());
            cache.dfas().map(dfa::Cache::steps).fold(backtracking, u64::saturating_add)
        })
    }

    /// Those of them that went into remembering states.
    pub fn state_steps(&self) -> u64 {
        self.cache.taken().map_or(0, |cache| {
            let memo = cache.fallback.as_ref().map_or(0, |it| it.backtracker.memo_steps());
            cache.dfas().map(dfa::Cache::steps).fold(memo, u64::saturating_add)
        })
    }

    /// About the bytes of working memory that the searches have left, if they used any.
    pub fn memory_usage(&self) -> Option<usize> {
        let cache = self.cache.taken()?;
        let backtracking = cache.fallback.as_ref().map_or(0, |it| it.backtracker.memory_usage());
        Some(backtracking + cache.dfas().map(dfa::Cache::memory_usage).sum::<usize>())
    }

    /// Frees the working memory, and so forgets the steps.
    pub fn release_memory(&mut self) {
        *self.cache.get(Cache::default, |_| {}) = Cache::default();
    }
}

impl Cache {
    fn dfas(&self) -> impl Iterator<Item = &dfa::Cache> {
        let fallbacks = self.fallback.iter().flat_map(|it| [&it.ranker, &it.approximation]);
        self.dfa.iter().chain(fallbacks.filter_map(Option::as_deref))
    }
}
