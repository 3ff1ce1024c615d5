//! Quantifiers.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::satisfy;
use nom::combinator::{opt, value};
use nom::multi::fold_many1;
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Error, Greed, Node};
use polyrex_syntax::{Parsed, fail};

use crate::parser::{Parser, Place};

type Counts = (u32, Option<u32>);

impl Parser<'_> {
    /// Applies the quantifier at `input`, if there is one, to the atom that began at `start`.
    #[inline(never)]
    pub(crate) fn quantified<'i>(
        &self,
        atom: Node,
        start: &str,
        input: &'i str,
    ) -> Parsed<'i, Node> {
        let (rest, counts) = opt(|input| self.quantifier(input)).parse(input)?;
        let Some((min, max)) = counts else { return Ok((rest, atom)) };
        let (rest, greed) = match self.symbol('?').parse(rest) {
            Ok((rest, _)) if self.is_xpath() => (rest, Greed::Lazy),
            _ => (rest, Greed::Greedy),
        };
        let next = self.skip(Place::Outside, rest);
        let hint = match next.chars().next() {
            Some('?') if !self.is_xpath() => {
                "XML Schema has no lazy quantifiers, as it matches the whole text: drop the `?`"
            }
            Some('+') => "this flavor has no possessive quantifiers",
            Some('?' | '*' | '{') => "to repeat a repetition, put it in parentheses",
            _ => {
                let span = self.context.span(start, rest);
                return Ok((rest, Node::repeat(atom, min, max, greed, span)));
            }
        };
        Err(self.hinted_error((next, &next[1..]), "a quantifier follows a quantifier", hint))
    }

    /// `quantifier ::= [?*+] | '{' quantity '}'`
    fn quantifier<'i>(&self, input: &'i str) -> Parsed<'i, Counts> {
        alt((
            value((0, Some(1)), self.symbol('?')),
            value((0, None), self.symbol('*')),
            value((1, None), self.symbol('+')),
            |input| self.quantity(self.skip(Place::Outside, input)),
        ))
        .parse(input)
    }

    /// `{n}`, `{n,}` or `{n,m}`
    fn quantity<'i>(&self, input: &'i str) -> Parsed<'i, Counts> {
        let (inside, _) = self.symbol('{').parse(input)?;
        let count = |input| self.count(input);
        let counts = (count, opt(preceded(self.symbol(','), opt(count))));
        let (rest, (min, max)) =
            delimited(self.symbol('{'), counts, self.symbol('}')).parse(input).map_err(|_| {
                let hint = "a count is `{n}`, `{n,}` or `{n,m}`; write `\\{` for a brace";
                self.hinted_error((input, inside), "malformed count", hint)
            })?;
        let max = max.unwrap_or(Some(min));
        if max.is_some_and(|max| max < min) {
            return Err(self.context.syntax_error(input, rest, "the counts are out of order"));
        }
        let narrow = |count: u64| {
            u32::try_from(count).map_err(|_| {
                let message = format!("a count above {}", u32::MAX);
                fail(Error::unsupported(self.context.span(input, rest), message))
            })
        };
        Ok((rest, (narrow(min)?, max.map(narrow).transpose()?)))
    }

    fn count<'i>(&self, input: &'i str) -> Parsed<'i, u64> {
        let append = |count: u64, digit: u32| count.saturating_mul(10).saturating_add(digit.into());
        fold_many1(|input| self.digit(input), || 0, append).parse(input)
    }

    pub(crate) fn digit<'i>(&self, input: &'i str) -> Parsed<'i, u32> {
        let mut digit = satisfy(|c| c.is_ascii_digit()).map_opt(|c| c.to_digit(10));
        digit.parse(self.skip(Place::Outside, input))
    }
}
