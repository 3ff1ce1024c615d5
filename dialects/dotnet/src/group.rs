//! Everything that starts with `(`.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::one_of;
use nom::combinator::{not, opt, peek, success, value};
use nom::sequence::{delimited, preceded, terminated};
use polyrex_ir::{BehindOrder, Condition, Direction, Kind, Node, Span};
use polyrex_syntax::foreign::unknown_group;
use polyrex_syntax::group::{conditional, lookaround, negation};
use polyrex_syntax::perl::name_quote;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Checked, Parsed, char, forbidden, required};

use crate::flags::{Flags, INLINE};
use crate::parser::Parser;
use crate::reference::{Name, group_list, name};

const ADVICE: &str = "a named group is (?<name>...), and the inline flags are i m n s x";

#[derive(Clone)]
enum Group {
    Plain,
    Capture(u32),
    Balance {
        popped: u32,
        pushed: Option<u32>,
    },
    Atomic,
    Look(Direction, bool),
    /// Without a condition while its test is being read.
    Conditional(Option<Condition>),
}

/// A group whose body is being read, and the flags outside it.
pub(crate) struct Open(Group, Flags);

/// What tells the constructs apart.
#[derive(Clone)]
enum Construct {
    Group(Group),
    Numbered,
    /// With the character that closes the name.
    Named(char),
    Conditional,
    Flags,
}

fn construct(input: &str) -> Parsed<'_, Construct> {
    let special = alt((
        value(Construct::Group(Group::Atomic), char('>')),
        lookaround(BehindOrder::Backwards)
            .map(|(direction, negated)| Construct::Group(Group::Look(direction, negated))),
        name_quote.map(Construct::Named),
        value(Construct::Conditional, peek(char('('))),
        success(Construct::Flags),
    ));
    // `(?)` is a group that starts with a quantifier.
    let special = preceded((char('?'), not(char(')'))), special);
    preceded(char('('), alt((special, success(Construct::Numbered)))).parse(input)
}

impl<'a> Parser<'a> {
    /// The start of a group, or all of `(?i)`.
    pub fn opening(&mut self, start: &'a str) -> Parsed<'a, Option<Open>> {
        let (outside, is_test) = (self.flags, std::mem::take(&mut self.expects_test));
        let (input, construct) = construct(start)?;
        let (rest, group) = match construct {
            Construct::Group(group) => (input, group),
            Construct::Numbered if is_test || self.flags.named_only => (input, Group::Plain),
            Construct::Numbered => (input, Group::Capture(self.census.add_unnamed(start.len()))),
            Construct::Named(close) => self.named_group(start, input, close)?,
            Construct::Conditional => self.condition(input)?,
            Construct::Flags => {
                let letters = take_while(|c| !is_test && INLINE.contains(c));
                let end = required(one_of(":)"), |at| unknown_group(self.cx, start, at, ADVICE));
                let (rest, (letters, end)) = (letters, end).parse(input)?;
                self.flags.apply(letters);
                if end == ')' {
                    return Ok((rest, None));
                }
                (rest, Group::Plain)
            }
        };
        if let Group::Look(direction, _) = group {
            self.flags.right_to_left = direction != Direction::Ahead;
        }
        Ok((rest, Some(Open(group, outside))))
    }

    /// `name>`, `-other>` or `name-other>`.
    fn named_group(&mut self, start: &'a str, input: &'a str, close: char) -> Parsed<'a, Group> {
        let error = |at| {
            let hint = format!(
                "a name has word characters, or is a number, and here it ends with {close}"
            );
            self.cx.hinted_error(at, past_next(at), "bad character in a group name", hint)
        };
        let names = (opt(name), opt(preceded(char('-'), name)));
        let (rest, (pushed, popped)) =
            terminated(names, required(char(close), error)).parse(input)?;
        match pushed {
            Some(Name::Number(0)) => {
                return Err(self.cx.syntax_error(input, rest, "no group can have the number 0"));
            }
            // With a leading zero, a number can only refer to a group that exists otherwise.
            Some(Name::Number(_)) if input.starts_with('0') => {}
            Some(Name::Number(number)) => {
                self.check_number(number, input, rest)?;
                self.census.add_numbered(number, start.len());
            }
            Some(Name::Word(word)) => self.census.add_named(word, start.len()),
            None => {}
        }
        let mut existing =
            |name: Option<Name<'_>>| name.map(|it| self.existing(it, input, rest)).transpose();
        let group = match (existing(pushed)?, existing(popped)?) {
            (pushed, Some(popped)) => Group::Balance { popped, pushed },
            (Some(index), None) => Group::Capture(index),
            (None, None) => {
                return Err(self.cx.syntax_error(start, rest, "the group's name is empty"));
            }
        };
        Ok((rest, group))
    }

    /// A condition, from its own `(`. Unless it names a group, it is left to be read as one.
    fn condition(&mut self, input: &'a str) -> Parsed<'a, Group> {
        let index = match delimited(char('('), name, char(')')).parse(input) {
            Ok((rest, name @ Name::Number(_))) => Some((rest, self.existing(name, input, rest)?)),
            Ok((rest, name)) => self.index_of(name).map(|index| (rest, index)),
            Err(_) => None,
        };
        if let Some((rest, index)) = index {
            return Ok((rest, Group::Conditional(Some(Condition::GroupSet(group_list(index))))));
        }
        let no_test = alt((
            preceded(char('('), one_of("0123456789")),
            preceded(tag("(?"), alt((one_of("#'"), terminated(char('<'), not(negation))))),
        ));
        forbidden(no_test, |at, after| {
            let hint = "write a group's number or name, or a pattern to look for";
            self.cx.hinted_error(at, after, "malformed condition", hint)
        })
        .parse(input)?;
        self.expects_test = true;
        Ok((input, Group::Conditional(None)))
    }

    /// The node of a group, unless it is the test of the `enclosing` conditional.
    pub fn closing(
        &mut self,
        Open(group, outside): Open,
        branches: Vec<Node>,
        span: Span,
        enclosing: Option<&mut Open>,
    ) -> Checked<Option<Node>> {
        self.flags = outside;
        let body = |branches| Node::alternation(branches, span);
        let node = match group {
            Group::Plain | Group::Conditional(None) => body(branches),
            Group::Capture(index) => Node::capture(index, body(branches), span),
            // The match has no capture to take back.
            Group::Balance { popped: 0, .. } => {
                Node::concat(vec![body(branches), Node::fail(span)], span)
            }
            Group::Balance { popped, pushed } => {
                Node::balance(popped, pushed, body(branches), span)
            }
            Group::Atomic => Node::atomic(body(branches), span),
            Group::Look(direction, negated) => Node::look(direction, negated, body(branches), span),
            Group::Conditional(Some(condition)) => conditional(condition, branches, span)?,
        };
        let Some(Open(Group::Conditional(condition @ None), _)) = enclosing else {
            return Ok(Some(node));
        };
        // A test runs in the direction of its surroundings.
        *condition = Some(Condition::Look(match node.kind() {
            Kind::Look(_) => node,
            _ if outside.right_to_left => {
                Node::look(Direction::Behind(BehindOrder::Backwards), false, node, span)
            }
            _ => Node::lookahead(false, node, span),
        }));
        Ok(None)
    }
}
