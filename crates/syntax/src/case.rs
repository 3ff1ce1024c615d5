//! Ignoring case in ASCII alone.

use polyrex_ir::{CharSet, Folding};

/// How a backreference compares.
pub const ASCII_FOLDING: Folding =
    Folding::Pairwise { name: "ascii", alike: |a, b| a.eq_ignore_ascii_case(&b) };

/// `c`, and its other case if it is an ASCII letter.
#[inline]
pub fn ascii_variants(c: char) -> CharSet {
    CharSet::from_iter([c.to_ascii_uppercase(), c.to_ascii_lowercase()])
}
