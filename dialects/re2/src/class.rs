//! Bracketed classes.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_until};
use nom::character::complete::anychar;
use nom::combinator::opt;
use nom::sequence::{delimited, preceded};
use polyrex_ir::{CharSet, Node};
use polyrex_syntax::class::{Member, Members, opening, range_hyphen};
use polyrex_syntax::sets::ascii_class;
use polyrex_syntax::{Parsed, char, present, required};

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
        let named = alt((|input| self.posix_class(input), |input| self.set_escape(input)));
        if let (rest, Some(set)) = opt(named).parse(input)? {
            return Ok((rest, members.add_as_is(set, self.cx, self.cx.span(input, rest))?));
        }
        let atom = |input| self.class_atom(start, input);
        let (rest, (first, last)) = (atom, opt(preceded(range_hyphen, atom))).parse(input)?;
        let (first, last) =
            self.cx.range_ends((input, rest), &first, last.as_ref().unwrap_or(&first))?;
        members.add(CharSet::from_code_points(first, last));
        Ok((rest, ()))
    }

    fn class_atom(&self, start: &'a str, input: &'a str) -> Parsed<'a, Member> {
        if input.starts_with('\\') {
            return self.character_escape(input).map(|(rest, code)| (rest, Member::Code(code)));
        }
        required(anychar, |_| self.cx.unclosed_class(start)).map(Member::from).parse(input)
    }

    /// `[:name:]` or `[:^name:]`. RE2 looks for the `:]` as far as the end of the pattern.
    fn posix_class(&self, input: &'a str) -> Parsed<'a, CharSet> {
        if input.starts_with("[:") {
            self.cx.charge(input.len() / BYTES_PER_CHARGE, self.cx.span_of_next(input))?;
        }
        let (rest, (negated, name)) =
            delimited(tag("[:"), (present(char('^')), take_until(":]")), tag(":]")).parse(input)?;
        let unknown = || self.cx.syntax_error(input, rest, "unknown POSIX class");
        let set = ascii_class(name).ok_or_else(unknown)?;
        Ok((rest, self.folded(set, negated, self.cx.span(input, rest))?))
    }
}

/// Looking through this many bytes is charged as one.
const BYTES_PER_CHARGE: usize = 16;
