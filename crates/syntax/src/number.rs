//! Numbers in counts and escapes. They saturate, so that each dialect can state its own maximum.

use nom::Parser;
use nom::bytes::complete::take_while_m_n;

use crate::Parsed;

/// One or more decimal digits.
pub fn decimal(input: &str) -> Parsed<'_, u64> {
    digits(10, 1, usize::MAX)(input)
}

/// From `least` to `most` digits in `radix`, as many as there are.
pub fn digits(radix: u32, least: usize, most: usize) -> impl Fn(&str) -> Parsed<'_, u64> {
    move |input| {
        take_while_m_n(least, most, |c: char| c.is_digit(radix))
            .map(|text: &str| value(text.chars(), radix))
            .parse(input)
    }
}

/// The value of the digits among `chars`.
pub fn value(chars: impl IntoIterator<Item = char>, radix: u32) -> u64 {
    (chars.into_iter().filter_map(|c| c.to_digit(radix))).fold(0, |value: u64, digit| {
        value.saturating_mul(radix.into()).saturating_add(digit.into())
    })
}
