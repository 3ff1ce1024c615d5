//! A prefilter for patterns that start with a word, a gap, and the same word again. It is ours.
//!
//! `(\w+)\s+\1` has no fixed text to look for, so every word would cost an attempt. But the gap has
//! no word characters. So the group lies in one run of them, and the backreference starts the next
//! run, whose first byte must therefore be in the run before. If the pattern starts with `\b`, it must
//! be that run's first byte. In `to be on note`:
//!
//! ```text
//! run   bytes of the run before  candidate
//! be    t o                      no
//! on    b e                      no
//! note  o n                      yes: the starts from 6 to 8 are tried, and 7 matches `n n`
//! ```
//!
//! The bytes of a run are kept as a set of 32 bits, so the scan branches only at a candidate.

use std::hint::select_unpredictable;

use polyrex_ir::{Assertion, Backref, CharSet, Direction, Features, Folding, Kind, Node};

use crate::prefilter::Candidate;
use crate::tuning::{UNFILTERED_BYTES, count_work};

#[derive(Debug)]
pub(super) struct DoubledWord {
    /// A bit for each ASCII character that the group can have, the same one for both cases.
    bits: [u32; 128],
    /// All ones if the group can start inside a run, and otherwise none.
    inner_mask: u32,
}

impl DoubledWord {
    pub(super) fn new(root: &Node) -> Option<DoubledWord> {
        let (items, backref) = before_backref(root)?;
        let (leading, rest) = items.split_at(items.iter().position(consumes)?);
        let (group, gap) = rest.split_first()?;
        let number = group.group().filter(|&number| backref.groups[..] == [number])?;

        let mut word = ascii_in(group);
        if !matches!(backref.folding, Folding::Exact) {
            // No folding relates two ASCII characters in any other way.
            let letters = word & (0x3FF_FFFF << b'A' | 0x3FF_FFFF << b'a');
            word |= (letters << 32 | letters >> 32) & u128::MAX << b'A';
        }
        let applies = !backref.is_cut_short
            && !group.properties().can_be_empty()
            && gap.iter().any(|item| !item.properties().can_be_empty())
            && gap.iter().copied().filter(consumes).all(|item| ascii_in(item) & word == 0)
            && root.descendants().filter(|node| node.group() == Some(number)).count() == 1;
        let starts_run = leading.iter().any(|item| {
            let Kind::Assertion(assertion) = item.kind() else { return false };
            let Assertion::Word(edge, words) = &**assertion else { return false };
            !edge.sides().contains(&(true, true)) && word & !ascii_of(&words.chars) == 0
        });
        applies.then(|| DoubledWord {
            bits: std::array::from_fn(|byte| u32::from(word >> byte & 1 == 1) << (byte % 32)),
            inner_mask: if starts_run { 0 } else { u32::MAX },
        })
    }

    /// The next starts from `from` that are worth trying, or `None` if there is no further match.
    #[inline(never)]
    pub(super) fn find(&self, bytes: &[u8], from: usize) -> Option<Candidate> {
        let (mut run_start, mut seen, mut previous) = (from, 0, 0);
        for (at, &byte) in (from..).zip(&bytes[from..]) {
            count_work(1);
            let Some(&bit) = self.bits.get(usize::from(byte)) else {
                // Beyond ASCII a byte says nothing, and more such bytes are likely to follow.
                let needle = bytes.len().min(at + UNFILTERED_BYTES);
                return Some(Candidate { earliest_start: run_start, needle });
            };
            let first = select_unpredictable(previous == 0, bit, 0);
            if first & seen != 0 {
                return Some(Candidate { earliest_start: run_start, needle: at - 1 });
            }
            seen = select_unpredictable(first != 0, bit, seen | bit & self.inner_mask);
            run_start = select_unpredictable(first != 0, at, run_start);
            previous = bit;
        }
        None
    }
}

/// The first backreference, if every match comes to it through regular items, and those items.
fn before_backref(root: &Node) -> Option<(Vec<&Node>, &Backref)> {
    if !root.properties().has(Features::BACKREF) {
        return None;
    }
    let (mut items, mut node) = (Vec::new(), root);
    loop {
        let regular = node.items().iter().position(|item| !item.properties().is_regular())?;
        items.extend(&node.items()[..regular]);
        node = match node.items()[regular].kind() {
            Kind::Backref(backref) => return Some((items, backref)),
            Kind::Capture(_, body) | Kind::Atomic(body) => body,
            Kind::Repeat(repeat) if repeat.min > 0 => &repeat.body,
            Kind::Look(look) if look.direction == Direction::Ahead && !look.negated => &look.body,
            _ => return None,
        };
    }
}

fn consumes(item: &&Node) -> bool {
    item.properties().max_len() != Some(0)
}

/// A bit for each ASCII character in any set of `node`.
fn ascii_in(node: &Node) -> u128 {
    node.descendants().fold(0, |all, node| match node.kind() {
        Kind::Set(set) => all | ascii_of(set),
        _ => all,
    })
}

fn ascii_of(set: &CharSet) -> u128 {
    set.chars().take_while(char::is_ascii).fold(0, |all, c| all | 1 << c as u32)
}
