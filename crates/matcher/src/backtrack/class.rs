//! Sets, ready for the backtracker to look up.

use polyrex_ir::CharSet;

use super::stops::BYTES_PER_STEP;
use crate::prefilter::{ByteFinder, ByteSet};
use crate::{Encoding, Text, Unit};

/// The bytes of a run that are looked at one by one before a vector search takes over.
const SHORT_RUN: usize = 8;
/// The same after a character of several bytes, where more of them are likely to follow.
const MIXED_RUN: usize = 48;
/// What it costs to decode a character and look it up, in steps.
const DECODING_COST: usize = 2;

#[derive(Debug)]
pub(super) struct Class {
    /// The members that are one byte wide.
    narrow: [bool; 256],
    /// A bit for each character of up to two bytes.
    short: [u64; 32],
    pub(super) set: CharSet,
    is_all: bool,
    /// The bytes with which a member can start.
    pub(super) first_bytes: ByteSet,
    /// The bytes with which any other character can start.
    exits: [bool; 256],
    /// Finds the first byte that is not an ASCII member.
    stops: ByteFinder,
}

impl Class {
    pub(super) fn new(set: &CharSet, encoding: Encoding) -> Class {
        let single_byte = encoding == Encoding::SingleByte;
        let (mut narrow, mut short) = ([false; 256], [0; 32]);
        let narrow_below = if single_byte { 0x100 } else { 0x80 };
        for &(first, last) in set.ranges().iter().take_while(|range| range.0 < '\u{800}') {
            let (first, end) = (first as usize, (last as usize + 1).min(0x800));
            narrow[first.min(narrow_below)..end.min(narrow_below)].fill(true);
            (first..end).for_each(|code| short[code / 64] |= 1 << (code % 64));
        }
        let first_bytes = ByteSet::first_bytes_of(set, encoding);
        let stops =
            ByteFinder::new((0..0x80).filter(|&byte| !narrow[usize::from(byte)]).collect(), true);
        let exits = exits(set, &narrow, single_byte);
        Class { narrow, short, set: set.clone(), is_all: set.is_all(), first_bytes, exits, stops }
    }

    #[inline(always)]
    pub(super) fn contains(&self, unit: Unit) -> bool {
        unit.char.is_some_and(|c| match self.short.get(c as usize / 64) {
            Some(bits) => bits >> (c as usize % 64) & 1 == 1,
            None => self.set.contains(c),
        })
    }

    /// The position after one member at `at`, going no further than `bytes`, a prefix of `text`.
    #[inline(always)]
    pub(super) fn step(
        &self,
        text: &Text<'_>,
        bytes: &[u8],
        at: usize,
        backward: bool,
    ) -> Option<usize> {
        let &byte = bytes.get(if backward { at.wrapping_sub(1) } else { at })?;
        if self.narrow[usize::from(byte)] {
            return Some(if backward { at - 1 } else { at + 1 });
        }
        if byte.is_ascii() { None } else { self.step_wide(text, at, backward) }
    }

    #[inline(never)]
    fn step_wide(&self, text: &Text<'_>, at: usize, backward: bool) -> Option<usize> {
        let unit = if backward { text.unit_before(at) } else { text.unit_after(at) }?;
        self.contains(unit).then(|| if backward { at - unit.len } else { at + unit.len })
    }

    /// Where the members from `at` on end.
    #[inline(always)]
    pub(super) fn end_of_run(
        &self,
        text: &Text<'_>,
        bytes: &[u8],
        mut at: usize,
        steps: &mut usize,
    ) -> usize {
        let is_member = |byte: &u8| self.narrow[usize::from(*byte)];
        at += match bytes[at..].split_first_chunk::<SHORT_RUN>() {
            Some((short, rest)) => match short.iter().position(|byte| !is_member(byte)) {
                Some(len) => len,
                None if self.is_all && !text.encoding.needs_decoding() => {
                    return bytes.len();
                }
                None => SHORT_RUN + self.ascii_run(rest, steps),
            },
            None => bytes[at..].iter().take_while(|byte| is_member(byte)).count(),
        };
        match bytes.get(at).is_none_or(u8::is_ascii) {
            true => at,
            false => self.end_of_wide_run(text, bytes, at, steps),
        }
    }

    #[inline(always)]
    fn ascii_run(&self, bytes: &[u8], steps: &mut usize) -> usize {
        let len = self.stops.find(bytes).unwrap_or(bytes.len());
        *steps += 1 + len / BYTES_PER_STEP;
        len
    }

    #[inline(never)]
    fn end_of_wide_run(
        &self,
        text: &Text<'_>,
        bytes: &[u8],
        mut at: usize,
        steps: &mut usize,
    ) -> usize {
        let is_valid = !text.encoding.needs_decoding();
        let is_sure = |byte: &&u8| !self.exits[usize::from(**byte)] & (is_valid | byte.is_ascii());
        while let Some(unit) =
            text.unit_after(at).filter(|&unit| at < bytes.len() && self.contains(unit))
        {
            let len = bytes[at + unit.len..].iter().take(MIXED_RUN).take_while(is_sure).count();
            at = text.unit_start(at + unit.len + len);
            *steps += DECODING_COST + len / 8;
            if len == MIXED_RUN {
                at += self.ascii_run(&bytes[at..], steps);
            }
        }
        at
    }
}

fn exits(set: &CharSet, narrow: &[bool; 256], single_byte: bool) -> [bool; 256] {
    let mut exits = narrow.map(|is_member| !is_member);
    if !single_byte {
        exits[0x80..].fill(false);
        let lead = |c: char| usize::from(c.encode_utf8(&mut [0; 4]).as_bytes()[0]);
        for &(first, last) in set.complement().ranges().iter().filter(|it| !it.1.is_ascii()) {
            exits[lead(first.max('\u{80}'))..=lead(last)].fill(true);
        }
    }
    exits
}
