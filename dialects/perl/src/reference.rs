//! Backreferences and calls, and the names and numbers that they give groups.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::take_while;
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{not, opt, recognize, value};
use nom::sequence::{preceded, terminated};
use polyrex_ir::{Error, Folding, GroupList, Node, UnsetGroup};
use polyrex_syntax::{Parsed, fail, number};

use crate::fold::Case;
use crate::grammar::{BLANKS, Checked, Grammar};
use crate::posix::{is_name_start, is_word};

/// A number from 1 up, without leading zeros.
pub(crate) fn positive(input: &str) -> Parsed<'_, u32> {
    preceded(not(char('0')), number::decimal)
        .map(|number| u32::try_from(number).unwrap_or(u32::MAX))
        .parse(input)
}

impl Grammar<'_> {
    /// Whether the digits after a backslash are a backreference rather than an octal escape.
    pub(crate) fn is_backreference(&self, digits: &str) -> bool {
        positive(digits).is_ok_and(|(_, number)| {
            number <= self.last_group.max(9) || digits.starts_with(['8', '9'])
        })
    }

    /// `\1`.
    pub(crate) fn plain_backreference<'i>(&mut self, start: &'i str) -> Parsed<'i, ()> {
        let (rest, number) = positive(&start[1..])?;
        let group = self.existing(Some(number), start, rest)?;
        self.push_backreference(GroupList::from_slice(&[group]), start, rest)
    }

    /// `\g1`, `\g-1`, `\g{1}`, `\g{-1}` or `\g{name}`.
    pub(crate) fn g_backreference<'i>(&mut self, start: &'i str) -> Parsed<'i, ()> {
        let input = &start[2..];
        let braced = input.strip_prefix('{').map(|inside| inside.trim_start_matches(BLANKS));
        let (rest, minus) = opt(char('-')).parse(braced.unwrap_or(input))?;
        if !rest.starts_with(|c: char| c.is_ascii_digit()) {
            if let Some(name) = braced {
                return self.named_backreference(start, name, '}');
            }
            let error = Error::syntax(self.cx.span(start, input), r"\g needs a number or {name}");
            return Err(fail(error.with_hint("to call a group, write (?1) or (?&name)")));
        }
        let (mut rest, number) = alt((positive.map(Some), value(None, char('0')))).parse(rest)?;
        if braced.is_some() {
            // Perl passes over anything between the digits and the brace.
            (rest, _) = self.up_to_brace(start, rest)?;
        }
        let number =
            if minus.is_some() { number.and_then(|n| self.counting_back(n)) } else { number };
        let group = self.existing(number, start, rest)?;
        self.push_backreference(GroupList::from_slice(&[group]), start, rest)
    }

    /// `\k<name>`, `\k'name'` or `\k{name}`.
    pub(crate) fn k_backreference<'i>(&mut self, start: &'i str) -> Parsed<'i, ()> {
        let input = &start[2..];
        let (name, close) = match input.chars().next() {
            Some('<') => (&input[1..], '>'),
            Some('\'') => (&input[1..], '\''),
            Some('{') => (input[1..].trim_start_matches(BLANKS), '}'),
            _ => {
                return Err(self.cx.syntax_error(
                    start,
                    input,
                    r"\k needs <name>, 'name' or {name}",
                ));
            }
        };
        self.named_backreference(start, name, close)
    }

    /// The name and the closing delimiter of any backreference by name.
    pub(crate) fn named_backreference<'i>(
        &mut self,
        start: &'i str,
        name: &'i str,
        close: char,
    ) -> Parsed<'i, ()> {
        let (rest, groups) = self.named_groups(name, close)?;
        self.push_backreference(groups, start, rest)
    }

    fn push_backreference<'i>(
        &mut self,
        groups: GroupList,
        start: &'i str,
        rest: &'i str,
    ) -> Parsed<'i, ()> {
        let folding = self.flags.case().map_or(Folding::Exact, Case::folding);
        self.push(Node::backref(groups, folding, UnsetGroup::Fails, self.cx.span(start, rest)));
        Ok((rest, ()))
    }

    /// `(?R)`, `(?0)`, `(?1)`, `(?-1)` or `(?+1)`, after the `(?`.
    pub(crate) fn numbered_call<'i>(&mut self, open: &'i str, input: &'i str) -> Parsed<'i, ()> {
        let target = alt((value((None, 0), one_of("R0")), (opt(one_of("+-")), positive)));
        let (rest, (sign, number)) = terminated(target, char(')')).parse(input).map_err(|_| {
            let error = Error::syntax(self.cx.span(open, &input[1..]), "malformed call");
            fail(error.with_hint("write (?R), (?1), (?-1) or (?+1)"))
        })?;
        let number = match sign {
            Some('-') => self.counting_back(number),
            Some(_) => self.last_group.checked_add(number),
            None => Some(number),
        };
        let group = self.existing(number, open, rest)?;
        self.push(Node::call(group, self.cx.span(open, rest)));
        Ok((rest, ()))
    }

    /// The name and the `)` of `(?&name)` or `(?P>name)`.
    pub(crate) fn named_call<'i>(&mut self, open: &'i str, name: &'i str) -> Parsed<'i, ()> {
        let (rest, groups) = self.named_groups(name, ')')?;
        self.push(Node::call(groups.first().copied().unwrap_or(0), self.cx.span(open, rest)));
        Ok((rest, ()))
    }

    /// A name and its closing delimiter.
    pub(crate) fn group_name<'i>(&self, input: &'i str, close: char) -> Parsed<'i, &'i str> {
        let error = |at, message: &str| fail(Error::syntax(self.cx.span_of_next(at), message));
        let name: Parsed<'i, &str> =
            recognize((satisfy(is_name_start), take_while(is_word))).parse(input);
        let (rest, name) =
            name.map_err(|_| error(input, "a group name starts with a letter or _"))?;
        let rest = if close == '}' { rest.trim_start_matches(BLANKS) } else { rest };
        match rest.strip_prefix(close) {
            Some(rest) => Ok((rest, name)),
            None => Err(error(rest, &format!("expected {close} after the group name"))),
        }
    }

    /// The groups that a name stands for. The first reading finds none.
    pub(crate) fn named_groups<'i>(
        &mut self,
        input: &'i str,
        close: char,
    ) -> Parsed<'i, GroupList> {
        let (rest, name) = self.group_name(input, close)?;
        let Some(all_groups) = self.all_groups else {
            self.needs_all_groups = true;
            return Ok((rest, GroupList::new()));
        };
        let (groups, span) = (all_groups.named(name), self.cx.span(input, &input[name.len()..]));
        if groups.is_empty() {
            return Err(fail(Error::syntax(span, format!("no group is named {name}"))));
        }
        self.cx.charge(size_of_val(groups), span)?;
        Ok((rest, GroupList::from_slice(groups)))
    }

    /// Whether the pattern has this group. The first reading takes a later one on trust.
    pub(crate) fn may_have_group(&mut self, group: u32) -> bool {
        match self.all_groups {
            Some(all_groups) => group <= all_groups.count(),
            None => {
                self.needs_all_groups |= group > self.groups.count();
                true
            }
        }
    }

    fn counting_back(&self, distance: u32) -> Option<u32> {
        self.last_group.checked_sub(distance).map(|before| before + 1)
    }

    fn existing(&mut self, group: Option<u32>, before: &str, after: &str) -> Checked<u32> {
        (group.filter(|&group| self.may_have_group(group)))
            .ok_or_else(|| self.cx.syntax_error(before, after, "reference to a missing group"))
    }
}
