//! Character classes. In one, whitespace counts and braces and quotes are ordinary characters.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{anychar, char};
use nom::combinator::opt;
use nom::sequence::preceded;
use polyrex_ir::{CharSet, Error, Node, Span};
use polyrex_syntax::{Parsed, fail};
use polyrex_unicode::widening_cost;

use crate::escape::whole_character;
use crate::parser::PatternParser;
use crate::sets;

impl PatternParser<'_> {
    /// `[...]` or `[^...]`. As in .NET, a `]` that comes first is a member.
    pub fn class<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let (mut rest, caret) = preceded(char('['), opt(char('^'))).parse(input)?;
        let mut members = Vec::new();
        while members.is_empty() || !rest.starts_with(']') {
            if rest.is_empty() {
                return Err(self.reject(input, &input[1..], "`[` has no matching `]`"));
            }
            let (after, member) =
                alt((|input| self.set_escape(input), |input| self.range(input))).parse(rest)?;
            self.shared.cx.charge_set(&member, self.span(rest, after))?;
            members.push(member);
            rest = after;
        }
        let rest = &rest[1..];
        let set = members.into_iter().collect::<CharSet>().negated_if(caret.is_some());
        Ok((rest, Node::set(set, self.span(input, rest))))
    }

    /// One character, or two with a hyphen between them.
    fn range<'i>(&self, input: &'i str) -> Parsed<'i, CharSet> {
        let (rest, first) = self.range_end(input)?;
        let (rest, last) = match rest.strip_prefix('-') {
            Some(end) if !end.is_empty() && !end.starts_with(']') => {
                if let (rest, Some(_)) = opt(|input| self.set_escape(input)).parse(end)? {
                    return Err(self.reject(input, rest, "a set cannot end a range"));
                }
                self.range_end(end)?
            }
            _ => (rest, first),
        };
        if last < first {
            return Err(self.reject(input, rest, "the range ends before it starts"));
        }
        let span = self.span(input, rest);
        let set = characters(first, last, span).map_err(fail)?;
        if !self.shared.ignore_case {
            return Ok((rest, set));
        }
        self.shared.cx.charge(widening_cost(&set), span)?;
        Ok((rest, sets::ignoring_case(&set)))
    }

    fn range_end<'i>(&self, input: &'i str) -> Parsed<'i, u32> {
        alt((|input| self.character_escape(input), anychar.map(u32::from))).parse(input)
    }
}

/// The characters of a range. The vendor's engine reads UTF-16, so a range that has every surrogate,
/// as `\u0080-\uFFFF` does, takes in the characters above U+FFFF too.
fn characters(first: u32, last: u32, span: Span) -> Result<CharSet, Error> {
    if first <= 0xD800 && (0xDFFF..=0xFFFF).contains(&last) {
        let astral = CharSet::range('\u{10000}', char::MAX);
        return Ok(CharSet::from_code_points(first, last).union(&astral));
    }
    Ok(CharSet::range(whole_character(first, span)?, whole_character(last, span)?))
}
