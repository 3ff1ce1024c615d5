//! The conditions of `(?(condition)yes|no)`.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::one_of;
use nom::combinator::{all_consuming, opt, peek, success, value, verify};
use nom::sequence::preceded;
use polyrex_ir::{Condition, GroupList};
use polyrex_syntax::number::{decimal, narrow};
use polyrex_syntax::perl::{Group, alphabetic_group, name_quote, symbol};
use polyrex_syntax::spine::Grammar;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, char, required};

use crate::parser::Parser;
use crate::reference::{Number, number};

/// What a condition asks about.
#[derive(Clone, Copy)]
enum Question {
    Lookaround,
    Define,
    Version,
    GroupSet(Number),
    /// `<name>` or `'name'`, with the character that closes the name.
    NamedGroupSet(char),
    /// `R&name`.
    InNamedCall,
    /// A name, or else `R` or `R1`.
    Bare,
}

/// The start of a condition, after its `(`.
fn question(input: &str) -> Parsed<'_, Question> {
    alt((
        value(Question::Lookaround, one_of("?*")),
        value(Question::Define, tag("DEFINE)")),
        value(Question::Version, (tag("VERSION"), peek(one_of(">=")))),
        number.map(Question::GroupSet),
        value(Question::InNamedCall, tag("R&")),
        name_quote.map(Question::NamedGroupSet),
        success(Question::Bare),
    ))
    .parse(input)
}

/// `R`, or `R` and a number, as a whole name.
fn call_test(name: &str) -> Option<u32> {
    let (_, number) = all_consuming(preceded(char('R'), opt(decimal))).parse(name).ok()?;
    Some(number.map_or(0, narrow))
}

impl<'a> Parser<'a> {
    /// A condition, from its own `(`. A lookaround is left to be read as a group, and gives `None`.
    pub fn condition(&mut self, start: &'a str) -> Parsed<'a, Option<Group>> {
        let (input, question) = preceded(char('('), question).parse(start)?;
        let (rest, condition) = match question {
            Question::Lookaround => return Ok((self.before_lookaround(start)?.0, None)),
            Question::Define => return Ok((input, Some(Group::Define))),
            Question::Version => {
                return Err(self.unsupported(start, input, "conditions on the version"));
            }
            Question::GroupSet(number) => {
                let group = self.capturing_group(number, start, input)?;
                (self.condition_end(input)?.0, Condition::GroupSet(GroupList::from_elem(group, 1)))
            }
            Question::NamedGroupSet(close) => {
                let (rest, groups) = self.named_groups(input, close)?;
                (self.condition_end(rest)?.0, Condition::GroupSet(groups))
            }
            Question::InNamedCall => match self.named_groups(input, ')')? {
                (rest, groups) if groups.len() > 1 => {
                    return Err(self.unsupported(
                        start,
                        rest,
                        "a test for a call to a shared name",
                    ));
                }
                (rest, groups) => (rest, Condition::InCall(groups.first().copied())),
            },
            Question::Bare => self.bare_condition(input)?,
        };
        Ok((rest, Some(Group::Conditional(Box::new(condition)))))
    }

    fn bare_condition(&self, input: &'a str) -> Parsed<'a, Condition> {
        let (rest, name) = self.group_name(input, ')')?;
        let is_unused = self.references.named(name).is_some_and(<[u32]>::is_empty);
        let condition = match call_test(name).filter(|_| is_unused) {
            Some(0) => Condition::InCall(None),
            Some(group) => {
                Condition::InCall(Some(self.capturing_group((None, group), input, rest)?))
            }
            None => Condition::GroupSet(self.named_groups(input, ')')?.1),
        };
        Ok((rest, condition))
    }

    /// Skips comments, and makes sure that a lookaround comes next.
    fn before_lookaround(&mut self, input: &'a str) -> Parsed<'a, Group> {
        let (input, ()) = self.ignored(input)?;
        if let Some(rest) = input.strip_prefix("(?C") {
            return Err(self.unsupported(input, rest, "callouts"));
        }
        let group = alt((preceded(tag("(?"), symbol), preceded(tag("(*"), alphabetic_group)));
        let lookaround = verify(group, |group| matches!(group, Group::Look { .. }));
        required(peek(lookaround), |at| self.unknown_condition(at)).parse(input)
    }

    fn condition_end(&self, input: &'a str) -> Parsed<'a, char> {
        required(char(')'), |at| self.unknown_condition(at)).parse(input)
    }

    #[cold]
    fn unknown_condition(&self, at: &str) -> polyrex_syntax::Rejection {
        let hint = "write a group's number or name, R, R1, R&name, DEFINE or a lookaround";
        self.cx.hinted_error(at, past_next(at), "unknown condition", hint)
    }
}
