//! Single characters, read past the whitespace and comments that the `x` flag ignores.
//!
//! Java ignores them inside most tokens too, so nearly every rule reads through here. Where a rule
//! uses nom's own `char` instead, Java allows no gap.

use nom::Parser;
use nom::character::complete::{anychar, satisfy};
use nom::multi::fold_many_m_n;
use polyrex_syntax::Parsed;

use crate::flags::Flags;
use crate::sets;

impl Flags {
    /// The input from its first character that counts.
    #[inline]
    pub fn skip(self, input: &str) -> &str {
        if self.comments { self.skip_comments(input) } else { input }
    }

    fn skip_comments(self, mut input: &str) -> &str {
        let breaks = sets::line_breaks(self).singles;
        loop {
            input = input.trim_start_matches([' ', '\t', '\n', '\x0B', '\x0C', '\r']);
            if !input.starts_with('#') {
                return input;
            }
            // What ends a comment is no part of it, so NUL and U+2028 are left as literals.
            input = input.trim_start_matches(|c| c != '\0' && !breaks.contains(c));
        }
    }

    /// The next character, whatever it is.
    pub fn any(self, input: &str) -> Parsed<'_, char> {
        anychar(self.skip(input))
    }

    /// The next character, if it passes `test`.
    pub fn satisfy(self, test: impl Fn(char) -> bool) -> impl Fn(&str) -> Parsed<'_, char> {
        move |input| satisfy(&test).parse(self.skip(input))
    }

    /// What follows `wanted`, if that comes next.
    pub fn after(self, wanted: char, input: &str) -> Option<&str> {
        self.skip(input).strip_prefix(wanted)
    }

    /// A number of `least` to `most` digits. It saturates.
    pub fn digits(self, radix: u32, least: usize, most: usize) -> impl Fn(&str) -> Parsed<'_, u32> {
        move |input| {
            let digit = (|input| self.any(input)).map_opt(|c| c.to_digit(radix));
            let append = |value: u32, digit| value.saturating_mul(radix).saturating_add(digit);
            fold_many_m_n(least, most, digit, || 0, append).parse(input)
        }
    }
}

/// The input without its first character, so that an error can cover the one at fault.
pub(crate) fn past_next(input: &str) -> &str {
    let mut chars = input.chars();
    chars.next();
    chars.as_str()
}
