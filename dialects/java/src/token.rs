//! Reading past the whitespace and comments that the `x` flag ignores.
//!
//! Java ignores them inside most tokens too, so nearly every rule reads through here. Where a rule
//! uses nom's own `char` instead, Java allows no gap.

use nom::Parser as _;
use nom::bytes::complete::{take_till, take_while};
use nom::multi::many0_count;
use nom::sequence::preceded;
use polyrex_syntax::number::{digit, digits_by, narrow};
use polyrex_syntax::{Parsed, Rule, char};

use crate::parser::Parser;
use crate::sets;

impl<'a> Parser<'a> {
    /// The input from its first character that counts.
    #[inline]
    pub fn skip(&self, input: &'a str) -> &'a str {
        if self.flags.extended { self.past_ignored(input) } else { input }
    }

    #[inline(never)]
    fn past_ignored(&self, input: &'a str) -> &'a str {
        self.ignored(input).map_or(input, |(rest, ())| rest)
    }

    fn ignored(&self, input: &'a str) -> Parsed<'a, ()> {
        let whitespace = || take_while(|c| matches!(c, '\t'..='\r' | ' '));
        let comment = |input| self.comment(input);
        preceded(whitespace(), many0_count((comment, whitespace()))).map(drop).parse(input)
    }

    /// What ends a comment is no part of it, so NUL and U+2028 are left as literals.
    fn comment(&self, input: &'a str) -> Parsed<'a, &'a str> {
        let (text, _) = char('#')(input)?;
        let breaks = sets::line_breaks(self.flags).singles;
        take_till(|c| c == '\0' || breaks.contains(c)).parse(text)
    }

    /// `rule`, after anything that is ignored.
    #[inline]
    pub fn token<T>(&self, mut rule: impl Rule<'a, T>) -> impl Rule<'a, T> {
        move |input| rule.parse(self.skip(input))
    }

    /// The character `c`, after anything that is ignored.
    #[inline]
    pub fn symbol(&self, c: char) -> impl Rule<'a, char> {
        self.token(char(c))
    }

    /// A number of `least` to `most` digits. It saturates.
    pub fn digits(&self, radix: u32, least: usize, most: usize) -> impl Rule<'a, u32> + Copy {
        move |input| {
            digits_by(self.token(digit(radix)), radix, least, most).map(narrow).parse(input)
        }
    }
}
