//! Parenthesised expressions.

use nom::Parser as _;
use nom::sequence::preceded;
use polyrex_ir::Node;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, char, present, required};

use crate::parser::Parser;

#[derive(Clone, Copy)]
enum Group {
    Plain,
    Capture(u32),
}

impl<'a> Parser<'a> {
    /// `'(' regExp ')'`, or XPath's `'(?:' regExp ')'`. It is added to `items` with its quantifier.
    pub fn group(&mut self, input: &'a str, items: &mut Vec<Node>) -> Parsed<'a, ()> {
        let (inside, group) = self.open_group(input)?;
        let (rest, body) = self.cx.nested(inside, |inside| self.alternation(inside))?;
        self.close_group(input, rest, group, body, items)
    }

    #[inline(never)]
    fn open_group(&mut self, input: &'a str) -> Parsed<'a, Group> {
        let (rest, is_special) = preceded(char('('), present(self.symbol('?'))).parse(input)?;
        if !is_special {
            let index = self.groups.open();
            self.open_groups.push(index);
            return Ok((rest, Group::Capture(index)));
        }
        let hint = match self.symbol(':').parse(rest) {
            Ok((rest, _)) if self.is_xpath() => return Ok((rest, Group::Plain)),
            Ok(_) => "XML Schema has plain parentheses only; the xpath flavor has `(?:`",
            Err(_) => "this flavor has no lookaround, inline flags, named or atomic groups",
        };
        Err(self.cx.hinted_error(input, rest, "unknown kind of group", hint))
    }

    #[inline(never)]
    fn close_group(
        &mut self,
        start: &'a str,
        input: &'a str,
        group: Group,
        body: Node,
        items: &mut Vec<Node>,
    ) -> Parsed<'a, ()> {
        let unclosed = |_| self.cx.syntax_error(start, past_next(start), "unclosed group");
        let (rest, _) = required(char(')'), unclosed).parse(input)?;
        let node = match group {
            Group::Plain => body,
            Group::Capture(index) => {
                self.open_groups.pop();
                Node::capture(index, body, self.cx.span(start, rest))
            }
        };
        self.quantified(start, rest, node, items)
    }
}
