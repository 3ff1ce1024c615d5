//! What a quantifier can follow, other than a group.

use nom::character::complete::anychar;
use polyrex_ir::{Assertion, CharSet, Node, Span};
use polyrex_syntax::Parsed;

use crate::case;
use crate::parser::{Item, Items, Parser};

impl<'a> Parser<'a> {
    /// An atom with its quantifier, which is added to `items`.
    #[inline(never)]
    pub fn term(&mut self, input: &'a str, items: &mut Items) -> Parsed<'a, ()> {
        let (rest, atom) = self.atom(input)?;
        self.quantified(input, rest, atom, items)
    }

    /// A `{` gets here only at the start of a branch, where it is text.
    fn atom(&mut self, input: &'a str) -> Parsed<'a, Item> {
        let (rest, ()) = self.ignored(input)?;
        if rest.len() < input.len() {
            return Ok((rest, Item::zero_width(Node::empty(self.cx.span(input, rest)))));
        }
        let (rest, c) = anychar(input)?;
        let span = self.cx.span(input, rest);
        let item = match c {
            '(' => return self.inline_flags(input),
            '[' => return self.class(input),
            '\\' => return self.escape(input),
            '^' => Item::zero_width(Node::assertion(self.line_start(), span)),
            '$' => Item::zero_width(Node::assertion(self.line_end(), span)),
            '.' => Item::wide(self.dot(span)),
            '?' | '*' | '+' => {
                let message = format!("`{c}` has nothing to repeat");
                let hint = format!("write `\\{c}` for the character itself");
                return Err(self.cx.hinted_error(input, rest, message, hint));
            }
            _ => self.literal(c, span),
        };
        if matches!(c, '^' | '$' | '.') {
            self.cx.charge_set(&self.settings.breaks.singles, span)?;
        }
        Ok((rest, item))
    }

    pub fn literal(&self, c: char, span: Span) -> Item {
        let set = if self.flags.ignore_case { case::literal(c) } else { CharSet::single(c) };
        Item::wide(Node::set(set, span))
    }

    fn line_start(&self) -> Assertion {
        if !self.flags.multi_line {
            return Assertion::TextStart;
        }
        Assertion::LineStart {
            breaks: self.settings.breaks.clone(),
            at_text_start: true,
            in_empty_text: true,
            after_final_break: true,
        }
    }

    fn line_end(&self) -> Assertion {
        if !self.flags.multi_line {
            return Assertion::TextEnd;
        }
        Assertion::LineEnd { breaks: self.settings.breaks.clone(), at_text_end: true }
    }

    fn dot(&self, span: Span) -> Node {
        if self.flags.dot_all {
            return Node::set(CharSet::all(), span);
        }
        let breaks = &self.settings.breaks;
        let one = Node::set(breaks.singles.complement(), span);
        match breaks.pair {
            // The head of the pair is refused only before its tail, and the tail not at all.
            Some((head, tail)) if !breaks.singles.contains(head) => {
                let pair = Node::concat(vec![Node::char(head, span), Node::char(tail, span)], span);
                Node::concat(vec![Node::lookahead(true, pair, span), one], span)
            }
            _ => one,
        }
    }
}
