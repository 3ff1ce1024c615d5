//! A set of characters in words.

use polyrex_ir::CharSet;
use polyrex_unicode::{NamedSet, binary_properties, blocks, general_categories, scripts};

/// Longer lists are not spelled out.
const MOST_RANGES: usize = 18;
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
        '\x0B' => r"\v".into(),
        '\x0C' => r"\f".into(),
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
    let all_named = || general_categories().iter().chain(scripts()).chain(binary_properties());
    if let Some(named) = all_named().find(|named| named.set() == *set) {
        return Some(format!("Unicode's {}", named.long_name()));
    }
    let is_common = |named: &&NamedSet| COMMON_PROPERTIES.contains(&named.long_name());
    let common = binary_properties().iter().filter(is_common);
    (general_categories().iter().find_map(|category| nearly_all_of(category, set)))
        .or_else(|| union_of(general_categories().iter(), set))
        .or_else(|| union_of(general_categories().iter().chain(common), set))
}

fn nearly_all_of(named: &NamedSet, set: &CharSet) -> Option<String> {
    let lacking = set.is_subset(&named.set()).then(|| named.set().difference(set))?;
    (lacking.ranges().len() <= MOST_RANGES)
        .then(|| format!("Unicode's {} without {}", named.long_name(), ranges(&lacking)))
}

/// Covers `set` with the largest of `properties` that are inside it, and lists what is left.
fn union_of<'a>(properties: impl Iterator<Item = &'a NamedSet>, set: &CharSet) -> Option<String> {
    let inside: Vec<&NamedSet> = properties.filter(|named| named.set().is_subset(set)).collect();
    let (mut rest, mut names) = (set.clone(), Vec::new());
    while names.len() < MOST_NAMES {
        let gain = |named: &NamedSet| named.set().intersection(&rest).len();
        let best = inside.iter().max_by_key(|named| gain(named));
        let Some(best) = best.filter(|best| gain(best) > 2) else { break };
        names.push(best.long_name());
        rest = rest.difference(&best.set());
    }
    let extra = if rest.is_empty() { String::new() } else { format!(", or {}", ranges(&rest)) };
    (rest.ranges().len() <= MOST_RANGES).then(|| format!("Unicode's {}{extra}", names.join(", ")))
}

/// A range of ASCII that begins or ends in punctuation is hard to picture, so it is taken apart.
fn ranges(set: &CharSet) -> String {
    let mut words = Vec::new();
    for &(first, last) in set.ranges() {
        let is_mixed = first.is_ascii_punctuation() || last.is_ascii_punctuation();
        if !is_mixed || first < ' ' || last > '~' || (first..=last).count() > 40 {
            words.push(range(first, last));
            continue;
        }
        let chars: Vec<char> = (first..=last).collect();
        let runs = chars.chunk_by(|a, b| a.is_alphanumeric() && b.is_alphanumeric());
        words.extend(runs.map(|run| range(run[0], run[run.len() - 1])));
    }
    words.join(" ")
}

fn range(first: char, last: char) -> String {
    match (first..=last).take(3).count() {
        1 => character(first),
        2 => format!("{} {}", character(first), character(last)),
        _ => format!("{}-{}", character(first), character(last)),
    }
}
