//! Atoms other than groups, and quantifiers.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::anychar;
use nom::combinator::{opt, success, verify};
use nom::sequence::delimited;
use polyrex_ir::{Assertion, CharSet, Greed, LineBreaks, Node};
use polyrex_syntax::number::{decimal, narrow};
use polyrex_syntax::quantifier::{Bounds, counts, greed_suffix, may_start_quantifier, operator};
use polyrex_syntax::sets::NOT_LINE_FEED;
use polyrex_syntax::spine::{Role, Sequence};
use polyrex_syntax::{Parsed, char};

use crate::parser::Parser;

/// The largest count on a 64-bit build.
pub(crate) const MAX_COUNT: u32 = u32::MAX - 1;

/// `{n}`, `{n,}`, `{n,m}`, `{,m}` or `{,}`. Other braces are plain text.
fn braces(input: &str) -> Parsed<'_, Bounds> {
    let count = |input| opt(decimal.map(narrow)).parse(input);
    let bounds = verify(counts(count, char(',')), |_| !input.starts_with("{}"));
    delimited(char('{'), bounds, char('}'))
        .map(|(min, max): Bounds<Option<u32>>| (min.unwrap_or(0), max.flatten()))
        .parse(input)
}

fn quantifier(input: &str) -> Parsed<'_, (Bounds, Greed)> {
    (alt((operator, braces)), alt((greed_suffix, success(Greed::Greedy)))).parse(input)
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
            self.cx.check_counts((input, rest), (min.into(), max.map(u64::from)), MAX_COUNT)?;
            sequence.repeat_with(self.cx, (input, rest), |body, span| {
                // No iteration of a possessive loop gives anything back to let a required one match.
                let is_atomic = greed == Greed::Possessive && min > 1;
                let body = if is_atomic { Node::atomic(body, span) } else { body };
                Ok(Node::repeat(body, min, max, greed, span))
            })?;
            return Ok((rest, ()));
        }
        let (rest, node) = self.atom(input)?;
        let role = Role::of(&node);
        sequence.push(input, node, role);
        Ok((rest, ()))
    }

    fn atom(&mut self, input: &'a str) -> Parsed<'a, Node> {
        let (rest, c) = anychar(input)?;
        let (span, breaks) = (self.cx.span(input, rest), LineBreaks::LINE_FEED);
        let node = match c {
            '\\' => return self.escape(input),
            '[' => return self.class(input),
            '.' if self.flags.dot_all => Node::set(CharSet::all(), span),
            '.' => Node::set(NOT_LINE_FEED, span),
            '^' if self.flags.multi_line => Node::assertion(Assertion::line_start(breaks), span),
            '^' => Node::assertion(Assertion::TextStart, span),
            '$' if self.flags.multi_line => Node::assertion(Assertion::line_end(breaks), span),
            '$' => Node::assertion(Assertion::LastLineEnd(breaks), span),
            _ => Node::set(self.flags.case().variants(c), span),
        };
        Ok((rest, node))
    }
}
