//! Conditionals: `(?(condition)yes|no)` and `(?(DEFINE)...)`.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::char;
use nom::combinator::{opt, value};
use polyrex_ir::{Condition, Error, GroupList, Node, Span};
use polyrex_syntax::{Parsed, fail};

use crate::grammar::{Checked, Grammar};
use crate::group::{Group, Opening, symbol};
use crate::reference::positive;
use crate::verb::alphabetic_group;

impl Grammar<'_> {
    /// A condition, from its own `(`.
    pub(crate) fn condition<'i>(&mut self, open: &'i str) -> Parsed<'i, Opening> {
        let input = &open[1..];
        if starts_lookaround(input) {
            return Ok((open, Opening::LookCondition));
        }
        if let Some(rest) = input.strip_prefix("DEFINE)") {
            return Ok((rest, Opening::Group(Group::Define)));
        }
        let (rest, condition) = match input.as_bytes() {
            [b'R', b'&', ..] => {
                let (rest, groups) = self.named_groups(&input[2..], ')')?;
                return Ok((rest, opening(Condition::InCall(groups.first().copied()))));
            }
            [b'R', ..] => {
                let (rest, group) = opt(alt((value(0, char('0')), positive))).parse(&input[1..])?;
                (rest, self.if_exists(group, Condition::InCall(group)))
            }
            [b'1'..=b'9', ..] => {
                let (rest, group) = positive(input)?;
                let is_set = Condition::GroupSet(GroupList::from_slice(&[group]));
                (rest, self.if_exists(Some(group), is_set))
            }
            [quote @ (b'<' | b'\''), ..] => {
                let close = if *quote == b'<' { '>' } else { '\'' };
                let (rest, groups) = self.named_groups(&input[1..], close)?;
                (rest, Condition::GroupSet(groups))
            }
            _ => return Err(fail(self.unknown_condition(input))),
        };
        let rest = rest.strip_prefix(')').ok_or_else(|| fail(self.unknown_condition(rest)))?;
        Ok((rest, opening(condition)))
    }

    /// A condition may ask about a number that no group has. It is then false.
    fn if_exists(&mut self, group: Option<u32>, condition: Condition) -> Condition {
        match group {
            Some(group) if !self.may_have_group(group) => Condition::GroupSet(GroupList::new()),
            _ => condition,
        }
    }

    fn unknown_condition(&self, input: &str) -> Error {
        Error::syntax(self.cx.span_of_next(input), "unknown condition")
            .with_hint("write a group number, <name>, R, R1, R&name, DEFINE or a lookaround")
    }
}

fn opening(condition: Condition) -> Opening {
    Opening::Group(Group::Conditional(Box::new(condition)))
}

fn starts_lookaround(input: &str) -> bool {
    let group = alt(((char('?'), symbol), (char('*'), alphabetic_group))).parse(input);
    matches!(group, Ok((_, (_, Group::Look { .. }))))
}

/// A conditional over one or two branches.
pub(crate) fn conditional(condition: Condition, branches: Vec<Node>, span: Span) -> Checked<Node> {
    if branches.len() > 2 {
        let error = Error::syntax(span, "a conditional has at most two branches");
        return Err(fail(error.with_hint("put the others in (?:...)")));
    }
    let mut branches = branches.into_iter();
    let mut branch = || branches.next().unwrap_or_else(|| Node::empty(span));
    Ok(Node::conditional(condition, branch(), branch(), span))
}

/// `(?(DEFINE)...)`, whose groups are only there to be called.
pub(crate) fn definitions(branches: Vec<Node>, span: Span) -> Checked<Node> {
    if branches.len() > 1 {
        return Err(fail(Error::syntax(span, "(?(DEFINE)...) cannot have branches")));
    }
    conditional(Condition::GroupSet(GroupList::new()), branches, span)
}
