//! Words for the sets of a pattern that counts UTF-16 code units.

use polyrex_ir::{CharSet, Kind, Node, utf16};

use super::{literal, set};

/// As [`literal`], for code units. A pair is shown as its character, and half of one by its number.
pub(super) fn literal_of_units(items: &[Node]) -> Option<(usize, String)> {
    let unit = |node: &Node| match node.kind() {
        Kind::Set(set) => set.as_single().map(|c| utf16::to_unit(c) as u16),
        _ => None,
    };
    let mut decoded = char::decode_utf16(items.iter().map_while(unit)).peekable();
    if let Some(Err(half)) = decoded.peek() {
        return Some((
            1,
            format!(
                "the surrogate U+{:X}, which is half of a character",
                half.unpaired_surrogate()
            ),
        ));
    }
    let text: String = decoded.map_while(Result::ok).collect();
    let count = text.encode_utf16().count();
    if count > text.chars().count() || count < items.iter().map_while(unit).take(count + 1).count()
    {
        return Some((count, format!("{text:?}")));
    }
    literal(items)
}

/// A set of code units, whose surrogates are named apart.
pub(super) fn one_unit_of(set: &CharSet) -> String {
    let halves = set.intersection(&utf16::SURROGATES);
    if halves == utf16::SURROGATES {
        return format!("{}; of a character above U+FFFF, one half", set::one_of(set));
    }
    let range = |&(first, last): &(char, char)| {
        format!("U+{:X}-U+{:X}", utf16::to_unit(first), utf16::to_unit(last))
    };
    let (whole, ranges) =
        (set.intersection(&utf16::BMP), Vec::from_iter(halves.ranges().iter().map(range)));
    match (whole.is_empty(), ranges.join(" ")) {
        _ if halves.is_empty() => set::one_of(set),
        (true, ranges) => format!("a surrogate in {ranges}"),
        (false, ranges) => format!("{}, or a surrogate in {ranges}", set::one_of(&whole)),
    }
}
