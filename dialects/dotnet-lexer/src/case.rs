//! The `i` flag.

use polyrex_ir::CharSet;
use polyrex_unicode::{simple_lower, simple_upper, widen};

/// `set` with the other case of each member. As in .NET's invariant culture, two characters pair
/// up only if each maps to the other, so the Kelvin sign is no `k` and `ſ` no `s`.
pub(crate) fn with_other_cases(set: &CharSet) -> CharSet {
    let is_pair = |upper, lower| simple_lower(upper) == lower && simple_upper(lower) == upper;
    widen(set, |a, b| is_pair(a, b) || is_pair(b, a))
}
