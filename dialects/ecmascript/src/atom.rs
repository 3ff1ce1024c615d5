//! Atoms other than groups, and quantifiers.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::anychar;
use nom::combinator::{success, value};
use nom::sequence::delimited;
use polyrex_ir::{Assertion, CharSet, Greed, Node};
use polyrex_syntax::number::decimal;
use polyrex_syntax::quantifier::{Bounds, counts, may_start_quantifier, operator};
use polyrex_syntax::spine::{Role, Sequence};
use polyrex_syntax::{Parsed, char};

use crate::flags::Syntax;
use crate::parser::Parser;
use crate::sets::{LINE_BREAKS, NOT_LINE_BREAK};

/// A count may be of any size. From here on, V8 takes it for infinity.
pub(crate) const INFINITY: u32 = i32::MAX as u32;

fn quantifier(input: &str) -> Parsed<'_, (Bounds<u64>, Greed)> {
    let braces = delimited(char('{'), counts(decimal, char(',')), char('}'));
    let operator = operator.map(|(min, max)| (min.into(), max.map(u64::from)));
    let greed = alt((value(Greed::Lazy, char('?')), success(Greed::Greedy)));
    (alt((operator, braces)), greed).parse(input)
}

impl<'a> Parser<'a> {
    pub fn atom_or_quantifier(
        &mut self,
        input: &'a str,
        sequence: &mut Sequence<'a>,
    ) -> Parsed<'a, ()> {
        if may_start_quantifier(input)
            && let Ok((rest, ((min, max), greed))) = quantifier(input)
        {
            let clamp = |count: u64| count.min(INFINITY.into());
            self.cx.check_counts((input, rest), (clamp(min), max.map(clamp)), INFINITY)?;
            let max = max.map(|max| clamp(max) as u32).filter(|&max| max < INFINITY);
            sequence.repeat(self.cx, (input, rest), (clamp(min) as u32, max), greed)?;
            return Ok((rest, ()));
        }
        let (rest, node) = self.atom(input)?;
        let role = Role::of(&node);
        sequence.push(input, node, role);
        Ok((rest, ()))
    }

    fn atom(&self, input: &'a str) -> Parsed<'a, Node> {
        let (rest, c) = anychar(input)?;
        let span = self.cx.span(input, rest);
        let node = match c {
            '\\' => return self.escape(input),
            '[' if self.flags.syntax == Syntax::UnicodeSets => return self.class_with_sets(input),
            '[' => return self.class(input),
            '{' | '}' | ']' if !self.flags.is_legacy() => {
                let message = format!("under u and v, {c} cannot stand alone");
                return Err(self.cx.hinted_error(input, rest, message, format!(r"write \{c}")));
            }
            '.' if self.flags.dot_all => Node::set(CharSet::all(), span),
            '.' => Node::set(NOT_LINE_BREAK, span),
            '^' if self.flags.multi_line => {
                Node::assertion(Assertion::line_start(LINE_BREAKS), span)
            }
            '^' => Node::assertion(Assertion::TextStart, span),
            '$' if self.flags.multi_line => Node::assertion(Assertion::line_end(LINE_BREAKS), span),
            '$' => Node::assertion(Assertion::TextEnd, span),
            _ => Node::set(self.flags.case().variants(c), span),
        };
        Ok((rest, node))
    }
}
