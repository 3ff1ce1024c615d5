//! Character classes in brackets.

use nom::Parser as _;
use nom::character::complete::anychar;
use nom::combinator::opt;
use nom::sequence::preceded;
use polyrex_ir::{CharSet, Node};
use polyrex_syntax::class::{opening, range_hyphen};
use polyrex_syntax::{Parsed, required, utf16};
use polyrex_unicode::widening_cost;

use crate::case;
use crate::escape::{Escaped, whole_character};
use crate::parser::{Item, Parser};

const RUSSIAN_LOWER: CharSet = CharSet::from_table(&[('а', 'я'), ('ё', 'ё')]);
const RUSSIAN_UPPER: CharSet = CharSet::from_table(&[('Ё', 'Ё'), ('А', 'Я')]);

impl<'a> Parser<'a> {
    /// `[..]` or `[^..]`. A `]` that comes first is a member, and may start a range.
    pub fn class(&self, input: &'a str) -> Parsed<'a, Item> {
        let (mut rest, negated) = opening(input)?;
        let (mut listed, mut shorthands) = (Vec::new(), Vec::new());
        let rest = loop {
            let atom = |input| self.class_atom(input);
            let (after, first) = required(atom, |_| self.unclosed(input, "class")).parse(rest)?;
            rest = match first {
                Escaped::Set(set) => {
                    shorthands.push(set);
                    after
                }
                Escaped::Code(first) => {
                    let (after, range) = self.character_or_range(rest, after, first)?;
                    listed.push(range);
                    after
                }
            };
            if let Some(after) = rest.strip_prefix(']') {
                break after;
            }
        };
        let span = self.cx.span(input, rest);
        let mut listed = CharSet::from_iter(listed);
        if self.flags.ignore_case {
            self.cx.charge(widening_cost(&listed), span)?;
            listed = case::class(&listed);
        }
        let set = CharSet::from_iter(shorthands.into_iter().chain([listed])).negated_if(negated);
        self.cx.charge_set(&set, span)?;
        Ok((rest, Item::wide(Node::set(set, span))))
    }

    fn class_atom(&self, input: &'a str) -> Parsed<'a, Escaped> {
        match anychar(input)? {
            (_, '\\') => self.character_escape(input),
            (rest, c) => Ok((rest, Escaped::Code(c.into()))),
        }
    }

    /// The character `first`, which began at `start`, or the range that it starts.
    fn character_or_range(&self, start: &str, input: &'a str, first: u32) -> Parsed<'a, CharSet> {
        let end = preceded(range_hyphen, |end| self.class_atom(end));
        let (rest, last) =
            opt(end).map(|last| last.unwrap_or(Escaped::Code(first))).parse(input)?;
        let error = |message| Err(self.cx.syntax_error(start, rest, message));
        let Escaped::Code(last) = last else {
            return error("a range cannot end with a class escape");
        };
        match russian_range(first, last).filter(|_| self.flags.russian) {
            Some(letters) => Ok((rest, letters)),
            None if last < first => error("the range is out of order"),
            None => Ok((
                rest,
                utf16::range(first, last, |code| whole_character(code, self.cx.span(start, rest)))?,
            )),
        }
    }
}

/// The three ranges that the `r` modifier reads as alphabets. The last is otherwise reversed.
fn russian_range(first: u32, last: u32) -> Option<CharSet> {
    match (char::from_u32(first)?, char::from_u32(last)?) {
        ('а', 'я') => Some(RUSSIAN_LOWER),
        ('А', 'Я') => Some(RUSSIAN_UPPER),
        ('а', 'Я') => Some(RUSSIAN_LOWER.union(&RUSSIAN_UPPER)),
        _ => None,
    }
}
