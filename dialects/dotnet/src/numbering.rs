//! How .NET numbers groups.
//!
//! Unnamed groups come first, and then each name takes the lowest number that is free. `(?<5>...)` has
//! the number that it names, so numbers can have gaps. A match lists its groups without those gaps: in
//! `(?<n>a)(b)(?<5>c)` the numbers are 2, 1 and 5, and the indices 2, 1 and 3. A group past a gap has
//! its number for a name, as it has in .NET.
//!
//! None of this is known before the end of the pattern, so one with names or references is read twice.

use std::collections::{BTreeMap, HashSet};

use polyrex_ir::Groups;

/// What the first reading learns.
#[derive(Debug, Default)]
pub(crate) struct Census {
    pub unnamed: u32,
    /// Each number that a group has without having a name, and where it first opens.
    numbered: BTreeMap<u32, usize>,
    /// Each name in order of first appearance, and where that is.
    named: Vec<(String, usize)>,
    names: HashSet<String>,
    pub needs_second_reading: bool,
}

impl Census {
    /// Counts a plain `(` that has `remaining` bytes from there on, and returns its number.
    pub fn add_unnamed(&mut self, remaining: usize) -> u32 {
        self.unnamed += 1;
        self.add_numbered(self.unnamed, remaining);
        self.unnamed
    }

    pub fn add_numbered(&mut self, number: u32, remaining: usize) {
        self.numbered.entry(number).or_insert(remaining);
    }

    pub fn add_named(&mut self, name: &str, remaining: usize) {
        if self.names.insert(name.to_owned()) {
            self.named.push((name.to_owned(), remaining));
        }
    }
}

#[derive(Debug)]
pub(crate) struct Numbering {
    pub groups: Groups,
    pub highest: u32,
    /// For each group, the bytes from its first `(` on.
    openings: Vec<usize>,
}

impl Numbering {
    pub fn new(census: &Census) -> Numbering {
        let (mut numbers, mut groups) = (census.numbered.clone(), Groups::default());
        let free = (1..).filter(|number| !census.numbered.contains_key(number));
        for (number, (name, remaining)) in free.zip(&census.named) {
            numbers.insert(number, *remaining);
            groups.add_name(name, number);
        }
        for &number in numbers.keys() {
            match number == groups.count() + 1 {
                true => groups.extend_to(number),
                false => groups.open_after_gap(number),
            }
        }
        let highest = numbers.last_key_value().map_or(0, |(&number, _)| number);
        Numbering { groups, highest, openings: numbers.into_values().collect() }
    }

    /// Whether the group at `index`, not 0, opens before the place that has `remaining` bytes.
    pub fn opens_before(&self, index: u32, remaining: usize) -> bool {
        self.openings[index as usize - 1] > remaining
    }
}
