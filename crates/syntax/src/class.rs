//! The parts of a bracketed class that most flavors write alike.

use nom::Parser;
use nom::character::complete::none_of;
use nom::combinator::peek;
use nom::sequence::{preceded, terminated};

use crate::{Parsed, char, present};

/// `[` or `[^`. It gives whether the class is negated.
#[inline]
pub fn opening(input: &str) -> Parsed<'_, bool> {
    preceded(char('['), present(char('^'))).parse(input)
}

/// The `-` of a range. One that comes last in its class is a member instead.
#[inline]
pub fn range_hyphen(input: &str) -> Parsed<'_, char> {
    terminated(char('-'), peek(none_of("]"))).parse(input)
}
