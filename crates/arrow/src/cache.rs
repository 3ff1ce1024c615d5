//! The patterns that were used most recently, compiled.

use std::collections::HashMap;

use polyrex::Regex;

/// Each regex is bounded by its own limits, so this bounds the memory of them all.
const CAPACITY: usize = 128;

#[derive(Default)]
pub(crate) struct Cache {
    entries: HashMap<Box<str>, Entry>,
    clock: u64,
}

struct Entry {
    regex: Regex,
    last_used: u64,
}

impl Cache {
    pub(crate) fn get(&mut self, pattern: &str) -> Option<Regex> {
        let entry = self.entries.get_mut(pattern)?;
        self.clock += 1;
        entry.last_used = self.clock;
        Some(entry.regex.clone())
    }

    pub(crate) fn insert(&mut self, pattern: &str, regex: Regex) {
        if self.entries.len() >= CAPACITY {
            let oldest = self.entries.values().map(|entry| entry.last_used).min();
            self.entries.retain(|_, entry| Some(entry.last_used) != oldest);
        }
        self.clock += 1;
        self.entries.insert(pattern.into(), Entry { regex, last_used: self.clock });
    }
}
