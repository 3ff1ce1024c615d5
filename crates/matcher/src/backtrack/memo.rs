//! Remembers where the search has been. A second visit to an instruction, at the same position and
//! with the same values in the registers that matter, can only fail as the first did.
//!
//! A lookup costs as much as two dozen instructions. That is a bargain for `(a|a)*\1`, which would
//! take exponential time without it, and a waste for `(.+)\n[\s\S]*\1`, which never visits a state
//! twice. So where backreferences make hits uncertain, the memo is on trial: if it scores few hits
//! it rests for many times as long as it ran, and is then tried again.

use rustc_hash::FxHashMap;

use super::program::{Aspect, Label, Register};
use crate::UNSET;
use crate::tuning::MEMO_TRIAL;

/// What a lookup costs, in steps.
pub(super) const LOOKUP_COST: usize = 24;
/// The memo passes its trial with one hit in this many lookups.
const LOOKUPS_PER_HIT: usize = 64;
/// How many times longer than a failed trial the memo rests.
const REST_FACTOR: usize = 32;
/// What the hash table keeps for an entry besides its key.
const BYTES_PER_ENTRY: usize = 80;

#[derive(Debug, Default)]
pub(super) struct Memo {
    /// A bit for each of 64 positions, by instruction, block of positions and context.
    visited: FxHashMap<Box<[usize]>, u64>,
    key: Vec<usize>,
    bytes: usize,
    pub(super) score: Score,
}

/// How the memo has fared on one text. Its times are in steps since the text was begun.
#[derive(Debug, Default)]
pub(super) struct Score {
    lookups: usize,
    hits: usize,
    /// When the present trial began, or the next one begins.
    trial_start: usize,
    /// The steps of the trials that it passed.
    pub(super) useful_steps: usize,
}

impl Score {
    /// Whether the memo should be used from `now` on.
    pub(super) fn review(&mut self, now: usize, is_on_trial: bool) -> bool {
        if self.lookups >= MEMO_TRIAL {
            let spent = self.lookups * LOOKUP_COST;
            if is_on_trial && self.hits * LOOKUPS_PER_HIT < self.lookups {
                self.trial_start = now + REST_FACTOR * spent;
            } else {
                self.useful_steps += spent;
            }
            (self.lookups, self.hits) = (0, 0);
        }
        now >= self.trial_start
    }
}

impl Memo {
    /// Forgets the visits of a search, and frees their memory.
    pub(super) fn clear(&mut self) {
        (self.visited, self.bytes) = Default::default();
    }

    /// Records a visit, and says whether it is the first. Past `size_limit`, it starts afresh.
    pub(super) fn is_new(
        &mut self,
        label: Label,
        at: usize,
        context: &[(Register, Aspect)],
        registers: &[usize],
        size_limit: usize,
    ) -> bool {
        self.score.lookups += 1;
        self.key.clear();
        self.key.extend([label as usize, at / 64]);
        self.key.extend(context.iter().map(|&(register, aspect)| {
            let value = registers[register as usize];
            match aspect {
                Aspect::Value => value,
                Aspect::IsSet => usize::from(value != UNSET),
                Aspect::IsHere => usize::from(value == at),
            }
        }));
        let bit = 1 << (at % 64);
        if let Some(bits) = self.visited.get_mut(&self.key[..]) {
            let is_new = std::mem::replace(bits, *bits | bit) & bit == 0;
            self.score.hits += usize::from(!is_new);
            return is_new;
        }
        self.bytes += size_of_val(&self.key[..]) + BYTES_PER_ENTRY;
        if self.bytes > size_limit {
            self.visited.clear();
            self.bytes = 0;
        }
        self.visited.insert(self.key[..].into(), bit);
        true
    }
}
