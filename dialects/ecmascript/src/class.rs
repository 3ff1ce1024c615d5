//! Bracketed classes without the flag `v`.

use nom::Parser as _;
use nom::character::complete::{anychar, satisfy};
use nom::combinator::opt;
use nom::sequence::preceded;
use polyrex_ir::{CharSet, Node, utf16};
use polyrex_syntax::class::{Member, opening, range_hyphen};
use polyrex_syntax::escape::BACKSPACE;
use polyrex_syntax::{Parsed, required};

use crate::escape::control_code;
use crate::parser::Parser;

impl<'a> Parser<'a> {
    /// A class, from its `[`. It may be empty.
    pub fn class(&self, start: &'a str) -> Parsed<'a, Node> {
        let (mut input, negated) = opening(start)?;
        let mut members = Vec::new();
        while !input.starts_with(']') {
            let (rest, set) = self.class_item(start, input)?;
            self.cx.charge_set(&set, self.cx.span(input, rest))?;
            members.push(set);
            input = rest;
        }
        let rest = &input[1..];
        let span = self.cx.span(start, rest);
        let set = self.flags.case().widen(members.into_iter().collect(), self.cx, span)?;
        let set = set.negated_if(negated);
        Ok((rest, Node::set(if self.flags.is_legacy() { utf16::tidied(set) } else { set }, span)))
    }

    fn class_item(&self, start: &'a str, input: &'a str) -> Parsed<'a, CharSet> {
        let atom = |input| self.class_atom(start, input);
        let (rest, (first, last)) = (atom, opt(preceded(range_hyphen, atom))).parse(input)?;
        let set = match (first, last) {
            (only, None) => self.flags.members(only),
            // `[\d-a]` holds a hyphen.
            (first @ Member::Set(_), Some(last)) | (first, Some(last @ Member::Set(_)))
                if self.flags.is_legacy() =>
            {
                [first, '-'.into(), last].map(|it| self.flags.members(it)).into_iter().collect()
            }
            (first, Some(last)) => {
                let (first, last) = self.cx.range_ends((input, rest), &first, &last)?;
                self.flags.range(first, last)
            }
        };
        Ok((rest, set))
    }

    fn class_atom(&self, start: &'a str, input: &'a str) -> Parsed<'a, Member> {
        match input.as_bytes() {
            [b'\\', b'b', ..] => Ok((&input[2..], BACKSPACE.into())),
            [b'\\', b'-', ..] => Ok((&input[2..], '-'.into())),
            [b'\\', b'c', b'0'..=b'9' | b'_', ..] if self.flags.is_legacy() => {
                satisfy(|_| true).map(|c| Member::Code(control_code(c))).parse(&input[2..])
            }
            [b'\\', ..] => self.character_escape(input),
            _ => {
                let (rest, c) =
                    required(anychar, |_| self.cx.unclosed_class(start)).parse(input)?;
                Ok((rest, Member::Code(self.flags.code(c))))
            }
        }
    }
}
