//! `?`, `*`, `+` and counts.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::one_of;
use nom::combinator::{peek, success, value, verify};
use nom::sequence::{preceded, terminated};
use polyrex_ir::{Error, Greed, Node};
use polyrex_syntax::number::{digits_by, narrow};
use polyrex_syntax::quantifier::{Bounds, counts, may_start_quantifier, operator};
use polyrex_syntax::text::between;
use polyrex_syntax::{Parsed, Rejection, char, fail, forbidden, required};

use crate::parser::Parser;
use crate::token::Place;

impl<'a> Parser<'a> {
    /// Adds to `items` the atom between `start` and `input`, under the quantifier that follows it.
    pub fn quantified(
        &self,
        start: &str,
        input: &'a str,
        atom: Node,
        items: &mut Vec<Node>,
    ) -> Parsed<'a, ()> {
        if !may_start_quantifier(self.skip(Place::Outside, input)) {
            items.push(atom);
            return Ok((input, ()));
        }
        let (rest, ((min, max), greed)) = self.quantifier(input)?;
        items.push(Node::repeat(atom, min, max, greed, self.cx.span(start, rest)));
        Ok((rest, ()))
    }

    /// `quantifier ::= [?*+] | '{' quantity '}'`, which in XPath a `?` makes lazy.
    fn quantifier(&self, input: &'a str) -> Parsed<'a, (Bounds, Greed)> {
        let bounds = self.token(Place::Outside, alt((operator, |input| self.braces(input))));
        let lazy = verify(self.symbol('?'), |_| self.is_xpath());
        let greed = alt((value(Greed::Lazy, lazy), success(Greed::Greedy)));
        let another = forbidden(one_of("?*+{"), |at, after| self.stacked_quantifier(at, after));
        terminated((bounds, greed), peek(self.token(Place::Outside, another))).parse(input)
    }

    /// `{n}`, `{n,}` or `{n,m}`
    fn braces(&self, input: &'a str) -> Parsed<'a, Bounds> {
        let count = |input| digits_by(self.digit(), 10, 1, usize::MAX).parse(input);
        let inside =
            required(terminated(counts(count, self.symbol(',')), self.symbol('}')), |at| {
                let hint = "a count is `{n}`, `{n,}` or `{n,m}`; write `\\{` for a brace";
                self.cx.hinted_error(input, at, "malformed count", hint)
            });
        let (rest, (min, max)) = preceded(char('{'), inside).parse(input)?;
        if max.is_some_and(|max| max < min) {
            return Err(self.cx.syntax_error(input, rest, "the counts are out of order"));
        }
        if max.unwrap_or(min) > u32::MAX.into() {
            let message = format!("a count above {}", u32::MAX);
            return Err(fail(Error::unsupported(self.cx.span(input, rest), message)));
        }
        Ok((rest, (narrow(min), max.map(narrow))))
    }

    #[cold]
    fn stacked_quantifier(&self, before: &str, after: &str) -> Rejection {
        let hint = match between(before, after) {
            "?" if !self.is_xpath() => {
                "XML Schema has no lazy quantifiers, as it matches the whole text: drop the `?`"
            }
            "+" => "this flavor has no possessive quantifiers",
            _ => "to repeat a repetition, put it in parentheses",
        };
        self.cx.hinted_error(before, after, "a quantifier follows a quantifier", hint)
    }
}
