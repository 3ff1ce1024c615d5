//! The `i` modifier, which has one rule for literals and another for classes.

use polyrex_ir::{CaseChange, CharSet, Folding};
use polyrex_unicode::{simple_lower, simple_upper, widen};

pub(crate) const FOLDING: Folding =
    Folding::Pairwise { name: "tregexpr", alike: |captured, found| other_case(captured) == found };

pub(crate) const TO_UPPER: CaseChange =
    CaseChange { name: "tregexpr upper", apply: |c, out| out.push(upper(c)) };

pub(crate) const TO_LOWER: CaseChange =
    CaseChange { name: "tregexpr lower", apply: |c, out| out.push(lower(c)) };

/// A literal matches itself and one other case, so `σ` misses `ς`.
pub(crate) fn literal(c: char) -> CharSet {
    CharSet::from_iter([c, other_case(c)])
}

/// A class compares upper cases, so `[σ]` takes `ς`.
pub(crate) fn class(listed: &CharSet) -> CharSet {
    widen(listed, |member, candidate| upper(member) == upper(candidate))
}

fn other_case(c: char) -> char {
    if upper(c) == c { lower(c) } else { upper(c) }
}

// The unit maps UTF-16 units one at a time, so nothing beyond U+FFFF has case.

fn upper(c: char) -> char {
    if c.len_utf16() == 1 { simple_upper(c) } else { c }
}

fn lower(c: char) -> char {
    if c.len_utf16() == 1 { simple_lower(c) } else { c }
}
