//! Groups and lookaround.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::combinator::{opt, value};
use polyrex_ir::{BehindOrder, Direction, Node};
use polyrex_syntax::{Parsed, fail};

use crate::parser::PatternParser;

const BEHIND: Direction = Direction::Behind(BehindOrder::Backwards);

#[derive(Clone, Copy)]
enum GroupKind {
    Plain,
    Capture(u32),
    Look { direction: Direction, negated: bool },
}

impl PatternParser<'_> {
    /// `( alternation )` or a lookaround, with its quantifier.
    #[inline(never)]
    pub fn group<'i>(&self, input: &'i str, out: &mut Vec<Node>) -> Parsed<'i, ()> {
        let (inside, kind) = self.open_group(input)?;
        let (rest, body) = self.shared.cx.nested(input, |_| self.alternation(inside))?;
        self.close_group(input, rest, kind, body, out)
    }

    #[inline(never)]
    fn open_group<'i>(&self, input: &'i str) -> Parsed<'i, GroupKind> {
        let look = |direction, negated| GroupKind::Look { direction, negated };
        let (rest, lookaround) = opt(alt((
            value(look(Direction::Ahead, false), tag("(?=")),
            value(look(Direction::Ahead, true), tag("(?!")),
            value(look(BEHIND, false), tag("(?<=")),
            value(look(BEHIND, true), tag("(?<!")),
        )))
        .parse(input)?;
        if let Some(kind) = lookaround {
            return Ok((rest, kind));
        }
        if let Some(rest) = input.strip_prefix("(?#") {
            return Err(self.reject(input, rest, "the comment is not closed"));
        }
        if let Some(rest) = input.strip_prefix("(?") {
            let hint =
                "this flavor has only `(...)`, lookaround and `(?#...)`, unlike .NET's Regex";
            return Err(fail(self.error(input, rest, "unknown kind of group").with_hint(hint)));
        }
        let kind = if self.shared.lexing || self.within.is_some() {
            GroupKind::Plain
        } else {
            GroupKind::Capture(self.shared.groups.borrow_mut().open())
        };
        Ok((&input[1..], kind))
    }

    #[inline(never)]
    fn close_group<'i>(
        &self,
        start: &'i str,
        input: &'i str,
        kind: GroupKind,
        body: Node,
        out: &mut Vec<Node>,
    ) -> Parsed<'i, ()> {
        let Some(rest) = input.strip_prefix(')') else {
            return Err(self.reject(start, &start[1..], "`(` has no matching `)`"));
        };
        let span = self.span(start, rest);
        let group = match kind {
            GroupKind::Plain => body,
            GroupKind::Capture(index) => Node::capture(index, body, span),
            GroupKind::Look { direction, negated } => Node::look(direction, negated, body, span),
        };
        self.push_quantified(start, rest, group, out)
    }
}
