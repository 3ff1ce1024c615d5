//! What a quantifier can follow, other than a group.

use nom::character::complete::anychar;
use polyrex_ir::{Assertion, CharSet, LineBreaks, Node};
use polyrex_syntax::Parsed;
use polyrex_syntax::sets::NOT_LINE_FEED;
use polyrex_syntax::spine::{Role, Sequence};

use crate::parser::Parser;

impl<'a> Parser<'a> {
    pub fn atom(&self, input: &'a str) -> Parsed<'a, Node> {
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
            '$' => Node::assertion(Assertion::TextEnd, span),
            _ => Node::set(self.flags.case().variants(c), span),
        };
        Ok((rest, node))
    }

    /// Adds the text after `\Q`, and returns what follows its `\E`.
    pub fn quoted(&self, input: &'a str, sequence: &mut Sequence<'a>) -> &'a str {
        sequence.set_role(Role::Atom);
        sequence.push_quoted(self.cx, input, self.flags.case())
    }
}
