//! Groups and lookaround.

use nom::Parser as _;
use nom::sequence::preceded;
use polyrex_ir::{BehindOrder, Direction, Node};
use polyrex_syntax::group::lookaround;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, Rejection, char, present, required};

use crate::parser::Parser;

#[derive(Clone, Copy)]
enum Group {
    Plain,
    Capture(u32),
    Look { direction: Direction, negated: bool },
}

impl<'a> Parser<'a> {
    /// `(...)` or a lookaround, which is added to `items` with its quantifier.
    #[inline(never)]
    pub fn group(&mut self, input: &'a str, items: &mut Vec<Node>) -> Parsed<'a, ()> {
        let (inside, group) = self.open_group(input)?;
        let (rest, body) = self.cx.nested(input, |_| self.alternation(inside))?;
        self.close_group(input, rest, group, body, items)
    }

    #[inline(never)]
    fn open_group(&mut self, input: &'a str) -> Parsed<'a, Group> {
        let (rest, is_special) = preceded(char('('), present(char('?'))).parse(input)?;
        if is_special {
            let look = lookaround(BehindOrder::Backwards)
                .map(|(direction, negated)| Group::Look { direction, negated });
            return required(look, |at| self.unknown_group(input, at)).parse(rest);
        }
        let captures = !self.lexing && self.macros.current_call().is_none();
        Ok((rest, if captures { Group::Capture(self.groups.open()) } else { Group::Plain }))
    }

    /// The error for what follows the `(?` at `start`. A comment that is closed never gets here.
    #[cold]
    fn unknown_group(&self, start: &str, input: &str) -> Rejection {
        if let Some(rest) = input.strip_prefix('#') {
            return self.syntax_error(start, rest, "the comment is not closed");
        }
        let hint = "this flavor has only `(...)`, lookaround and `(?#...)`, unlike .NET's Regex";
        self.hinted_error(start, input, "unknown kind of group", hint)
    }

    #[inline(never)]
    fn close_group(
        &self,
        start: &'a str,
        input: &'a str,
        group: Group,
        body: Node,
        items: &mut Vec<Node>,
    ) -> Parsed<'a, ()> {
        let unclosed = |_| self.syntax_error(start, past_next(start), "`(` has no matching `)`");
        let (rest, _) = required(char(')'), unclosed).parse(input)?;
        let span = self.span(start, rest);
        let node = match group {
            Group::Plain => body,
            Group::Capture(index) => Node::capture(index, body, span),
            Group::Look { direction, negated } => Node::look(direction, negated, body, span),
        };
        self.quantified(start, rest, node, items)
    }
}
