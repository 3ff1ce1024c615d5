//! Atoms other than groups, and quantifiers.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::{anychar, space0};
use nom::combinator::{opt, verify};
use nom::sequence::delimited;
use polyrex_ir::{Assertion, CharSet, Greed, LineBreaks, Node};
use polyrex_syntax::number::{decimal, narrow};
use polyrex_syntax::perl::LINE_START;
use polyrex_syntax::quantifier::{Bounds, counts, greed_suffix, may_start_quantifier, operator};
use polyrex_syntax::sets::NOT_LINE_FEED;
use polyrex_syntax::spine::{Grammar, Role, Sequence};
use polyrex_syntax::{Parsed, char};

use crate::parser::Parser;
use crate::reference::MAX_NUMBER;

/// `{n}`, `{n,}`, `{n,m}` or `{,m}`, with blanks allowed inside. Other braces are plain text.
pub(crate) fn braces(input: &str) -> Parsed<'_, Bounds> {
    let count = |input| delimited(space0, opt(decimal.map(narrow)), space0).parse(input);
    let bounds =
        counts(count, char(',')).map(|(min, max): Bounds<Option<u32>>| (min, max.flatten()));
    let has_count = |(min, max): &(Option<u32>, Option<u32>)| min.or(*max).is_some();
    delimited(char('{'), verify(bounds, has_count), char('}'))
        .map(|(min, max)| (min.unwrap_or(0), max))
        .parse(input)
}

impl<'a> Parser<'a> {
    pub fn atom_or_quantifier(
        &mut self,
        input: &'a str,
        sequence: &mut Sequence<'a>,
    ) -> Parsed<'a, ()> {
        if may_start_quantifier(input)
            && let Ok((rest, (min, max))) = alt((operator, braces)).parse(input)
        {
            self.cx.check_counts((input, rest), (min.into(), max.map(u64::from)), MAX_NUMBER)?;
            let (rest, greed) =
                greed_suffix(self.ignored(rest)?.0).unwrap_or((rest, Greed::Greedy));
            let greed = match (greed, self.flags.ungreedy) {
                (Greed::Greedy, true) => Greed::Lazy,
                (Greed::Lazy, true) => Greed::Greedy,
                _ => greed,
            };
            return Ok((rest, sequence.repeat(self.cx, (input, rest), (min, max), greed)?));
        }
        if let Some(text) = input.strip_prefix(r"\Q") {
            return Ok((sequence.push_quoted(self.cx, text, self.flags.case()), ()));
        }
        if let Ok((rest, [boundary, side])) = self.word_edge(input) {
            sequence.push(input, boundary, Role::Anchor);
            sequence.push(input, side, Role::Atom);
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
            '^' if self.flags.multi_line => Node::assertion(LINE_START, span),
            '^' => Node::assertion(Assertion::TextStart, span),
            '$' if self.flags.multi_line => Node::assertion(Assertion::line_end(breaks), span),
            '$' if self.flags.dollar_end_only => Node::assertion(Assertion::TextEnd, span),
            '$' => Node::assertion(Assertion::LastLineEnd(breaks), span),
            _ => Node::set(self.flags.case().variants(c), span),
        };
        Ok((rest, node))
    }
}
