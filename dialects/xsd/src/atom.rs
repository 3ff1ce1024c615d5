//! What a quantifier can follow, other than a group.

use nom::character::complete::anychar;
use polyrex_ir::{Assertion, CharSet, LineBreaks, Node, Span};
use polyrex_syntax::{Checked, Parsed};

use crate::parser::Parser;

const NOT_LF_OR_CR: CharSet =
    CharSet::from_table(&[('\0', '\t'), ('\x0B', '\x0C'), ('\x0E', char::MAX)]);

/// About the bytes of the nodes that spell `$` under the `m` flag.
const LINE_END_SIZE: usize = 12 * size_of::<Node>();

impl<'a> Parser<'a> {
    /// `piece ::= atom quantifier?`, which is added to `items`.
    #[inline(never)]
    pub fn term(&self, input: &'a str, items: &mut Vec<Node>) -> Parsed<'a, ()> {
        let (rest, atom) = self.atom(input)?;
        self.quantified(input, rest, atom, items)
    }

    fn atom(&self, input: &'a str) -> Parsed<'a, Node> {
        let (rest, c) = anychar(input)?;
        let span = self.cx.span(input, rest);
        let node = match c {
            '[' => {
                let (rest, set) = self.class(input)?;
                return Ok((rest, Node::set(set, self.cx.span(input, rest))));
            }
            '\\' => return self.escape(input),
            '.' if self.flags.dot_all => Node::set(CharSet::all(), span),
            '.' => Node::set(NOT_LF_OR_CR, span),
            '^' if self.is_xpath() => self.line_start(span),
            '$' if self.is_xpath() => self.line_end(span)?,
            '?' | '*' | '+' | '{' | '}' | ']' => {
                let message = match c {
                    '}' | ']' => format!("unmatched `{c}`"),
                    _ => format!("`{c}` has nothing to repeat"),
                };
                let hint = format!("write `\\{c}` for the character itself");
                return Err(self.cx.hinted_error(input, rest, message, hint));
            }
            _ => self.literal(c, span),
        };
        Ok((rest, node))
    }

    fn line_start(&self, span: Span) -> Node {
        let line_start = Assertion::LineStart {
            breaks: LineBreaks::LINE_FEED,
            at_text_start: true,
            in_empty_text: true,
            after_final_break: false,
        };
        Node::assertion(if self.flags.multi_line { line_start } else { Assertion::TextStart }, span)
    }

    fn line_end(&self, span: Span) -> Checked<Node> {
        let text_end = Node::assertion(Assertion::TextEnd, span);
        if !self.flags.multi_line {
            return Ok(text_end);
        }
        self.cx.charge(LINE_END_SIZE, span)?;
        // No line follows a final LF, so none ends there.
        let unterminated = vec![text_end, Node::lookbehind(true, Node::char('\n', span), span)];
        let before_lf = Assertion::LineEnd { breaks: LineBreaks::LINE_FEED, at_text_end: false };
        let ends = vec![Node::assertion(before_lf, span), Node::concat(unterminated, span)];
        Ok(Node::alternation(ends, span))
    }
}
