//! The parts of a bracketed class that most flavors write alike.

use nom::Parser;
use nom::character::complete::none_of;
use nom::combinator::peek;
use nom::sequence::{preceded, terminated};
use polyrex_ir::{CharSet, Span};

use crate::case::Case;
use crate::{Checked, Context, Parsed, char, present};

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

/// What an escape, or an item of a class, stands for.
#[derive(Clone, Debug)]
pub enum Member {
    /// One code point or code unit, which can be the end of a range.
    Code(u32),
    /// A set such as `\d`, which cannot.
    Set(CharSet),
}

impl Member {
    /// What it matches alone. A set is taken as it is.
    pub fn into_set(self, case: Case) -> CharSet {
        match self {
            Member::Code(code) => case.variants_of_code(code),
            Member::Set(set) => set,
        }
    }
}

impl From<char> for Member {
    fn from(c: char) -> Member {
        Member::Code(c.into())
    }
}

/// The members of a class, by whether ignoring case applies to them.
#[derive(Debug, Default)]
pub struct Members {
    to_fold: Vec<CharSet>,
    as_is: Vec<CharSet>,
}

impl Members {
    /// Adds characters that are written out.
    pub fn add(&mut self, set: CharSet) {
        self.to_fold.push(set);
    }

    /// Adds a set such as `\d`, which will not be folded.
    pub fn add_as_is(&mut self, set: CharSet, cx: &Context<'_>, span: Span) -> Checked<()> {
        cx.charge_set(&set, span)?;
        self.as_is.push(set);
        Ok(())
    }

    /// What they match together.
    pub fn into_set(self, case: Case, cx: &Context<'_>, span: Span) -> Checked<CharSet> {
        let folded = case.widen(self.to_fold.into_iter().collect(), cx, span)?;
        Ok(self.as_is.into_iter().chain([folded]).collect())
    }
}

impl Context<'_> {
    /// The ends of the range between two inputs, which must be characters, and in order.
    pub fn range_ends(
        &self,
        (before, after): (&str, &str),
        first: &Member,
        last: &Member,
    ) -> Checked<(u32, u32)> {
        let message = match (first, last) {
            (&Member::Code(first), &Member::Code(last)) if first <= last => {
                return Ok((first, last));
            }
            (Member::Code(_), Member::Code(_)) => "the range is out of order",
            _ => "a range needs a character at each end",
        };
        Err(self.hinted_error(before, after, message, r"write \- for a hyphen"))
    }
}
