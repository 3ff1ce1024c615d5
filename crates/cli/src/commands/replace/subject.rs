//! The text that the pattern sees, and the way back from there to the block that it came from.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr_iter, memmem};

use crate::records::Records;

/// A line, or a whole file.
pub(super) struct Subject<'a> {
    /// As it stands in the block.
    pub(super) original: &'a [u8],
    /// As the pattern sees it.
    pub(super) seen: Cow<'a, [u8]>,
    /// Whether a line feed that the template writes becomes CRLF.
    pub(super) is_crlf: bool,
    start: usize,
    /// The offset in `seen` of each LF that has lost its CR.
    shortened: Vec<usize>,
}

impl<'a> Subject<'a> {
    /// The record at `span`. `follows_crlf` says how the block before ended.
    #[inline]
    pub(super) fn record(
        block: &'a [u8],
        span: Range<usize>,
        records: Records,
        follows_crlf: bool,
    ) -> Self {
        let (start, whole) = (span.start, &block[span]);
        let original = records.content(whole);
        // A last line without an end is a block of its own.
        let is_crlf = match &whole[original.len()..] {
            [] => follows_crlf,
            end => end == b"\r\n",
        };
        Subject { original, seen: original.into(), is_crlf, start, shortened: Vec::new() }
    }

    /// All of a file. Unless `keeps_cr`, its CRLF is seen as LF, so that `\n` finds every line end.
    pub(super) fn file(original: &'a [u8], keeps_cr: bool) -> Self {
        let (mut seen, mut shortened, mut copied) = (Vec::new(), Vec::new(), 0);
        for at in memmem::find_iter(original, b"\r\n").take_while(|_| !keeps_cr) {
            seen.extend_from_slice(&original[copied..at]);
            shortened.push(seen.len());
            copied = at + 1;
        }
        if shortened.is_empty() {
            return Subject {
                original,
                seen: original.into(),
                is_crlf: false,
                start: 0,
                shortened,
            };
        }
        seen.extend_from_slice(&original[copied..]);
        let is_crlf = shortened.len() == memchr_iter(b'\n', original).count();
        Subject { original, seen: seen.into(), is_crlf, start: 0, shortened }
    }

    /// A span of `seen` as one of `original`. A CR goes where its LF does.
    #[inline]
    pub(super) fn in_original(&self, span: Range<usize>) -> Range<usize> {
        let shifted = |offset| offset + self.shortened.partition_point(|&at| at < offset);
        shifted(span.start)..shifted(span.end)
    }

    /// A span of `original` as one of the block.
    #[inline]
    pub(super) fn in_block(&self, span: Range<usize>) -> Range<usize> {
        self.start + span.start..self.start + span.end
    }
}
