//! The checks that turn a search away before any engine is asked: its length, its anchors and its
//! first byte. They are worked out as numbers, so that they take a few comparisons.

use polyrex_ir::Pattern;

use super::plan::Anchor;
use super::shape;
use crate::prefilter::ByteSet;
use crate::{Extent, Search};

#[derive(Debug)]
pub(super) struct Admission {
    /// The fewest bytes from the start of a search to the end of the text, and how many lengths
    /// are possible from there on.
    min_len: usize,
    lengths: usize,
    last_start: usize,
    /// What the pattern's anchors make of any search.
    extent: Extent,
    /// The bytes with which a match can start: all of them if it can be empty.
    first_bytes: ByteSet,
    /// Whether it is anchored but starts with something like `.*`, which may run over a whole line
    /// before it fails. Then it is worth looking for needles first.
    pub(super) is_vague: bool,
}

impl Admission {
    pub(super) fn new(pattern: &Pattern, anchor: Anchor, single_byte: bool) -> Admission {
        let root = &pattern.root;
        let (extent, last_start) = match anchor {
            Anchor::None => (Extent::Anywhere, usize::MAX),
            Anchor::SearchStart => (Extent::AtStart, usize::MAX),
            Anchor::TextStart => (Extent::AtStart, 0),
            Anchor::WholeText => (Extent::ToEnd, 0),
        };
        let max_chars = root.properties().max_len().filter(|_| anchor == Anchor::WholeText);
        let min_len = root.properties().min_len();
        let first_bytes = shape::first_bytes(pattern, single_byte).filter(|_| min_len > 0);
        let first_bytes = first_bytes.unwrap_or(ByteSet::ALL);
        let max_len =
            max_chars.map_or(usize::MAX, |it| it.saturating_mul(shape::widest_char(root)));
        Admission {
            min_len,
            lengths: (max_len.min(isize::MAX as usize) + 1).saturating_sub(min_len),
            last_start,
            extent,
            first_bytes,
            is_vague: anchor == Anchor::TextStart
                && b" a0".iter().all(|&it| first_bytes.contains(it)),
        }
    }

    /// `search` with what the anchors say.
    pub(super) fn narrowed(&self, search: Search) -> Search {
        Search { extent: search.extent.max(self.extent), ..search }
    }

    /// Whether `search` might succeed in `bytes`. It is narrowed by what the anchors say.
    #[inline(always)]
    pub(super) fn admits(&self, bytes: &[u8], search: &mut Search) -> bool {
        search.extent = search.extent.max(self.extent);
        let mut beyond_min = (bytes.len() - search.start).wrapping_sub(self.min_len);
        if search.extent != Extent::Anywhere {
            if search.start > self.last_start {
                return false;
            }
            // Neither the first byte nor the length can be predicted, so one branch decides both: a
            // wrong byte makes the length impossible. The compiler would turn a select into a branch.
            let first = bytes.get(search.start).copied().unwrap_or_default();
            beyond_min |= usize::from(!self.first_bytes.contains(first)) << (usize::BITS - 1);
        }
        beyond_min < self.lengths
    }
}
