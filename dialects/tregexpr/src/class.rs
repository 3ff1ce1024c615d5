//! Character classes in brackets.

use nom::character::complete::anychar;
use polyrex_ir::{CharSet, Node, Span};
use polyrex_syntax::{Failure, Parsed};
use polyrex_unicode::widening_cost;

use crate::case;
use crate::escape::{Member, whole_character};
use crate::parser::{Item, Parser};

const RUSSIAN_LOWER: CharSet = CharSet::from_table(&[('а', 'я'), ('ё', 'ё')]);
const RUSSIAN_UPPER: CharSet = CharSet::from_table(&[('Ё', 'Ё'), ('А', 'Я')]);

impl Parser<'_> {
    /// `[..]` or `[^..]`. A `]` that comes first is a member, and may start a range.
    pub(crate) fn class<'i>(&self, input: &'i str) -> Parsed<'i, Item> {
        let negated = input[1..].starts_with('^');
        let mut rest = &input[1 + usize::from(negated)..];
        let (mut listed, mut predefined) = (Vec::new(), Vec::new());
        let rest = loop {
            if rest.is_empty() {
                return Err(self.unclosed("class", input));
            }
            rest = match self.member(rest)? {
                (after, Member::Set(set)) => {
                    predefined.push(set);
                    after
                }
                (after, Member::Code(first)) => {
                    let (after, range) = self.character_or_range(first, rest, after)?;
                    listed.push(range);
                    after
                }
            };
            if let Some(after) = rest.strip_prefix(']') {
                break after;
            }
        };
        let span = self.context.span(input, rest);
        let mut listed = CharSet::from_iter(listed);
        if self.modifiers.get().ignore_case {
            self.context.charge(widening_cost(&listed), span)?;
            listed = case::class(&listed);
        }
        let set = CharSet::from_iter(predefined.into_iter().chain([listed])).negated_if(negated);
        self.context.charge_set(&set, span)?;
        Ok((rest, Item::wide(Node::set(set, span))))
    }

    fn member<'i>(&self, input: &'i str) -> Parsed<'i, Member> {
        match anychar(input)? {
            (_, '\\') => self.member_escape(input),
            (rest, c) => Ok((rest, Member::Code(c.into()))),
        }
    }

    /// The character `first`, which began at `start`, or the range that it starts.
    fn character_or_range<'i>(
        &self,
        first: u32,
        start: &str,
        input: &'i str,
    ) -> Parsed<'i, CharSet> {
        let end = input.strip_prefix('-').filter(|end| !end.is_empty() && !end.starts_with(']'));
        let (rest, last) = end.map_or(Ok((input, Member::Code(first))), |end| self.member(end))?;
        let error = |message| Err(self.context.syntax_error(start, rest, message));
        let Member::Code(last) = last else {
            return error("a range cannot end with a class escape");
        };
        match russian_range(first, last).filter(|_| self.modifiers.get().russian) {
            Some(letters) => Ok((rest, letters)),
            None if last < first => error("the range is out of order"),
            None => Ok((rest, code_range(first, last, self.context.span(start, rest))?)),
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

/// A range of UTF-16 units that has every surrogate takes the characters that they make.
fn code_range(first: u32, last: u32, span: Span) -> Result<CharSet, nom::Err<Failure>> {
    if first <= 0xD800 && (0xDFFF..=0xFFFF).contains(&last) {
        let beyond = CharSet::range('\u{10000}', char::MAX);
        return Ok(CharSet::from_code_points(first, last).union(&beyond));
    }
    Ok(CharSet::range(whole_character(first, span)?, whole_character(last, span)?))
}
