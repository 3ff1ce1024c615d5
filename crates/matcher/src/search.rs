/// The value of both slots of a group that took no part. Group `n` has slots `2n` and `2n + 1`.
pub const UNSET: usize = usize::MAX;

/// The starts and ends of matches that an iteration has found ahead.
pub(crate) type Batch = [(usize, usize); crate::tuning::BATCH];

/// One question about a text.
///
/// For a pattern that runs from right to left it is read in a mirror: `start` and `previous_end` count
/// from the end of the text, a match begins at its right end, and the text ends at offset 0. The spans
/// that come back are the usual ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Search {
    /// No attempt starts before this offset. Lookbehind and anchors still see the text before it.
    pub start: usize,
    /// Where [`Assertion::SearchStart`](polyrex_ir::Assertion::SearchStart) holds.
    pub previous_end: usize,
    /// Where the match may lie.
    pub extent: Extent,
    /// Whether the match must end beyond `start`.
    pub must_advance: bool,
    /// The start and the end of what [`Assertion::Range`](polyrex_ir::Assertion::Range) asks about.
    /// An end beyond the text stands for the end of the text.
    pub range: (usize, usize),
}

/// Where a match may lie, from the loosest to the strictest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u32)] // As a byte it is written narrowly and read widely, which stalls every search.
pub enum Extent {
    /// At or after the start.
    Anywhere,
    /// It begins at the start.
    AtStart,
    /// It begins at the start and ends at the end of the text.
    ToEnd,
}

impl Search {
    /// A search for a match anywhere from `start` on.
    #[inline]
    pub fn from(start: usize) -> Search {
        Search {
            start,
            previous_end: start,
            extent: Extent::Anywhere,
            must_advance: false,
            range: (0, usize::MAX),
        }
    }

    /// Whether a match may end at `end` in a text of `len` bytes.
    #[inline]
    pub(crate) fn accepts_end(&self, end: usize, len: usize) -> bool {
        (!self.must_advance || end > self.start) && (self.extent != Extent::ToEnd || end == len)
    }
}
