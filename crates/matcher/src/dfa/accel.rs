//! State acceleration, as in Hyperscan and `regex-automata`: vector search through a state that
//! leads to itself, such as that of `[^"]*`.
//!
//! A table step takes a few cycles a character whatever the text, while a vector search costs as
//! much as a dozen steps to start. So each looping state keeps score, and stops skipping if its runs
//! turn out to be short.

use std::cell::Cell;

use super::Env;
use super::rows::row;
use super::table::{Dfa, header, mark};
use crate::Text;
use crate::prefilter::{ByteFinder, ByteSet};
use crate::tuning::{LEAST_TEXT_TO_ACCELERATE, count_work};

/// The bytes that a table would have passed in the time that it takes to start a search.
const START_COST: i32 = 8;
/// Bounds the score, so that a state whose runs have turned short soon stops.
const MOST_SAVED: i32 = 4096;
/// Finding the bytes that leave a state takes a step for each class. That is done only for this many
/// states, and with up to this many classes.
const MOST_STATES: usize = 128;
const MOST_CLASSES: usize = 512;

/// How one state is skipped through.
#[derive(Debug)]
pub(super) struct Accel {
    /// Finds a byte that may leave the state: in text known to be valid, and in any other.
    exits: Option<[ByteFinder; 2]>,
    /// The bytes saved so far.
    saved: Cell<i32>,
}

impl Dfa {
    /// Whether the transitions from `state` to itself should be marked for acceleration.
    pub(super) fn offer_accel(&mut self, state: u32) -> bool {
        let has_room = self.accels.len() < MOST_STATES && self.classes <= MOST_CLASSES;
        if self.accel_of(state).is_none() && has_room && !self.kind.is_backward() {
            self.table[row(state) - header::ACCEL] = self.accels.len() as u32;
            self.accels.push(Accel { exits: None, saved: Cell::new(MOST_SAVED / 2) });
        }
        self.accel_of(state).is_some_and(|accel| accel.saved.get() >= 0)
    }

    /// Whether some state has been skipped through, and that has paid.
    pub(super) fn skips_far(&self) -> bool {
        self.accels.iter().any(|accel| accel.saved.get() > MOST_SAVED / 2)
    }

    /// A position from `at` up to `limit` that the scan reaches without leaving `state`.
    #[inline(never)]
    pub(super) fn accelerate(
        &mut self,
        env: &mut Env<'_>,
        state: u32,
        at: usize,
        limit: usize,
    ) -> usize {
        self.cached_accelerate(env.text, state, at, limit).unwrap_or_else(|| {
            self.review_accel(env, state);
            at
        })
    }

    /// The same, or `None` if the state's exits have to be worked out first, or its marks removed.
    #[inline(always)]
    pub(super) fn cached_accelerate(
        &self,
        text: &Text<'_>,
        state: u32,
        at: usize,
        limit: usize,
    ) -> Option<usize> {
        let (Accel { exits, saved }, rest) = (self.accel_of(state)?, &text.bytes[at..limit]);
        let run = match exits {
            _ if saved.get() < 0 => return None,
            Some(exits) => {
                let finder = &exits[usize::from(text.encoding.needs_decoding())];
                finder.find(rest).unwrap_or(rest.len())
            }
            None if rest.len() >= LEAST_TEXT_TO_ACCELERATE => return None,
            None => 0,
        };
        saved.set((saved.get() + run.min(MOST_SAVED as usize) as i32 - START_COST).min(MOST_SAVED));
        count_work(run);
        Some(at + run)
    }

    #[inline(always)]
    fn accel_of(&self, state: u32) -> Option<&Accel> {
        self.accels.get(self.table[row(state) - header::ACCEL] as usize)
    }

    #[cold]
    fn review_accel(&mut self, env: &mut Env<'_>, state: u32) {
        if self.accel_of(state).is_some_and(|accel| accel.saved.get() >= 0) {
            let index = self.table[row(state) - header::ACCEL] as usize;
            self.accels[index].exits = Some(self.exits(env, state));
        } else {
            let row = self.table[row(state)..][..self.classes].iter_mut();
            row.filter(|entry| **entry == state | mark::ACCEL).for_each(|entry| *entry = state);
        }
    }

    #[cold]
    fn exits(&self, env: &mut Env<'_>, state: u32) -> [ByteFinder; 2] {
        let (automaton, mut scratch) = (env.automaton, env.looks.take_scratch());
        let alphabet = &automaton.alphabet;
        let mut loops_on = |class| {
            let mut needs_test = false;
            let mut ask = |_| std::mem::replace(&mut needs_test, true);
            self.step(automaton, state, class, &mut ask).run(&mut scratch);
            !needs_test && scratch.key == self.key_words(state)
        };
        let loops: Vec<bool> = (0..=alphabet.invalid_class()).map(&mut loops_on).collect();
        env.looks.return_scratch(scratch);
        let ascii: ByteSet = (0..0x80)
            .filter(|&byte| !loops[usize::from(alphabet.low[usize::from(byte)])])
            .collect();
        let loops_beyond_ascii = alphabet.all_beyond_ascii(|class| loops[class]);
        [true, loops[alphabet.invalid_class()]].map(|loops_on_invalid| {
            ByteFinder::new(ascii, !(loops_beyond_ascii && loops_on_invalid))
        })
    }
}
