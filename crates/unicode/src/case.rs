//! Case mappings and foldings that hold in every context and language.

use polyrex_ir::{CharSet, Folded};

use crate::tables::case::{
    FOLD, FULL_FOLD, FULL_LOWER, FULL_TITLE, FULL_UPPER, LOWER, ORBITS, TITLE, UPPER,
};
use crate::{lookup, lookup_list, unpadded};

/// The one-character upper case of `c`, or else `c`.
pub fn simple_upper(c: char) -> char {
    if c.is_ascii() { c.to_ascii_uppercase() } else { lookup(UPPER, c).unwrap_or(c) }
}

/// The one-character lower case of `c`, or else `c`.
pub fn simple_lower(c: char) -> char {
    if c.is_ascii() { c.to_ascii_lowercase() } else { lookup(LOWER, c).unwrap_or(c) }
}

/// The one-character title case of `c`, or else `c`.
pub fn simple_title(c: char) -> char {
    lookup(TITLE, c).unwrap_or_else(|| simple_upper(c))
}

/// The one-character folding of `c`, or else `c`.
pub fn simple_fold(c: char) -> char {
    if c.is_ascii() { c.to_ascii_lowercase() } else { lookup(FOLD, c).unwrap_or(c) }
}

/// The upper case of `c`, which for `ß` is `SS`.
pub fn full_upper(c: char) -> Folded {
    full(FULL_UPPER, simple_upper, c)
}

/// The lower case of `c`, which for `İ` has two characters.
pub fn full_lower(c: char) -> Folded {
    full(FULL_LOWER, simple_lower, c)
}

/// The title case of `c`, which for `ß` is `Ss`.
pub fn full_title(c: char) -> Folded {
    full(FULL_TITLE, simple_title, c)
}

/// The folding of `c`, which for `ß` is `ss`.
pub fn full_fold(c: char) -> Folded {
    full(FULL_FOLD, simple_fold, c)
}

fn full(table: &[(char, &[char])], simple: fn(char) -> char, c: char) -> Folded {
    let several = if c.is_ascii() { None } else { lookup(table, c) };
    several.map_or_else(|| Folded::from_slice(&[simple(c)]), Folded::from_slice)
}

/// Each character that folds to several, with its folding, in order.
pub fn multi_char_folds() -> &'static [(char, &'static [char])] {
    FULL_FOLD
}

/// Each character that has a mapping or folding or is the simple one of another, in order.
pub fn cased_chars() -> impl Iterator<Item = char> + Clone {
    ORBITS.iter().map(|&(c, _)| c)
}

/// The characters that any chain of simple mappings and foldings connects to `c`, in order and
/// with `c` among them, such as `I i İ ı`. It is empty unless `c` is one of [`cased_chars`].
pub fn case_orbit(c: char) -> &'static [char] {
    lookup_list(ORBITS, c).unwrap_or(&[])
}

/// Adds to `set` each candidate in the [`case_orbit`] of a member for which
/// `accepts(member, candidate)` holds. Only the members that have case are visited.
pub fn widen(set: &CharSet, accepts: impl Fn(char, char) -> bool) -> CharSet {
    let cased_members = set.ranges().iter().flat_map(|&(first, last)| {
        let start = ORBITS.partition_point(|&(c, _)| c < first);
        let members = ORBITS[start..].iter().take_while(move |&&(c, _)| c <= last);
        members.map(move |(member, orbit)| (*member, unpadded(orbit), first..=last))
    });
    let mut added = cased_members
        .flat_map(|(member, orbit, range)| {
            orbit.iter().filter(move |c| !range.contains(c)).map(move |&c| (member, c))
        })
        .filter(|&(member, candidate)| !set.contains(candidate) && accepts(member, candidate))
        .map(|(_, candidate)| (candidate, candidate))
        .peekable();
    if added.peek().is_none() {
        return set.clone();
    }
    CharSet::from_ranges(set.ranges().iter().copied().chain(added))
}

/// The bytes of table that [`widen`] reads for `set`, which a parser charges to its size limit.
pub fn widening_cost(set: &CharSet) -> usize {
    let cased_members = set.ranges().iter().map(|&(first, last)| {
        ORBITS.partition_point(|&(c, _)| c <= last) - ORBITS.partition_point(|&(c, _)| c < first)
    });
    cased_members.sum::<usize>() * size_of_val(&ORBITS[0])
}
