//! Bracketed classes, with subtraction: `[a-z-[aeiou]]`.

use nom::Parser as _;
use nom::character::complete::anychar;
use nom::combinator::not;
use nom::sequence::terminated;
use polyrex_ir::{CharSet, utf16};
use polyrex_syntax::class::{Member, Members, opening, range_hyphen};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, char, required};

use crate::escape::Escaped;
use crate::parser::Parser;

impl<'a> Parser<'a> {
    /// A class, from its `[`.
    pub fn class(&self, start: &'a str) -> Parsed<'a, CharSet> {
        let (mut rest, mut set) = self.class_base(start)?;
        if let Some(inner) = rest.strip_prefix('-') {
            let subtracted;
            (rest, subtracted) = self.cx.nested(inner, |inner| self.class(inner))?;
            set = set.difference(&subtracted);
        }
        Ok((self.class_end(start, rest)?.0, utf16::tidied(set)))
    }

    #[inline(never)]
    fn class_end(&self, start: &'a str, input: &'a str) -> Parsed<'a, char> {
        required(char(']'), |at: &str| match at.is_empty() {
            true => self.cx.unclosed_class(start),
            false => {
                self.cx.syntax_error(at, past_next(at), "a subtraction must come last in its class")
            }
        })
        .parse(input)
    }

    /// The class up to its `]` or its subtraction.
    #[inline(never)]
    fn class_base(&self, start: &'a str) -> Parsed<'a, CharSet> {
        let (mut input, negated) = opening(start)?;
        let mut members = Members::default();
        // The first member may be a `]` or a `-`, but under `e`, `[^]` is any character.
        let mut is_first = !(negated && self.flags.ecmascript && input.starts_with(']'));
        while std::mem::take(&mut is_first) || !(input.starts_with(']') || input.starts_with("-["))
        {
            (input, ()) = self.class_item(start, input, &mut members)?;
        }
        let set = members.into_set(self.flags.case(), self.cx, self.cx.span(start, input))?;
        Ok((input, set.negated_if(negated)))
    }

    fn class_item(&self, start: &'a str, input: &'a str, members: &mut Members) -> Parsed<'a, ()> {
        let (rest, first) = self.class_atom(start, input)?;
        let first = match first {
            Escaped::Unit(unit) => unit,
            Escaped::Ranges(set) => return Ok((rest, members.add(set))),
            Escaped::Category(set) => {
                return Ok((rest, members.add_as_is(set, self.cx, self.cx.span(input, rest))?));
            }
        };
        // `\-` can end a range, but not start one.
        let (rest, last) = match terminated(range_hyphen, not(char('['))).parse(rest) {
            Ok((rest, _)) if !input.starts_with(r"\-") => self.class_atom(start, rest)?,
            _ => (rest, Escaped::Unit(first)),
        };
        let last = match last {
            Escaped::Unit(unit) => Member::Code(unit),
            Escaped::Ranges(set) | Escaped::Category(set) => Member::Set(set),
        };
        let (first, last) = self.cx.range_ends((input, rest), &Member::Code(first), &last)?;
        Ok((rest, members.add(utf16::units(first, last))))
    }

    fn class_atom(&self, start: &'a str, input: &'a str) -> Parsed<'a, Escaped> {
        if input.starts_with('\\') {
            return self.character_escape(input);
        }
        let unit = anychar.map(utf16::to_unit).map(Escaped::Unit);
        required(unit, |_| self.cx.unclosed_class(start)).parse(input)
    }
}
