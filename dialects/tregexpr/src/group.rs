//! What stands in parentheses: groups and inline flags.

use nom::Parser as _;
use nom::bytes::complete::{tag, take_till};
use nom::sequence::preceded;
use polyrex_ir::{Error, Node};
use polyrex_syntax::{Parsed, char, fail, present, required};

use crate::flags::Flags;
use crate::parser::{Item, Items, Parser};

/// A group whose body is yet to be read.
struct Open {
    /// Its number, if it captures.
    index: Option<u32>,
    outer_flags: Flags,
}

impl<'a> Parser<'a> {
    /// `(..)` or `(?:..)`, which is added to `items` with its quantifier. A flag that is set inside
    /// lasts to its end, across `|`.
    pub fn group(&mut self, input: &'a str, items: &mut Items) -> Parsed<'a, ()> {
        let (inside, open) = self.open_group(input)?;
        let (rest, body) = self.cx.nested(inside, |inside| self.alternation(inside))?;
        self.close_group(input, rest, open, body, items)
    }

    #[inline(never)]
    fn open_group(&mut self, input: &'a str) -> Parsed<'a, Open> {
        let (rest, is_plain) = preceded(char('('), present(tag("?:"))).parse(input)?;
        Ok((rest, Open { index: (!is_plain).then(|| self.groups.open()), outer_flags: self.flags }))
    }

    #[inline(never)]
    fn close_group(
        &mut self,
        start: &'a str,
        input: &'a str,
        open: Open,
        mut body: Item,
        items: &mut Items,
    ) -> Parsed<'a, ()> {
        let (rest, _) = required(char(')'), |_| self.unclosed(start, "group")).parse(input)?;
        self.flags = open.outer_flags;
        if let Some(index) = open.index {
            body.node = Node::capture(index, body.node, self.cx.span(start, rest));
        }
        self.quantified(start, rest, body, items)
    }

    /// `(?imsgxr-imsgxr)`
    pub fn inline_flags(&mut self, input: &'a str) -> Parsed<'a, Item> {
        let (rest, letters) = preceded(tag("(?"), take_till(|c| c == ')')).parse(input)?;
        let flags = self.flags.with(letters).map_err(|(offset, letter)| {
            let span = self.cx.span_of_next(&input["(?".len() + offset..]);
            let hint = match letter {
                ':' => "modifiers have no body: write `(?:(?i)..)`",
                '=' | '!' | '<' | '>' | '\'' | 'P' | '&' | '0'..='9' => {
                    "TRegExpr 0.987 has no lookaround, recursion, named or atomic groups"
                }
                _ => "the modifiers are `i m s g x r`",
            };
            fail(Error::syntax(span, format!("unknown modifier {letter:?}")).with_hint(hint))
        })?;
        let (rest, _) = required(char(')'), |_| self.unclosed(input, "modifiers")).parse(rest)?;
        self.flags = flags;
        Ok((rest, Item::zero_width(Node::empty(self.cx.span(input, rest)))))
    }
}
