//! The loops for any processor. Where a set has few bytes, they let `memchr` find them.

use super::{Block, ByteFinder, Mask, Masks};
use crate::prefilter::ByteSet;

/// Up to three bytes, which `memchr` finds with whatever vector instructions it knows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Few([u8; 3]);

impl Few {
    pub(super) fn of(bytes: ByteSet) -> Option<Few> {
        let first = bytes.iter().next().filter(|_| bytes.len() <= 3)?;
        Some(Few(std::array::from_fn(|index| bytes.iter().nth(index).unwrap_or(first))))
    }

    fn find(self, text: &[u8]) -> Option<usize> {
        memchr::memchr3(self.0[0], self.0[1], self.0[2], text)
    }
}

/// Each block is a single position.
pub(super) fn next_block<const N: usize>(
    masks: &Masks,
    text: &[u8],
    from: usize,
    buckets: &mut [u8; 64],
) -> Block {
    let masks = masks.first::<N>();
    let rarest = masks.iter().find_map(|mask| Some((mask.offset, mask.few?)));
    let next_from = |at: usize| match rarest {
        Some((offset, few)) => Some(at + few.find(text.get(at + offset..)?)?),
        None => (at < text.len()).then_some(at),
    };
    let found = std::iter::successors(next_from(from), |&at| next_from(at + 1)).find(|&at| {
        let allowed =
            |mask: &Mask| mask.by_byte[usize::from(*text.get(at + mask.offset).unwrap_or(&0))];
        buckets[0] = masks.iter().fold(u8::MAX, |shared, mask| shared & allowed(mask));
        buckets[0] != 0
    });
    found.map_or(Block::NONE, |start| Block { start, hits: 1 })
}

pub(super) fn find(finder: &ByteFinder, text: &[u8]) -> Option<usize> {
    finder.few.map_or_else(|| finder.find_portably(text), |few| few.find(text))
}
