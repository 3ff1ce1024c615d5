//! What a quantifier can follow, other than a group or a macro call.

use nom::Parser as _;
use nom::bytes::complete::take_till;
use nom::character::complete::anychar;
use nom::sequence::delimited;
use polyrex_ir::{Assertion, CharSet, LineBreaks, Node, Span};
use polyrex_syntax::sets::NOT_LINE_FEED;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, char, required};

use crate::case;
use crate::parser::Parser;

const LINE_START: Assertion = Assertion::LineStart {
    breaks: LineBreaks::LINE_FEED,
    at_text_start: true,
    in_empty_text: true,
    after_final_break: true,
};

const LINE_END: Assertion = Assertion::LineEnd { breaks: LineBreaks::LINE_FEED, at_text_end: true };

impl<'a> Parser<'a> {
    /// An atom with its quantifier, which is added to `items`.
    #[inline(never)]
    pub fn term(&self, input: &'a str, items: &mut Vec<Node>) -> Parsed<'a, ()> {
        let (rest, atom) = self.atom(input)?;
        self.quantified(input, rest, atom, items)
    }

    fn atom(&self, input: &'a str) -> Parsed<'a, Node> {
        let (rest, c) = anychar(input)?;
        let span = self.span(input, rest);
        let node = match c {
            '[' => return self.class(input),
            '\\' => return self.escape(input),
            '"' => return self.quoted_string(input),
            '.' => Node::set(NOT_LINE_FEED, span),
            '^' => Node::assertion(LINE_START, span),
            '$' => Node::assertion(LINE_END, span),
            // A `+` here is itself: the vendor's Markdown lexer has one for a list bullet.
            '*' | '?' | '{' => {
                let message = format!("`{c}` has nothing to repeat");
                let hint = format!("write `\\{c}` for the character");
                return Err(self.hinted_error(input, rest, &message, &hint));
            }
            _ => self.literal(c, span),
        };
        Ok((rest, node))
    }

    /// An ordinary character.
    pub fn literal(&self, c: char, span: Span) -> Node {
        let set = CharSet::single(c);
        Node::set(if self.flags.ignore_case { case::with_other_cases(&set) } else { set }, span)
    }

    /// `"..."`, in which whitespace counts and a backslash is an ordinary character.
    fn quoted_string(&self, input: &'a str) -> Parsed<'a, Node> {
        let close = required(char('"'), |_| {
            let hint = r#"write `\"` for a quotation mark"#;
            self.hinted_error(input, past_next(input), "the quoted string is not closed", hint)
        });
        let (rest, text) = delimited(char('"'), take_till(|c| c == '"'), close).parse(input)?;
        let characters = text.char_indices().map(|(at, c)| {
            let here = &input[1 + at..];
            self.literal(c, self.span(here, past_next(here)))
        });
        Ok((rest, Node::concat(characters.collect(), self.span(input, rest))))
    }
}
