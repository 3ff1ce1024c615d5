//! Finds whether and where a pattern matches.
//!
//! One forward scan finds the end. It usually gives the start too, since a state knows whether its
//! match comes from the threads that began where the scan was last idle; if not, a backward scan
//! from the end finds it, as in RE2. While the scan is idle, a prefilter moves it on.
//!
//! # Failed threads
//!
//! A scan may run far past the end of its match, on threads that would have been preferred but come
//! to nothing. Take `.*[^A-Z]|[A-Z]` on `AAAA`: the first search reads to the end on `.*`, fails
//! there, and reports 0..1. The search from 1 would do so again, O(n²) in all. So it starts with those
//! NFA states marked as failed. They move along with the text and keep live threads out of the same
//! states, and the search stops at 2. The idea is Reps's, from maximal munch in linear time. Keeping
//! the failed threads in the DFA state, rather than in a table by position, is ours.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::key::flag;
use super::rows::Rows;
use super::scan::{Cursor, Halt, LastMatch, Visitor};
use super::table::{Dfa, mark};
use super::{Automaton, Cache, Env};
use crate::nfa::SearchStart;
use crate::prefilter::{Effectiveness, Skipper};
use crate::tuning::TOLERATED_OVERRUN;
use crate::{Extent, Search, Text};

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
    #[inline(always)]
    pub(crate) fn of(search: &Search) -> Mode {
        let extent = match search.extent {
            Extent::Anywhere => flag::SEARCHING,
            Extent::AtStart => 0,
            Extent::ToEnd => flag::ONLY_AT_EDGE,
        };
        Mode(extent | if search.must_advance { flag::NOT_HERE } else { 0 })
    }

    /// Asks only whether there is a match. The order of threads is then of no account, so there
    /// are fewer states.
    #[inline(always)]
    pub(super) fn any(search: &Search) -> Mode {
        Mode(Mode::of(search).0 | flag::EVERY)
    }

    /// Lets a later rule win with a longer match.
    pub(crate) fn longest_rule(self) -> Mode {
        Mode(self.0 | flag::RIVALS_GO_ON)
    }
}

/// A visitor that follows a search.
pub(super) trait Tracker: Visitor {
    fn last(&mut self) -> &mut LastMatch;

    /// The scan is idle at `at`, where a prefilter may have moved it.
    #[inline(always)]
    fn idle(&mut self, _at: usize) {}
}

/// Where the last match ends, and where the scan was last idle before that.
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    pub(super) idle_at: usize,
    pub(super) last: LastMatch,
}

impl Visitor for Bounds {
    #[inline(always)]
    fn enter(&mut self, table: Rows<'_>, from: usize, to: usize, state: u32) {
        self.idle_at = select_unpredictable(state & mark::IDLE != 0, to, self.idle_at);
        self.last.enter(table, from, to, state);
    }
}

impl Tracker for Bounds {
    #[inline(always)]
    fn last(&mut self) -> &mut LastMatch {
        &mut self.last
    }

    #[inline(always)]
    fn idle(&mut self, at: usize) {
        self.idle_at = at;
    }
}

impl Dfa {
    /// Whether a scan in `state` is idle, and has no failed threads that a jump would lose.
    #[inline(always)]
    pub(super) fn may_skip(&self, state: u32, is_resumed: bool) -> bool {
        state & mark::IDLE != 0 && (!is_resumed || self.key(state).failed.is_empty())
    }

    /// Moves an idle scan on to where a match might start. Returns the marks that the scan should
    /// stop at, or `None` if no match is left.
    #[inline(always)]
    pub(super) fn skip_ahead(
        &mut self,
        env: &Env<'_>,
        (skipper, effectiveness): (&mut Skipper<'_>, &mut Effectiveness),
        mode: u32,
        cursor: &mut Cursor,
    ) -> Option<u32> {
        if cursor.at < skipper.known_until {
            return Some(mark::IDLE);
        }
        let Some(prefilter) = effectiveness.admit(skipper.prefilter, env.text, cursor.at) else {
            return Some(0);
        };
        let candidate = effectiveness.find(prefilter, env.text, cursor.at)?;
        skipper.known_until = candidate.needle + 1;
        if candidate.earliest_start > cursor.at {
            let at = candidate.earliest_start;
            *cursor = Cursor { at, state: self.start::<false>(env, mode & !flag::NOT_HERE, at) };
        }
        Some(mark::IDLE)
    }

    /// Scans for the match that `search` asks for, and leaves it in `tracker`. Returns the last
    /// state that was entered, or `None` if there is no match.
    #[inline(always)]
    pub(super) fn search(
        &mut self,
        env: &mut Env<'_>,
        search: &Search,
        Mode(mode): Mode,
        (mut skipper, effectiveness): (Skipper<'_>, &mut Effectiveness),
        tracker: &mut impl Tracker,
    ) -> Option<u32> {
        let end = env.text.len();
        let mut resumed = None;
        if self.is_full || self.overrun.is_some() {
            resumed = self.resume(env, search, mode);
            self.overrun = None;
        }
        let state = resumed.unwrap_or_else(|| self.start::<false>(env, mode, search.start));
        let mut cursor = Cursor { at: search.start, state };
        let mut watched = if resumed.is_some() { mark::IDLE } else { 0 };
        let last_state = loop {
            if self.may_skip(cursor.state, resumed.is_some()) {
                watched = self.skip_ahead(env, (&mut skipper, effectiveness), mode, &mut cursor)?;
                tracker.idle(cursor.at);
            }
            match self.advance::<false, _>(env, &mut cursor, end, watched, tracker) {
                Halt::Dead => break cursor.state,
                Halt::Arrived => break self.peek::<false, _>(env, cursor, tracker),
                _ if self.is_full => {
                    self.clear(&mut [&mut cursor.state, &mut tracker.last().state])
                }
                Halt::Marked | Halt::Full => {}
            }
        };
        let last = tracker.last().found()?;
        if cursor.at - last.at > TOLERATED_OVERRUN || resumed.is_some() {
            self.note_overrun(env, last, cursor.at);
        }
        Some(last_state)
    }

    #[inline]
    fn note_overrun(&mut self, env: &mut Env<'_>, last: LastMatch, stopped_at: usize) {
        match env.automaton.nfa.search_start {
            // Whether those threads fail depends on where the search started.
            SearchStart::InLookbehind => env.rescan(stopped_at - last.at),
            SearchStart::Unused | SearchStart::Used => self.overrun = Some(last),
        }
    }

    /// Makes room, and gives a start state with the threads that failed in the last search, if any.
    /// They also stay on record, moved up to the start of `search`.
    #[inline(never)]
    pub(super) fn resume(&mut self, env: &mut Env<'_>, search: &Search, mode: u32) -> Option<u32> {
        if self.is_full {
            self.clear(&mut []);
        }
        // The threads of that state stand one character after the match.
        let LastMatch { at: end, state } = self.overrun.take()?;
        if search.start == end {
            let start = self.start_with_failed(env, state, mode | flag::FAILED_WAIT, end)?;
            self.overrun = Some(LastMatch { at: end, state });
            return Some(start);
        }
        if search.previous_end > end && env.automaton.nfa.search_start != SearchStart::Unused {
            return None;
        }
        // They catch up over any text that was left to a batch, or to a lexer's other automata.
        let mut cursor = Cursor { at: end + env.text.unit_after(end)?.len, state };
        while cursor.at < search.start {
            let key = self.key(cursor.state);
            if key.threads.is_empty() && key.failed.is_empty() {
                return None;
            }
            if self.is_full {
                self.clear(&mut [&mut cursor.state]);
            }
            self.advance::<false, _>(env, &mut cursor, search.start, 0, &mut ());
        }
        let Cursor { at, state } = Some(cursor).filter(|cursor| cursor.at == search.start)?;
        let start = self.start_with_failed(env, state, mode, at)?;
        self.overrun = Some(LastMatch { at: env.text.unit_start(at - 1), state });
        Some(start)
    }
}

impl Automaton {
    /// Whether a short text has a match, if the table knows it by now. It reads the cache and
    /// nothing more.
    #[inline(always)]
    pub(crate) fn cached_is_match(
        &self,
        cache: &Cache,
        text: &Text<'_>,
        search: &Search,
    ) -> Option<bool> {
        let Cursor { at, state } =
            cache.forward.cached_start(self, text, search.start, Mode::any(search))?;
        Some(cache.forward.cached_is_match(self, state, &text.bytes[at..])?.0)
    }

    /// Likewise the end of the match of an anchored search.
    #[inline(always)]
    pub(crate) fn cached_end(
        &self,
        cache: &Cache,
        text: &Text<'_>,
        search: &Search,
    ) -> Option<Option<usize>> {
        let (dfa, mut last) = (&cache.forward, LastMatch::default());
        let cursor = dfa.cached_start(self, text, search.start, Mode::of(search))?;
        dfa.cached_scan(self, text, cursor, &mut last)?;
        Some(last.found().map(|last| last.at))
    }

    /// Likewise the match in a short text, leaving aside `\K`.
    #[inline(always)]
    pub(crate) fn cached_find(
        &self,
        cache: &Cache,
        text: &Text<'_>,
        search: &Search,
    ) -> Option<Option<Range<usize>>> {
        let (dfa, mut bounds) =
            (&cache.forward, Bounds { idle_at: search.start, last: LastMatch::default() });
        dfa.cached_scan(
            self,
            text,
            dfa.cached_start(self, text, search.start, Mode::of(search))?,
            &mut bounds,
        )?;
        let Some(last) = bounds.last.found() else { return Some(None) };
        let knows_start = search.extent != Extent::Anywhere || last.state & mark::FROM_IDLE != 0;
        knows_start.then_some(Some(bounds.idle_at..last.at))
    }

    /// Whether there is a match. The scan stops at the first sign of one.
    #[inline(always)]
    pub(crate) fn is_match(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        mut skipper: Skipper<'_>,
    ) -> bool {
        let Cache { forward: dfa, looks, effectiveness, .. } = cache;
        let (env, Mode(mode)) = (&mut looks.begin_search(self, text, search), Mode::any(search));
        dfa.overrun = None;
        if dfa.is_full {
            dfa.clear(&mut []);
        }
        let mut cursor =
            Cursor { at: search.start, state: dfa.start::<false>(env, mode, search.start) };
        let mut watched = 0;
        loop {
            if cursor.state & mark::IDLE != 0 {
                match dfa.skip_ahead(env, (&mut skipper, effectiveness), mode, &mut cursor) {
                    Some(marks) => watched = marks,
                    None => return false,
                }
            }
            let watched = watched | mark::MATCH;
            match dfa.advance::<false, _>(env, &mut cursor, text.len(), watched, &mut ()) {
                Halt::Arrived => {
                    return dfa.peek::<false, _>(env, cursor, &mut ()) & mark::MATCH != 0;
                }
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
        search: &Search,
        mode: Mode,
        skipper: Skipper<'_>,
    ) -> Option<Found> {
        let Cache { forward, backward, looks, effectiveness, .. } = cache;
        let env = &mut looks.begin_search(self, text, search);
        let mut bounds = Bounds { idle_at: search.start, last: LastMatch::default() };
        forward.search(env, search, mode, (skipper, effectiveness), &mut bounds)?;
        let start = match search.extent {
            Extent::Anywhere => bounds.start(backward, env)?,
            Extent::AtStart | Extent::ToEnd => search.start,
        };
        Some(Found { range: start..bounds.last.at, state: bounds.last.state })
    }

    /// The earliest start of a match that ends within two characters of the end of the text.
    #[inline(never)]
    pub(crate) fn start_of_final_match(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
    ) -> Option<usize> {
        let env = &mut cache.looks.begin_search(self, text, search);
        let ends =
            std::iter::successors(Some(text.len()), |&at| Some(at - text.unit_before(at)?.len));
        ends.take(3).filter_map(|end| find_start(&mut cache.backward, env, search.start..end)).min()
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
        let env = &mut looks.begin_search(self, text, &Search::from(0));
        let mut cursor =
            Cursor { at: 0, state: dfa.start::<false>(env, flag::SEARCHING | flag::EVERY, 0) };
        loop {
            let halt = dfa.advance::<false, _>(env, &mut cursor, text.len(), mark::MATCH, &mut ());
            let state = match halt {
                Halt::Arrived => dfa.peek::<false, _>(env, cursor, &mut ()),
                _ => cursor.state,
            };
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

impl Bounds {
    /// Where the last match starts. `None` only if the DFA has given up.
    #[inline(always)]
    pub(super) fn start(
        &self,
        backward: &mut Option<Box<Dfa>>,
        env: &mut Env<'_>,
    ) -> Option<usize> {
        match self.last.state & mark::FROM_IDLE {
            0 => find_start(backward, env, self.idle_at..self.last.at),
            _ => Some(self.idle_at),
        }
    }
}

/// The earliest start within `range` of a match that ends where `range` does.
#[inline(never)]
fn find_start(dfa: &mut Option<Box<Dfa>>, env: &mut Env<'_>, range: Range<usize>) -> Option<usize> {
    let dfa = dfa.get_or_insert_with(|| env.automaton.new_backward_dfa());
    dfa.last_match::<true>(env, flag::EVERY, range.end, range.start, false).0
}
