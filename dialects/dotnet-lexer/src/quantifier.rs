//! `*`, `+`, `?` and counts in braces. All are greedy.

use nom::Parser;
use nom::bytes::complete::take_while;
use nom::character::complete::char;
use nom::combinator::opt;
use nom::sequence::{delimited, preceded, terminated};
use polyrex_ir::{Greed, Node};
use polyrex_syntax::number::decimal;
use polyrex_syntax::{Failure, Parsed, fail};

use crate::expression::skip_ignored;
use crate::parser::PatternParser;

/// Counts are .NET's `int`.
const MAX_COUNT: u64 = i32::MAX as u64;

/// The least count, and the greatest if there is one.
type Bounds = (u32, Option<u32>);

/// Whether `input` starts with the brace of a quantifier, rather than that of a macro call.
pub(crate) fn starts_counts(input: &str) -> bool {
    (input.strip_prefix('{'))
        .is_some_and(|inside| inside.trim_start().starts_with(|c: char| c.is_ascii_digit()))
}

/// `token` and the whitespace after it.
pub(crate) fn spaced<'i, T>(
    token: impl Parser<&'i str, Output = T, Error = Failure>,
) -> impl Parser<&'i str, Output = T, Error = Failure> {
    terminated(token, take_while(char::is_whitespace))
}

impl PatternParser<'_> {
    /// Adds `atom`, which began at `start`, to `out`, under the quantifier that follows it if any.
    #[inline(never)]
    pub fn push_quantified<'i>(
        &self,
        start: &'i str,
        input: &'i str,
        atom: Node,
        out: &mut Vec<Node>,
    ) -> Parsed<'i, ()> {
        let (rest, Some((min, max))) = self.quantifier(skip_ignored(input))? else {
            out.push(atom);
            return Ok((input, ()));
        };
        let next = skip_ignored(rest);
        if let (after, Some(_)) = self.quantifier(next)? {
            let hint = "this flavor has no lazy or possessive forms; to repeat twice, use a group";
            let error = self.error(next, after, "a quantifier follows another");
            return Err(fail(error.with_hint(hint)));
        }
        out.push(Node::repeat(atom, min, max, Greed::Greedy, self.span(start, rest)));
        Ok((rest, ()))
    }

    fn quantifier<'i>(&self, input: &'i str) -> Parsed<'i, Option<Bounds>> {
        let bounds = match input.chars().next() {
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('?') => (0, Some(1)),
            _ if starts_counts(input) => {
                return self.counts(input).map(|(rest, bounds)| (rest, Some(bounds)));
            }
            _ => return Ok((input, None)),
        };
        Ok((&input[1..], Some(bounds)))
    }

    /// `{n}`, `{n,}` or `{n,m}`.
    fn counts<'i>(&self, input: &'i str) -> Parsed<'i, Bounds> {
        let numbers = (spaced(decimal), opt(preceded(spaced(char(',')), opt(spaced(decimal)))));
        let (rest, (min, max)) = (delimited(spaced(char('{')), numbers, char('}')).parse(input))
            .map_err(|_| self.reject(input, &input[1..], "expected `{n}`, `{n,}` or `{n,m}`"))?;
        let max = max.unwrap_or(Some(min));
        if max.is_some_and(|max| max < min) {
            return Err(self.reject(input, rest, "the minimum count is above the maximum"));
        }
        if max.unwrap_or(min) > MAX_COUNT {
            return Err(self.reject(input, rest, &format!("a count is above {MAX_COUNT}")));
        }
        Ok((rest, (min as u32, max.map(|max| max as u32))))
    }
}
