//! Finds needles a vector at a time. This is Teddy, from Langdale's Hyperscan, with a set of bytes at
//! each place of a needle and a free choice of offsets.
//!
//! The needles are dealt into eight buckets. For each of a few offsets, a table gives the buckets
//! whose needles allow a byte at that offset. ANDing the masks leaves, at each position of the
//! text, the buckets worth checking. The offsets are those that let the least through.
//!
//! With `cat` in bucket 0 and `cow` in bucket 1, the mask for offset 0 gives `c` both buckets, and
//! that for offset 2 gives `t` the first and `w` the second. In `cot cow` they leave bucket 0 at
//! position 0, which the check rejects, and bucket 1 at position 4.

use std::ops::Range;

use super::ByteSet;
use super::needles::{MAX_LEN, Needle, Needles, discounted};
use super::vector::{Hits, Level, Mask, Masks, WIDTHS};

const BUCKETS: usize = 8;
/// An offset is added while more than this share of positions is expected to pass.
const GOOD_ENOUGH: f32 = 0.00002;
/// The same for a single line, where a further mask costs more than a rare check does.
const GOOD_ENOUGH_FOR_LINES: f32 = 0.0005;

/// After this many misses the search returns, so that its caller can judge whether it pays.
const PATIENCE: usize = 128;

#[derive(Debug)]
pub(super) struct Teddy {
    masks: Masks,
    buckets: [Vec<Needle>; BUCKETS],
}

/// The union of a bucket's needles. Beyond the end of a needle, anything goes.
#[derive(Clone, Copy, Default)]
struct Fingerprint {
    places: [ByteSet; MAX_LEN],
    shares: [f32; MAX_LEN],
}

impl Fingerprint {
    fn with(mut self, needle: &Needle) -> Fingerprint {
        for (offset, (place, share)) in self.places.iter_mut().zip(&mut self.shares).enumerate() {
            let wider = *place | needle.places.get(offset).copied().unwrap_or(ByteSet::ALL);
            if wider != *place {
                (*place, *share) =
                    (wider, if wider == ByteSet::ALL { 1.0 } else { wider.frequency().min(0.85) });
            }
        }
        self
    }

    /// The share of positions expected to pass, at the offsets that are likely to be chosen.
    fn false_positive_rate(&self) -> f32 {
        self.shares[..6].iter().product()
    }
}

impl Teddy {
    pub(super) fn new(Needles(mut needles): Needles, level: Level) -> Teddy {
        // Short needles blur a bucket the most, so they choose first.
        needles.sort_by_key(|needle| needle.places.len());
        let shortest = needles.first().map_or(1, |needle| needle.places.len());
        let mut fingerprints = [Fingerprint::default(); BUCKETS];
        let mut buckets = [const { Vec::new() }; BUCKETS];
        let has_few = needles.len() <= BUCKETS;
        for (index, needle) in needles.into_iter().enumerate() {
            let growth = |bucket: usize| {
                fingerprints[bucket].with(&needle).false_positive_rate()
                    - fingerprints[bucket].false_positive_rate()
            };
            let best = || {
                (0..BUCKETS)
                    .map(|bucket| (growth(bucket), bucket))
                    .min_by(|a, b| a.0.total_cmp(&b.0))
            };
            let bucket = if has_few { index } else { best().map_or(0, |(_, bucket)| bucket) };
            fingerprints[bucket] = fingerprints[bucket].with(&needle);
            buckets[bucket].push(needle);
        }
        let mask = |offset: usize| {
            Mask::new(offset, fingerprints.map(|fingerprint| fingerprint.places[offset]))
        };
        let (offsets, for_lines) = choose_offsets(&fingerprints);
        let masks = Masks::new(offsets.into_iter().map(mask).collect(), for_lines, shortest, level);
        Teddy { masks, buckets }
    }

    /// A position that is not beyond the first needle from `from`, and is nearly always that needle's.
    /// Each position that passed the tables in vain adds to `misses`.
    #[inline(always)]
    pub(super) fn find(
        &self,
        text: &[u8],
        from: usize,
        hits: &mut Hits,
        misses: &mut usize,
    ) -> Option<usize> {
        self.masks.find(text, from, hits, |at, buckets| {
            self.needle_at(&text[at..], buckets, misses).is_some() || *misses > PATIENCE
        })
    }

    /// Shows `visit` the needles from `from` on that do not overlap, until it returns false.
    #[inline(always)]
    pub(super) fn each_needle(
        &self,
        text: &[u8],
        from: usize,
        mut visit: impl FnMut(Range<usize>) -> bool,
    ) {
        let mut end = from;
        self.masks.find(text, from, &mut Hits::new(), |at, buckets| {
            let Some(len) = self.needle_at(&text[at..], buckets, &mut 0).filter(|_| at >= end)
            else {
                return false;
            };
            end = at + len;
            !visit(at..end)
        });
    }

    /// The length of a needle of `buckets` that `text` starts with.
    #[inline(always)]
    fn needle_at(&self, text: &[u8], mut buckets: u8, misses: &mut usize) -> Option<usize> {
        while buckets != 0 {
            let needles = &self.buckets[buckets.trailing_zeros() as usize];
            if let Some(needle) = needles.iter().find(|needle| needle.matches(text)) {
                return Some(needle.places.len());
            }
            *misses += 1 + needles.len() / 8;
            buckets &= buckets - 1;
        }
        None
    }
}

/// The offsets, the most telling first, and how many of them are enough for a line.
fn choose_offsets(fingerprints: &[Fingerprint; BUCKETS]) -> (Vec<usize>, usize) {
    let mut for_lines = usize::MAX;
    let mut passing =
        fingerprints.map(|fingerprint| if fingerprint.shares[0] > 0.0 { 1.0 } else { 0.0 });
    let mut chosen: Vec<usize> = Vec::new();
    loop {
        // A byte says much about its neighbours, so a mask next to another gains less.
        let share = |fingerprint: &Fingerprint, offset: usize| {
            let has_neighbour = chosen.iter().any(|&other| other.abs_diff(offset) == 1);
            let (share, lessened) =
                (fingerprint.shares[offset], discounted(fingerprint.shares[offset]));
            if has_neighbour { lessened } else { (share * lessened).sqrt() }
        };
        let after = |offset: usize| -> [f32; BUCKETS] {
            std::array::from_fn(|bucket| passing[bucket] * share(&fingerprints[bucket], offset))
        };
        let total = |passing: &[f32; BUCKETS]| passing.iter().sum::<f32>();
        let best = (0..MAX_LEN)
            .filter(|offset| !chosen.contains(offset))
            .map(|offset| (offset, after(offset)));
        let Some((offset, next)) = best.min_by(|a, b| total(&a.1).total_cmp(&total(&b.1))) else {
            break;
        };
        if WIDTHS.contains(&chosen.len()) && total(&passing) < GOOD_ENOUGH_FOR_LINES {
            for_lines = for_lines.min(chosen.len());
        }
        let is_done = total(&passing) < GOOD_ENOUGH || total(&next) > 0.97 * total(&passing);
        if WIDTHS.contains(&chosen.len()) && (is_done || chosen.len() == WIDTHS[WIDTHS.len() - 1]) {
            break;
        }
        chosen.push(offset);
        passing = next;
    }
    let for_lines = for_lines.min(chosen.len());
    (chosen, for_lines)
}
