//! Picks the loops for the processor, at run time. Calling code that was compiled for instructions
//! which may be missing is `unsafe`, and this file is where it is done.

#![expect(unsafe_code)]

#[cfg(target_arch = "aarch64")]
use super::neon;
#[cfg(target_arch = "x86_64")]
use super::x86;
use super::{Block, ByteFinder, Masks};

/// The numbers of masks that the loops are compiled for.
pub(in crate::prefilter) const WIDTHS: [usize; 6] = [1, 2, 3, 4, 6, 8];

/// The loops of one set of instructions. Only [`Level::available`] gives one, so having it proves
/// that the processor can run them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level(&'static Loops);

#[derive(Debug)]
struct Loops {
    #[cfg_attr(not(feature = "testing"), expect(dead_code, reason = "it is for debugging"))]
    name: &'static str,
    exists: fn() -> bool,
    /// One for each of [`WIDTHS`].
    next_block: [NextBlock; WIDTHS.len()],
    find: unsafe fn(&ByteFinder, &[u8]) -> Option<usize>,
}

type NextBlock = unsafe fn(&Masks, &[u8], usize, &mut [u8; 64]) -> Block;

macro_rules! by_width {
    ($($name:ident)::+) => {
        [$($name)::+::<1>, $($name)::+::<2>, $($name)::+::<3>, $($name)::+::<4>, $($name)::+::<6>, $($name)::+::<8>]
    };
}

/// From the plainest to the fastest.
static LEVELS: &[Loops] = &[
    Loops {
        name: "portable",
        exists: || true,
        next_block: by_width!(super::portable::next_block),
        find: super::portable::find,
    },
    #[cfg(target_arch = "aarch64")]
    Loops {
        name: "neon",
        exists: neon::has_neon,
        next_block: by_width!(neon::next_block),
        find: neon::find,
    },
    #[cfg(target_arch = "x86_64")]
    Loops {
        name: "avx2",
        exists: x86::has_avx2,
        next_block: by_width!(x86::next_block_256),
        find: x86::find_256,
    },
    #[cfg(target_arch = "x86_64")]
    Loops {
        name: "avx512",
        exists: x86::has_avx512,
        next_block: by_width!(x86::next_block_512),
        find: x86::find_512,
    },
];

impl Level {
    /// The levels of this processor, from the plainest to the fastest.
    pub(crate) fn available() -> impl DoubleEndedIterator<Item = Level> {
        LEVELS.iter().filter(|loops| (loops.exists)()).map(Level)
    }

    /// The fastest. In a build for testing, `POLYREX_VECTOR` may name another.
    pub(crate) fn best() -> Level {
        #[cfg(feature = "testing")]
        {
            static NAMED: std::sync::LazyLock<Option<Level>> = std::sync::LazyLock::new(|| {
                let name = std::env::var("POLYREX_VECTOR").ok()?;
                Some(
                    Level::available()
                        .find(|it| it.0.name == name)
                        .expect("a level of this processor"),
                )
            });
            if let Some(level) = *NAMED {
                return level;
            }
        }
        Level::available().next_back().unwrap_or(Level(&LEVELS[0]))
    }

    /// The loop for `width` masks, which is one of [`WIDTHS`].
    pub(super) fn scanner(self, width: usize) -> Scanner {
        Scanner(self.0.next_block[WIDTHS.partition_point(|&it| it < width)])
    }

    #[inline(always)]
    pub(super) fn find(self, finder: &ByteFinder, text: &[u8]) -> Option<usize> {
        // SAFETY: a `Level` is made only for instructions that the processor has.
        unsafe { (self.0.find)(finder, text) }
    }
}

/// A [`Level`]'s loop for one number of masks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scanner(NextBlock);

impl Scanner {
    /// The first block that has a hit at `from` or later. Its hits before `from` are left out, and
    /// `buckets` gets what the masks share at each of its positions.
    #[inline(always)]
    pub(super) fn next_block(
        self,
        masks: &Masks,
        text: &[u8],
        from: usize,
        buckets: &mut [u8; 64],
    ) -> Block {
        // SAFETY: it comes from a `Level`, which is made only for instructions that the processor has.
        unsafe { (self.0)(masks, text, from, buckets) }
    }
}
