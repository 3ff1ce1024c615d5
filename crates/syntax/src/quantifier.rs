//! The parts of a quantifier that most flavors write alike.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, value};
use nom::sequence::preceded;
use polyrex_ir::Greed;

use crate::{Checked, Context, Parsed, Rule, char};

/// The least count, and the greatest if there is one.
pub type Bounds<N = u32> = (N, Option<N>);

/// Whether `input` starts with a character that a quantifier can start with. Most atoms have no
/// quantifier, and asking this is much quicker than trying each alternative of a rule.
#[inline]
pub fn may_start_quantifier(input: &str) -> bool {
    matches!(input.as_bytes().first(), Some(b'?' | b'*' | b'+' | b'{'))
}

/// `?`, `*` or `+`.
#[inline]
pub fn operator(input: &str) -> Parsed<'_, Bounds> {
    alt((value((0, Some(1)), char('?')), value((0, None), char('*')), value((1, None), char('+'))))
        .parse(input)
}

/// The inside of `{n}`, `{n,}` or `{n,m}`, given the flavor's rules for a count and a comma.
pub fn counts<'a, N: Copy>(
    count: impl Rule<'a, N> + Copy,
    comma: impl Rule<'a, char>,
) -> impl Rule<'a, Bounds<N>> {
    (count, opt(preceded(comma, opt(count)))).map(|(min, max)| (min, max.unwrap_or(Some(min))))
}

/// The `?` that makes a quantifier lazy, or the `+` that makes it possessive.
#[inline]
pub fn greed_suffix(input: &str) -> Parsed<'_, Greed> {
    alt((value(Greed::Lazy, char('?')), value(Greed::Possessive, char('+')))).parse(input)
}

impl Context<'_> {
    /// Refuses the quantifier between two inputs if its counts are out of order, or above `most`.
    pub fn check_counts(
        &self,
        (before, after): (&str, &str),
        (min, max): Bounds<u64>,
        most: u32,
    ) -> Checked<()> {
        if max.unwrap_or(min).max(min) > most.into() {
            Err(self.syntax_error(before, after, format!("a count cannot exceed {most}")))
        } else if max.is_some_and(|max| max < min) {
            Err(self.hinted_error(
                before,
                after,
                "the counts are out of order",
                "the least comes first",
            ))
        } else {
            Ok(())
        }
    }
}
