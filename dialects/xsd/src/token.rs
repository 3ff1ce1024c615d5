//! Reading past the whitespace that XPath's `x` flag deletes, even inside an escape or a number.

use polyrex_syntax::number::digit;
use polyrex_syntax::{Rule, char};

use crate::parser::Parser;

/// Where a rule is used. The `x` flag does not reach into classes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    InClass,
    Outside,
}

impl<'a> Parser<'a> {
    /// The input from its first character that counts.
    #[inline]
    pub fn skip(&self, place: Place, input: &'a str) -> &'a str {
        if self.flags.extended && place == Place::Outside {
            input.trim_start_matches([' ', '\t', '\n', '\r'])
        } else {
            input
        }
    }

    /// `rule`, after anything that is ignored.
    #[inline]
    pub fn token<T>(&self, place: Place, mut rule: impl Rule<'a, T>) -> impl Rule<'a, T> {
        move |input| rule.parse(self.skip(place, input))
    }

    /// The character `c`, outside a class.
    #[inline]
    pub fn symbol(&self, c: char) -> impl Rule<'a, char> {
        self.token(Place::Outside, char(c))
    }

    /// A decimal digit, outside a class.
    pub fn digit(&self) -> impl Rule<'a, u32> {
        self.token(Place::Outside, digit(10))
    }
}
