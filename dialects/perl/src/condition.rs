//! Conditionals: `(?(condition)yes|no)` and `(?(DEFINE)...)`.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::combinator::{opt, value, verify};
use nom::sequence::preceded;
use polyrex_ir::{Condition, GroupList};
use polyrex_syntax::perl::{Group, alphabetic_group, name_quote, symbol};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, Rejection, char, required};

use crate::group::Opening;
use crate::parser::Parser;
use crate::reference::positive;

/// What a condition asks about.
#[derive(Clone, Copy)]
enum Question {
    Lookaround,
    Define,
    /// `R&name`.
    InNamedCall,
    /// `R`, `R0` or `R1`.
    InCall(Option<u32>),
    GroupSet(u32),
    /// `<name>` or `'name'`, with the character that closes the name.
    NamedGroupSet(char),
}

/// The start of a condition, after its `(`.
fn question(input: &str) -> Parsed<'_, Question> {
    let group = alt((preceded(char('?'), symbol), preceded(char('*'), alphabetic_group)));
    alt((
        value(Question::Lookaround, verify(group, |group| matches!(group, Group::Look { .. }))),
        value(Question::Define, tag("DEFINE)")),
        value(Question::InNamedCall, tag("R&")),
        preceded(char('R'), opt(alt((value(0, char('0')), positive)))).map(Question::InCall),
        positive.map(Question::GroupSet),
        name_quote.map(Question::NamedGroupSet),
    ))
    .parse(input)
}

impl<'a> Parser<'a> {
    /// A condition, from its own `(`.
    pub fn condition(&self, start: &'a str) -> Parsed<'a, Opening> {
        let unknown = |at| self.unknown_condition(at);
        let (rest, question) = preceded(char('('), required(question, unknown)).parse(start)?;
        let (rest, condition) = match question {
            Question::Lookaround => return Ok((start, Opening::LookCondition)),
            Question::Define => return Ok((rest, Opening::Group(Group::Define))),
            Question::InNamedCall => {
                let (rest, groups) = self.named_groups(rest, ')')?;
                return Ok((rest, conditional_on(Condition::InCall(groups.first().copied()))));
            }
            Question::InCall(group) => (rest, self.if_exists(group, Condition::InCall(group))),
            Question::GroupSet(group) => {
                let is_set = Condition::GroupSet(GroupList::from_elem(group, 1));
                (rest, self.if_exists(Some(group), is_set))
            }
            Question::NamedGroupSet(close) => {
                let (rest, groups) = self.named_groups(rest, close)?;
                (rest, Condition::GroupSet(groups))
            }
        };
        let (rest, _) = required(char(')'), unknown).parse(rest)?;
        Ok((rest, conditional_on(condition)))
    }

    /// A condition may ask about a number that no group has. It is then false.
    fn if_exists(&self, group: Option<u32>, condition: Condition) -> Condition {
        match group {
            Some(group) if !self.references.has_group(group) => {
                Condition::GroupSet(GroupList::new())
            }
            _ => condition,
        }
    }

    #[cold]
    fn unknown_condition(&self, input: &str) -> Rejection {
        let hint = "write a group number, <name>, R, R1, R&name, DEFINE or a lookaround";
        self.cx.hinted_error(input, past_next(input), "unknown condition", hint)
    }
}

fn conditional_on(condition: Condition) -> Opening {
    Opening::Group(Group::Conditional(Box::new(condition)))
}
