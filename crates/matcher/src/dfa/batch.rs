//! Finds many matches in one scan, for texts in which they lie close together.
//!
//! Leaving the scan at each match costs a mispredicted branch and a new start, which is more than a
//! short word costs to read. So where a character kills the last thread just as the match ends, the
//! transition goes on to the state in which a new search would be after that character, and marks it.
//! This is how a table-driven lexer runs. `\w+|,` on `ab,c `:
//!
//! ```text
//! reads  a  b  ,     c     space
//! notes        0..2  2..3  3..4
//! ```
//!
//! The scan writes a span at every character and keeps it only at a marked state, so the loop has no
//! branch that depends on the text.

use std::cell::Cell;
use std::hint::select_unpredictable;

use super::find::Bounds;
use super::key::flag;
use super::scan::{Cursor, Halt, LastMatch, Visitor};
use super::table::mark;
use super::{Automaton, Cache};
use crate::prefilter::LazyPrefilter;
use crate::search::Batch;
use crate::tuning::{BATCH, TOLERATED_OVERRUN};
use crate::{Search, Text};

#[derive(Clone, Copy)]
struct Collector<'a> {
    spans: &'a [Cell<(usize, usize)>; BATCH],
    len: usize,
    bounds: Bounds,
}

impl Visitor for Collector<'_> {
    #[inline(always)]
    fn enter(&mut self, table: &[u32], from: usize, to: usize, state: u32) {
        let has_restarted = state & mark::ACTION != 0;
        self.spans[self.len % BATCH].set((self.bounds.idle_at, from));
        self.len += usize::from(has_restarted);
        self.bounds.idle_at = select_unpredictable(has_restarted, from, self.bounds.idle_at);
        self.bounds.enter(table, from, to, state);
    }
}

impl Automaton {
    /// Finds the next matches of a pattern whose matches are never empty. Returns how many it put in
    /// `batch`, and where the search after them should start. It finds none while the prefilter is
    /// the quicker way, and stops before a match that is long or whose scan overruns.
    #[inline(never)]
    pub(crate) fn find_batch(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        prefilter: &LazyPrefilter,
        batch: &mut Batch,
    ) -> (usize, usize) {
        let Cache { forward: dfa, backward, looks, effectiveness, .. } = cache;
        let mut at = search.start;
        if dfa.overrun.is_some() || effectiveness.admit(prefilter, text, at).is_some() {
            return (0, at);
        }
        let env = &mut looks.begin_search(self, text, search);
        // There is a match for each byte at most, and the last place takes the spans that are not kept.
        let limit = text.unit_start(text.len().min(at + BATCH - 1));
        let cells = Cell::from_mut(&mut batch[..]).as_slice_of_cells();
        let spans = cells.first_chunk().expect("they are a whole batch");
        let mut collector = Collector { spans, len: 0, bounds: Bounds::default() };
        while !dfa.is_full {
            collector.bounds = Bounds { idle_at: at, last: LastMatch::default() };
            let state = dfa.start::<false>(env, flag::SEARCHING | flag::RESTARTS, at);
            let mut cursor = Cursor { at, state };
            let halt = dfa.advance::<false, _>(env, &mut cursor, limit, 0, &mut collector);
            let Bounds { idle_at, last } = collector.bounds;
            at = idle_at;
            if halt != Halt::Dead || cursor.at - last.at > TOLERATED_OVERRUN || env.gave_up() {
                break;
            }
            // The threads died some way after the match, or the match's start is not known.
            let Some(start) = collector.bounds.start(backward, env) else { break };
            spans[collector.len % BATCH].set((start, last.at));
            (collector.len, at) = (collector.len + 1, last.at);
        }
        if env.gave_up() { (0, search.start) } else { (collector.len, at) }
    }
}
