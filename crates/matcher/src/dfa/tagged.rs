//! Finds a match and its groups in one scan, with the tagged DFA that `registers` describes.
//!
//! Two cases take further scans. A lookaround that holds groups is only tested while the match is
//! sought, and a slot of its own records where; its groups are then found by a scan from there. And
//! where POSIX may prefer another path than the first, the match is found without groups, and is
//! then scanned from right to left through the states of `rank`.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use polyrex_ir::BehindOrder;

use super::find::Tracker;
use super::key::flag;
use super::registers::{self, CLEARED, DIRECT, Pair, SCRATCH};
use super::rows::Rows;
use super::scan::{Cursor, Halt, LastMatch, Visitor};
use super::table::{Dfa, Kind, header, mark};
use super::{Automaton, Cache, Env, Mode};
use crate::nfa::{State, Test};
use crate::prefilter::Skipper;
use crate::{Search, Text, UNSET};

#[derive(Debug)]
pub(super) struct TaggedDfa {
    pub(super) dfa: Dfa,
    registers: Registers,
    /// Slots for the groups and for the lookarounds that hold groups.
    all_slots: Vec<usize>,
}

/// Positions. They are cells so that a visitor can be copied into the processor's registers.
#[derive(Debug)]
struct Registers {
    direct: [Cell<usize>; DIRECT],
    others: RefCell<Vec<usize>>,
    /// Holds the values that are being copied.
    moving: RefCell<Vec<usize>>,
}

impl Registers {
    #[inline(always)]
    fn get(&self, register: u16) -> usize {
        match self.direct.get(usize::from(register)) {
            Some(value) => value.get(),
            None if register == CLEARED => UNSET,
            None => self.others.borrow().get(usize::from(register)).copied().unwrap_or(UNSET),
        }
    }

    /// Makes all of `copies` at once.
    #[inline(never)]
    fn copy(&self, copies: &[u32]) {
        let mut moving = self.moving.borrow_mut();
        moving.clear();
        moving.extend(copies.iter().map(|&copy| self.get(Pair::from(copy).1)));
        let mut others = self.others.borrow_mut();
        for (&copy, &value) in copies.iter().zip(&*moving) {
            let to = usize::from(Pair::from(copy).0);
            if let Some(register) = self.direct.get(to) {
                register.set(value);
                continue;
            }
            if others.len() <= to {
                others.resize(to + 1, UNSET);
            }
            others[to] = value;
        }
    }

    /// Writes the slots that the last match of `state` has set, and leaves the others alone.
    #[inline(never)]
    fn read(&self, dfa: &Dfa, state: u32, slots: &mut [usize]) {
        for &pair in registers::decode(dfa.key(state).maps).next().unwrap_or_default() {
            let Pair(slot, register) = pair.into();
            slots[usize::from(slot)] = self.get(register);
        }
    }

    /// Writes every slot of the match over `range` that ended in `state`, if the state lists them.
    #[inline(always)]
    fn read_listed(
        &self,
        dfa: &Dfa,
        state: u32,
        range: Range<usize>,
        slots: &mut [usize],
    ) -> Option<()> {
        let registers = dfa.slot_registers(state)?;
        self.direct[usize::from(SCRATCH)].set(UNSET);
        for (slot, &register) in slots.iter_mut().zip(registers) {
            *slot = self.direct[usize::from(register)].get();
        }
        set_span(range, slots);
        Some(())
    }
}

#[derive(Clone, Copy)]
struct Store<'a> {
    registers: &'a Registers,
    last: LastMatch,
}

impl Visitor for Store<'_> {
    const ACTS_ON: u32 = mark::ACTION;

    #[inline(always)]
    fn enter(&mut self, table: Rows<'_>, from: usize, to: usize, state: u32) {
        self.registers.direct[table.header(state, header::REGISTER) % DIRECT].set(from);
        self.last.enter(table, from, to, state);
    }

    #[inline(always)]
    fn act(&mut self, dfa: &Dfa, state: u32) {
        self.registers.copy(dfa.key(state).copies);
    }
}

impl Tracker for Store<'_> {
    #[inline(always)]
    fn last(&mut self) -> &mut LastMatch {
        &mut self.last
    }
}

impl TaggedDfa {
    /// Scans from `cursor` to `limit`, or until the state is dead, and writes the slots of the last
    /// match. Returns where the scan stopped.
    fn scan<const BACKWARD: bool>(
        &mut self,
        env: &mut Env<'_>,
        mut cursor: Cursor,
        limit: usize,
        slots: &mut [usize],
    ) -> usize {
        let TaggedDfa { dfa, registers, .. } = self;
        let store = &mut Store { registers, last: LastMatch::default() };
        let state = loop {
            if dfa.is_full {
                dfa.clear(&mut [&mut cursor.state]);
            }
            match dfa.advance::<BACKWARD, _>(env, &mut cursor, limit, 0, store) {
                Halt::Dead => break cursor.state,
                Halt::Arrived => break dfa.peek::<BACKWARD, _>(env, cursor, store),
                Halt::Marked | Halt::Full => {}
            }
        };
        if !env.gave_up() {
            registers.read(dfa, state, slots);
        }
        cursor.at
    }

    /// Finds the groups of the match that ends in `state`, and then of each lookaround that it passed.
    #[inline(never)]
    fn read_with_lookarounds(&mut self, env: &mut Env<'_>, state: u32, slots: &mut [usize]) {
        let nfa = &env.automaton.nfa;
        let mut all = std::mem::take(&mut self.all_slots);
        all.clear();
        all.resize(nfa.slots + nfa.capturing_looks.len(), UNSET);
        self.registers.read(&self.dfa, state, &mut all);
        for look in &nfa.capturing_looks {
            let (at @ ..UNSET, Test::Lookaround(body)) =
                (all[look.slot], &nfa.tests[look.test as usize])
            else {
                continue;
            };
            // A lookahead takes its first match, and a lookbehind its first path that ends here.
            let (mode, from, limit) = match look.behind {
                None => (0, Some(at), env.text.len()),
                Some(order) => {
                    let start =
                        env.start_of_lookbehind(look.test, at, order == BehindOrder::Nearest);
                    (flag::EVERY, start, at)
                }
            };
            let Some(from) = from else { break };
            let cursor =
                Cursor { at: from, state: self.dfa.start_from(env, body.entry, mode, from) };
            let stopped_at = self.scan::<false>(env, cursor, limit, &mut all);
            env.rescan(stopped_at - from);
        }
        slots.copy_from_slice(&all[..slots.len()]);
        self.all_slots = all;
    }
}

impl Automaton {
    /// Whether `search` has a match. The groups of its first path go to `slots`.
    #[inline(always)]
    pub(crate) fn captures(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        skipper: Skipper<'_>,
        slots: &mut [usize],
    ) -> bool {
        let Cache { tagged, looks, effectiveness, .. } = cache;
        let tagged = tagged.get_or_insert_with(|| self.new_tagged_dfa(Kind::Tagged));
        let env = &mut looks.begin_search(self, text, search);
        let mut store = Store { registers: &tagged.registers, last: LastMatch::default() };
        let state =
            tagged.dfa.search(env, search, Mode::of(search), (skipper, effectiveness), &mut store);
        let (Some(state), end, false) = (state, store.last.at, env.gave_up()) else { return false };
        if tagged.registers.read_listed(&tagged.dfa, state, search.start..end, slots).is_none() {
            tagged.read_with_lookarounds(env, state, slots);
            complete(search.start..end, slots);
        }
        true
    }

    /// As [`Automaton::captures`] for a short text, if the table knows it by now.
    #[inline(always)]
    pub(crate) fn cached_captures(
        &self,
        cache: &Cache,
        text: &Text<'_>,
        search: &Search,
        slots: &mut [usize],
    ) -> Option<bool> {
        let TaggedDfa { dfa, registers, .. } =
            cache.tagged.as_deref().filter(|_| self.nfa.capturing_looks.is_empty())?;
        let mut store = Store { registers, last: LastMatch::default() };
        let state = dfa.cached_scan(
            self,
            text,
            dfa.cached_start(self, text, search.start, Mode::of(search))?,
            &mut store,
        )?;
        let Some(last) = store.last.found() else { return Some(false) };
        registers.read_listed(dfa, state, search.start..last.at, slots).map(|()| true)
    }

    /// Writes to `slots` the groups that POSIX prefers over `range`. The NFA must have been compiled
    /// with [`Tagging::Structure`](crate::nfa::Tagging::Structure).
    pub(crate) fn posix_groups(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        range: Range<usize>,
        slots: &mut [usize],
    ) {
        let tagged = cache.tagged.get_or_insert_with(|| self.new_tagged_dfa(Kind::Ranked));
        let env = &mut cache.looks.begin_search(self, text, search);
        let state = tagged.dfa.start::<true>(env, flag::EVERY, range.end);
        slots.fill(UNSET);
        tagged.scan::<true>(env, Cursor { at: range.end, state }, range.start, slots);
        complete(range, slots);
    }

    #[cold]
    fn new_tagged_dfa(&self, kind: Kind) -> Box<TaggedDfa> {
        let graph = &self.nfa.graph;
        let accept = (0..).find(|&id| matches!(graph.state(id), State::Accept(_)));
        let entries = if kind == Kind::Ranked { accept.as_slice() } else { &self.nfa.entries };
        let direct = [const { Cell::new(0) }; DIRECT];
        Box::new(TaggedDfa {
            dfa: Dfa::new(self, graph.clone(), entries, kind, self.eighths(3)),
            registers: Registers { direct, others: RefCell::default(), moving: RefCell::default() },
            all_slots: Vec::new(),
        })
    }
}

/// Sets the slots of the match itself. An anchored scan sets the first only at `\K`.
#[inline(always)]
fn set_span(range: Range<usize>, slots: &mut [usize]) {
    slots[0] = if slots[0] == UNSET { range.start } else { slots[0] };
    slots[1] = range.end;
}

/// Also unsets the start of each group whose end an iteration has cleared.
fn complete(range: Range<usize>, slots: &mut [usize]) {
    set_span(range, slots);
    let groups = slots.as_chunks_mut::<2>().0.iter_mut();
    groups.filter(|[_, end]| *end == UNSET).for_each(|[start, _]| *start = UNSET);
}
