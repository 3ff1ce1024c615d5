//! Everything that starts with `(`.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::combinator::value;
use polyrex_ir::{BehindOrder, Condition, Direction, Error, Node, Span};
use polyrex_syntax::{Parsed, fail};

use crate::condition::{conditional, definitions};
use crate::grammar::{Checked, Grammar};

/// What a group does with its branches.
#[derive(Clone)]
pub(crate) enum Group {
    Plain,
    BranchReset,
    Capture(u32),
    Atomic,
    Look { direction: Direction, negated: bool },
    Conditional(Box<Condition>),
    Define,
}

/// What the first characters after a `(` turn out to be.
pub(crate) enum Opening {
    /// The start of a group, whose branches come next.
    Group(Group),
    /// The start of a conditional, whose lookaround comes next.
    LookCondition,
    /// A whole construct, up to its `)`.
    Complete,
}

impl Group {
    pub const fn ahead(negated: bool) -> Group {
        Group::Look { direction: Direction::Ahead, negated }
    }

    pub const fn behind(negated: bool) -> Group {
        Group::Look { direction: Direction::Behind(BehindOrder::Farthest), negated }
    }
}

/// The groups that a symbol after `(?` opens.
pub(crate) fn symbol(input: &str) -> Parsed<'_, Group> {
    alt((
        value(Group::Plain, tag(":")),
        value(Group::BranchReset, tag("|")),
        value(Group::Atomic, tag(">")),
        value(Group::ahead(false), tag("=")),
        value(Group::ahead(true), tag("!")),
        value(Group::behind(false), tag("<=")),
        value(Group::behind(true), tag("<!")),
    ))
    .parse(input)
}

impl Grammar<'_> {
    /// A construct in parentheses. With `branches`, this is the recursive part of the grammar.
    pub(crate) fn group<'i>(&mut self, open: &'i str) -> Parsed<'i, ()> {
        let (cx, base) = (self.cx, self.items.len());
        let outside = (self.flags, self.in_lookaround);
        let (body, group) = match self.opening(open)? {
            (rest, Opening::Complete) => return Ok((rest, ())),
            (rest, Opening::Group(group)) => (rest, group),
            (look, Opening::LookCondition) => {
                let (rest, ()) = cx.nested(look, |look| self.group(look))?;
                (rest, self.take_look_condition(base)?)
            }
        };
        self.in_lookaround |= matches!(group, Group::Look { .. });
        let resets = matches!(group, Group::BranchReset);
        let (rest, earlier) = cx.nested(body, |body| self.branches(body, resets))?;
        (self.flags, self.in_lookaround) = outside;
        self.closing(open, rest, group, earlier, base)
    }

    #[inline(never)]
    fn opening<'i>(&mut self, open: &'i str) -> Parsed<'i, Opening> {
        if let Some(rest) = open.strip_prefix("(*") {
            return self.starred(open, rest);
        }
        let Some(input) = open.strip_prefix("(?") else {
            let named_only = self.flags.named_only;
            let group = if named_only { Group::Plain } else { Group::Capture(self.next_group()) };
            return Ok((&open[1..], Opening::Group(group)));
        };
        if let Ok((rest, group)) = symbol(input) {
            return Ok((rest, Opening::Group(group)));
        }
        let complete = |(rest, ())| (rest, Opening::Complete);
        match input.as_bytes() {
            [b'<', ..] => self.named_group(&input[1..], '>'),
            [b'\'', ..] => self.named_group(&input[1..], '\''),
            [b'P', b'<', ..] => self.named_group(&input[2..], '>'),
            [b'P', b'=', ..] => self.named_backreference(open, &input[2..], ')').map(complete),
            [b'P', b'>', ..] => self.named_call(open, &input[2..]).map(complete),
            [b'&', ..] => self.named_call(open, &input[1..]).map(complete),
            [b'R' | b'+' | b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => {
                self.numbered_call(open, input).map(complete)
            }
            [b'(', ..] => self.condition(input),
            [b'[', ..] => self.extended_class(open, &input[1..]).map(complete),
            [b'{', ..] | [b'?', b'{', ..] => Err(self.cx.syntax_error(
                open,
                &input[1..],
                "code is not allowed in a pattern built at run time",
            )),
            _ => {
                let (rest, ()) = self.inline_flags(open, input)?;
                let has_body = rest.starts_with(':');
                Ok((
                    &rest[1..],
                    if has_body { Opening::Group(Group::Plain) } else { Opening::Complete },
                ))
            }
        }
    }

    fn named_group<'i>(&mut self, input: &'i str, close: char) -> Parsed<'i, Opening> {
        let (rest, name) = self.group_name(input, close)?;
        let index = self.next_group();
        self.groups.add_name(name, index);
        Ok((rest, Opening::Group(Group::Capture(index))))
    }

    fn next_group(&mut self) -> u32 {
        self.last_group += 1;
        self.groups.extend_to(self.last_group);
        self.last_group
    }

    #[inline(never)]
    fn take_look_condition(&mut self, base: usize) -> Checked<Group> {
        let look = self.take_sequence(base, Span::default())?;
        Ok(Group::Conditional(Box::new(Condition::Look(look))))
    }

    /// Reads the `)`, and builds the group from its `earlier` branches and the one on the stack.
    #[inline(never)]
    fn closing<'i>(
        &mut self,
        open: &'i str,
        input: &'i str,
        group: Group,
        mut earlier: Vec<Node>,
        base: usize,
    ) -> Parsed<'i, ()> {
        let rest = input.strip_prefix(')').ok_or_else(|| fail(self.unclosed_group(open)))?;
        let span = self.cx.span(open, rest);
        let is_plain = matches!(group, Group::Plain | Group::BranchReset);
        if is_plain && earlier.is_empty() && self.items.len() > base {
            return Ok((rest, ()));
        }
        earlier.push(self.take_sequence(base, span)?);
        let body = |branches| Node::alternation(branches, span);
        let node = match group {
            Group::Plain | Group::BranchReset => body(earlier),
            Group::Capture(index) => Node::capture(index, body(earlier), span),
            Group::Atomic => Node::atomic(body(earlier), span),
            Group::Look { direction, negated } => {
                Node::look(direction, negated, body(earlier), span)
            }
            Group::Conditional(condition) => conditional(*condition, earlier, span)?,
            Group::Define => definitions(earlier, span)?,
        };
        self.push(node);
        Ok((rest, ()))
    }

    pub(crate) fn unclosed_group(&self, open: &str) -> Error {
        Error::syntax(self.cx.span_of_next(open), "unclosed group")
    }
}
