//! Canonical equivalence (UAX #15).

use crate::tables::normalization::{COMBINING_CLASSES, COMPOSITIONS, DECOMPOSITIONS};
use crate::{hangul, lookup, lookup_list, unpadded};

/// The canonical combining class of `c`, which is 0 for a starter.
pub fn combining_class(c: char) -> u8 {
    lookup(COMBINING_CLASSES, c).unwrap_or(0)
}

/// Each character but a Hangul syllable that decomposes, with one step of its decomposition.
pub fn canonical_decompositions() -> impl Iterator<Item = (char, &'static [char])> {
    DECOMPOSITIONS.iter().map(|(c, parts)| (*c, unpadded(parts)))
}

/// Appends the full canonical decomposition of `c`, which may be `c` itself.
pub fn decompose(c: char, out: &mut Vec<char>) {
    let syllable = hangul::decompose(c);
    match syllable.as_ref().map(|parts| &parts[..]).or_else(|| lookup_list(DECOMPOSITIONS, c)) {
        Some(parts) => parts.iter().for_each(|&part| decompose(part, out)),
        None => out.push(c),
    }
}

/// The primary composite of two characters.
pub fn compose(first: char, second: char) -> Option<char> {
    hangul::compose(first, second).or_else(|| lookup(COMPOSITIONS, (first, second)))
}

/// Normalization form D.
pub fn nfd(text: impl IntoIterator<Item = char>) -> Vec<char> {
    let mut chars = Vec::new();
    text.into_iter().for_each(|c| decompose(c, &mut chars));
    for marks in chars.split_mut(|&c| combining_class(c) == 0) {
        marks.sort_by_key(|&c| combining_class(c));
    }
    chars
}

/// Normalization form C.
pub fn nfc(text: impl IntoIterator<Item = char>) -> Vec<char> {
    let mut chars: Vec<char> = Vec::new();
    let mut starter = None;
    for c in nfd(text) {
        let class = combining_class(c);
        let reachable = starter.filter(|&index| {
            index + 1 == chars.len() || combining_class(chars[chars.len() - 1]) < class
        });
        match reachable.and_then(|index: usize| Some((index, compose(chars[index], c)?))) {
            Some((index, composed)) => chars[index] = composed,
            None => {
                starter = if class == 0 { Some(chars.len()) } else { starter };
                chars.push(c);
            }
        }
    }
    chars
}
