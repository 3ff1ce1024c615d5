//! How `grep` and `replace` cut their input into the texts that a pattern sees.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};

use crate::input::without_line_end;

/// What one text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Records {
    /// A line, without its LF or CRLF.
    Lines,
    /// A line, without its LF.
    LinesWithCr,
    /// What comes before a zero byte.
    ZeroTerminated,
}

impl Records {
    /// The byte that ends one.
    pub(crate) fn terminator(self) -> u8 {
        if self == Records::ZeroTerminated { 0 } else { b'\n' }
    }

    /// `record` without its end.
    #[inline]
    pub(crate) fn content(self, record: &[u8]) -> &[u8] {
        match self {
            Records::Lines => without_line_end(record),
            _ => record.strip_suffix(&[self.terminator()]).unwrap_or(record),
        }
    }

    /// The span of each record within a `part` of `text`, its end included.
    #[inline]
    pub(crate) fn spans(
        self,
        text: &[u8],
        part: Range<usize>,
    ) -> impl Iterator<Item = Range<usize>> {
        let mut at = part.start;
        std::iter::from_fn(move || {
            let rest = Some(&text[at..part.end]).filter(|rest| !rest.is_empty())?;
            let start = at;
            at += memchr(self.terminator(), rest).map_or(rest.len(), |len| len + 1);
            Some(start..at)
        })
    }

    /// Where the last `count` records of `text` start, or all if there are fewer.
    pub(crate) fn start_of_last(self, count: usize, text: &[u8]) -> usize {
        let previous = |&start: &usize| {
            let before = &text[..start.checked_sub(1)?];
            Some(memrchr(self.terminator(), before).map_or(0, |at| at + 1))
        };
        std::iter::successors(Some(text.len()), previous).nth(count).unwrap_or(0)
    }

    /// How many end in `text`.
    pub(crate) fn count(self, text: &[u8]) -> u64 {
        memchr_iter(self.terminator(), text).count() as u64
    }
}
