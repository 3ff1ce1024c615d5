//! The parts of a group that most flavors write alike.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{success, value};
use polyrex_ir::{BehindOrder, Direction};

use crate::{Parsed, Rule, char};

/// What follows `(?` in a lookaround: `=`, `!`, `<=` or `<!`. It gives the direction, and whether
/// the lookaround is negated.
pub fn lookaround<'a>(order: BehindOrder) -> impl Rule<'a, (Direction, bool)> {
    (alt((value(Direction::Behind(order), char('<')), success(Direction::Ahead))), negation)
}

/// The `=` or `!` of a lookaround. It gives whether the lookaround is negated.
#[inline]
pub fn negation(input: &str) -> Parsed<'_, bool> {
    alt((value(false, char('=')), value(true, char('!')))).parse(input)
}
