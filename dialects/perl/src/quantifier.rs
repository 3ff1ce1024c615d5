//! `*`, `+`, `?` and `{n,m}`, with their lazy and possessive forms.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::{digit0, space0};
use nom::combinator::{peek, success, verify};
use nom::sequence::{delimited, preceded, terminated};
use polyrex_ir::{Greed, Node};
use polyrex_syntax::quantifier::{Bounds, counts, greed_suffix, may_start_quantifier, operator};
use polyrex_syntax::{Checked, Parsed, char, forbidden, number};

use crate::parser::Parser;

const MAX_COUNT: u32 = 65_534;

/// Perl refuses to repeat a bare `\K` more often than this.
const MAX_RESETS: u32 = 21_845;

/// A quantifier as it is written.
#[derive(Clone, Copy)]
enum Written<'a> {
    Operator(Bounds),
    /// The digits of the counts. Those of the least may be empty.
    Braces(Bounds<&'a str>),
}

/// `{n}`, `{n,}`, `{n,m}` or `{,m}`, with blanks allowed inside. Other braces are plain text.
pub(crate) fn braces(input: &str) -> Parsed<'_, Bounds<&str>> {
    let count = |input| delimited(space0, digit0, space0).parse(input);
    let bounds = counts(count, char(','))
        .map(|(min, max): Bounds<&str>| (min, max.filter(|max| !max.is_empty())));
    let has_count = |(min, max): &Bounds<&str>| !min.is_empty() || max.is_some();
    delimited(char('{'), verify(bounds, has_count), char('}')).parse(input)
}

#[inline]
fn quantifier(input: &str) -> Parsed<'_, Written<'_>> {
    alt((operator.map(Written::Operator), braces.map(Written::Braces))).parse(input)
}

impl<'a> Parser<'a> {
    /// Applies the quantifier, if there is one, to the items from `base` up, written at `atom`.
    #[inline(never)]
    pub fn quantified(
        &mut self,
        atom: &'a str,
        after_atom: &'a str,
        base: usize,
    ) -> Parsed<'a, ()> {
        let (input, ()) = self.ignored(after_atom)?;
        if !may_start_quantifier(input) {
            return Ok((input, ()));
        }
        let Ok((mut rest, written)) = quantifier(input) else { return Ok((input, ())) };
        let count = |digits| self.count(digits, input, rest);
        let (min, max) = match written {
            Written::Operator(bounds) => bounds,
            Written::Braces((min, max)) => (count(min)?, max.map(count).transpose()?),
        };
        if atom.starts_with(r"\K") && max.is_none_or(|max| max > MAX_RESETS) {
            return Err(self.cx.syntax_error(atom, rest, r"\K cannot be repeated without bound"));
        }
        // `{2,1}` never matches, and what follows it starts afresh: `a{2,1}?` is an error.
        let mut greed = Greed::Greedy;
        if max.is_none_or(|max| min <= max) {
            let ignored = |input| self.ignored(input);
            let another = forbidden(quantifier, |at, after| {
                let hint = "put the first repetition in (?:...)";
                self.cx.hinted_error(at, after, "nested quantifiers", hint)
            });
            let suffix = alt((preceded(ignored, greed_suffix), success(Greed::Greedy)));
            (rest, greed) = terminated(suffix, peek((ignored, another))).parse(rest)?;
        }
        let body = self.take_sequence(base, self.cx.span(atom, after_atom))?;
        self.push(Node::repeat(body, min, max, greed, self.cx.span(atom, rest)));
        Ok((rest, ()))
    }

    fn count(&self, digits: &str, before: &str, after: &str) -> Checked<u32> {
        if digits.len() > 1 && digits.starts_with('0') {
            return Err(self.cx.syntax_error(before, after, "a count cannot have a leading zero"));
        }
        let count = u32::try_from(number::value(digits.chars(), 10)).ok();
        count.filter(|&count| count <= MAX_COUNT).ok_or_else(|| {
            self.cx.syntax_error(before, after, format!("a count cannot exceed {MAX_COUNT}"))
        })
    }
}
