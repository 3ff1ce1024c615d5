//! A set of characters in words.

use polyrex_ir::CharSet;
use polyrex_unicode::blocks;

use super::composition::Composition;

/// Longer lists are not spelled out.
pub(super) const MOST_RANGES: usize = 18;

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
    let Composition { named, plus, minus } = Composition::of(set)?;
    let names: Vec<&str> = named.iter().map(|named| named.long_name()).collect();
    let clause = |words, set: &CharSet| match set.is_empty() {
        true => String::new(),
        false => format!("{words} {}", ranges(set)),
    };
    Some(format!(
        "Unicode's {}{}{}",
        names.join(", "),
        clause(" without", &minus),
        clause(", or", &plus)
    ))
}

/// A range of ASCII that begins or ends in punctuation is hard to picture, so it is taken apart.
pub(super) fn ranges(set: &CharSet) -> String {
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
