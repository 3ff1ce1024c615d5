//! The loops that look at many bytes at once, each with a portable twin. The processor's level is
//! chosen at run time.

#[cfg(target_arch = "x86_64")]
mod x86;

use super::ByteSet;

/// The instructions to use. Only [`Level::available`] makes one, so having it proves that they exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Level(Instructions);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Level {
    /// The levels of this processor, from the plainest to the fastest.
    pub(crate) fn available() -> impl DoubleEndedIterator<Item = Level> {
        let levels = [
            (Instructions::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx2, x86::has_avx2()),
            #[cfg(target_arch = "x86_64")]
            (Instructions::Avx512, x86::has_avx512()),
        ];
        levels
            .into_iter()
            .filter_map(|(instructions, exists)| exists.then_some(Level(instructions)))
    }

    pub(crate) fn best() -> Level {
        Level::available().next_back().unwrap_or(Level(Instructions::Portable))
    }
}

/// Up to three bytes, which `memchr` finds with whatever vector instructions it knows.
#[derive(Clone, Copy, Debug)]
struct Few([u8; 3]);

impl Few {
    fn of(bytes: ByteSet) -> Option<Few> {
        let first = bytes.iter().next().filter(|_| bytes.len() <= 3)?;
        Some(Few(std::array::from_fn(|index| bytes.iter().nth(index).unwrap_or(first))))
    }

    fn find(self, text: &[u8]) -> Option<usize> {
        memchr::memchr3(self.0[0], self.0[1], self.0[2], text)
    }
}

/// For the byte at one offset from a position, the buckets that allow it, one a bit.
#[derive(Debug)]
pub(super) struct Mask {
    offset: usize,
    by_byte: [u8; 256],
    few: Option<Few>,
    #[cfg(target_arch = "x86_64")]
    folded: x86::Folded,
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
            // A zero would be found beyond the end of the text too.
            few: Few::of(allowed).filter(|_| !allowed.contains(0)),
            #[cfg(target_arch = "x86_64")]
            folded: x86::Folded::new(&by_byte),
            by_byte,
        }
    }
}

/// The first position that `confirm` accepts. It is asked, in order, about every position at which
/// all the masks share a bucket, and perhaps others. Beyond the end of the text lie zeros.
#[inline]
pub(super) fn find_candidate(
    level: Level,
    masks: &[Mask],
    text: &[u8],
    confirm: impl FnMut(usize, u8) -> bool,
) -> Option<usize> {
    match level.0 {
        Instructions::Portable => find_candidate_portably(masks, text, confirm),
        #[cfg(target_arch = "x86_64")]
        _ => x86::find_candidate(level, masks, text, confirm),
    }
}

fn find_candidate_portably(
    masks: &[Mask],
    text: &[u8],
    mut confirm: impl FnMut(usize, u8) -> bool,
) -> Option<usize> {
    let skipper = masks.iter().find_map(|mask| Some((mask.offset, mask.few?)));
    let next_from = |at: usize| match skipper {
        Some((offset, few)) => Some(at + few.find(text.get(at + offset..)?)?),
        None => (at < text.len()).then_some(at),
    };
    std::iter::successors(next_from(0), |&at| next_from(at + 1)).find(|&at| {
        let allowed = |mask: &Mask| {
            mask.by_byte[usize::from(text.get(at + mask.offset).copied().unwrap_or(0))]
        };
        let buckets = masks.iter().fold(u8::MAX, |buckets, mask| buckets & allowed(mask));
        buckets != 0 && confirm(at, buckets)
    })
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
        let few = Few::of(members).filter(|few| !beyond_ascii && few.0.is_ascii());
        ByteFinder { ascii, beyond_ascii, few, level: Level::best() }
    }

    #[inline]
    pub(crate) fn find(&self, text: &[u8]) -> Option<usize> {
        match self.level.0 {
            Instructions::Portable => {
                self.few.map_or_else(|| self.find_portably(text), |few| few.find(text))
            }
            #[cfg(target_arch = "x86_64")]
            _ => x86::find(self, text),
        }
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
                Mask::new(rng.usize(..16), buckets)
            };
            let masks: Vec<Mask> = (0..[1, 2, 3, 4, 6, 8][round % 6]).map(&mut mask).collect();
            let text = random_text(&mut rng);
            let exact = |at: usize| {
                let byte = |mask: &Mask| usize::from(*text.get(at + mask.offset).unwrap_or(&0));
                masks.iter().fold(u8::MAX, |buckets, mask| buckets & mask.by_byte[byte(mask)])
            };
            let expected: Vec<usize> = (0..text.len()).filter(|&at| exact(at) != 0).collect();
            for level in Level::available() {
                let mut offered = Vec::new();
                let found = find_candidate(level, &masks, &text, |at, buckets| {
                    assert!(at < text.len() && buckets & exact(at) == exact(at));
                    offered.extend((exact(at) != 0).then_some(at));
                    false
                });
                assert_eq!((found, &offered), (None, &expected), "{level:?}");
            }
        }
    }
}
