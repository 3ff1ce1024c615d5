//! Character classes. In one, whitespace counts and braces and quotes are ordinary characters.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::anychar;
use nom::combinator::opt;
use nom::sequence::preceded;
use polyrex_ir::{CharSet, Node};
use polyrex_syntax::class::{opening, range_hyphen};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, forbidden, required, utf16};
use polyrex_unicode::widening_cost;

use crate::case;
use crate::escape::whole_character;
use crate::parser::Parser;

impl<'a> Parser<'a> {
    /// `[...]` or `[^...]`. As in .NET, a `]` that comes first is a member.
    pub fn class(&self, input: &'a str) -> Parsed<'a, Node> {
        let (mut rest, negated) = opening(input)?;
        let mut members = Vec::new();
        let rest = loop {
            let unclosed =
                |_| self.syntax_error(input, past_next(input), "`[` has no matching `]`");
            let (after, member) = required(|input| self.class_item(input), unclosed).parse(rest)?;
            self.cx.charge_set(&member, self.span(rest, after))?;
            members.push(member);
            match after.strip_prefix(']') {
                Some(end) => break end,
                None => rest = after,
            }
        };
        let set = CharSet::from_iter(members).negated_if(negated);
        Ok((rest, Node::set(set, self.span(input, rest))))
    }

    fn class_item(&self, input: &'a str) -> Parsed<'a, CharSet> {
        alt((|input| self.set_escape(input), |input| self.character_or_range(input))).parse(input)
    }

    fn character_or_range(&self, input: &'a str) -> Parsed<'a, CharSet> {
        let atom = |input| self.class_atom(input);
        let no_set = forbidden(
            |end| self.set_escape(end),
            |_, after| self.syntax_error(input, after, "a set cannot end a range"),
        );
        let (rest, (first, last)) =
            (atom, opt(preceded((range_hyphen, no_set), atom))).parse(input)?;
        let last = last.unwrap_or(first);
        if last < first {
            return Err(self.syntax_error(input, rest, "the range ends before it starts"));
        }
        let span = self.span(input, rest);
        let set = utf16::range(first, last, |code| whole_character(code, span))?;
        if !self.flags.ignore_case {
            return Ok((rest, set));
        }
        self.cx.charge(widening_cost(&set), span)?;
        Ok((rest, case::with_other_cases(&set)))
    }

    fn class_atom(&self, input: &'a str) -> Parsed<'a, u32> {
        alt((|input| self.character_escape(input), anychar.map(u32::from))).parse(input)
    }
}
