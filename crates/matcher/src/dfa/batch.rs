//! Finds many matches in one scan, for an iteration.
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
//! branch that depends on the text. The failed threads of `find` are carried from match to match.

use std::cell::Cell;
use std::hint::select_unpredictable;

use super::find::Bounds;
use super::key::flag;
use super::rows::Rows;
use super::scan::{Cursor, Halt, LastMatch, Visitor};
use super::table::mark;
use super::{Automaton, Cache};
use crate::prefilter::Skipper;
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
    fn enter(&mut self, table: Rows<'_>, from: usize, to: usize, state: u32) {
        let has_restarted = state & mark::ACTION != 0;
        self.spans[self.len % BATCH].set((self.bounds.idle_at, from));
        self.len += usize::from(has_restarted);
        self.bounds.idle_at = select_unpredictable(has_restarted, from, self.bounds.idle_at);
        self.bounds.enter(table, from, to, state);
    }
}

impl Automaton {
    /// Finds the next matches of a pattern whose matches are never empty, until it has about `most`.
    /// Returns how many it put in `batch`, and where the search after them should start. It stops
    /// before a match whose scan overruns.
    #[inline(never)]
    pub(crate) fn find_batch(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        mut skipper: Skipper<'_>,
        batch: &mut Batch,
        most: usize,
    ) -> (usize, usize) {
        const MODE: u32 = flag::SEARCHING | flag::RESTARTS;
        let Cache { forward: dfa, backward, looks, effectiveness, .. } = cache;
        let env = &mut looks.begin_search(self, text, search);
        let cells = Cell::from_mut(&mut batch[..]).as_slice_of_cells();
        let spans = cells.first_chunk().expect("they are a whole batch");
        let bounds = Bounds { idle_at: search.start, last: LastMatch::default() };
        let mut collector = Collector { spans, len: 0, bounds };
        let resumed = dfa.overrun.and_then(|_| dfa.resume(env, search, MODE));
        let state = resumed.unwrap_or_else(|| dfa.start::<false>(env, MODE, search.start));
        let mut cursor = Cursor { at: search.start, state };
        let mut watched = if resumed.is_some() { mark::IDLE } else { 0 };
        while collector.len < most.min(BATCH / 2) && !dfa.is_full {
            if dfa.may_skip(cursor.state, resumed.is_some()) {
                let marks = dfa.skip_ahead(env, (&mut skipper, effectiveness), MODE, &mut cursor);
                collector.bounds.idle_at = if marks.is_some() { cursor.at } else { text.len() };
                let Some(marks) = marks else { break };
                watched = marks;
            }
            // Each byte ends a match at most, and the last place takes the spans that are not kept.
            let room = BATCH - 1 - collector.len;
            let limit = text.unit_start(text.len().min(cursor.at + room));
            match dfa.advance::<false, _>(env, &mut cursor, limit, watched, &mut collector) {
                Halt::Arrived if limit == text.len() => break,
                Halt::Arrived | Halt::Marked | Halt::Full => continue,
                Halt::Dead => {}
            }
            // The threads died some way after the match, or the match's start is not known.
            let LastMatch { at: end, state } = collector.bounds.last;
            let is_usable = cursor.at - end <= TOLERATED_OVERRUN && !env.gave_up();
            let Some(start) = is_usable.then(|| collector.bounds.start(backward, env)).flatten()
            else {
                break;
            };
            spans[collector.len % BATCH].set((start, end));
            (collector.len, collector.bounds.idle_at) = (collector.len + 1, end);
            let state = resumed
                .and_then(|_| dfa.start_with_failed(env, state, MODE | flag::FAILED_WAIT, end))
                .unwrap_or_else(|| dfa.start::<false>(env, MODE, end));
            cursor = Cursor { at: end, state };
        }
        if env.gave_up() { (0, search.start) } else { (collector.len, collector.bounds.idle_at) }
    }
}
