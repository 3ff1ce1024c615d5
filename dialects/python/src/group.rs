//! Everything that starts with `(`.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{anychar, satisfy};
use nom::combinator::{success, value};
use nom::multi::many0_count;
use nom::sequence::{preceded, terminated};
use polyrex_ir::{BehindOrder, Condition, Direction, GroupList, Node, Span};
use polyrex_syntax::group::{conditional, lookaround};
use polyrex_syntax::spine::{Role, Sequence};
use polyrex_syntax::{Checked, Parsed, Rule, char, required};

use crate::flags::{Flags, Reach};
use crate::parser::Parser;

#[derive(Clone, Copy)]
enum Group {
    Plain,
    Capture(u32),
    Atomic,
    Look(Direction, bool),
    /// It asks whether this group is set.
    Conditional(u32),
}

/// A group whose body is being read, and the parser's state outside it.
pub(crate) struct Open {
    group: Group,
    flags: Flags,
    groups_before_lookbehind: Option<u32>,
}

/// What tells the constructs apart.
#[derive(Clone, Copy)]
enum Construct {
    Group(Group),
    Numbered,
    Named,
    Backreference,
    Comment,
    Conditional,
    Flags,
}

fn construct(input: &str) -> Parsed<'_, Construct> {
    let special = alt((
        value(Construct::Group(Group::Atomic), char('>')),
        lookaround(BehindOrder::Nearest)
            .map(|(direction, negated)| Construct::Group(Group::Look(direction, negated))),
        value(Construct::Named, tag("P<")),
        value(Construct::Backreference, tag("P=")),
        value(Construct::Comment, char('#')),
        value(Construct::Conditional, char('(')),
        success(Construct::Flags),
    ));
    preceded(char('('), alt((preceded(char('?'), special), success(Construct::Numbered))))
        .parse(input)
}

/// The text of a comment, up to its `end`. A backslash hides the next character even there.
pub(crate) fn comment_text<'a>(end: char) -> impl Rule<'a, usize> {
    many0_count(alt((preceded(char('\\'), anychar), satisfy(move |c| c != end && c != '\\'))))
}

impl<'a> Parser<'a> {
    pub fn opening(
        &mut self,
        start: &'a str,
        sequence: &mut Sequence<'a>,
    ) -> Parsed<'a, Option<Open>> {
        let (flags, groups_before_lookbehind) = (self.flags, self.groups_before_lookbehind);
        let (input, construct) = construct(start)?;
        let (rest, group) = match construct {
            Construct::Group(group) => (input, group),
            Construct::Numbered => (input, Group::Capture(self.groups.open())),
            Construct::Named => self.named_group(input)?,
            Construct::Conditional => {
                let (rest, group) = self.condition(input)?;
                (rest, Group::Conditional(group))
            }
            Construct::Backreference => {
                let (rest, group) = self.earlier_group(input)?;
                sequence.push(start, self.backreference(group, start, rest)?, Role::Atom);
                return Ok((rest, None));
            }
            Construct::Comment => {
                let unclosed = |_| self.cx.syntax_error(start, input, "unclosed comment");
                let comment = terminated(comment_text(')'), required(char(')'), unclosed));
                return comment.map(|_| None).parse(input);
            }
            Construct::Flags => match self.inline_flags(start, input)? {
                (rest, Reach::Group) => (rest, Group::Plain),
                (rest, Reach::Pattern) => return Ok((rest, None)),
            },
        };
        if let Group::Look(Direction::Behind(_), _) = group {
            self.groups_before_lookbehind.get_or_insert(self.groups.count());
        }
        Ok((rest, Some(Open { group, flags, groups_before_lookbehind })))
    }

    fn named_group(&mut self, input: &'a str) -> Parsed<'a, Group> {
        let (rest, name) = self.group_name(input, '>')?;
        if !self.groups.named(name).is_empty() {
            let message = format!("there is already a group named {name}");
            return Err(self.cx.syntax_error(input, &input[name.len()..], message));
        }
        let index = self.groups.open();
        self.groups.add_name(name, index);
        Ok((rest, Group::Capture(index)))
    }

    pub fn closing(&mut self, open: Open, branches: Vec<Node>, span: Span) -> Checked<Node> {
        (self.flags, self.groups_before_lookbehind) = (open.flags, open.groups_before_lookbehind);
        if let Group::Conditional(group) = open.group {
            return conditional(
                Condition::GroupSet(GroupList::from_elem(group, 1)),
                branches,
                span,
            );
        }
        let body = Node::alternation(branches, span);
        Ok(match open.group {
            Group::Plain | Group::Conditional(_) => body,
            Group::Atomic => Node::atomic(body, span),
            Group::Capture(index) => {
                self.closed.insert(index, self.width(&body));
                Node::capture(index, body, span)
            }
            Group::Look(direction, negated) => {
                if direction != Direction::Ahead {
                    self.check_lookbehind(&body, span)?;
                }
                Node::look(direction, negated, body, span)
            }
        })
    }
}
