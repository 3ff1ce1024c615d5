//! The loops that look at many bytes at once.
//!
//! Each set of instructions supplies two: one for Teddy's masks, and one that finds a byte of a set.
//! They use intrinsics, since the shuffle by table that both need is not in stable portable SIMD at
//! the widths of AVX2 and AVX-512. They avoid `array::map` and its kin, which are compiled without
//! those instructions and so are not inlined.

#![cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]

mod level;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::ops::Range;

pub(super) use level::{Level, WIDTHS};

use super::ByteSet;
use super::needles::MAX_LEN;
use level::Scanner;
use portable::Few;

/// How far beyond a block the masks may read.
const REACH: usize = MAX_LEN;
/// A text up to this long is a line, on which loading a mask costs as much as using it.
const LINE: usize = 256;
/// For each high nibble of ASCII, its bit in [`ByteFinder::ascii`].
const HIGH_NIBBLE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0];

/// For the byte at one offset from a position, the buckets that allow it, one a bit. The tables that
/// a shuffle can index are folded from `by_byte`. They let more through, never less.
#[derive(Debug)]
pub(super) struct Mask {
    offset: usize,
    by_byte: [u8; 256],
    by_low_nibble: [u8; 16],
    by_high_nibble: [u8; 16],
    #[cfg(target_arch = "x86_64")]
    by_low_seven_bits: [u8; 128],
    few: Option<Few>,
}

impl Mask {
    pub(super) fn new(offset: usize, buckets: [ByteSet; 8]) -> Mask {
        let mut by_byte = [0; 256];
        for (bucket, bytes) in buckets.into_iter().enumerate() {
            bytes.iter().for_each(|byte| by_byte[usize::from(byte)] |= 1 << bucket);
        }
        let allowed = buckets.into_iter().fold(ByteSet::default(), |all, bytes| all | bytes);
        Mask {
            offset,
            by_low_nibble: folded(&by_byte, 0),
            by_high_nibble: folded(&by_byte, 4),
            #[cfg(target_arch = "x86_64")]
            by_low_seven_bits: folded(&by_byte, 0),
            // A zero would be found beyond the end of the text too.
            few: Few::of(allowed).filter(|_| !allowed.contains(0)),
            by_byte,
        }
    }
}

fn folded<const N: usize>(by_byte: &[u8; 256], shift: usize) -> [u8; N] {
    let mut table = [0; N];
    by_byte.iter().enumerate().for_each(|(byte, buckets)| table[(byte >> shift) % N] |= buckets);
    table
}

/// Teddy's masks, the most telling first.
#[derive(Debug)]
pub(super) struct Masks {
    masks: Vec<Mask>,
    /// The greatest offset.
    reach: usize,
    /// The bytes of the shortest needle.
    shortest: usize,
    for_lines: Scanner,
    for_long_texts: Scanner,
}

/// Positions next to each other, with a bit for each at which a needle may stand.
#[derive(Clone, Copy, Debug)]
struct Block {
    start: usize,
    hits: u64,
}

impl Block {
    const NONE: Block = Block { start: 0, hits: 0 };

    #[inline(always)]
    fn first(self) -> Option<usize> {
        (self.hits != 0).then(|| self.start + self.hits.trailing_zeros() as usize)
    }
}

/// The hits of the last block that are still to come, which the next search in the same text can use.
#[derive(Debug)]
pub(super) struct Hits {
    block: Block,
    /// The positions whose hits, if any, are all in `block`.
    covered: Range<usize>,
    buckets: [u8; 64],
}

impl Hits {
    #[inline(always)]
    pub(super) fn new() -> Hits {
        Hits { block: Block::NONE, covered: 0..0, buckets: [0; 64] }
    }

    #[inline(always)]
    pub(super) fn forget(&mut self) {
        self.covered.end = 0;
    }
}

impl Masks {
    /// Of `masks`, the first `for_lines` are used on short texts. Both numbers are of [`WIDTHS`].
    pub(super) fn new(masks: Vec<Mask>, for_lines: usize, shortest: usize, level: Level) -> Masks {
        let reach = masks.iter().map(|mask| mask.offset).max().unwrap_or(0);
        let (for_lines, for_long_texts) = (level.scanner(for_lines), level.scanner(masks.len()));
        Masks { masks, reach, shortest, for_lines, for_long_texts }
    }

    /// The first position from `from` that `confirm` accepts. It is asked, in order, about every
    /// position with room for a needle at which all the masks share a bucket, and perhaps about
    /// others. Beyond the end of the text lie zeros.
    #[inline(always)]
    pub(super) fn find(
        &self,
        text: &[u8],
        from: usize,
        kept: &mut Hits,
        mut confirm: impl FnMut(usize, u8) -> bool,
    ) -> Option<usize> {
        let Hits { block, covered, buckets } = kept;
        if covered.contains(&from) {
            block.hits &= !lanes(from.saturating_sub(block.start));
        } else {
            (block.hits, covered.end) = (0, from);
        }
        covered.start = from;
        let scanner = if text.len() - from <= LINE { self.for_lines } else { self.for_long_texts };
        loop {
            while let Some(at) = block.first() {
                if confirm(at, buckets[(at - block.start) % 64]) {
                    return Some(at);
                }
                block.hits &= block.hits - 1;
            }
            *block = scanner.next_block(self, text, covered.end, buckets);
            covered.end = block.start + block.hits.checked_ilog2()? as usize + 1;
        }
    }

    #[inline(always)]
    fn first<const N: usize>(&self) -> &[Mask; N] {
        self.masks.first_chunk().expect("a loop is picked by the number of masks")
    }

    /// The first block of `LANES` positions from `from` on in which `hits` finds something. That is
    /// given the bytes from the block's start, as far as the masks reach.
    #[inline(always)]
    fn each_window<const LANES: usize>(
        &self,
        text: &[u8],
        mut from: usize,
        mut hits: impl FnMut(&[u8]) -> u64,
    ) -> Block {
        if let Some(last) = text.len().checked_sub(LANES + self.reach) {
            // This closure lacks the caller's target features. Left as a function of its own, it
            // would make a call of every vector instruction in `hits`.
            let block = each_block::<LANES>(
                from,
                last,
                #[inline(always)]
                |start| hits(&text[start..][..LANES + self.reach]),
            );
            from = from.max(last + LANES);
            if block.hits != 0 {
                return block;
            }
        }
        // What is left is too short to load from. Usually no needle fits there.
        while from + self.shortest <= text.len() {
            let (mut padded, rest) = ([0; 32 + REACH], &text[from..]);
            padded[..rest.len()].copy_from_slice(rest);
            match hits(&padded) & lanes(rest.len()) {
                0 => from += LANES,
                hits => return Block { start: from, hits },
            }
        }
        Block::NONE
    }
}

/// The first block with a hit, of those that start at `from` and then every `LANES` up to `last`.
/// The final one starts at `last`, and so overlaps the one before.
#[inline(always)]
fn each_block<const LANES: usize>(
    mut from: usize,
    last: usize,
    mut hits: impl FnMut(usize) -> u64,
) -> Block {
    while from < last {
        match hits(from) {
            0 => from += LANES,
            hits => return Block { start: from, hits },
        }
    }
    Block { start: last, hits: hits(last) & !lanes(from - last) }
}

/// A bit for each of the first `count` lanes.
#[inline(always)]
fn lanes(count: usize) -> u64 {
    !u64::MAX.unbounded_shl(count.min(64) as u32)
}

/// Finds any of a set of ASCII bytes, and either all other bytes or none.
#[derive(Debug)]
pub(crate) struct ByteFinder {
    /// For each low nibble, the high nibbles that complete a member, one a bit.
    ascii: [u8; 16],
    beyond_ascii: bool,
    few: Option<Few>,
    level: Level,
}

impl ByteFinder {
    pub(crate) fn new(members: ByteSet, beyond_ascii: bool) -> ByteFinder {
        let mut ascii = [0; 16];
        for byte in members.iter().filter(u8::is_ascii) {
            ascii[usize::from(byte & 15)] |= 1 << (byte >> 4);
        }
        let few = Few::of(members)
            .filter(|_| !beyond_ascii && members.iter().all(|byte| byte.is_ascii()));
        ByteFinder { ascii, beyond_ascii, few, level: Level::best() }
    }

    #[inline]
    pub(crate) fn find(&self, text: &[u8]) -> Option<usize> {
        self.level.find(self, text)
    }

    #[inline]
    fn find_portably(&self, text: &[u8]) -> Option<usize> {
        text.iter().position(|&byte| match byte.is_ascii() {
            true => self.ascii[usize::from(byte & 15)] >> (byte >> 4) & 1 == 1,
            false => self.beyond_ascii,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_text(rng: &mut fastrand::Rng) -> Vec<u8> {
        (0..rng.usize(..300)).map(|_| if rng.u8(..40) == 0 { rng.u8(..) } else { b'a' }).collect()
    }

    #[test]
    fn every_level_finds_the_first_member() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..3000 {
            let members: ByteSet =
                (0..rng.usize(..30) >> rng.u8(..4)).map(|_| rng.u8(..0x80)).collect();
            let (beyond_ascii, text) = (rng.bool(), random_text(&mut rng));
            let expected =
                text.iter().position(|&b| members.contains(b) || (beyond_ascii && b >= 0x80));
            for level in Level::available() {
                let finder = ByteFinder { level, ..ByteFinder::new(members, beyond_ascii) };
                assert_eq!(finder.find(&text), expected, "{level:?}");
            }
        }
    }

    #[test]
    fn every_level_offers_each_position_that_passes() {
        let mut rng = fastrand::Rng::with_seed(4);
        for round in 0..3000 {
            let mut mask = |_| {
                let few: ByteSet = [b'a', rng.u8(..), rng.u8(..2)].into_iter().collect();
                let buckets = [(); 8].map(|()| (0..rng.usize(..99)).map(|_| rng.u8(..)).collect());
                let buckets = if rng.u8(..4) == 0 { [few; 8] } else { buckets };
                (rng.usize(..16), buckets)
            };
            let width = WIDTHS[round % WIDTHS.len()];
            let tables: Vec<_> = (0..width).map(&mut mask).collect();
            let (text, shortest) = (random_text(&mut rng), rng.usize(1..=MAX_LEN));
            for level in Level::available() {
                let masks =
                    tables.iter().map(|&(offset, buckets)| Mask::new(offset, buckets)).collect();
                let masks =
                    Masks::new(masks, WIDTHS[rng.usize(..=round % WIDTHS.len())], shortest, level);
                let exact = |at: usize| {
                    let byte = |mask: &Mask| usize::from(*text.get(at + mask.offset).unwrap_or(&0));
                    masks
                        .masks
                        .iter()
                        .fold(u8::MAX, |shared, mask| shared & mask.by_byte[byte(mask)])
                };
                let is_due = |&at: &usize| exact(at) != 0 && at + shortest <= text.len();
                let mut offered = Vec::new();
                let found = masks.find(&text, 0, &mut Hits::new(), |at, buckets| {
                    assert!(at < text.len() && buckets & exact(at) == exact(at));
                    offered.extend(Some(at).filter(is_due));
                    false
                });
                assert_eq!(
                    (found, offered),
                    (None, (0..text.len()).filter(is_due).collect()),
                    "{level:?}"
                );
            }
        }
    }
}
