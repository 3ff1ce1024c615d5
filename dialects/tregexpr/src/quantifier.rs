//! `?`, `*`, `+` and counts, which TRegExpr's manual calls iterators.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::one_of;
use nom::combinator::{success, value};
use nom::sequence::{preceded, terminated};
use polyrex_ir::{Greed, Node};
use polyrex_syntax::number::{digits, narrow};
use polyrex_syntax::quantifier::{Bounds, counts, may_start_quantifier, operator};
use polyrex_syntax::text::between;
use polyrex_syntax::{Parsed, Rejection, char, forbidden, required};

use crate::parser::{Item, Items, Parser};

const MAX_COUNT_DIGITS: usize = 8;

impl<'a> Parser<'a> {
    /// Adds to `items` the atom between `start` and `input`, under the quantifier that follows it.
    pub fn quantified(
        &self,
        start: &str,
        input: &'a str,
        atom: Item,
        items: &mut Items,
    ) -> Parsed<'a, ()> {
        let (input, ()) = self.ignored(input)?;
        if !may_start_quantifier(input) {
            items.push(atom);
            return Ok((input, ()));
        }
        let (rest, (min, max)) = self.quantifier(input)?;
        if !atom.has_width && !input.starts_with('?') {
            let message = "only `?` may follow what can match the empty text";
            return Err(self.cx.syntax_error(start, rest, message));
        }
        // A count gives width even from 0, so `(a{0,2})*` is valid where `(a?)*` is not.
        let has_width = min > 0 || (input.starts_with('{') && max != Some(0));
        let (rest, greed) = self.greed(rest)?;
        let node = Node::repeat(atom.node, min, max, greed, self.cx.span(start, rest));
        items.push(Item { node, has_width });
        let another = forbidden(one_of("?*+{"), |at, after| self.stacked_quantifier(at, after));
        preceded(|input| self.ignored(input), another).parse(rest)
    }

    fn quantifier(&self, input: &'a str) -> Parsed<'a, Bounds> {
        alt((operator, |input| self.braces(input))).parse(input)
    }

    /// `{n}`, `{n,}` or `{n,m}`
    fn braces(&self, input: &'a str) -> Parsed<'a, Bounds> {
        let count = |input| digits(10, 1, MAX_COUNT_DIGITS).map(narrow).parse(input);
        let inside = required(terminated(counts(count, char(',')), char('}')), |at| {
            let hint = "a count is `{n}`, `{n,}` or `{n,m}`, of up to eight digits each; write `\\{` for a brace";
            self.cx.hinted_error(input, at, "malformed count", hint)
        });
        let (rest, (min, max)) = preceded(char('{'), inside).parse(input)?;
        if max.is_some_and(|max| max < min) {
            return Err(self.cx.syntax_error(input, rest, "the counts are out of order"));
        }
        Ok((rest, (min, max)))
    }

    /// Without `g` every quantifier is lazy, and a `?` does not turn it back.
    fn greed(&self, input: &'a str) -> Parsed<'a, Greed> {
        let lazy = preceded(|input| self.ignored(input), char('?'));
        let unmarked = if self.flags.greedy { Greed::Greedy } else { Greed::Lazy };
        alt((value(Greed::Lazy, lazy), success(unmarked))).parse(input)
    }

    #[cold]
    fn stacked_quantifier(&self, before: &str, after: &str) -> Rejection {
        let hint = match between(before, after) {
            "+" => "TRegExpr 0.987 has no possessive quantifiers",
            _ => "to repeat a repetition, put it in parentheses",
        };
        self.cx.hinted_error(before, after, "a quantifier follows a quantifier", hint)
    }
}
