//! Backreferences and calls, and the names and numbers that they give groups.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{one_of, satisfy, space0};
use nom::combinator::{cond, not, opt, recognize, value};
use nom::sequence::{preceded, terminated};
use polyrex_ir::{Error, Folding, GroupList, Node, UnsetGroup};
use polyrex_syntax::number::{decimal, narrow};
use polyrex_syntax::perl::name_quote;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Checked, Parsed, char, fail, present, required};

use crate::case::Case;
use crate::parser::Parser;
use crate::sets::{is_name_start, is_word};

/// A number from 1 up, without leading zeros.
pub(crate) fn positive(input: &str) -> Parsed<'_, u32> {
    preceded(not(char('0')), decimal).map(narrow).parse(input)
}

/// `{` and the blanks after it.
fn opening_brace(input: &str) -> Parsed<'_, char> {
    terminated(char('{'), space0).parse(input)
}

impl<'a> Parser<'a> {
    /// Whether the digits after a backslash are a backreference rather than an octal escape.
    pub fn is_backreference(&self, digits: &str) -> bool {
        positive(digits).is_ok_and(|(_, number)| {
            number <= self.last_group.max(9) || digits.starts_with(['8', '9'])
        })
    }

    /// `\1`.
    pub fn numbered_backreference(&mut self, start: &'a str) -> Parsed<'a, ()> {
        let (rest, number) = preceded(char('\\'), positive).parse(start)?;
        let group = self.existing(Some(number), start, rest)?;
        self.push_backreference(GroupList::from_slice(&[group]), start, rest)
    }

    /// `\g1`, `\g-1`, `\g{1}`, `\g{-1}` or `\g{name}`.
    pub fn g_backreference(&mut self, start: &'a str) -> Parsed<'a, ()> {
        let (inside, is_braced) = preceded(tag(r"\g"), present(opening_brace)).parse(start)?;
        let number = alt((positive.map(Some), value(None, char('0'))));
        let Ok((rest, (counts_back, number))) = (present(char('-')), number).parse(inside) else {
            if is_braced {
                return self.named_backreference(start, inside, '}');
            }
            let hint = "to call a group, write (?1) or (?&name)";
            return Err(self.cx.hinted_error(start, inside, r"\g needs a number or {name}", hint));
        };
        // Perl passes over anything between the digits and the brace.
        let (rest, _) = cond(is_braced, self.up_to_brace(start)).parse(rest)?;
        let number = if counts_back { number.and_then(|n| self.counting_back(n)) } else { number };
        let group = self.existing(number, start, rest)?;
        self.push_backreference(GroupList::from_slice(&[group]), start, rest)
    }

    /// `\k<name>`, `\k'name'` or `\k{name}`.
    pub fn k_backreference(&mut self, start: &'a str) -> Parsed<'a, ()> {
        let quote = required(alt((name_quote, value('}', opening_brace))), |at| {
            self.cx.syntax_error(start, at, r"\k needs <name>, 'name' or {name}")
        });
        let (name, close) = preceded(tag(r"\k"), quote).parse(start)?;
        self.named_backreference(start, name, close)
    }

    /// The name and the closing delimiter of any backreference by name.
    pub fn named_backreference(
        &mut self,
        start: &'a str,
        name: &'a str,
        close: char,
    ) -> Parsed<'a, ()> {
        let (rest, groups) = self.named_groups(name, close)?;
        self.push_backreference(groups, start, rest)
    }

    fn push_backreference(
        &mut self,
        groups: GroupList,
        start: &'a str,
        rest: &'a str,
    ) -> Parsed<'a, ()> {
        let folding = self.flags.case().map_or(Folding::Exact, Case::folding);
        self.push(Node::backref(groups, folding, UnsetGroup::Fails, self.cx.span(start, rest)));
        Ok((rest, ()))
    }

    /// `(?R)`, `(?0)`, `(?1)`, `(?-1)` or `(?+1)`, after the `(?`.
    pub fn numbered_call(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, ()> {
        let target = alt((value((None, 0), one_of("R0")), (opt(one_of("+-")), positive)));
        let (rest, (sign, number)) = required(terminated(target, char(')')), |at| {
            let hint = "write (?R), (?1), (?-1) or (?+1)";
            self.cx.hinted_error(start, past_next(at), "malformed call", hint)
        })
        .parse(input)?;
        let number = match sign {
            Some('-') => self.counting_back(number),
            Some(_) => self.last_group.checked_add(number),
            None => Some(number),
        };
        let group = self.existing(number, start, rest)?;
        self.push(Node::call(group, self.cx.span(start, rest)));
        Ok((rest, ()))
    }

    /// The name and the `)` of `(?&name)` or `(?P>name)`.
    pub fn named_call(&mut self, start: &'a str, name: &'a str) -> Parsed<'a, ()> {
        let (rest, groups) = self.named_groups(name, ')')?;
        self.push(Node::call(groups.first().copied().unwrap_or(0), self.cx.span(start, rest)));
        Ok((rest, ()))
    }

    /// A name and its closing delimiter.
    pub fn group_name(&self, input: &'a str, close: char) -> Parsed<'a, &'a str> {
        let error = |at, message: &str| self.cx.syntax_error(at, past_next(at), message);
        let name = required(recognize((satisfy(is_name_start), take_while(is_word))), |at| {
            error(at, "a group name starts with a letter or _")
        });
        let end = required(char(close), |at| {
            error(at, &format!("expected {close} after the group name"))
        });
        terminated(name, (cond(close == '}', space0), end)).parse(input)
    }

    /// The groups that a name stands for. The first reading finds none.
    pub fn named_groups(&self, input: &'a str, close: char) -> Parsed<'a, GroupList> {
        let (rest, name) = self.group_name(input, close)?;
        let Some(groups) = self.references.named(name) else { return Ok((rest, GroupList::new())) };
        let span = self.cx.span(input, &input[name.len()..]);
        if groups.is_empty() {
            return Err(fail(Error::syntax(span, format!("no group is named {name}"))));
        }
        self.cx.charge(size_of_val(groups), span)?;
        Ok((rest, GroupList::from_slice(groups)))
    }

    fn counting_back(&self, distance: u32) -> Option<u32> {
        self.last_group.checked_sub(distance).map(|before| before + 1)
    }

    fn existing(&self, group: Option<u32>, before: &str, after: &str) -> Checked<u32> {
        (group.filter(|&group| self.references.has_group(group)))
            .ok_or_else(|| self.cx.syntax_error(before, after, "reference to a missing group"))
    }
}
