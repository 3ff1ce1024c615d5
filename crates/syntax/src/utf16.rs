//! Escapes in the flavors whose engines read UTF-16, where a pattern can name half of a character.

use std::ops::RangeInclusive;

use nom::Parser;
use nom::combinator::verify;
use nom::sequence::separated_pair;
use polyrex_ir::CharSet;

use crate::{Checked, Rule};

const HIGH_SURROGATES: RangeInclusive<u32> = 0xD800..=0xDBFF;
const LOW_SURROGATES: RangeInclusive<u32> = 0xDC00..=0xDFFF;
const BITS_PER_SURROGATE: u32 = 10;

/// The first character that takes two units.
const FIRST_PAIRED: char = '\u{10000}';

/// The code point of a high and a low surrogate. `unit` reads the digits of each, and `separator`
/// the `\u` between them.
pub fn surrogate_pair<'a, T>(
    unit: impl Rule<'a, u32> + Copy,
    separator: impl Rule<'a, T>,
) -> impl Rule<'a, u32> {
    let half = move |range: RangeInclusive<u32>| {
        let first = *range.start();
        verify(unit, move |unit: &u32| range.contains(unit)).map(move |unit| unit - first)
    };
    separated_pair(half(HIGH_SURROGATES), separator, half(LOW_SURROGATES))
        .map(|(high, low)| u32::from(FIRST_PAIRED) + (high << BITS_PER_SURROGATE) + low)
}

/// The characters of a range in a class. A range of units that has every surrogate, as
/// `\u0080-\uFFFF` does, takes in the characters that they make. Any other range must have a
/// `whole_character` at each end.
pub fn range(
    first: u32,
    last: u32,
    whole_character: impl Fn(u32) -> Checked<char>,
) -> Checked<CharSet> {
    if first <= *HIGH_SURROGATES.start()
        && (*LOW_SURROGATES.end()..FIRST_PAIRED.into()).contains(&last)
    {
        let paired = CharSet::range(FIRST_PAIRED, char::MAX);
        return Ok(CharSet::from_code_points(first, last).union(&paired));
    }
    Ok(CharSet::range(whole_character(first)?, whole_character(last)?))
}
