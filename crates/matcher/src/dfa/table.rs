//! The states that have been built, and the transitions between them.
//!
//! A state's id is the offset of its row in the table, so a transition is one load. Rows
//! are placed so that the low bits of the id are the state's marks.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::accel::Accel;
use super::key::{Key, SEGMENT_END, flag};
use super::registers;
use super::rows::{ENTRY, Rows, row};
use super::scan::{Cursor, LastMatch};
use super::step::Step;
use super::{Automaton, Env, Mode};
use crate::Text;
use crate::nfa::{Graph, StateId};
use crate::tuning::STATES_BEFORE_RENUMBERING;

/// The bits of a table entry.
pub(super) mod mark {
    /// A match ended before the character that led here.
    pub const MATCH: u32 = 1 << 2;
    /// In a search: no thread is running, so no match starts before this position.
    pub const IDLE: u32 = 1 << 3;
    /// The match starts where the search was last idle.
    pub const FROM_IDLE: u32 = 1 << 4;
    /// Entering the state copies registers, or completes a match of a batch.
    pub const ACTION: u32 = 1 << 5;
    /// Rows start at a multiple of this many bytes, plus their marks.
    pub const ALIGNMENT: usize = 1 << 6;

    /// No further match can come after this state.
    pub const DEAD: u32 = 1 << 29;
    /// The state leads to itself, and may do so for long.
    pub const ACCEL: u32 = 1 << 30;
    /// The rest is not a state but an index into the branches, or the entry is `UNKNOWN`.
    pub const BRANCH: u32 = 1 << 31;
    /// The transition has not been worked out.
    pub const UNKNOWN: u32 = u32::MAX;
    /// What a scan cannot simply pass.
    pub const SPECIAL: u32 = DEAD | ACCEL | BRANCH;
}

/// What a DFA's states hold, and which way it scans.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Forward,
    /// Over a reversed graph.
    Backward,
    /// Forward, with registers for the groups.
    Tagged,
    /// Backward, with registers, and with the paths ranked as POSIX prefers them.
    Ranked,
}

impl Kind {
    pub(super) fn is_backward(self) -> bool {
        matches!(self, Kind::Backward | Kind::Ranked)
    }
}

/// The words before a state's row, by their distance from it.
pub(super) mod header {
    /// The index of its key.
    pub const KEY: usize = 1;
    /// The index of its means of acceleration, if that is within bounds.
    pub const ACCEL: usize = 2;
    /// The register that entering it stores to.
    pub const REGISTER: usize = 3;
    /// Where the registers of its match's slots are listed, if that is within bounds.
    pub const SLOTS: usize = 4;
    pub const LEN: usize = 4;
}

/// A DFA over one graph, in one direction.
#[derive(Debug)]
pub(super) struct Dfa {
    pub(super) table: Vec<u32>,
    /// The start states by context, for each mode that has been used.
    starts: Vec<u32>,
    /// Where each mode's start states begin in `starts`.
    start_offsets: [u32; flag::MODES],
    /// The rarer start states.
    other_starts: FxHashMap<StartKey, Option<u32>>,
    /// The one of those that was last asked for.
    last_other_start: Option<(StartKey, Option<u32>)>,
    /// The keys of all states, end to end.
    words: Vec<u32>,
    keys: Vec<Range<u32>>,
    /// For the dead states of a tagged DFA, the register of each slot, end to end.
    slot_registers: Vec<u8>,
    /// The number of those slots, or 0 where they are not listed.
    slots: usize,
    ids: HashTable<u32>,
    branches: Vec<Branch>,
    pub(super) accels: Vec<Accel>,
    graph: Arc<Graph>,
    entries: SmallVec<[StateId; 1]>,
    pub(super) kind: Kind,
    pub(super) classes: usize,
    /// The bytes that it may take.
    room: usize,
    pub(super) is_full: bool,
    /// Whether a tagged DFA has grown so large that it keeps its registers in canonical order.
    renumbers: bool,
    /// The last match, if the scan ran on for long after it. Its threads are known to fail.
    pub(super) overrun: Option<LastMatch>,
    /// The short tests that have been looked up since a transition was last built.
    pub(super) lookups: Cell<u32>,
}

/// What a start state is made from, its flags, and the class behind it.
type StartKey = (u32, u32, usize);

/// A transition that depends on a test.
#[derive(Clone, Copy, Debug)]
struct Branch {
    test: u32,
    /// The entries for false and for true.
    next: [u32; 2],
}

/// What a branch costs, in bytes scanned.
const BRANCH_COST: usize = 4;
/// The entries of a new row that are filled in the time of one step.
const ENTRIES_PER_STEP: usize = 16;
/// What the hash table keeps for a start state.
const BYTES_PER_START: usize = 32;
/// An offset into the start states at which there is nothing.
const NO_STARTS: u32 = u32::MAX / 2;

impl Dfa {
    pub(super) fn new(
        automaton: &Automaton,
        graph: Arc<Graph>,
        entries: &[StateId],
        kind: Kind,
        room: usize,
    ) -> Dfa {
        Dfa {
            table: Vec::new(),
            starts: Vec::new(),
            start_offsets: [NO_STARTS; flag::MODES],
            other_starts: FxHashMap::default(),
            last_other_start: None,
            words: Vec::new(),
            keys: Vec::new(),
            slot_registers: Vec::new(),
            slots: if kind == Kind::Tagged && automaton.nfa.capturing_looks.is_empty() {
                automaton.nfa.slots
            } else {
                0
            },
            ids: HashTable::new(),
            branches: Vec::new(),
            accels: Vec::new(),
            graph,
            entries: entries.into(),
            kind,
            classes: automaton.alphabet.len(),
            // Ids must stay below the special marks.
            room: room.min(mark::DEAD as usize / 2),
            is_full: false,
            renumbers: false,
            overrun: None,
            lookups: Cell::new(0),
        }
    }

    /// The table, once it has a state. Its last column is for bytes that are no character alone.
    #[inline(always)]
    pub(super) fn rows(&self) -> Rows<'_> {
        Rows::new(&self.table, self.classes)
    }

    /// The register of each slot of the match that ended in `state`, where that is listed.
    #[inline(always)]
    pub(super) fn slot_registers(&self, state: u32) -> Option<&[u8]> {
        self.slot_registers
            .get(self.table[row(state) - header::SLOTS] as usize..)?
            .get(..self.slots)
    }

    #[inline]
    pub(super) fn key_words(&self, state: u32) -> &[u32] {
        let key = &self.keys[self.table[row(state) - header::KEY] as usize];
        &self.words[key.start as usize..key.end as usize]
    }

    #[inline(always)]
    pub(super) fn key(&self, state: u32) -> Key<'_> {
        Key::decode(self.key_words(state))
    }

    /// The state in which a scan in `mode` starts at `at`.
    #[inline(always)]
    pub(super) fn start<const BACKWARD: bool>(
        &mut self,
        env: &Env<'_>,
        mode: u32,
        at: usize,
    ) -> u32 {
        let class = env.automaton.class_behind::<BACKWARD>(env.text, at);
        self.known_start(mode, class).unwrap_or_else(|| self.new_start(env.automaton, mode, class))
    }

    #[inline(always)]
    pub(super) fn known_start(&self, mode: u32, class: usize) -> Option<u32> {
        let offset = self.start_offsets[mode as usize % flag::MODES] as usize;
        self.starts.get(offset + class).copied().filter(|&state| state != mark::UNKNOWN)
    }

    /// Where a forward scan in `mode` starts at `at`, if that state has been built.
    #[inline(always)]
    pub(super) fn cached_start(
        &self,
        automaton: &Automaton,
        text: &Text<'_>,
        at: usize,
        Mode(mode): Mode,
    ) -> Option<Cursor> {
        Some(Cursor {
            at,
            state: self.known_start(mode, automaton.class_behind::<false>(text, at))?,
        })
    }

    #[cold]
    fn new_start(&mut self, automaton: &Automaton, mode: u32, class: usize) -> u32 {
        let entries = self.entries.clone();
        let state = self.start_with(automaton, &entries, mode, class, &[]);
        if self.start_offsets[mode as usize] == NO_STARTS {
            self.start_offsets[mode as usize] = self.starts.len() as u32;
            self.starts.resize(self.starts.len() + self.classes, mark::UNKNOWN);
        }
        self.starts[self.start_offsets[mode as usize] as usize + class] = state;
        state
    }

    /// A start state at `entries`, after a character of `class`.
    fn start_with(
        &mut self,
        automaton: &Automaton,
        entries: &[StateId],
        flags: u32,
        class: usize,
        failed: &[StateId],
    ) -> u32 {
        let context = automaton.contexts[usize::from(self.kind.is_backward())][class].into();
        let mut threads: Vec<StateId> = Vec::new();
        let mut key = Key { flags, context, failed, ..Key::default() };
        if !key.has(flag::SEARCHING) {
            threads.extend(entries.iter().flat_map(|&entry| [entry, SEGMENT_END]));
            key.threads = &threads[..threads.len().saturating_sub(1)];
            key.flags |= if self.kind == Kind::Tagged { 0 } else { flag::OLDEST_ALIVE };
        }
        let mut words = Vec::new();
        key.encode(&mut words);
        self.intern(&words)
    }

    /// A start state in which the threads of `after_match` are failed, or `None` if it has none.
    #[inline]
    pub(super) fn start_with_failed(
        &mut self,
        env: &Env<'_>,
        after_match: u32,
        flags: u32,
        at: usize,
    ) -> Option<u32> {
        let class = env.automaton.class_behind::<false>(env.text, at);
        let wanted = (after_match, flags, class);
        if self.last_other_start.is_none_or(|last| last.0 != wanted) {
            let known = self.other_starts.get(&wanted).copied();
            self.last_other_start =
                Some((wanted, known.unwrap_or_else(|| self.new_start_with_failed(env, wanted))));
        }
        self.last_other_start?.1
    }

    #[cold]
    fn new_start_with_failed(
        &mut self,
        env: &Env<'_>,
        (after_match, flags, class): StartKey,
    ) -> Option<u32> {
        let key = self.key(after_match);
        let mut failed: Vec<StateId> = [key.failed, key.threads].concat();
        failed.retain(|&thread| thread != SEGMENT_END);
        failed.sort_unstable();
        let entries = self.entries.clone();
        let state = (!failed.is_empty())
            .then(|| self.start_with(env.automaton, &entries, flags, class, &failed));
        self.other_starts.insert((after_match, flags, class), state);
        state
    }

    /// The state in which a forward scan from `entry`, rather than the usual ones, starts at `at`.
    pub(super) fn start_from(
        &mut self,
        env: &Env<'_>,
        entry: StateId,
        mode: u32,
        at: usize,
    ) -> u32 {
        // The mark keeps the ids of NFA states apart from those of DFA states.
        let (origin, class) =
            (entry | mark::BRANCH, env.automaton.class_behind::<false>(env.text, at));
        self.other_starts.get(&(origin, mode, class)).copied().flatten().unwrap_or_else(|| {
            let state = self.start_with(env.automaton, &[entry], mode, class, &[]);
            self.other_starts.insert((origin, mode, class), Some(state));
            state
        })
    }

    /// The id of the state with this key, which is made if it is new.
    pub(super) fn intern(&mut self, words: &[u32]) -> u32 {
        let hash = FxBuildHasher.hash_one(words);
        if let Some(&state) = self.ids.find(hash, |&state| self.key_words(state) == words) {
            return state;
        }
        let key = Key::decode(words);
        let is_idle = key.has(flag::SEARCHING) && key.threads.is_empty();
        let marks = if key.matched.is_empty() { 0 } else { mark::MATCH }
            | if is_idle { mark::IDLE } else { 0 }
            | if key.has_action() { mark::ACTION } else { 0 }
            | if key.has(flag::OLDEST_MATCHED) { mark::FROM_IDLE } else { 0 };
        let earliest = ENTRY * (self.table.len() + header::LEN);
        let state = (earliest + (marks as usize).wrapping_sub(earliest) % mark::ALIGNMENT) as u32;
        let row = row(state);
        let span = self.words.len() as u32..(self.words.len() + words.len()) as u32;
        self.table.resize(row + self.classes + 1, mark::UNKNOWN);
        self.table[row - header::KEY] = self.keys.len() as u32;
        self.table[row - header::REGISTER] = key.register;
        if self.slots > 0
            && key.is_dead()
            && let Some(registers) = registers::by_slot(key.maps, self.slots)
        {
            self.table[row - header::SLOTS] = self.slot_registers.len() as u32;
            self.slot_registers.extend(registers);
        }
        self.keys.push(span);
        self.words.extend_from_slice(words);
        let mut ids = std::mem::take(&mut self.ids);
        ids.insert_unique(hash, state, |&state| FxBuildHasher.hash_one(self.key_words(state)));
        self.ids = ids;
        self.check_room();
        state
    }

    fn check_room(&mut self) {
        let used = size_of_val(&self.table[..])
            + size_of_val(&self.words[..])
            + size_of_val(&self.keys[..])
            + self.slot_registers.len()
            + size_of_val(&self.branches[..])
            + size_of_val(&self.accels[..])
            + BYTES_PER_START * self.other_starts.len();
        // A vector may hold twice what it uses.
        self.is_full = 2 * used > self.room;
        self.renumbers |= self.is_full || self.keys.len() > STATES_BEFORE_RENUMBERING;
    }

    /// About the bytes that it holds, with a graph that is its alone.
    pub(super) fn memory_usage(&self) -> usize {
        let own_graph =
            if Arc::strong_count(&self.graph) == 1 { &self.graph.states[..] } else { &[] };
        size_of::<Dfa>()
            + size_of::<u32>()
                * (self.table.capacity() + self.starts.capacity() + self.words.capacity())
            + size_of::<Range<u32>>() * self.keys.capacity()
            + self.slot_registers.capacity()
            + size_of::<Branch>() * self.branches.capacity()
            + size_of_val(own_graph)
    }

    /// Drops every state but those in `kept` and the overrun's, which get new ids. An id of 0 stands
    /// for none.
    #[cold]
    pub(super) fn clear(&mut self, kept: &mut [&mut u32]) {
        let overrun = self.overrun.map(|last| (last.at, self.key_words(last.state).to_vec()));
        let keys: Vec<_> =
            kept.iter().map(|id| (**id != 0).then(|| self.key_words(**id).to_vec())).collect();
        self.table.clear();
        self.starts.clear();
        self.start_offsets.fill(NO_STARTS);
        self.other_starts.clear();
        self.words.clear();
        self.keys.clear();
        self.slot_registers.clear();
        self.last_other_start = None;
        self.ids.clear();
        self.branches.clear();
        self.accels.clear();
        for (id, key) in kept.iter_mut().zip(keys) {
            **id = key.map_or(0, |key| self.intern(&key));
        }
        self.overrun = overrun.map(|(at, key)| LastMatch { at, state: self.intern(&key) });
        self.is_full = false;
    }

    /// The entry for `state` and `class` at `at`, with every branch taken and nothing unknown.
    #[inline(never)]
    pub(super) fn resolve(
        &mut self,
        env: &mut Env<'_>,
        state: u32,
        class: usize,
        at: usize,
    ) -> u32 {
        let (mut entry, mut branches) = (self.table[row(state) + class], 0);
        while entry & mark::BRANCH != 0 {
            if entry == mark::UNKNOWN {
                return self.build(env, state, class, at);
            }
            let branch = self.branches[(entry & !mark::BRANCH) as usize];
            entry = branch.next[usize::from(env.holds(branch.test, at))];
            branches += 1;
        }
        env.rescan(BRANCH_COST * branches);
        if env.gave_up() { self.dead_state() } else { entry }
    }

    /// Works out a transition, and files it under the answers that it needed.
    #[cold]
    fn build(&mut self, env: &mut Env<'_>, state: u32, class: usize, at: usize) -> u32 {
        let (automaton, mut scratch) = (env.automaton, env.looks.take_scratch());
        self.lookups.set(0);
        let mut answers = Vec::new();
        let mut ask = |test| {
            let outcome = env.holds(test, at);
            answers.push((test, outcome));
            outcome
        };
        self.step(automaton, state, class, &mut ask).run(&mut scratch);
        let covered = if self.kind.is_backward() { env.text.len() } else { at };
        let work = scratch.work.saturating_add(self.classes / ENTRIES_PER_STEP);
        env.looks.budget.build(work, &automaton.limits, covered);
        let entry = match env.gave_up() {
            true => self.dead_state(),
            false => self.file(state, class, &scratch.key, &answers),
        };
        env.looks.return_scratch(scratch);
        entry
    }

    /// An entry that ends any scan.
    #[cold]
    fn dead_state(&mut self) -> u32 {
        let mut words = Vec::new();
        Key::default().encode(&mut words);
        self.intern(&words) | mark::DEAD
    }

    #[inline(never)]
    fn file(&mut self, state: u32, class: usize, next_key: &[u32], answers: &[(u32, bool)]) -> u32 {
        let (mut entry, key) = (self.intern(next_key), Key::decode(next_key));
        if key.is_dead() {
            entry |= mark::DEAD;
        } else if entry == state
            && answers.is_empty()
            && !key.has_action()
            && self.offer_accel(state)
        {
            entry |= mark::ACCEL;
        }
        let mut branch: Option<(usize, bool)> = None;
        for &(test, outcome) in answers {
            let new = self.branches.len() as u32 | mark::BRANCH;
            let slot = self.slot(state, class, branch);
            if *slot == mark::UNKNOWN {
                *slot = new;
            }
            branch = Some(((*slot & !mark::BRANCH) as usize, outcome));
            if *slot == new {
                self.branches.push(Branch { test, next: [mark::UNKNOWN; 2] });
                self.check_room();
            }
        }
        *self.slot(state, class, branch) = entry;
        entry
    }

    fn slot(&mut self, state: u32, class: usize, branch: Option<(usize, bool)>) -> &mut u32 {
        match branch {
            Some((index, outcome)) => &mut self.branches[index].next[usize::from(outcome)],
            None => &mut self.table[row(state) + class],
        }
    }

    pub(super) fn step<'a>(
        &'a self,
        automaton: &'a Automaton,
        state: u32,
        class: usize,
        ask: &'a mut dyn FnMut(u32) -> bool,
    ) -> Step<'a> {
        let (graph, entries, from) = (&*self.graph, &*self.entries, self.key(state));
        Step {
            automaton,
            graph,
            entries,
            kind: self.kind,
            renumbers: self.renumbers,
            from,
            class,
            ask,
        }
    }
}

impl Automaton {
    /// The class of the character that a scan has just passed when it stands at `at`.
    #[inline(always)]
    pub(super) fn class_behind<const BACKWARD: bool>(&self, text: &Text<'_>, at: usize) -> usize {
        match BACKWARD {
            _ if self.nfa.tests.is_empty() => 0,
            true => self.alphabet.read::<false>(text, at).0,
            false => self.alphabet.read::<true>(text, at).0,
        }
    }
}
