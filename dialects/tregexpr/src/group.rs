//! What stands in parentheses: groups, modifiers and comments.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{is_a, tag, take_till};
use nom::character::complete::char;
use nom::multi::many0_count;
use nom::sequence::{preceded, terminated};
use polyrex_ir::{Error, Node};
use polyrex_syntax::{Failure, Parsed, fail};

use crate::parser::{Item, Parser};

impl Parser<'_> {
    /// `(..)` or `(?:..)`. A modifier set inside lasts to its end, across `|`.
    pub(crate) fn group<'i>(&self, input: &'i str) -> Parsed<'i, Item> {
        let (inside, index) = match input.strip_prefix("(?:") {
            Some(inside) => (inside, None),
            None => (&input[1..], Some(self.groups.borrow_mut().open())),
        };
        let outer = self.modifiers.get();
        let (rest, body) = self.context.nested(inside, |inside| self.alternatives(inside))?;
        self.modifiers.set(outer);
        self.closing(index, body, input, rest)
    }

    #[inline(never)]
    fn closing<'i>(
        &self,
        index: Option<u32>,
        mut body: Item,
        start: &str,
        input: &'i str,
    ) -> Parsed<'i, Item> {
        let rest = input.strip_prefix(')').ok_or_else(|| self.unclosed("group", start))?;
        if let Some(index) = index {
            body.node = Node::capture(index, body.node, self.context.span(start, rest));
        }
        Ok((rest, body))
    }

    /// `(?imsgxr-imsgxr)`
    pub(crate) fn inline_modifiers<'i>(&self, input: &'i str) -> Parsed<'i, Item> {
        let (rest, letters) = preceded(tag("(?"), take_till(|c| c == ')')).parse(input)?;
        let modifiers = self.modifiers.get().with(letters).map_err(|(offset, letter)| {
            let span = self.context.span_of_next(&input["(?".len() + offset..]);
            let hint = match letter {
                ':' => "modifiers have no body: write `(?:(?i)..)`",
                '=' | '!' | '<' | '>' | '\'' | 'P' | '&' | '0'..='9' => {
                    "TRegExpr 0.987 has no lookaround, recursion, named or atomic groups"
                }
                _ => "the modifiers are `i m s g x r`",
            };
            fail(Error::syntax(span, format!("unknown modifier {letter:?}")).with_hint(hint))
        })?;
        let rest = rest.strip_prefix(')').ok_or_else(|| self.unclosed("modifiers", input))?;
        self.modifiers.set(modifiers);
        Ok((rest, Item::zero_width(Node::empty(self.context.span(input, rest)))))
    }

    /// Any comments, and under `x` any blanks.
    pub(crate) fn ignored<'i>(&self, input: &'i str) -> Parsed<'i, ()> {
        let line_comment = preceded(char('#'), take_till(|c| c == '\r' || c == '\n'));
        let comment = |input| self.comment(input);
        if self.modifiers.get().extended {
            many0_count(alt((comment, line_comment, is_a(" \t\r\n")))).map(drop).parse(input)
        } else {
            many0_count(comment).map(drop).parse(input)
        }
    }

    /// `(?#..)`, which ends at the first `)`.
    fn comment<'i>(&self, input: &'i str) -> Parsed<'i, &'i str> {
        let (text, _) = tag("(?#").parse(input)?;
        let mut text_and_end = terminated(take_till(|c| c == ')'), char::<_, Failure>(')'));
        text_and_end.parse(text).map_err(|_| self.unclosed("comment", input))
    }

    pub(crate) fn unclosed(&self, what: &str, start: &str) -> nom::Err<Failure> {
        self.context.syntax_error(start, &start[1..], format!("unclosed {what}"))
    }
}
