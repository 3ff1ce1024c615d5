//! Group names, backreferences and conditions.

use nom::Parser as _;
use nom::bytes::complete::take_while;
use nom::character::complete::satisfy;
use nom::combinator::recognize;
use nom::sequence::terminated;
use polyrex_ir::{GroupList, Node, UnsetGroup};
use polyrex_syntax::number::{decimal, narrow};
use polyrex_syntax::sets::unicode;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Checked, Parsed, cached, char, required};

use crate::parser::Parser;

/// What `str.isidentifier` accepts.
pub(crate) fn identifier(input: &str) -> Parsed<'_, &str> {
    let starts = |c| c == '_' || cached!(unicode(&["XID_Start"])).contains(c);
    let continues = |c| cached!(unicode(&["XID_Continue"])).contains(c);
    recognize((satisfy(starts), take_while(continues))).parse(input)
}

impl<'a> Parser<'a> {
    /// A name and its closing delimiter.
    pub fn group_name(&self, input: &'a str, close: char) -> Parsed<'a, &'a str> {
        let error = |at| {
            let hint = format!("a name is a Python identifier, and here it ends with {close}");
            self.cx.hinted_error(at, past_next(at), "bad character in a group name", hint)
        };
        terminated(required(identifier, error), required(char(close), error)).parse(input)
    }

    /// The name of a group that has opened, and a `)`.
    pub fn earlier_group(&self, input: &'a str) -> Parsed<'a, u32> {
        let (rest, name) = self.group_name(input, ')')?;
        let message = || format!("no earlier group is named {name}");
        let group = self.groups.named(name).first();
        Ok((
            rest,
            *group.ok_or_else(|| self.cx.syntax_error(input, &input[name.len()..], message()))?,
        ))
    }

    /// The group that a conditional asks about, and the `)` after it.
    pub fn condition(&self, input: &'a str) -> Parsed<'a, u32> {
        let numbered = terminated(decimal.map(narrow), char(')')).parse(input);
        let (rest, group) = numbered.or_else(|_| self.earlier_group(input))?;
        if group == 0 || !self.references.has_group(group) {
            return Err(self.cx.syntax_error(input, rest, "reference to a missing group"));
        }
        if self.groups_before_lookbehind.is_some() {
            self.check_reference(group, input, rest)?;
        }
        Ok((rest, group))
    }

    pub fn backreference(&self, group: u32, start: &str, rest: &str) -> Checked<Node> {
        self.check_reference(group, start, rest)?;
        let (groups, span) = (GroupList::from_elem(group, 1), self.cx.span(start, rest));
        Ok(Node::backref(groups, self.flags.folding(), UnsetGroup::Fails, span))
    }

    fn check_reference(&self, group: u32, start: &str, rest: &str) -> Checked<()> {
        let message = if group > self.groups.count() {
            "reference to a group that is missing, or comes later"
        } else if !self.closed.contains_key(&group) {
            "reference to a group that is still open"
        } else if self.groups_before_lookbehind.is_some_and(|count| group > count) {
            "reference to a group of the same lookbehind"
        } else {
            return Ok(());
        };
        Err(self.cx.syntax_error(start, rest, message))
    }
}
