//! Compares the first eight bytes of a group's text in one step, to find where it may stand again.

/// The bytes that are compared.
pub(super) const WIDTH: usize = size_of::<u64>();

const EACH_BYTE: u64 = u64::MAX / 0xFF;
/// What tells an ASCII letter from the same in the other case.
const CASE_BIT: u64 = 0x20;

#[derive(Clone, Copy)]
pub(super) struct Probe {
    word: u64,
    /// The bits that must be as in `word`.
    mask: u64,
    /// The bits that leave the question open: beyond ASCII, the bytes say nothing of a folding.
    unsure: u64,
}

impl Probe {
    pub(super) fn new(text: &[u8], is_exact: bool) -> Probe {
        let known = text.iter().take(WIDTH).take_while(|byte| is_exact || byte.is_ascii());
        let (word, mask) = (known.zip((0..).step_by(8)))
            .fold((0, 0), |(word, mask), (&byte, at)| {
                (word | u64::from(byte) << at, mask | 0xFF_u64 << at)
            });
        match is_exact {
            true => Probe { word, mask, unsure: 0 },
            false => Probe {
                word,
                mask: mask & !(CASE_BIT * EACH_BYTE),
                unsure: mask & (0x80 * EACH_BYTE),
            },
        }
    }

    /// False if `bytes` cannot start with a repetition of the text.
    #[inline(always)]
    pub(super) fn passes(&self, bytes: &[u8]) -> bool {
        bytes.first_chunk().is_none_or(|&next| {
            let word = u64::from_le_bytes(next);
            ((word ^ self.word) & self.mask == 0) | (word & self.unsure != 0)
        })
    }
}
