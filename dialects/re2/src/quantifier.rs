//! `*`, `+`, `?` and `{n,m}`, with their lazy forms.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::digit1;
use nom::combinator::verify;
use nom::sequence::delimited;
use polyrex_ir::{Greed, Kind, Node, Repeat};
use polyrex_syntax::quantifier::{Bounds, counts, operator};
use polyrex_syntax::spine::Sequence;
use polyrex_syntax::{Checked, Parsed, char, number, present};

use crate::parser::Parser;

/// The largest count, and the largest product of nested counts.
pub(crate) const MAX_COUNT: u32 = 1000;

/// With more digits than this, or a leading zero, braces are plain text.
const MOST_DIGITS: usize = 9;

fn count(input: &str) -> Parsed<'_, u32> {
    let is_count = |it: &str| it == "0" || (!it.starts_with('0') && it.len() <= MOST_DIGITS);
    verify(digit1, is_count)
        .map(|it: &str| number::narrow(number::value(it.chars(), 10)))
        .parse(input)
}

/// The counts, and whether a `?` follows.
pub(crate) fn quantifier(input: &str) -> Parsed<'_, (Bounds, bool)> {
    let braces = delimited(char('{'), counts(count, char(',')), char('}'));
    (alt((operator, braces)), present(char('?'))).parse(input)
}

impl<'a> Parser<'a> {
    pub fn repeat(
        &self,
        written: (&str, &str),
        ((min, max), is_swapped): (Bounds, bool),
        sequence: &mut Sequence<'a>,
    ) -> Checked<()> {
        self.cx.check_counts(written, (min.into(), max.map(u64::from)), MAX_COUNT)?;
        let greed = if is_swapped == self.flags.ungreedy { Greed::Greedy } else { Greed::Lazy };
        sequence.repeat_with(self.cx, written, |body, span| {
            let node = match body.kind() {
                // RE2 makes one loop of two, which changes its automaton.
                Kind::Repeat(inner)
                    if inner.greed == greed
                        && is_operator(inner.min, inner.max)
                        && is_operator(min, max) =>
                {
                    let (min, max) = (min.min(inner.min), max.and(inner.max));
                    // Otherwise a long chain of quantifiers would copy the body each time.
                    if (min, max) == (inner.min, inner.max) {
                        return Ok(body);
                    }
                    Node::repeat(inner.body.clone(), min, max, greed, span)
                }
                _ => Node::repeat(body, min, max, greed, span),
            };
            if max.unwrap_or(min) > 1 && product_of_counts(&node) > MAX_COUNT {
                let message = format!("nested counts cannot multiply to more than {MAX_COUNT}");
                return Err(self.cx.syntax_error(written.0, written.1, message));
            }
            Ok(node)
        })
    }
}

/// Whether these are the counts of `*`, `+` or `?`.
fn is_operator(min: u32, max: Option<u32>) -> bool {
    matches!((min, max), (0 | 1, None) | (0, Some(1)))
}

fn product_of_counts(node: &Node) -> u32 {
    let inside = node.kind().children().map(product_of_counts).max().unwrap_or(1);
    match node.kind() {
        Kind::Repeat(repeat) => {
            let Repeat { min, max, .. } = **repeat;
            inside.saturating_mul(max.unwrap_or(min).max(1))
        }
        _ => inside,
    }
}
