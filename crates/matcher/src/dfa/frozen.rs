//! A copy of a small DFA that has stopped growing, which all threads read without a lock.
//!
//! A validator's texts are so short that taking a cache from the pool, and finding the start state
//! in it, would be a quarter of each call. The copy has only the transitions that were known when it
//! was made. A text that needs another goes to the lazy DFA.

use super::rows::Rows;
use super::{Automaton, Cache, Mode};
use crate::Search;
use crate::tuning::LOOKUPS_BEFORE_FREEZING;

/// A larger table would not stay in the processor's first cache.
const MOST_BYTES: usize = 32 << 10;

/// Answers one search, from the start of a text.
#[derive(Debug)]
pub(crate) struct FrozenDfa {
    table: Vec<u32>,
    last_column: usize,
    start: u32,
}

impl FrozenDfa {
    /// Whether `bytes` have a match, if the table knows it.
    #[inline(always)]
    pub(crate) fn is_match(&self, automaton: &Automaton, bytes: &[u8]) -> Option<bool> {
        let table = Rows::new(&self.table, self.last_column);
        Some(automaton.known_is_match(table, self.start, bytes)?.0)
    }
}

impl Cache {
    /// Sets the room for a copy aside while the DFA grows, so that a warm search never allocates.
    pub(crate) fn reserve_for_freezing(&self) {
        let table = &self.forward.table[..];
        if size_of_val(table) <= MOST_BYTES {
            self.room_for_copy.borrow_mut().reserve_exact(table.len());
        }
    }
}

impl Automaton {
    /// Counts a lookup in `cache`. Once enough have come in a row with nothing built between them, it
    /// gives a copy for `search`, which starts at 0.
    pub(crate) fn freeze(&self, cache: &Cache, search: &Search) -> Option<FrozenDfa> {
        let dfa = &cache.forward;
        dfa.lookups.update(|lookups| lookups.saturating_add(1));
        if dfa.lookups.get() < LOOKUPS_BEFORE_FREEZING
            || cache.room_for_copy.borrow().capacity() < dfa.table.len()
        {
            return None;
        }
        let start = dfa.cached_start(self, &"".into(), 0, Mode::any(search))?.state;
        let mut table = cache.room_for_copy.take();
        table.extend_from_slice(&dfa.table);
        Some(FrozenDfa { table, last_column: dfa.classes, start })
    }
}
