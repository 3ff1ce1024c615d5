//! Additions to nom's combinators, most of them for saying what is wrong with a pattern.

use nom::Parser;
use nom::combinator::opt;

use crate::failure::mismatch;
use crate::{Failure, Parsed, Rejection};

/// A nom parser of pattern text that gives a `T`.
pub trait Rule<'a, T>: Parser<&'a str, Output = T, Error = Failure> {}

impl<'a, T, P: Parser<&'a str, Output = T, Error = Failure>> Rule<'a, T> for P {}

/// The character `c`. It does what nom's `char` does, but that one is a function call where this
/// is a comparison, and it is tried several times for each character of a pattern.
#[inline]
pub fn char(c: char) -> impl Fn(&str) -> Parsed<'_, char> + Copy {
    move |input| match input.strip_prefix(c) {
        Some(rest) => Ok((rest, c)),
        None => Err(mismatch(input)),
    }
}

/// Whether `rule` matches. If it does, what it matched is consumed.
#[inline]
pub fn present<'a, T>(rule: impl Rule<'a, T>) -> impl Rule<'a, bool> {
    opt(rule).map(|found| found.is_some())
}

/// `rule`, which must match. If it does not, `error` is given the input where it was expected.
#[inline]
pub fn required<'a, T>(
    mut rule: impl Rule<'a, T>,
    error: impl Fn(&'a str) -> Rejection,
) -> impl Rule<'a, T> {
    move |input: &'a str| -> Parsed<'a, T> {
        match rule.parse(input) {
            Err(nom::Err::Error(_)) => Err(error(input)),
            parsed => parsed,
        }
    }
}

/// Consumes nothing. If `rule` matches, `error` is given the inputs before and after it.
#[inline]
pub fn forbidden<'a, T>(
    mut rule: impl Rule<'a, T>,
    error: impl Fn(&'a str, &'a str) -> Rejection,
) -> impl Rule<'a, ()> {
    move |input: &'a str| -> Parsed<'a, ()> {
        match rule.parse(input) {
            Ok((rest, _)) => Err(error(input, rest)),
            Err(nom::Err::Error(_)) => Ok((input, ())),
            Err(fatal) => Err(fatal),
        }
    }
}
