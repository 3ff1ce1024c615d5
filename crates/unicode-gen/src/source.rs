//! Spells values as compact Rust source.

use std::collections::BTreeMap;

pub fn char(c: char) -> String {
    format!("'{}'", c.escape_default())
}

pub fn slice(items: impl IntoIterator<Item = String>) -> String {
    format!("&[{}]", items.into_iter().collect::<Vec<_>>().join(","))
}

pub fn chars(chars: &[char]) -> String {
    slice(chars.iter().copied().map(char))
}

/// An array of `N` characters, filled up with NUL. A slice would be a pointer that the loader has to
/// relocate at every start, and the large tables would have thousands.
pub fn padded<const N: usize>(chars: &[char]) -> String {
    assert!(chars.len() <= N, "{chars:?} needs a longer array");
    let all: [char; N] = std::array::from_fn(|index| chars.get(index).copied().unwrap_or('\0'));
    format!("[{}]", all.map(|c| if c == '\0' { r"'\0'".to_owned() } else { char(c) }).join(","))
}

/// A static slice, with `per_line` items on each line.
pub fn table(
    name: &str,
    item_type: &str,
    per_line: usize,
    items: impl IntoIterator<Item = String>,
) -> String {
    let items: Vec<String> = items.into_iter().collect();
    let lines: String = items.chunks(per_line).map(|line| line.join(",") + ",\n").collect();
    format!("pub(crate) static {name}: &[{item_type}] = &[\n{lines}];\n")
}

/// A static slice of pairs, sorted by their character.
pub fn map<T>(
    name: &str,
    value_type: &str,
    pairs: &BTreeMap<char, T>,
    spell: impl Fn(&T) -> String,
) -> String {
    let items = pairs.iter().map(|(&c, value)| format!("({},{})", char(c), spell(value)));
    table(name, &format!("(char, {value_type})"), 32, items)
}

/// The ranges of the characters that `is_member` accepts, merged across the surrogates.
pub fn ranges(is_member: impl Fn(usize) -> bool) -> String {
    let ranges = runs(is_member).into_iter().filter(|&(_, _, member)| member);
    slice(ranges.map(|(first, last, _)| format!("({},{})", char(first), char(last))))
}

/// Cuts all characters into the longest runs that have one value each.
pub fn runs<T: PartialEq>(value_of: impl Fn(usize) -> T) -> Vec<(char, char, T)> {
    let mut runs: Vec<(char, char, T)> = Vec::new();
    for c in '\0'..=char::MAX {
        let value = value_of(c as usize);
        match runs.last_mut() {
            Some(run) if run.2 == value => run.1 = c,
            _ => runs.push((c, c, value)),
        }
    }
    runs
}

/// A `NamedSet`.
pub fn named_set(names: &[&str], is_member: impl Fn(usize) -> bool) -> String {
    format!("NamedSet::new(&{names:?},{})", ranges(is_member))
}
