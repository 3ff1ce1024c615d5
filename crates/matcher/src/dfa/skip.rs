//! Vector search through a state that leads to itself, as in `[^"]*`.
//!
//! A table step takes a few cycles a character whatever the text, while a vector search costs as
//! much as a dozen steps to start. So each looping state keeps score, and stops skipping if its runs
//! turn out to be short.

use super::Env;
use super::table::{Dfa, mark};
use crate::Encoding;
use crate::prefilter::{ByteFinder, ByteSet};

/// Visits before the bytes that leave the state are worked out, which takes a step for each class.
const WARM_UP: i32 = if cfg!(test) { 0 } else { 24 };
/// The bytes that a table would have passed in the time that it takes to start a search.
const START_COST: i32 = 8;
const MOST_CREDIT: i32 = 4096;

/// How one state is skipped through.
#[derive(Debug)]
pub(super) struct Skip {
    /// Finds a byte that may leave the state: in text known to be valid, and in any other.
    exits: Option<Box<[ByteFinder; 2]>>,
    /// The visits still to wait for, and afterwards the bytes saved so far.
    credit: i32,
}

impl Skip {
    pub(super) fn is_worthwhile(&self) -> bool {
        self.credit >= 0
    }
}

impl Dfa {
    /// A position from `at` up to `limit` that the scan reaches without leaving `state`.
    #[inline(never)]
    pub(super) fn skip(&mut self, env: &mut Env<'_>, state: u32, at: usize, limit: usize) -> usize {
        let index = self.infos[self.info_index(state)].skip;
        let Some(Skip { exits: Some(exits), credit }) =
            index.map(|index| &mut self.skips[index as usize])
        else {
            self.warm_up(env, state);
            return at;
        };
        let rest = &env.text.bytes[at..limit];
        let finder = &exits[usize::from(env.text.encoding == Encoding::Utf8WithErrors)];
        let run = finder.find(rest).unwrap_or(rest.len());
        *credit = (*credit + run.min(MOST_CREDIT as usize) as i32 - START_COST).min(MOST_CREDIT);
        if *credit < 0 {
            let row = &mut self.table[state as usize..][..self.classes];
            row.iter_mut()
                .filter(|entry| **entry == state | mark::LOOPS)
                .for_each(|entry| *entry = state);
        }
        at + run
    }

    #[cold]
    fn warm_up(&mut self, env: &mut Env<'_>, state: u32) {
        let info = self.info_index(state);
        let index = *self.infos[info].skip.get_or_insert_with(|| {
            self.skips.push(Skip { exits: None, credit: WARM_UP + self.classes as i32 });
            self.skips.len() as u32 - 1
        }) as usize;
        self.skips[index].credit -= 1;
        if self.skips[index].credit == 0 {
            self.skips[index] =
                Skip { exits: Some(self.exits(env, state)), credit: MOST_CREDIT / 2 };
        }
    }

    fn exits(&self, env: &mut Env<'_>, state: u32) -> Box<[ByteFinder; 2]> {
        let (automaton, mut scratch) = (env.automaton, env.oracle.take_scratch());
        let alphabet = &automaton.alphabet;
        let mut loops_on = |class| {
            let mut needs_test = false;
            let mut ask = |_| std::mem::replace(&mut needs_test, true);
            self.step(automaton, state, class, &mut ask).run(&mut scratch);
            !needs_test && scratch.key == self.key_words(state)
        };
        let loops: Vec<bool> = (0..=alphabet.invalid_class()).map(&mut loops_on).collect();
        env.oracle.return_scratch(scratch);
        let ascii: ByteSet = (0..0x80)
            .filter(|&byte| !loops[usize::from(alphabet.low[usize::from(byte)])])
            .collect();
        let loops_beyond_ascii = alphabet.all_beyond_ascii(|class| loops[class]);
        Box::new([true, loops[alphabet.invalid_class()]].map(|loops_on_invalid| {
            ByteFinder::new(ascii, !(loops_beyond_ascii && loops_on_invalid))
        }))
    }
}
