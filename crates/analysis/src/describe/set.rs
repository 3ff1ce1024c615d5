//! A set of characters in words.

use polyrex_ir::CharSet;
use polyrex_unicode::{NamedSet, binary_properties, blocks, general_categories, scripts};

/// Longer lists are not spelled out.
const MOST_RANGES: usize = 12;
const MOST_NAMES: usize = 6;
/// The properties that flavors build their classes from, beside the categories.
const COMMON_PROPERTIES: [&str; 4] = ["Alphabetic", "Lowercase", "Uppercase", "White_Space"];

/// One character of `set`, such as `one of 0-9 a-f` or `any character except \n`.
pub(super) fn one_of(set: &CharSet) -> String {
    if set.is_all() {
        return "any character".into();
    }
    if set.is_empty() {
        return "no character, so this never matches".into();
    }
    let others = set.complement();
    let words = match (members(set), members(&others)) {
        (Some(members), Some(others))
            if set.contains(char::MAX) && others.len() <= members.len() =>
        {
            format!("any character except {others}")
        }
        (Some(members), _) => format!("one of {members}"),
        (None, Some(others)) => format!("any character except {others}"),
        (None, None) => format!("one of {} characters", set.len()),
    };
    if set.ranges().len() <= MOST_RANGES {
        return words;
    }
    let ascii = set.intersection(&CharSet::range('\0', '\x7F'));
    format!("{words} (in ASCII: {})", if ascii.is_empty() { "none".into() } else { ranges(&ascii) })
}

/// The members of `set`, in few words if there is no short list.
pub(super) fn summary(set: &CharSet) -> String {
    members(set).unwrap_or_else(|| format!("{} characters", set.len()))
}

/// `c` as it can be read in a list.
pub(super) fn character(c: char) -> String {
    match c {
        ' ' => "space".into(),
        '!'..='~' => c.into(),
        '\t' | '\n' | '\r' => c.escape_default().to_string(),
        _ if c.escape_debug().len() == 1 => c.into(),
        _ => format!("U+{:04X}", u32::from(c)),
    }
}

fn members(set: &CharSet) -> Option<String> {
    if set.is_empty() {
        return Some("none".into());
    }
    if set.ranges().len() <= MOST_RANGES {
        let is_block = |block: &&polyrex_unicode::Block| block.set() == *set;
        let block = set.as_single().is_none().then(|| blocks().iter().find(is_block)).flatten();
        return Some(
            ranges(set)
                + &block.map(|block| format!(" (block {})", block.name)).unwrap_or_default(),
        );
    }
    let mut named = general_categories().iter().chain(scripts()).chain(binary_properties());
    match named.find(|named| named.set() == *set) {
        Some(named) => Some(format!("Unicode's {}", named.long_name())),
        None => union_of_names(set),
    }
}

/// Covers `set` with the largest properties inside it, and lists what is left.
fn union_of_names(set: &CharSet) -> Option<String> {
    let properties =
        binary_properties().iter().filter(|named| COMMON_PROPERTIES.contains(&named.long_name()));
    let inside: Vec<&NamedSet> = general_categories()
        .iter()
        .chain(properties)
        .filter(|named| named.set().is_subset(set))
        .collect();
    let (mut rest, mut names) = (set.clone(), Vec::new());
    while names.len() < MOST_NAMES {
        let gain = |named: &NamedSet| named.set().intersection(&rest).len();
        let Some(best) =
            inside.iter().max_by_key(|named| gain(named)).filter(|best| gain(best) > 2)
        else {
            break;
        };
        names.push(best.long_name());
        rest = rest.difference(&best.set());
    }
    let extra = if rest.is_empty() { String::new() } else { format!(", or {}", ranges(&rest)) };
    (rest.ranges().len() <= MOST_RANGES).then(|| format!("Unicode's {}{extra}", names.join(", ")))
}

fn ranges(set: &CharSet) -> String {
    let range = |&(first, last): &(char, char)| match (first..=last).take(3).count() {
        1 => character(first),
        2 => format!("{} {}", character(first), character(last)),
        _ => format!("{}-{}", character(first), character(last)),
    };
    set.ranges().iter().map(range).collect::<Vec<_>>().join(" ")
}
