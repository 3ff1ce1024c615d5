//! Finds whether and where a pattern matches.
//!
//! One forward scan finds the end. It usually gives the start too, since a state knows whether its
//! match comes from the threads that began where the scan was last idle; if not, a backward scan
//! from the end finds it. While the scan is idle, a prefilter moves it on.
//!
//! A scan may run far past the end of its match, on threads that would have been preferred but come
//! to nothing. The next search takes those as failed, which keeps iteration linear.

use std::ops::Range;

use super::key::flag;
use super::scan::{Cursor, Halt, LastMatch, Visitor};
use super::table::{Dfa, mark};
use super::{Automaton, Cache, Env};
use crate::prefilter::{Effectiveness, LazyPrefilter};
use crate::{Extent, Search, Text};

/// How far a scan may run past its match before the next search takes note.
const TOLERATED_OVERRUN: usize = if cfg!(test) { 2 } else { 48 };

/// A match of one of an automaton's rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Found {
    pub(crate) range: Range<usize>,
    state: u32,
}

/// What a forward scan is after.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mode(pub(super) u32);

impl Mode {
    #[inline]
    pub(crate) fn of(search: Search) -> Mode {
        let extent = match search.extent {
            Extent::Anywhere => flag::SEARCHING,
            Extent::AtStart => 0,
            Extent::ToEnd => flag::ONLY_AT_EDGE,
        };
        Mode(extent | if search.must_advance { flag::NOT_HERE } else { 0 })
    }

    /// Lets a later rule win with a longer match.
    pub(crate) fn longest_rule(self) -> Mode {
        Mode(self.0 | flag::RIVALS_GO_ON)
    }
}

#[derive(Clone, Copy, Default)]
struct Bounds {
    idle_at: usize,
    last: LastMatch,
}

impl Visitor for Bounds {
    #[inline(always)]
    fn enter(&mut self, from: usize, to: usize, state: u32) {
        self.idle_at = std::hint::select_unpredictable(state & mark::IDLE != 0, to, self.idle_at);
        self.last.enter(from, to, state);
    }
}

/// Moves an idle scan on to where a match might start.
struct PrefilterState<'a> {
    prefilter: &'a LazyPrefilter,
    effectiveness: &'a mut Effectiveness,
    /// The prefilter has nothing new to say before this position.
    known_until: usize,
}

impl PrefilterState<'_> {
    /// The marks that the scan should stop at, or `None` if no match is left.
    #[inline(always)]
    fn lead(
        &mut self,
        dfa: &mut Dfa,
        env: &Env<'_>,
        mode: u32,
        cursor: &mut Cursor,
    ) -> Option<u32> {
        if cursor.at < self.known_until {
            return Some(mark::IDLE);
        }
        let Some(prefilter) = self.effectiveness.admit(self.prefilter, env.text, cursor.at) else {
            return Some(0);
        };
        let candidate = self.effectiveness.find(prefilter, env.text, cursor.at)?;
        self.known_until = candidate.needle + 1;
        if candidate.earliest_start > cursor.at {
            let at = candidate.earliest_start;
            *cursor = Cursor { at, state: dfa.start::<false>(env, mode & !flag::NOT_HERE, at) };
        }
        Some(mark::IDLE)
    }
}

impl Automaton {
    /// Whether there is a match at the start of a short text, if the table knows it by now. This is
    /// all that a validator's calls come to once it is warm, so it reads the cache and nothing more.
    #[inline(always)]
    pub(crate) fn knows_match(
        &self,
        cache: &Cache,
        bytes: &[u8],
        Mode(mode): Mode,
    ) -> Option<bool> {
        let class = if self.nfa.tests.is_empty() { 0 } else { self.alphabet.edge_class() };
        Some(cache.forward.knows_match(self, cache.forward.known_start(mode, class)?, bytes)?.0)
    }

    /// Whether there is a match. The scan stops at the first sign of one.
    #[inline(always)]
    pub(crate) fn is_match(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: Search,
        prefilter: &LazyPrefilter,
    ) -> bool {
        let Cache { forward: dfa, looks, effectiveness, resume, .. } = cache;
        *resume = None;
        looks.begin_search(self, search.previous_end);
        let env = &mut Env { automaton: self, text, looks };
        let Mode(mode) = Mode::of(search);
        if dfa.is_full {
            dfa.clear(&mut []);
        }
        let mut cursor =
            Cursor { at: search.start, state: dfa.start::<false>(env, mode, search.start) };
        let mut skipper = PrefilterState { prefilter, effectiveness, known_until: 0 };
        let mut watched = 0;
        loop {
            if cursor.state & mark::IDLE != 0 {
                let Some(marks) = skipper.lead(dfa, env, mode, &mut cursor) else { return false };
                watched = marks;
            }
            match dfa.advance::<false, _>(
                env,
                &mut cursor,
                text.len(),
                watched | mark::MATCH,
                &mut (),
            ) {
                Halt::Arrived => return dfa.peek::<false>(env, cursor) & mark::MATCH != 0,
                _ if cursor.state & mark::MATCH != 0 => return true,
                Halt::Dead => return false,
                _ if dfa.is_full => dfa.clear(&mut [&mut cursor.state]),
                Halt::Marked | Halt::Full => {}
            }
        }
    }

    /// The match that `search` asks for, leaving aside `\K`.
    #[inline(always)]
    pub(crate) fn find(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: Search,
        Mode(mode): Mode,
        prefilter: &LazyPrefilter,
    ) -> Option<Found> {
        let Cache { forward: dfa, backward, looks, effectiveness, resume, .. } = cache;
        looks.begin_search(self, search.previous_end);
        let env = &mut Env { automaton: self, text, looks };
        if dfa.is_full {
            dfa.clear(&mut [resume.as_mut().map_or(&mut 0, |(state, _)| state)]);
        }
        let resumed = resume
            .take()
            .and_then(|(state, end)| resume_from(dfa, env, state, end, mode, search.start));
        let state = resumed.unwrap_or_else(|| dfa.start::<false>(env, mode, search.start));
        let mut cursor = Cursor { at: search.start, state };
        let mut bounds = Bounds { idle_at: search.start, last: LastMatch::default() };
        let mut skipper = PrefilterState { prefilter, effectiveness, known_until: 0 };
        let mut watched = if resumed.is_some() { mark::IDLE } else { 0 };
        loop {
            // A jump would lose the failed threads.
            if cursor.state & mark::IDLE != 0
                && (resumed.is_none() || dfa.key(cursor.state).failed.is_empty())
            {
                watched = skipper.lead(dfa, env, mode, &mut cursor)?;
                bounds.idle_at = cursor.at;
            }
            match dfa.advance::<false, _>(env, &mut cursor, text.len(), watched, &mut bounds) {
                Halt::Dead => break,
                Halt::Arrived => {
                    break bounds.last.enter(
                        text.len(),
                        text.len(),
                        dfa.peek::<false>(env, cursor),
                    );
                }
                _ if dfa.is_full => dfa.clear(&mut [&mut cursor.state, &mut bounds.last.state]),
                Halt::Marked | Halt::Full => {}
            }
        }
        let LastMatch { at: end, state } = bounds.last;
        if state == 0 {
            return None;
        }
        if (cursor.at - end > TOLERATED_OVERRUN || resumed.is_some()) && !self.looks_at_search_start
        {
            *resume = Some((state, end));
        }
        let mut start = bounds.idle_at;
        if state & mark::FROM_IDLE == 0 && mode & flag::SEARCHING != 0 {
            start = find_start(
                backward.get_or_insert_with(|| self.new_backward_dfa()),
                env,
                start..end,
            )?;
        }
        Some(Found { range: start..end, state })
    }

    /// The earliest start of a match that ends within two characters of the end of the text.
    #[inline(never)]
    pub(crate) fn start_of_final_match(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: Search,
    ) -> Option<usize> {
        cache.looks.begin_search(self, search.previous_end);
        let dfa = cache.backward.get_or_insert_with(|| self.new_backward_dfa());
        let env = &mut Env { automaton: self, text, looks: &mut cache.looks };
        let ends =
            std::iter::successors(Some(text.len()), |&at| Some(at - text.unit_before(at)?.len));
        ends.take(3).filter_map(|end| find_start(dfa, env, search.start..end)).min()
    }

    /// The rule of the match that was just found.
    pub(crate) fn rule_of(&self, cache: &Cache, found: &Found) -> usize {
        cache.forward.key(found.state).matched[0] as usize
    }

    /// Calls `matched` with each rule that matches anywhere, perhaps often, until it returns false.
    pub(crate) fn each_matching_rule(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        mut matched: impl FnMut(usize) -> bool,
    ) {
        let Cache { forward: dfa, looks, .. } = cache;
        looks.begin_search(self, 0);
        let env = &mut Env { automaton: self, text, looks };
        let mut cursor =
            Cursor { at: 0, state: dfa.start::<false>(env, flag::SEARCHING | flag::EVERY, 0) };
        loop {
            let halt = dfa.advance::<false, _>(env, &mut cursor, text.len(), mark::MATCH, &mut ());
            let state =
                if halt == Halt::Arrived { dfa.peek::<false>(env, cursor) } else { cursor.state };
            let goes_on = dfa.key(state).matched.iter().all(|&rule| matched(rule as usize));
            if dfa.is_full {
                dfa.clear(&mut [&mut cursor.state]);
            }
            if !goes_on || matches!(halt, Halt::Arrived | Halt::Dead) {
                return;
            }
        }
    }
}

/// The start state for a search from `start`, after a match that ended at `end` and led to `state`.
#[inline(never)]
fn resume_from(
    dfa: &mut Dfa,
    env: &mut Env<'_>,
    state: u32,
    end: usize,
    mode: u32,
    start: usize,
) -> Option<u32> {
    // The threads of `state` stand one character after the match.
    if start == end {
        return dfa.resumed(env, state, mode | flag::FAILED_WAIT, start);
    }
    // They catch up over any text that was left to another automaton, as a lexer's states do.
    let mut cursor = Cursor { at: end + env.text.unit_after(end)?.len, state };
    while cursor.at < start {
        let key = dfa.key(cursor.state);
        if key.threads.is_empty() && key.failed.is_empty() {
            return None;
        }
        if dfa.is_full {
            dfa.clear(&mut [&mut cursor.state]);
        }
        dfa.advance::<false, _>(env, &mut cursor, start, 0, &mut ());
    }
    (cursor.at == start).then(|| dfa.resumed(env, cursor.state, mode, start))?
}

/// The earliest start within `range` of a match that ends where `range` does.
#[inline(never)]
fn find_start(dfa: &mut Dfa, env: &mut Env<'_>, range: Range<usize>) -> Option<usize> {
    dfa.last_match::<true>(env, flag::EVERY, range.end, range.start, false).0
}
