//! Help for the flavors whose engines read UTF-16, where a pattern can name half of a character.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use nom::Parser;
use nom::combinator::verify;
use nom::sequence::separated_pair;
use polyrex_ir::utf16::{self, Ends, HIGH_SURROGATES, LOW_SURROGATES, PAIRED};
use polyrex_ir::{CharSet, Limits, Pattern, Span};

use crate::{Checked, Context, Rule};

/// The code point of a high and a low surrogate. `unit` reads the digits of each, and `separator`
/// the `\u` between them.
pub fn surrogate_pair<'a, T>(
    unit: impl Rule<'a, u32> + Copy,
    separator: impl Rule<'a, T>,
) -> impl Rule<'a, u32> {
    let half = move |range: RangeInclusive<u32>| verify(unit, move |unit| range.contains(unit));
    separated_pair(half(HIGH_SURROGATES), separator, half(LOW_SURROGATES))
        .map(|(high, low)| utf16::code_point(high, low))
}

/// The characters of a range in a class. A range of units that has every surrogate, as
/// `\u0080-\uFFFF` does, takes in the characters that they make. Any other range must have a
/// `whole_character` at each end.
pub fn range(
    first: u32,
    last: u32,
    whole_character: impl Fn(u32) -> Checked<char>,
) -> Checked<CharSet> {
    if first <= *HIGH_SURROGATES.start() && (*LOW_SURROGATES.end()..=0xFFFF).contains(&last) {
        return Ok(CharSet::from_code_points(first, last).union(&PAIRED));
    }
    Ok(CharSet::range(whole_character(first)?, whole_character(last)?))
}

/// A pattern's text with one character for each of its [code units](polyrex_ir::utf16).
#[derive(Debug)]
pub struct Units<'a> {
    text: Cow<'a, str>,
    origins: Vec<Span>,
}

impl<'a> Units<'a> {
    /// Splits the characters of `source` that take two units.
    pub fn new(source: &'a str) -> Units<'a> {
        if source.chars().all(|c| c.len_utf16() == 1) {
            return Units { text: source.into(), origins: Vec::new() };
        }
        let (mut text, mut origins) = (String::new(), Vec::new());
        for (at, c) in source.char_indices() {
            text.extend(c.encode_utf16(&mut [0; 2]).iter().copied().map(utf16::from_unit));
            origins.resize(text.len(), Span::new(at, at + c.len_utf8()));
        }
        origins.push(Span::new(source.len(), source.len()));
        Units { text: text.into(), origins }
    }

    /// A context for reading it, whose spans are those of the user's text.
    pub fn context(&self, limits: Limits) -> Context<'_> {
        Context::rewritten(&self.text, &self.origins, limits)
    }
}

/// The pattern over whole characters if that means the same, which it usually does. It then runs,
/// compares and translates as a pattern of any other flavor.
pub fn simplified(pattern: Pattern) -> Pattern {
    pattern.in_whole_characters(Ends::Exact).unwrap_or(pattern)
}
