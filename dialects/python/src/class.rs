//! Bracketed classes. They do not nest, and have no operators.

use nom::Parser as _;
use nom::character::complete::anychar;
use nom::combinator::opt;
use nom::sequence::preceded;
use polyrex_ir::{CharSet, Node};
use polyrex_syntax::class::{Member, Members, opening, range_hyphen};
use polyrex_syntax::escape::BACKSPACE;
use polyrex_syntax::{Parsed, required};

use crate::parser::Parser;

impl<'a> Parser<'a> {
    /// A class, from its `[`.
    pub fn class(&self, start: &'a str) -> Parsed<'a, Node> {
        let (mut input, negated) = opening(start)?;
        let mut members = Members::default();
        // The first member may be a `]`.
        let rest = loop {
            (input, ()) = self.class_item(start, input, &mut members)?;
            if let Some(rest) = input.strip_prefix(']') {
                break rest;
            }
        };
        let span = self.cx.span(start, rest);
        let set = members.into_set(self.flags.case(), self.cx, span)?;
        Ok((rest, Node::set(set.negated_if(negated), span)))
    }

    fn class_item(&self, start: &'a str, input: &'a str, members: &mut Members) -> Parsed<'a, ()> {
        let atom = |input| self.class_atom(start, input);
        let (rest, item) = (atom, opt(preceded(range_hyphen, atom))).parse(input)?;
        let (first, last) = match item {
            (Member::Set(set), None) => {
                members.add_as_is(set, self.cx, self.cx.span(input, rest))?;
                return Ok((rest, ()));
            }
            (Member::Code(only), None) => (only, only),
            (first, Some(last)) => self.cx.range_ends((input, rest), &first, &last)?,
        };
        members.add(CharSet::from_code_points(first, last));
        Ok((rest, ()))
    }

    fn class_atom(&self, start: &'a str, input: &'a str) -> Parsed<'a, Member> {
        match input.as_bytes() {
            [b'\\', b'b', ..] => Ok((&input[2..], BACKSPACE.into())),
            [b'\\', ..] => self.character_escape(input),
            _ => {
                required(anychar, |_| self.cx.unclosed_class(start)).map(Member::from).parse(input)
            }
        }
    }
}
