//! Patterns over UTF-16 code units, for the flavors in which `^..$` matches one emoji.
//!
//! Such a pattern sees a character above U+FFFF as two surrogates and never whole. That leaves the
//! code points above U+FFFF without a use, so the last 2,048 of them stand in for the surrogates, which
//! are no `char`s. The others go along: a set that has every surrogate has them all, and any other
//! set has none. So `.` is the same set as in a flavor that counts characters.

mod whole;

use std::ops::RangeInclusive;

use crate::{CharSet, Greed, Kind, Node, Pattern};

pub use whole::Ends;

/// The code units that come first in a pair.
pub const HIGH_SURROGATES: RangeInclusive<u32> = 0xD800..=0xDBFF;
/// Those that come second.
pub const LOW_SURROGATES: RangeInclusive<u32> = 0xDC00..=0xDFFF;

/// The characters that take one code unit: the Basic Multilingual Plane.
pub const BMP: CharSet = CharSet::range('\0', '\u{FFFF}');
/// The characters that take two.
pub const PAIRED: CharSet = CharSet::range(FIRST_PAIRED, char::MAX);
/// What stands in for the surrogates.
pub const SURROGATES: CharSet = CharSet::range(FIRST_HIGH, char::MAX);

const FIRST_PAIRED: char = '\u{10000}';
const FIRST_HIGH: char = '\u{10F800}';
const FIRST_LOW: char = '\u{10FC00}';
const HIGHS: CharSet = CharSet::range(FIRST_HIGH, '\u{10FBFF}');
const LOWS: CharSet = CharSet::range(FIRST_LOW, char::MAX);
const BITS_PER_SURROGATE: u32 = 10;

/// What stands for a code unit in a pattern.
#[inline]
pub fn from_unit(unit: u16) -> char {
    let stand_in = || u32::from(FIRST_HIGH) + (u32::from(unit) - HIGH_SURROGATES.start());
    char::from_u32(unit.into()).or_else(|| char::from_u32(stand_in())).unwrap_or_default()
}

/// The reverse of [`from_unit`].
#[inline]
pub fn to_unit(c: char) -> u32 {
    let stand_in = u32::from(c).checked_sub(FIRST_HIGH.into());
    stand_in.map_or(c.into(), |offset| HIGH_SURROGATES.start() + offset)
}

/// What stands for the two surrogates of `c`, if it takes two.
#[inline]
pub fn halves(c: char) -> Option<[char; 2]> {
    match *c.encode_utf16(&mut [0; 2]) {
        [high, low] => Some([from_unit(high), from_unit(low)]),
        _ => None,
    }
}

/// The characters of `set` that take two units, as sets of first halves with their second halves.
pub fn split_pairs(set: &CharSet) -> Vec<[CharSet; 2]> {
    let mut pairs: Vec<[CharSet; 2]> = Vec::new();
    let mut add = |highs: CharSet, lows: CharSet| match pairs.last_mut() {
        Some([last_highs, last_lows]) if *last_highs == highs => {
            *last_lows = last_lows.union(&lows)
        }
        _ => pairs.push([highs, lows]),
    };
    let paired = set.intersection(&PAIRED);
    let ends = paired.ranges().iter().filter_map(|&(first, last)| halves(first).zip(halves(last)));
    for ([first_high, first_low], [last_high, last_low]) in ends {
        let mut whole = CharSet::range(first_high, last_high);
        if first_high == last_high {
            add(whole, CharSet::range(first_low, last_low));
            continue;
        }
        let head = [CharSet::single(first_high), CharSet::range(first_low, char::MAX)];
        let tail = [CharSet::single(last_high), CharSet::range(FIRST_LOW, last_low)];
        let [head, tail] = [head, tail].map(|end| Some(end).filter(|[_, lows]| *lows != LOWS));
        for [high, _] in head.iter().chain(&tail) {
            whole = whole.difference(high);
        }
        let middle = (!whole.is_empty()).then_some([whole, LOWS]);
        [head, middle, tail].into_iter().flatten().for_each(|[highs, lows]| add(highs, lows));
    }
    pairs
}

/// The code point of a high and a low surrogate.
pub fn code_point(high: u32, low: u32) -> u32 {
    let (high, low) = (high - HIGH_SURROGATES.start(), low - LOW_SURROGATES.start());
    u32::from(FIRST_PAIRED) + (high << BITS_PER_SURROGATE) + low
}

/// The code units `first..=last`.
pub fn units(first: u32, last: u32) -> CharSet {
    let whole = CharSet::from_code_points(first, last);
    let (first, last) = (first.max(*HIGH_SURROGATES.start()), last.min(*LOW_SURROGATES.end()));
    if first > last {
        return whole;
    }
    tidied(whole.union(&CharSet::range(from_unit(first as u16), from_unit(last as u16))))
}

/// `set` with the unused code points put right, as a union or a complement may need.
pub fn tidied(set: CharSet) -> CharSet {
    if !has_paired(&set) {
        set
    } else if SURROGATES.is_subset(&set) {
        set.union(&PAIRED)
    } else {
        set.intersection(&BMP.union(&SURROGATES))
    }
}

fn has_paired(set: &CharSet) -> bool {
    set.ranges().last().is_some_and(|&(_, last)| last >= FIRST_PAIRED)
}

/// The characters that a set of high surrogates and then a set of low ones match together, unless
/// those are scattered too widely to list.
fn joined(first: &Node, second: &Node) -> Option<Node> {
    const MOST_RANGES: usize = 64;
    let (Kind::Set(highs), Kind::Set(lows)) = (first.kind(), second.kind()) else { return None };
    if !(has_paired(highs) && highs.is_subset(&HIGHS) && lows.is_subset(&LOWS)) {
        return None;
    }
    let pair = |high, low| code_point(to_unit(high), to_unit(low));
    let span = first.span().cover(second.span());
    let set = if *lows == LOWS {
        let range = |&(first, last): &(char, char)| {
            CharSet::from_code_points(pair(first, FIRST_LOW), pair(last, char::MAX))
        };
        highs.ranges().iter().map(range).collect()
    } else if highs.len() == 1 || highs.len() * lows.ranges().len() <= MOST_RANGES {
        let with = |high| {
            (lows.ranges().iter()).map(move |&(first, last)| {
                CharSet::from_code_points(pair(high, first), pair(high, last))
            })
        };
        highs.chars().flat_map(with).collect()
    } else {
        return None;
    };
    Some(Node::set(set, span))
}

/// An item of a sequence.
enum Item<'a> {
    /// Two sets that match one character together, as that character.
    Joined(Node),
    Other(&'a Node),
}

fn join_pairs(mut items: &[Node]) -> Vec<Item<'_>> {
    let mut all = Vec::with_capacity(items.len());
    while let [first, rest @ ..] = items {
        let pair = rest.first().and_then(|second| joined(first, second));
        items = &rest[usize::from(pair.is_some())..];
        all.push(pair.map_or(Item::Other(first), Item::Joined));
    }
    all
}

impl Pattern {
    /// A tree over characters that consumes all that the root can, widened to whole characters. It
    /// serves to find the text that every match must have, and says nothing of lookaround.
    pub fn outline(&self) -> std::borrow::Cow<'_, Node> {
        match self.rules.counts_code_units {
            true => std::borrow::Cow::Owned(outline(&self.root)),
            false => std::borrow::Cow::Borrowed(&self.root),
        }
    }
}

fn outline(node: &Node) -> Node {
    let span = node.span();
    match node.kind() {
        // Of the two sets that match a pair, one takes the character and the other nothing.
        Kind::Set(set) if has_paired(set) => {
            Node::repeat(Node::set(set.union(&PAIRED), span), 0, Some(1), Greed::Greedy, span)
        }
        Kind::Concat(items) => {
            let outlined = join_pairs(items).into_iter().map(|item| match item {
                Item::Joined(node) => node,
                Item::Other(node) => outline(node),
            });
            Node::concat(outlined.collect(), span)
        }
        _ => node.map_children(&mut outline),
    }
}
