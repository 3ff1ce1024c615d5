//! Finds the groups of a match with a tagged DFA.
//!
//! A tagged state records, for each of its threads, which thread of the previous state it came from
//! and which tags it passed. A scan logs the states where that says anything. From the match, the log
//! is then read backwards along the one winning path, and the first value met for each slot is the
//! last that it was given. Nothing is copied for the threads that lose.
//!
//! Where POSIX may prefer another path than the first, the directions are swapped: the scan goes from
//! right to left through the states of [`rank`](super::rank), and the walk from left to right.
//!
//! A long match is scanned in chunks. Only the state at the start of each is kept, and a chunk is
//! scanned again when the walk back reaches it, so that memory does not grow with the match.

use std::ops::Range;

use polyrex_ir::BehindOrder;

use super::key::{backlinks, flag};
use super::scan::{Cursor, Halt, LastMatch, Visitor};
use super::table::{Dfa, mark};
use super::{Automaton, Cache, Env, Mode};
use crate::nfa::{State, StateId, Test};
use crate::{Search, Text, UNSET};

/// The most bytes that are logged at once. Tests cross chunks with short texts.
const CHUNK: usize = if cfg!(test) { 7 } else { 1 << 16 };
/// A slot that a later iteration cleared. Earlier values must not fill it.
const CLEARED: usize = UNSET - 1;

/// The tagged DFA and its log.
#[derive(Debug)]
pub(super) struct TaggedDfa {
    dfa: Dfa,
    /// Offsets from the start of the chunk, each with the state that the character there led to.
    events: Vec<(i32, u32)>,
    /// Slots for the groups and the lookarounds that hold groups.
    all_slots: Vec<usize>,
}

#[derive(Default)]
struct Log<'a> {
    events: &'a mut [(i32, u32)],
    len: usize,
    base: usize,
    last: LastMatch,
}

impl Visitor for Log<'_> {
    #[inline(always)]
    fn enter(&mut self, from: usize, to: usize, state: u32) {
        // Always writing spares a branch that the text would decide.
        self.events[self.len] = (from.wrapping_sub(self.base) as i32, state);
        self.len += usize::from(state & mark::EVENTFUL != 0);
        self.last.enter(from, to, state);
    }
}

/// The walk back along the winning path.
struct Walk<'a> {
    slots: &'a mut [usize],
    /// The path's thread in the state that the walk has come back to.
    thread: usize,
}

impl Walk<'_> {
    /// Goes back over the step at `at` that led to `state`, through the origin at `origin`.
    #[inline(always)]
    fn step<const BACKWARD: bool>(&mut self, dfa: &Dfa, state: u32, origin: usize, at: usize) {
        let backlinks = &dfa.words[dfa.backlinks_offset(state)..];
        self.thread = backlinks[origin] as usize;
        let mut tag = backlinks[origin + 1] as usize;
        while tag != 0 {
            let slot = &mut self.slots[(backlinks[tag] & !backlinks::CLEARS) as usize];
            if BACKWARD || *slot == UNSET {
                *slot = if backlinks[tag] & backlinks::CLEARS == 0 { at } else { CLEARED };
            }
            tag = backlinks[tag + 1] as usize;
        }
    }

    #[inline(always)]
    fn replay<const BACKWARD: bool>(&mut self, dfa: &Dfa, events: &[(i32, u32)], base: usize) {
        for &(offset, state) in events.iter().rev() {
            self.step::<BACKWARD>(
                dfa,
                state,
                backlinks::THREADS + 2 * self.thread,
                base.wrapping_add_signed(offset as isize),
            );
        }
    }
}

impl TaggedDfa {
    /// Scans up to `limit`, which is at most a chunk away. Returns the number of events.
    #[inline(always)]
    fn log<const BACKWARD: bool>(
        &mut self,
        env: &mut Env<'_>,
        cursor: &mut Cursor,
        limit: usize,
        may_halt: bool,
    ) -> (Halt, usize, LastMatch) {
        if self.events.len() <= limit.abs_diff(cursor.at) {
            self.events.resize(limit.abs_diff(cursor.at) + 1, (0, 0));
        }
        let mut log =
            Log { events: &mut self.events, len: 0, base: cursor.at, last: LastMatch::default() };
        loop {
            let halt = self.dfa.advance::<BACKWARD, _>(env, cursor, limit, 0, &mut log);
            if may_halt || halt != Halt::Full {
                return (halt, log.len, log.last);
            }
        }
    }

    /// Fills the unset slots from the preferred path from `entry` over exactly `range`.
    fn tag_range<const BACKWARD: bool>(
        &mut self,
        env: &mut Env<'_>,
        entry: Option<StateId>,
        range: Range<usize>,
        slots: &mut [usize],
    ) {
        let (from, to) = if BACKWARD { (range.end, range.start) } else { (range.start, range.end) };
        let mode = flag::TAGGED | flag::EVERY;
        if self.dfa.is_full {
            self.dfa.clear(&mut []);
        }
        let state = match entry {
            None => self.dfa.start::<BACKWARD>(env, mode, from),
            Some(entry) => self.dfa.start_from(env, entry, mode, from),
        };
        let mut cursor = Cursor { at: from, state };
        let mut chunks = Vec::new();
        let (base, len) = loop {
            let first = cursor;
            let limit =
                env.text.unit_start(to.clamp(first.at.saturating_sub(CHUNK), first.at + CHUNK));
            let (halt, len, _) = self.log::<BACKWARD>(env, &mut cursor, limit, true);
            if cursor.at == to || halt == Halt::Dead {
                break (first.at, len);
            }
            chunks.push((first.at, cursor.at, self.dfa.key_words(first.state).to_vec()));
            if self.dfa.is_full {
                self.dfa.clear(&mut [&mut cursor.state]);
            }
        };
        let matched = self.dfa.peek::<BACKWARD>(env, cursor);
        if env.looks.gave_up() {
            return;
        }
        debug_assert!(matched & mark::MATCH != 0, "the range is known to match");
        let mut walk = Walk { slots, thread: 0 };
        walk.step::<BACKWARD>(&self.dfa, matched, backlinks::MATCH, to);
        walk.replay::<BACKWARD>(&self.dfa, &self.events[..len], base);
        while let Some((base, limit, key)) = chunks.pop() {
            if self.dfa.is_full {
                self.dfa.clear(&mut []);
            }
            let mut cursor = Cursor { at: base, state: self.dfa.intern(&key) };
            let (_, len, _) = self.log::<BACKWARD>(env, &mut cursor, limit, false);
            if env.looks.gave_up() {
                return;
            }
            walk.replay::<BACKWARD>(&self.dfa, &self.events[..len], base);
        }
    }

    /// Finds the groups of the match and then of each lookaround that it passed.
    #[inline(never)]
    fn tag_with_looks(&mut self, env: &mut Env<'_>, range: Range<usize>, slots: &mut [usize]) {
        let nfa = &env.automaton.nfa;
        let mut all = std::mem::take(&mut self.all_slots);
        all.clear();
        all.resize(slots.len() + nfa.capturing_looks.len(), UNSET);
        self.tag_range::<false>(env, None, range, &mut all);
        for look in &nfa.capturing_looks {
            let (at, Test::Lookaround(lookaround)) =
                (all[look.slot], &nfa.tests[look.test as usize])
            else {
                continue;
            };
            let range = match look.behind {
                _ if at == UNSET => None,
                None => match look.fixed_len {
                    Some(len) => {
                        (0..len).try_fold(at, |at, _| Some(at + env.text.unit_after(at)?.len))
                    }
                    None => self.first_end(env, lookaround.entry, at),
                }
                .map(|end| at..end),
                Some(order) => {
                    let nearest = order == BehindOrder::Nearest;
                    env.looks
                        .start_of_lookbehind(env.automaton, env.text, look.test, at, nearest)
                        .map(|start| start..at)
                }
            };
            if let Some(range) = range {
                self.tag_range::<false>(env, Some(lookaround.entry), range, &mut all);
            }
        }
        slots.copy_from_slice(&all[..slots.len()]);
        self.all_slots = all;
    }

    /// Where the preferred path from `entry` at `at` ends.
    fn first_end(&mut self, env: &mut Env<'_>, entry: StateId, at: usize) -> Option<usize> {
        let state = self.dfa.start_from(env, entry, 0, at);
        self.dfa.last_match_from::<false>(env, Cursor { at, state }, env.text.len(), false).0
    }
}

impl Automaton {
    /// Writes to `slots` the groups of the first path over `range`.
    pub(crate) fn groups(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        range: Range<usize>,
        slots: &mut [usize],
    ) {
        let tagged = cache.tagged.get_or_insert_with(|| self.new_tagged_dfa(false));
        let env = &mut Env { automaton: self, text, looks: &mut cache.looks };
        if self.nfa.capturing_looks.is_empty() {
            slots.fill(UNSET);
            tagged.tag_range::<false>(env, None, range.clone(), slots);
        } else {
            tagged.tag_with_looks(env, range.clone(), slots);
        }
        self.complete(range, slots);
    }

    /// Writes to `slots` the groups that POSIX prefers over `range`. The NFA must have been compiled
    /// with [`Tagging::Structure`](crate::nfa::Tagging::Structure).
    pub(crate) fn longest_groups(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        range: Range<usize>,
        slots: &mut [usize],
    ) {
        let tagged = cache.tagged.get_or_insert_with(|| self.new_tagged_dfa(true));
        let env = &mut Env { automaton: self, text, looks: &mut cache.looks };
        slots.fill(UNSET);
        tagged.tag_range::<true>(env, None, range.clone(), slots);
        self.complete(range, slots);
    }

    /// Finds a match that starts at the start of `search`, and its groups, in a single scan.
    /// Returns `None` if that cannot be done, and otherwise whether there is one.
    #[inline(always)]
    pub(crate) fn anchored_groups(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: Search,
        slots: &mut [usize],
    ) -> Option<bool> {
        if text.len() - search.start > CHUNK || !self.nfa.capturing_looks.is_empty() {
            return None;
        }
        let tagged = cache.tagged.get_or_insert_with(|| self.new_tagged_dfa(false));
        cache.looks.begin_search(self, search.previous_end);
        let env = &mut Env { automaton: self, text, looks: &mut cache.looks };
        if tagged.dfa.is_full {
            tagged.dfa.clear(&mut []);
        }
        let state = tagged.dfa.start::<false>(env, Mode::of(search).0 | flag::TAGGED, search.start);
        let mut cursor = Cursor { at: search.start, state };
        let (halt, mut len, mut last) = tagged.log::<false>(env, &mut cursor, text.len(), true);
        match halt {
            Halt::Arrived => {
                last.enter(text.len(), text.len(), tagged.dfa.peek::<false>(env, cursor))
            }
            Halt::Dead => {}
            Halt::Full | Halt::Marked => return None,
        }
        if last.state == 0 || env.looks.gave_up() {
            return Some(false);
        }
        while len > 0 && search.start + tagged.events[len - 1].0 as usize >= last.at {
            len -= 1;
        }
        slots.fill(UNSET);
        let mut walk = Walk { slots, thread: 0 };
        walk.step::<false>(&tagged.dfa, last.state, backlinks::MATCH, last.at);
        walk.replay::<false>(&tagged.dfa, &tagged.events[..len], search.start);
        self.complete(search.start..last.at, slots);
        Some(true)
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
    fn new_tagged_dfa(&self, backward: bool) -> Box<TaggedDfa> {
        let graph = &self.nfa.graph;
        let accept = (0..).find(|&id| matches!(graph.state(id), State::Accept(_)));
        let entries = if backward { accept.as_slice() } else { &self.nfa.entries };
        let dfa = Dfa::new(self, graph.clone(), entries, backward, self.limits.cache / 4);
        Box::new(TaggedDfa { dfa, events: Vec::new(), all_slots: Vec::new() })
    }
}
