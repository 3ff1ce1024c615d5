//! The comments and whitespace that may stand between the parts of a pattern.

use polyrex_syntax::perl::{comments_and_spaces, up_to_brace};
use polyrex_syntax::{Parsed, Rule};

use crate::parser::Parser;

impl<'a> Parser<'a> {
    /// Skips `(?#...)`, and under `x` whitespace and `#` comments.
    #[inline(never)]
    pub fn ignored(&self, input: &'a str) -> Parsed<'a, ()> {
        // This runs twice for each atom, and there is seldom anything to skip.
        if self.flags.extended || input.starts_with("(?#") {
            comments_and_spaces(self.cx, input, self.flags.extended)
        } else {
            Ok((input, ()))
        }
    }

    /// [`up_to_brace`], for the escape at `start`.
    pub fn up_to_brace(&self, start: &'a str) -> impl Rule<'a, &'a str> {
        move |input| up_to_brace(self.cx, start, input)
    }
}
