//! Character classes in brackets.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::anychar;
use nom::combinator::{eof, not, opt};
use nom::sequence::{preceded, terminated};
use polyrex_ir::CharSet;
use polyrex_syntax::class::opening;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, char, required};

use crate::escape::Escaped;
use crate::parser::{Language, Parser};
use crate::token::Place;

const ESCAPE_HYPHEN: &str = "write `\\-` for a hyphen";

/// What a class has gathered. Only `listed` is widened by the `i` flag.
#[derive(Default)]
struct Members {
    listed: Vec<(char, char)>,
    escapes: Vec<CharSet>,
}

impl<'a> Parser<'a> {
    /// `charClassExpr ::= '[' '^'? posCharGroup ('-' charClassExpr)? ']'`
    pub fn class(&self, input: &'a str) -> Parsed<'a, CharSet> {
        let (rest, members) = self.class_members(input)?;
        let (rest, removed) = match rest.strip_prefix('-') {
            Some(inner) => self.cx.nested(inner, |inner| self.class(inner))?,
            None => (rest, CharSet::empty()),
        };
        self.close_class(input, rest, &members, &removed)
    }

    #[inline(never)]
    fn close_class(
        &self,
        start: &str,
        input: &'a str,
        members: &CharSet,
        removed: &CharSet,
    ) -> Parsed<'a, CharSet> {
        let set = if removed.is_empty() { members.clone() } else { members.difference(removed) };
        self.cx.charge_set(&set, self.cx.span(start, input))?;
        let (rest, _) = required(char(']'), |at| match at {
            "" => self.cx.syntax_error(start, past_next(start), "unclosed class"),
            _ => {
                self.cx.syntax_error(at, past_next(at), "a subtraction must come last in its class")
            }
        })
        .parse(input)?;
        Ok((rest, set))
    }

    /// A class from its `[` up to its subtraction or its `]`.
    #[inline(never)]
    fn class_members(&self, input: &'a str) -> Parsed<'a, CharSet> {
        let (first, negated) = opening(input)?;
        if !first.is_empty() && ends_members(first) {
            let hint = "in a class, write `\\]`, `\\[` and `\\^` for those characters";
            return Err(self.cx.hinted_error(input, past_next(first), "empty class", hint));
        }
        let (mut members, mut rest) = (Members::default(), first);
        while !ends_members(rest) {
            if self.language == Language::Xsd10
                && rest.len() < first.len()
                && let Ok((after, _)) = inner_hyphen(rest)
            {
                let message = "in XML Schema 1.0 a lone hyphen must be first or last in its class";
                return Err(self.cx.hinted_error(rest, after, message, ESCAPE_HYPHEN));
            }
            (rest, ()) = self.class_item(rest, &mut members)?;
        }
        let listed = CharSet::from_ranges(members.listed);
        if self.flags.ignore_case {
            self.cx.charge(polyrex_unicode::widening_cost(&listed), self.cx.span(input, rest))?;
        }
        let set: CharSet =
            members.escapes.into_iter().chain([self.with_case_variants(listed)]).collect();
        Ok((rest, set.negated_if(negated)))
    }

    /// `charGroupPart ::= singleChar | charRange | charClassEsc`
    fn class_item(&self, input: &'a str, members: &mut Members) -> Parsed<'a, ()> {
        match self.class_atom(input)? {
            (rest, Escaped::Set(set)) => {
                members.escapes.push(set);
                Ok((rest, ()))
            }
            (rest, Escaped::Char(first)) => {
                let end = preceded(inner_hyphen, |end| self.range_end(input, end, first));
                let (rest, last) = opt(end).parse(rest)?;
                members.listed.push((first, last.unwrap_or(first)));
                Ok((rest, ()))
            }
        }
    }

    /// The end of the range that began with `first` at `start`.
    fn range_end(&self, start: &str, input: &'a str, first: char) -> Parsed<'a, char> {
        let (rest, last) = self.class_atom(input)?;
        let message = match last {
            _ if start.starts_with('-') || input.starts_with('-') => {
                "a range cannot start or end with an unescaped hyphen"
            }
            Escaped::Set(_) => "a range cannot end with a class escape",
            Escaped::Char(last) if last < first => "the range is out of order",
            Escaped::Char(last) => return Ok((rest, last)),
        };
        Err(self.cx.hinted_error(start, rest, message, ESCAPE_HYPHEN))
    }

    fn class_atom(&self, input: &'a str) -> Parsed<'a, Escaped> {
        match anychar(input)? {
            (_, '\\') => self.character_escape(Place::InClass, input),
            (rest, '[') => {
                let hint = "write `\\[`; a class has no POSIX names, and nests only to subtract: `[a-z-[aeiou]]`";
                Err(self.cx.hinted_error(input, rest, "unescaped `[` in a class", hint))
            }
            (rest, c) => Ok((rest, Escaped::Char(c))),
        }
    }
}

/// A hyphen that neither starts a subtraction nor is the last member.
fn inner_hyphen(input: &str) -> Parsed<'_, char> {
    terminated(char('-'), (not(char('[')), not(end_of_members))).parse(input)
}

#[inline]
fn end_of_members(input: &str) -> Parsed<'_, ()> {
    alt((eof.map(drop), char(']').map(drop), (char('-'), char('[')).map(drop))).parse(input)
}

fn ends_members(input: &str) -> bool {
    end_of_members(input).is_ok()
}
