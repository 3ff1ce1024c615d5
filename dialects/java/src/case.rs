//! Case-insensitive matching. Java compares simple case mappings, not Unicode's case folding.

use polyrex_ir::{CharSet, Folding};
use polyrex_syntax::case::{ASCII_FOLDING, ascii_variants};
use polyrex_unicode::{case_orbit, simple_lower, simple_upper, widen, widening_cost};

use crate::flags::Flags;

/// The bit in which the two cases of an ASCII letter differ.
const CASE_BIT: u32 = 0x20;

/// Under `iu`, two characters are alike if this is the same for both.
fn key(c: char) -> char {
    simple_lower(simple_upper(c))
}

/// What a code point matches, alone or as a member of a class.
#[inline]
pub(crate) fn character(code_point: u32, flags: Flags) -> CharSet {
    match char::from_u32(code_point) {
        None => CharSet::empty(),
        Some(c) if !flags.ignore_case => CharSet::single(c),
        Some(c) if flags.unicode_case => {
            let alike = case_orbit(c).iter().copied().filter(|&other| key(other) == key(c));
            alike.chain([c]).collect()
        }
        Some(c) => ascii_variants(c),
    }
}

/// What a range matches. Only the text is mapped, not the range, so under `iu` the Kelvin sign is
/// in `[a-z]` but not in `[A-Z]`.
pub(crate) fn range(first: u32, last: u32, flags: Flags) -> CharSet {
    let set = CharSet::from_code_points(first, last);
    if !flags.ignore_case {
        return set;
    }
    if flags.unicode_case {
        return widen(&set, |member, c| member == simple_upper(c) || member == key(c));
    }
    let within = |from: u8, to: u8| (first.max(from.into()), last.min(to.into()));
    let other_case = [within(b'A', b'Z'), within(b'a', b'z')]
        .into_iter()
        .filter(|(first, last)| first <= last)
        .map(|(first, last)| CharSet::from_code_points(first ^ CASE_BIT, last ^ CASE_BIT));
    other_case.chain([set]).collect()
}

/// What to charge for the work of [`range`].
pub(crate) fn range_cost(first: u32, last: u32, flags: Flags) -> usize {
    if !(flags.ignore_case && flags.unicode_case) {
        return 0;
    }
    widening_cost(&CharSet::from_code_points(first, last))
}

/// How a backreference compares.
pub(crate) fn folding(flags: Flags) -> Folding {
    match (flags.ignore_case, flags.unicode_case) {
        (false, _) => Folding::Exact,
        (true, false) => ASCII_FOLDING,
        (true, true) => {
            Folding::Pairwise { name: "lower-of-upper", alike: |a, b| key(a) == key(b) }
        }
    }
}
