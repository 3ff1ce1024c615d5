//! Remembers where the search has been. A second visit to an instruction, at the same position and
//! with the same values in the registers that matter, can only fail as the first did.

use rustc_hash::FxHashMap;

use super::program::{Aspect, Label, Register};
use crate::UNSET;

#[derive(Debug, Default)]
pub(super) struct Memo {
    /// A bit for each of 64 positions, by instruction, block of positions and context.
    visited: FxHashMap<Box<[usize]>, u64>,
    key: Vec<usize>,
    bytes: usize,
}

impl Memo {
    pub(super) fn clear(&mut self) {
        *self = Memo::default();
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
            return std::mem::replace(bits, *bits | bit) & bit == 0;
        }
        self.bytes += size_of_val(&self.key[..]) + 80;
        if self.bytes > size_limit {
            self.visited.clear();
            self.bytes = 0;
        }
        self.visited.insert(self.key[..].into(), bit);
        true
    }
}
