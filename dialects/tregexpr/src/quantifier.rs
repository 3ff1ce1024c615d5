//! Quantifiers, which the manual calls iterators.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::char;
use nom::combinator::{opt, value};
use nom::sequence::{preceded, terminated};
use polyrex_ir::{Error, Greed, Node};
use polyrex_syntax::{Parsed, fail, number};

use crate::parser::{Item, Parser};

const STARTS: [char; 4] = ['*', '+', '?', '{'];

impl Parser<'_> {
    /// Applies the quantifier at `input`, if there is one, to the atom that began at `start`.
    #[inline(never)]
    pub(crate) fn quantified<'i>(
        &self,
        atom: Item,
        start: &str,
        input: &'i str,
    ) -> Parsed<'i, Item> {
        let (input, ()) = self.ignored(input)?;
        if !input.starts_with(STARTS) {
            return Ok((input, atom));
        }
        let (rest, (min, max)) = self.quantifier(input)?;
        if !atom.has_width && !input.starts_with('?') {
            let message = "only `?` may follow what can match the empty text";
            return Err(self.context.syntax_error(start, rest, message));
        }
        // A count gives width even from 0, so `(a{0,2})*` is valid where `(a?)*` is not.
        let has_width = min > 0 || (input.starts_with('{') && max != Some(0));
        let (rest, greed) = self.greed(rest)?;
        let node = Node::repeat(atom.node, min, max, greed, self.context.span(start, rest));
        let (rest, ()) = self.ignored(rest)?;
        if rest.starts_with(STARTS) {
            let hint = if rest.starts_with('+') {
                "TRegExpr 0.987 has no possessive quantifiers"
            } else {
                "to repeat a repetition, put it in parentheses"
            };
            let span = self.context.span_of_next(rest);
            return Err(fail(
                Error::syntax(span, "a quantifier follows a quantifier").with_hint(hint),
            ));
        }
        Ok((rest, Item { node, has_width }))
    }

    fn quantifier<'i>(&self, input: &'i str) -> Parsed<'i, (u32, Option<u32>)> {
        alt((
            value((0, None), char('*')),
            value((1, None), char('+')),
            value((0, Some(1)), char('?')),
            |input| self.braces(input),
        ))
        .parse(input)
    }

    /// `{n}`, `{n,}` or `{n,m}`
    fn braces<'i>(&self, input: &'i str) -> Parsed<'i, (u32, Option<u32>)> {
        let count = || number::digits(10, 1, 8).map_opt(|count| u32::try_from(count).ok());
        let counts = (count(), opt(preceded(char(','), opt(count()))));
        let (rest, (min, max)) = terminated(counts, char('}')).parse(&input[1..]).map_err(|_| {
            let hint = "a count is `{n}`, `{n,}` or `{n,m}`, of up to eight digits each; write `\\{` for a brace";
            fail(Error::syntax(self.context.span_of_next(input), "malformed count").with_hint(hint))
        })?;
        match max.unwrap_or(Some(min)) {
            Some(max) if max < min => {
                Err(self.context.syntax_error(input, rest, "the counts are out of order"))
            }
            max => Ok((rest, (min, max))),
        }
    }

    /// Without `g` every quantifier is lazy, and a `?` does not turn it back.
    fn greed<'i>(&self, input: &'i str) -> Parsed<'i, Greed> {
        let (rest, mark) = opt(preceded(|input| self.ignored(input), char('?'))).parse(input)?;
        let is_greedy = mark.is_none() && self.modifiers.get().greedy;
        Ok((rest, if is_greedy { Greed::Greedy } else { Greed::Lazy }))
    }
}
