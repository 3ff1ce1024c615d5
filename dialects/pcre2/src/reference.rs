//! Backreferences and calls, and the names and numbers that they give groups.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{one_of, satisfy, space0};
use nom::combinator::{cond, not, opt, value};
use nom::sequence::{delimited, preceded, terminated};
use polyrex_ir::{GroupList, Node, UnsetGroup};
use polyrex_syntax::number::{decimal, narrow};
use polyrex_syntax::perl::name_quote;
use polyrex_syntax::sets::unicode;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Checked, Parsed, cached, char, required};

use crate::parser::Parser;

/// The largest number of a group, and the largest count.
pub(crate) const MAX_NUMBER: u32 = 65_535;

/// The longest name of a group, in bytes.
const MAX_NAME: usize = 128;

/// The number of a group. With a sign it counts from the place where it stands.
pub(crate) type Number = (Option<char>, u32);

pub(crate) fn number(input: &str) -> Parsed<'_, Number> {
    (opt(one_of("+-")), decimal.map(narrow)).parse(input)
}

/// `{` and the blanks after it. It gives the `}` that must follow.
fn opening_brace(input: &str) -> Parsed<'_, char> {
    value('}', (char('{'), space0)).parse(input)
}

fn is_digit(c: char) -> bool {
    cached!(unicode(&["Nd"])).contains(c)
}

pub(crate) fn is_name_character(c: char) -> bool {
    c == '_' || cached!(unicode(&["L", "Nd"])).contains(c)
}

impl<'a> Parser<'a> {
    /// `\1`, unless the digits after the backslash at `start` are octal.
    pub fn numbered_backreference(&self, start: &'a str) -> Parsed<'a, Option<Node>> {
        let digits = past_next(start);
        let (rest, number) = decimal.map(narrow).parse(digits)?;
        if number > self.last_group.max(9) && !digits.starts_with(['8', '9']) {
            return Ok((start, None));
        }
        let group = self.capturing_group((None, number), start, rest)?;
        Ok((rest, Some(self.backreference(GroupList::from_elem(group, 1), start, rest))))
    }

    /// `\g1`, `\g{-1}` or `\g{name}`, which are backreferences, or `\g<1>` or `\g'name'`, which are calls.
    pub fn g_reference(&self, start: &'a str) -> Parsed<'a, Node> {
        let (input, close) =
            preceded(tag(r"\g"), opt(alt((name_quote, opening_brace)))).parse(start)?;
        let malformed = |at| {
            let hint = r"write \g1, \g{-1} or \g{name} for a backreference, and \g<1> for a call";
            self.cx.hinted_error(start, at, r"malformed \g", hint)
        };
        let (rest, number) = match (number(input), close) {
            (Ok(numbered), _) => numbered,
            (Err(_), None) => return Err(malformed(input)),
            (Err(_), Some('}')) => return self.named_backreference(start, input, '}'),
            (Err(_), Some(close)) => return self.named_call(start, input, close),
        };
        let rest = match close {
            Some(close) => {
                required((cond(close == '}', space0), char(close)), malformed).parse(rest)?.0
            }
            None => rest,
        };
        if matches!(close, Some('>' | '\'')) {
            return Ok((
                rest,
                Node::call(self.group(number, start, rest)?, self.cx.span(start, rest)),
            ));
        }
        let group = self.capturing_group(number, start, rest)?;
        Ok((rest, self.backreference(GroupList::from_elem(group, 1), start, rest)))
    }

    /// `\k<name>`, `\k'name'` or `\k{name}`.
    pub fn k_backreference(&self, start: &'a str) -> Parsed<'a, Node> {
        let quote = required(alt((name_quote, opening_brace)), |at| {
            self.cx.syntax_error(start, at, r"\k needs <name>, 'name' or {name}")
        });
        let (name, close) = preceded(tag(r"\k"), quote).parse(start)?;
        self.named_backreference(start, name, close)
    }

    /// The name and the closing delimiter of any backreference by name.
    pub fn named_backreference(
        &self,
        start: &'a str,
        name: &'a str,
        close: char,
    ) -> Parsed<'a, Node> {
        let (rest, groups) = self.named_groups(name, close)?;
        Ok((rest, self.backreference(groups, start, rest)))
    }

    fn backreference(&self, groups: GroupList, start: &str, rest: &str) -> Node {
        Node::backref(
            groups,
            self.flags.case().folding(),
            UnsetGroup::Fails,
            self.cx.span(start, rest),
        )
    }

    /// `(?R)`, `(?1)`, `(?-1)` or `(?+1)`, after the `(?`.
    pub fn numbered_call(&self, start: &'a str, input: &'a str) -> Parsed<'a, Node> {
        let malformed = |at| {
            self.cx.hinted_error(
                start,
                past_next(at),
                "malformed call",
                "write (?R), (?1), (?-1) or (?+1)",
            )
        };
        let (rest, number) =
            required(alt((value((None, 0), char('R')), number)), malformed).parse(input)?;
        self.refuse_returned_groups(start, rest)?;
        let (rest, _) = required(char(')'), malformed).parse(rest)?;
        Ok((rest, Node::call(self.group(number, start, rest)?, self.cx.span(start, rest))))
    }

    /// The name and the closing delimiter of a call.
    pub fn named_call(&self, start: &'a str, name: &'a str, close: char) -> Parsed<'a, Node> {
        if close == ')' {
            self.refuse_returned_groups(start, name.trim_start_matches(is_name_character))?;
        }
        let (rest, groups) = self.named_groups(name, close)?;
        Ok((rest, Node::call(groups.first().copied().unwrap_or(0), self.cx.span(start, rest))))
    }

    /// `(?1(2))`, a call that leaves group 2 set.
    fn refuse_returned_groups(&self, start: &str, input: &str) -> Checked<()> {
        match input.strip_prefix('(') {
            Some(rest) => Err(self.unsupported(start, rest, "calls that return groups")),
            None => Ok(()),
        }
    }

    /// A name and its closing delimiter.
    pub fn group_name(&self, input: &'a str, close: char) -> Parsed<'a, &'a str> {
        let error = |at| {
            let hint = format!(
                "a name has letters, digits and _, starts with no digit, and here ends with {close}"
            );
            self.cx.hinted_error(at, past_next(at), "bad character in a group name", hint)
        };
        let (rest, name) = delimited(
            required(not(satisfy(is_digit)), error),
            required(terminated(take_while1(is_name_character), cond(close == '}', space0)), error),
            required(char(close), error),
        )
        .parse(input)?;
        if name.len() > MAX_NAME {
            return Err(self.cx.syntax_error(
                input,
                rest,
                format!("a name cannot exceed {MAX_NAME} bytes"),
            ));
        }
        Ok((rest, name))
    }

    /// The groups that a name stands for. The first reading finds none.
    pub fn named_groups(&self, input: &'a str, close: char) -> Parsed<'a, GroupList> {
        let (rest, name) = self.group_name(input, close)?;
        let Some(groups) = self.references.named(name) else { return Ok((rest, GroupList::new())) };
        if groups.is_empty() {
            return Err(self.cx.syntax_error(
                input,
                &input[name.len()..],
                format!("no group is named {name}"),
            ));
        }
        self.cx.charge(size_of_val(groups), self.cx.span(input, rest))?;
        Ok((rest, GroupList::from_slice(groups)))
    }

    /// A group that exists, or 0 for the whole pattern.
    fn group(&self, number: Number, before: &str, after: &str) -> Checked<u32> {
        let group = match number {
            (None, group) => Some(group),
            (Some(_), 0) => None,
            (Some('+'), distance) => self.last_group.checked_add(distance),
            (Some(_), distance) => self.last_group.checked_sub(distance).map(|before| before + 1),
        };
        (group.filter(|&group| self.references.has_group(group)))
            .ok_or_else(|| self.cx.syntax_error(before, after, "reference to a missing group"))
    }

    /// A group that exists.
    pub fn capturing_group(&self, number: Number, before: &str, after: &str) -> Checked<u32> {
        match self.group(number, before, after)? {
            0 => Err(self.cx.syntax_error(before, after, "there is no group 0 to refer to")),
            group => Ok(group),
        }
    }
}
