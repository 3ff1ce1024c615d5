//! Finds the groups of a match with a traced DFA.
//!
//! A traced state records, for each of its threads, which thread of the previous state it came from
//! and which tags it passed. A scan logs the states where that says anything. From the match, the log
//! is then read backwards along the one winning path, and the first value met for each slot is the
//! last that it was given. Nothing is copied for the threads that lose.
//!
//! A long match is scanned in chunks. Only the state at the start of each is kept, and a chunk is
//! scanned again when the walk back reaches it, so that memory does not grow with the match.

use std::ops::Range;

use polyrex_ir::BehindOrder;

use super::key::{flag, trace};
use super::scan::{Cursor, Halt, LastMatch, Visitor};
use super::table::{Dfa, mark};
use super::{Automaton, Cache, Env, Mode};
use crate::nfa::{StateId, Test};
use crate::{Search, Text, UNSET};

/// The most bytes that are logged at once. Tests cross chunks with short texts.
const CHUNK: usize = if cfg!(test) { 7 } else { 1 << 16 };
/// A slot that a later iteration cleared. Earlier values must not fill it.
const CLEARED: usize = UNSET - 1;

/// A match whose groups have been written.
pub(crate) struct Traced {
    pub(crate) range: Range<usize>,
    /// Whether its path met another, which POSIX might prefer.
    pub(crate) paths_met: bool,
}

/// The traced DFA and its log.
#[derive(Debug)]
pub(super) struct Recorder {
    dfa: Dfa,
    /// Offsets from the start of the chunk, each with the state that the character there led to.
    events: Vec<(u32, u32)>,
    /// Slots for the groups and the lookarounds that hold groups.
    all_slots: Vec<usize>,
}

#[derive(Default)]
struct Log<'a> {
    events: &'a mut [(u32, u32)],
    len: usize,
    base: usize,
    last: LastMatch,
}

impl Visitor for Log<'_> {
    #[inline(always)]
    fn enter(&mut self, from: usize, to: usize, state: u32) {
        // Always writing spares a branch that the text would decide.
        self.events[self.len] = ((from - self.base) as u32, state);
        self.len += usize::from(state & mark::EVENTFUL != 0);
        self.last.enter(from, to, state);
    }
}

/// The walk back along the winning path.
struct Walk<'a> {
    slots: &'a mut [usize],
    /// The path's thread in the state that the walk has come back to.
    thread: usize,
    paths_met: u32,
}

impl Walk<'_> {
    /// Goes back over the step at `at` that led to `state`, through the origin at `origin`.
    #[inline(always)]
    fn step(&mut self, dfa: &Dfa, state: u32, origin: usize, at: usize) {
        let trace = &dfa.words[dfa.trace_offset(state)..];
        self.paths_met |= trace[trace::PATHS_MET];
        self.thread = trace[origin] as usize;
        let mut tag = trace[origin + 1] as usize;
        while tag != 0 {
            let slot = &mut self.slots[(trace[tag] & !trace::CLEARS) as usize];
            if *slot == UNSET {
                *slot = if trace[tag] & trace::CLEARS == 0 { at } else { CLEARED };
            }
            tag = trace[tag + 1] as usize;
        }
    }

    #[inline(always)]
    fn replay(&mut self, dfa: &Dfa, events: &[(u32, u32)], base: usize) {
        for &(offset, state) in events.iter().rev() {
            self.step(dfa, state, trace::THREADS + 2 * self.thread, base + offset as usize);
        }
    }
}

impl Recorder {
    /// Scans up to `limit`, which is at most a chunk away. Returns the number of events.
    #[inline(always)]
    fn log(
        &mut self,
        env: &mut Env<'_>,
        cursor: &mut Cursor,
        limit: usize,
        may_halt: bool,
    ) -> (Halt, usize, LastMatch) {
        if self.events.len() <= limit - cursor.at {
            self.events.resize(limit - cursor.at + 1, (0, 0));
        }
        let mut log =
            Log { events: &mut self.events, len: 0, base: cursor.at, last: LastMatch::default() };
        loop {
            let halt = self.dfa.advance::<false, _>(env, cursor, limit, 0, &mut log);
            if may_halt || halt != Halt::Full {
                return (halt, log.len, log.last);
            }
        }
    }

    /// Fills the unset slots from the preferred path from `entry` over exactly `range`. Returns
    /// whether it met another.
    fn trace_range(
        &mut self,
        env: &mut Env<'_>,
        entry: Option<StateId>,
        range: Range<usize>,
        slots: &mut [usize],
    ) -> bool {
        let mode = flag::TRACED | flag::EVERY;
        if self.dfa.is_full {
            self.dfa.clear(&mut []);
        }
        let state = match entry {
            None => self.dfa.start::<false>(env, mode, range.start),
            Some(entry) => self.dfa.start_with(
                env.automaton,
                &[entry],
                mode,
                env.automaton.class_behind::<false>(env.text, range.start),
                &[],
            ),
        };
        let mut cursor = Cursor { at: range.start, state };
        let mut chunks = Vec::new();
        let (base, len) = loop {
            let first = cursor;
            let limit = env.text.unit_start(range.end.min(first.at + CHUNK));
            let (halt, len, _) = self.log(env, &mut cursor, limit, true);
            if cursor.at == range.end || halt == Halt::Final {
                break (first.at, len);
            }
            chunks.push((first.at..cursor.at, self.dfa.key_words(first.state).to_vec()));
            if self.dfa.is_full {
                self.dfa.clear(&mut [&mut cursor.state]);
            }
        };
        let matched = self.dfa.peek::<false>(env, cursor);
        debug_assert!(matched & mark::MATCH != 0, "the range is known to match");
        let mut walk = Walk { slots, thread: 0, paths_met: 0 };
        walk.step(&self.dfa, matched, trace::MATCH, range.end);
        walk.replay(&self.dfa, &self.events[..len], base);
        while let Some((chunk, key)) = chunks.pop() {
            if self.dfa.is_full {
                self.dfa.clear(&mut []);
            }
            let mut cursor = Cursor { at: chunk.start, state: self.dfa.intern(&key) };
            let (_, len, _) = self.log(env, &mut cursor, chunk.end, false);
            walk.replay(&self.dfa, &self.events[..len], chunk.start);
        }
        walk.paths_met != 0
    }

    /// Finds the groups of the match and then of each lookaround that it passed.
    #[inline(never)]
    fn trace_with_looks(&mut self, env: &mut Env<'_>, range: Range<usize>, slots: &mut [usize]) {
        let nfa = &env.automaton.nfa;
        let mut all = std::mem::take(&mut self.all_slots);
        all.clear();
        all.resize(slots.len() + nfa.capturing_looks.len(), UNSET);
        self.trace_range(env, None, range, &mut all);
        for look in &nfa.capturing_looks {
            let (at, Test::Probe(probe)) = (all[look.slot], &nfa.tests[look.test as usize]) else {
                continue;
            };
            let range = match look.behind {
                _ if at == UNSET => None,
                None => self.first_end(env, probe.entry, at).map(|end| at..end),
                Some(order) => {
                    let nearest = order == BehindOrder::Nearest;
                    env.oracle
                        .start_of_lookbehind(env.automaton, env.text, look.test, at, nearest)
                        .map(|start| start..at)
                }
            };
            if let Some(range) = range {
                self.trace_range(env, Some(probe.entry), range, &mut all);
            }
        }
        slots.copy_from_slice(&all[..slots.len()]);
        self.all_slots = all;
    }

    /// Where the preferred path from `entry` at `at` ends.
    fn first_end(&mut self, env: &mut Env<'_>, entry: StateId, at: usize) -> Option<usize> {
        let state = self.dfa.start_with(
            env.automaton,
            &[entry],
            0,
            env.automaton.class_behind::<false>(env.text, at),
            &[],
        );
        self.dfa.last_match_from::<false>(env, Cursor { at, state }, env.text.len(), false).0
    }
}

impl Automaton {
    /// Writes to `slots` the groups of the match over `range`. Returns whether its path met another.
    pub(crate) fn groups(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        range: Range<usize>,
        slots: &mut [usize],
    ) -> bool {
        let recorder = cache.recorder.get_or_insert_with(|| self.new_recorder());
        let env = &mut Env { automaton: self, text, oracle: &mut cache.oracle };
        let mut paths_met = false;
        if self.nfa.capturing_looks.is_empty() {
            slots.fill(UNSET);
            paths_met = recorder.trace_range(env, None, range.clone(), slots);
        } else {
            recorder.trace_with_looks(env, range.clone(), slots);
        }
        self.complete(range, slots);
        paths_met
    }

    /// Finds a match that starts at the start of `search`, and its groups, in a single scan.
    /// Returns `None` if that cannot be done, and otherwise the match if there is one.
    #[inline(always)]
    pub(crate) fn anchored_groups(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: Search,
        slots: &mut [usize],
    ) -> Option<Option<Traced>> {
        if text.len() - search.start > CHUNK || !self.nfa.capturing_looks.is_empty() {
            return None;
        }
        let recorder = cache.recorder.get_or_insert_with(|| self.new_recorder());
        cache.oracle.begin_search(self, search.previous_end);
        let env = &mut Env { automaton: self, text, oracle: &mut cache.oracle };
        if recorder.dfa.is_full {
            recorder.dfa.clear(&mut []);
        }
        let state =
            recorder.dfa.start::<false>(env, Mode::of(search).0 | flag::TRACED, search.start);
        let mut cursor = Cursor { at: search.start, state };
        let (halt, mut len, mut last) = recorder.log(env, &mut cursor, text.len(), true);
        match halt {
            Halt::Arrived => {
                last.enter(text.len(), text.len(), recorder.dfa.peek::<false>(env, cursor))
            }
            Halt::Final => {}
            Halt::Full | Halt::Marked => return None,
        }
        if last.state == 0 {
            return Some(None);
        }
        while len > 0 && search.start + recorder.events[len - 1].0 as usize >= last.at {
            len -= 1;
        }
        slots.fill(UNSET);
        let mut walk = Walk { slots, thread: 0, paths_met: 0 };
        walk.step(&recorder.dfa, last.state, trace::MATCH, last.at);
        walk.replay(&recorder.dfa, &recorder.events[..len], search.start);
        let traced = Traced { range: search.start..last.at, paths_met: walk.paths_met != 0 };
        self.complete(traced.range.clone(), slots);
        Some(Some(traced))
    }

    #[inline]
    fn complete(&self, range: Range<usize>, slots: &mut [usize]) {
        // Only `\K` sets the first slot.
        slots[0] = if slots[0] == UNSET { range.start } else { slots[0] };
        slots[1] = range.end;
        if self.nfa.wants_longest[0] {
            for group in slots.as_chunks_mut::<2>().0.iter_mut().filter(|group| group[1] == CLEARED)
            {
                *group = [UNSET; 2];
            }
        }
    }

    #[cold]
    fn new_recorder(&self) -> Box<Recorder> {
        let dfa =
            Dfa::new(self, self.nfa.graph.clone(), &self.nfa.entries, false, self.limits.cache / 4);
        Box::new(Recorder { dfa, events: Vec::new(), all_slots: Vec::new() })
    }
}
