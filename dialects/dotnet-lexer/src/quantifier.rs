//! `?`, `*`, `+` and counts. All are greedy.

use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{cond, opt, peek};
use nom::sequence::{preceded, terminated};
use polyrex_ir::{Greed, Node};
use polyrex_syntax::number::{decimal, digit, narrow};
use polyrex_syntax::quantifier::{Bounds, counts, may_start_quantifier, operator};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, Rejection, char, forbidden, required};

use crate::parser::Parser;
use crate::token::{skip, spaced};

/// Counts are .NET's `int`.
const MAX_COUNT: u64 = i32::MAX as u64;

/// Whether `input` starts with the brace of a quantifier, rather than that of a macro call.
#[inline(never)]
pub(crate) fn starts_braces(input: &str) -> bool {
    opening_brace(input).is_ok()
}

fn opening_brace(input: &str) -> Parsed<'_, char> {
    terminated(spaced(char('{')), peek(digit(10))).parse(input)
}

impl<'a> Parser<'a> {
    /// Adds to `items` the atom between `start` and `input`, under the quantifier that follows it.
    #[inline(never)]
    pub fn quantified(
        &self,
        start: &'a str,
        input: &'a str,
        atom: Node,
        items: &mut Vec<Node>,
    ) -> Parsed<'a, ()> {
        let quantifier = |input| self.quantifier(input);
        let next = skip(input);
        let (rest, found) = cond(may_start_quantifier(next), opt(quantifier)).parse(next)?;
        let Some((min, max)) = found.flatten() else {
            items.push(atom);
            return Ok((input, ()));
        };
        forbidden(quantifier, |at, after| self.stacked_quantifier(at, after)).parse(skip(rest))?;
        items.push(Node::repeat(atom, min, max, Greed::Greedy, self.span(start, rest)));
        Ok((rest, ()))
    }

    #[inline]
    fn quantifier(&self, input: &'a str) -> Parsed<'a, Bounds> {
        alt((operator, |input| self.braces(input))).parse(input)
    }

    /// `{n}`, `{n,}` or `{n,m}`.
    fn braces(&self, input: &'a str) -> Parsed<'a, Bounds> {
        let count = |input| spaced(decimal).parse(input);
        let inside = required(terminated(counts(count, spaced(char(','))), char('}')), |_| {
            self.syntax_error(input, past_next(input), "expected `{n}`, `{n,}` or `{n,m}`")
        });
        let (rest, (min, max)) = preceded(opening_brace, inside).parse(input)?;
        if max.is_some_and(|max| max < min) {
            return Err(self.syntax_error(input, rest, "the minimum count is above the maximum"));
        }
        if max.unwrap_or(min) > MAX_COUNT {
            return Err(self.syntax_error(input, rest, &format!("a count is above {MAX_COUNT}")));
        }
        Ok((rest, (narrow(min), max.map(narrow))))
    }

    #[cold]
    fn stacked_quantifier(&self, before: &str, after: &str) -> Rejection {
        let hint = "this flavor has no lazy or possessive forms; to repeat twice, use a group";
        self.hinted_error(before, after, "a quantifier follows another", hint)
    }
}
