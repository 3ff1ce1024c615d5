//! Group names and backreferences.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::take_while1;
use nom::combinator::opt;
use nom::sequence::{preceded, terminated};
use polyrex_ir::{GroupList, Node, UnsetGroup};
use polyrex_syntax::number::{decimal, digit, narrow};
use polyrex_syntax::perl::name_quote;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Checked, Parsed, char};

use crate::parser::Parser;
use crate::sets::is_boundary_word;

/// The largest number of a group, and the largest count.
pub(crate) const MAX_NUMBER: u32 = i32::MAX as u32;

#[derive(Clone, Copy)]
pub(crate) enum Name<'a> {
    Number(u32),
    Word(&'a str),
}

pub(crate) fn name(input: &str) -> Parsed<'_, Name<'_>> {
    alt((decimal.map(narrow).map(Name::Number), take_while1(is_boundary_word).map(Name::Word)))
        .parse(input)
}

/// What a reference to the group at `index` asks about. The match itself is never set.
pub(crate) fn group_list(index: u32) -> GroupList {
    GroupList::from_iter((index > 0).then_some(index))
}

/// `<name>` or `'name'`, with or without a `k` before it.
fn angled(input: &str) -> Parsed<'_, Name<'_>> {
    let (input, close) = preceded(opt(char('k')), name_quote).parse(input)?;
    terminated(name, char(close)).parse(input)
}

impl<'a> Parser<'a> {
    /// The index of a group. The first reading assumes that it exists, and its result is discarded.
    pub fn index_of(&mut self, name: Name<'_>) -> Option<u32> {
        self.census.needs_second_reading = true;
        match (self.numbering, name) {
            (None, _) => Some(1),
            (Some(numbering), Name::Number(number)) => numbering.groups.index_of(number),
            (Some(numbering), Name::Word(word)) => numbering.groups.named(word).first().copied(),
        }
    }

    pub fn existing(&mut self, name: Name<'_>, before: &str, after: &str) -> Checked<u32> {
        self.index_of(name)
            .ok_or_else(|| self.cx.syntax_error(before, after, "reference to a missing group"))
    }

    pub fn check_number(&self, number: u32, before: &str, after: &str) -> Checked<()> {
        if number > MAX_NUMBER {
            return Err(self.cx.syntax_error(before, after, "the number is too large"));
        }
        Ok(())
    }

    /// A backreference, unless the escape at `start` is something else.
    pub fn backreference(&mut self, start: &'a str) -> Parsed<'a, Option<Node>> {
        let input = past_next(start);
        let found = match (angled(input), input.as_bytes()) {
            (Ok((rest, name)), _) => Some((rest, self.existing(name, start, rest)?)),
            (_, [b'1'..=b'9', ..]) if self.flags.ecmascript => self.longest_earlier_group(start),
            (_, [b'1'..=b'9', ..]) => {
                let (rest, number) = decimal.map(narrow).parse(input)?;
                self.check_number(number, start, rest)?;
                // Without its group, a number of several digits is octal.
                match number {
                    ..10 => Some((rest, self.existing(Name::Number(number), start, rest)?)),
                    _ => self.index_of(Name::Number(number)).map(|index| (rest, index)),
                }
            }
            (_, [b'k', ..]) if !(self.flags.ecmascript && opens_name(&input[1..])) => {
                let hint = r"write \k<name> or \k'name'";
                return Err(self.cx.hinted_error(start, &input[1..], r"\k needs a name", hint));
            }
            _ => None,
        };
        let Some((rest, index)) = found else { return Ok((start, None)) };
        let unset =
            if self.flags.ecmascript { UnsetGroup::MatchesEmpty } else { UnsetGroup::Fails };
        let (folding, span) = (self.flags.case().folding(), self.cx.span(start, rest));
        Ok((rest, Some(Node::backref(group_list(index), folding, unset, span))))
    }

    /// Under `e`, the longest run of digits that numbers a group which opens earlier. .NET drops
    /// further digits as long as the number stays within one of its highest.
    fn longest_earlier_group(&mut self, start: &'a str) -> Option<(&'a str, u32)> {
        self.census.needs_second_reading = true;
        let (numbering, mut input) = (self.numbering?, past_next(start));
        let (mut number, mut found) = (0, None);
        while let Ok((rest, next)) = digit(10)(input) {
            number = number * 10 + u64::from(next);
            if number > u64::from(numbering.highest) + 1 {
                break;
            }
            let index = numbering.groups.index_of(narrow(number));
            found = index.filter(|&index| numbering.opens_before(index, start.len())).or(found);
            input = rest;
        }
        found.map(|index| (input, index))
    }
}

/// Whether a quote comes next, and something after it.
fn opens_name(input: &str) -> bool {
    name_quote(input).is_ok_and(|(rest, _)| !rest.is_empty())
}
