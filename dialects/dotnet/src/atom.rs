//! Atoms other than groups, and quantifiers.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::anychar;
use nom::sequence::delimited;
use polyrex_ir::{Assertion, CharSet, Greed, LineBreaks, Node};
use polyrex_syntax::number::{decimal, narrow};
use polyrex_syntax::quantifier::{Bounds, counts, may_start_quantifier, operator};
use polyrex_syntax::sets::NOT_LINE_FEED;
use polyrex_syntax::spine::{Grammar, Role, Sequence};
use polyrex_syntax::{Parsed, char};

use crate::parser::Parser;
use crate::reference::MAX_NUMBER;

fn bounds(input: &str) -> Parsed<'_, Bounds> {
    let count = |input| decimal.map(narrow).parse(input);
    alt((operator, delimited(char('{'), counts(count, char(',')), char('}')))).parse(input)
}

impl<'a> Parser<'a> {
    pub fn atom_or_quantifier(
        &mut self,
        input: &'a str,
        sequence: &mut Sequence<'a>,
    ) -> Parsed<'a, ()> {
        if may_start_quantifier(input)
            && let Ok((rest, (min, max))) = bounds(input)
        {
            self.cx.check_counts((input, rest), (min.into(), max.map(u64::from)), MAX_NUMBER)?;
            let (rest, greed) = match self.ignored(rest)?.0.strip_prefix('?') {
                Some(rest) => (rest, Greed::Lazy),
                None => (rest, Greed::Greedy),
            };
            // The largest count stands for no limit.
            let bounds = (min, max.filter(|&max| max < MAX_NUMBER));
            return Ok((rest, sequence.repeat(self.cx, (input, rest), bounds, greed)?));
        }
        // Even an anchor can be repeated.
        let (rest, node) = self.atom(input)?;
        sequence.push(input, node, Role::Atom);
        Ok((rest, ()))
    }

    fn atom(&mut self, input: &'a str) -> Parsed<'a, Node> {
        let (rest, c) = anychar(input)?;
        let (span, breaks) = (self.cx.span(input, rest), LineBreaks::LINE_FEED);
        let node = match c {
            '\\' => return self.escape(input),
            '[' => {
                let (rest, set) = self.class(input)?;
                return Ok((rest, Node::set(set, self.cx.span(input, rest))));
            }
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
