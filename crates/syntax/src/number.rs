//! Numbers in counts and escapes. They saturate, so that each dialect can state its own maximum.

use nom::Parser;
use nom::bytes::complete::take_while_m_n;
use nom::multi::fold_many_m_n;

use crate::failure::mismatch;
use crate::{Parsed, Rule};

/// One or more decimal digits.
pub fn decimal(input: &str) -> Parsed<'_, u64> {
    digits(10, 1, usize::MAX)(input)
}

/// The value of one digit in `radix`.
#[inline]
pub fn digit(radix: u32) -> impl Fn(&str) -> Parsed<'_, u32> + Copy {
    move |input| match input.bytes().next().and_then(|byte| char::from(byte).to_digit(radix)) {
        Some(digit) => Ok((&input[1..], digit)),
        None => Err(mismatch(input)),
    }
}

/// From `least` to `most` digits in `radix`, as many as there are.
pub fn digits(radix: u32, least: usize, most: usize) -> impl Fn(&str) -> Parsed<'_, u64> + Copy {
    move |input| {
        take_while_m_n(least, most, |c: char| c.is_digit(radix))
            .map(|text: &str| value(text.chars(), radix))
            .parse(input)
    }
}

/// As [`digits`], where each is read by `digit`, which may pass over whitespace.
pub fn digits_by<'a>(
    digit: impl Rule<'a, u32>,
    radix: u32,
    least: usize,
    most: usize,
) -> impl Rule<'a, u64> {
    fold_many_m_n(least, most, digit, || 0, move |value, digit| append(value, digit, radix))
}

/// The number in `\12` or `$12`. The first digit always counts, and each further one only if it
/// makes a number that `is_group`. With three groups, `\12` is `\1` and then `2`.
pub fn group_number<'a>(
    mut digit: impl Rule<'a, u32>,
    is_group: impl Fn(u32) -> bool,
) -> impl Rule<'a, u32> {
    move |input: &'a str| -> Parsed<'a, u32> {
        let (mut rest, mut number) = digit.parse(input)?;
        while let Ok((after, next)) = digit.parse(rest)
            && let longer = narrow(append(number.into(), next, 10))
            && is_group(longer)
        {
            (rest, number) = (after, longer);
        }
        Ok((rest, number))
    }
}

/// The value of the digits among `chars`.
pub fn value(chars: impl IntoIterator<Item = char>, radix: u32) -> u64 {
    let digits = chars.into_iter().filter_map(|c| c.to_digit(radix));
    digits.fold(0, |value, digit| append(value, digit, radix))
}

/// `number`, or the largest `u32` if it is larger than that.
#[inline]
pub fn narrow(number: u64) -> u32 {
    u32::try_from(number).unwrap_or(u32::MAX)
}

#[inline]
fn append(value: u64, digit: u32, radix: u32) -> u64 {
    value.saturating_mul(radix.into()).saturating_add(digit.into())
}
