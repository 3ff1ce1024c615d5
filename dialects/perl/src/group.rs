//! Everything that starts with `(`.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::one_of;
use nom::combinator::{opt, peek, success, value};
use nom::sequence::{preceded, terminated};
use polyrex_ir::{Condition, Node, Span};
use polyrex_syntax::number::digit;
use polyrex_syntax::perl::{Group, alphabetic_group, label, name_quote, symbol};
use polyrex_syntax::{Checked, Parsed, char, required};

use crate::parser::Parser;

/// What the first characters after a `(` turn out to be.
#[derive(Clone)]
pub(crate) enum Opening {
    /// The start of a group, whose branches come next.
    Group(Group),
    /// The start of a conditional, whose lookaround comes next.
    LookCondition,
    /// A whole construct, up to its `)`.
    Complete,
}

/// The other constructs that start with `(?`.
#[derive(Clone, Copy)]
enum Construct {
    /// With the character that closes the name.
    NamedGroup(char),
    NamedBackreference,
    NamedCall,
    NumberedCall,
    Conditional,
    ExtendedClass,
    Code,
    Flags,
}

/// What tells the constructs apart, after `(?`.
fn construct(input: &str) -> Parsed<'_, Construct> {
    let call_target = alt((one_of("R+0123456789"), terminated(char('-'), digit(10))));
    alt((
        alt((name_quote, value('>', tag("P<")))).map(Construct::NamedGroup),
        value(Construct::NamedBackreference, tag("P=")),
        value(Construct::NamedCall, alt((tag("P>"), tag("&")))),
        value(Construct::NumberedCall, peek(call_target)),
        value(Construct::Conditional, peek(char('('))),
        value(Construct::ExtendedClass, char('[')),
        value(Construct::Code, alt((char('{'), terminated(char('?'), peek(char('{')))))),
        success(Construct::Flags),
    ))
    .parse(input)
}

impl<'a> Parser<'a> {
    /// A construct in parentheses. With `alternation`, this is the recursive part of the grammar.
    pub fn group(&mut self, start: &'a str) -> Parsed<'a, ()> {
        let (cx, base) = (self.cx, self.items.len());
        let outside = (self.flags, self.in_lookaround);
        let (body, group) = match self.open_group(start)? {
            (rest, Opening::Complete) => return Ok((rest, ())),
            (rest, Opening::Group(group)) => (rest, group),
            (look, Opening::LookCondition) => {
                let (rest, ()) = cx.nested(look, |look| self.group(look))?;
                (rest, self.take_look_condition(base)?)
            }
        };
        self.in_lookaround |= matches!(group, Group::Look { .. });
        let resets = matches!(group, Group::BranchReset);
        let (rest, earlier) = cx.nested(body, |body| self.alternation(body, resets))?;
        (self.flags, self.in_lookaround) = outside;
        self.close_group(start, rest, group, earlier, base)
    }

    #[inline(never)]
    fn open_group(&mut self, start: &'a str) -> Parsed<'a, Opening> {
        let (input, mark) = preceded(char('('), opt(alt((char('?'), char('*'))))).parse(start)?;
        let group = match mark {
            Some('*') => return self.starred(start, input),
            Some(_) => return self.special_group(start, input),
            None if self.flags.named_only => Group::Plain,
            None => Group::Capture(self.next_group()),
        };
        Ok((input, Opening::Group(group)))
    }

    /// What follows the `(?` at `start`.
    fn special_group(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, Opening> {
        if let Ok((rest, group)) = symbol(input) {
            return Ok((rest, Opening::Group(group)));
        }
        let complete = |(rest, ())| (rest, Opening::Complete);
        let (rest, construct) = construct(input)?;
        match construct {
            Construct::NamedGroup(close) => self.named_group(rest, close),
            Construct::NamedBackreference => {
                self.named_backreference(start, rest, ')').map(complete)
            }
            Construct::NamedCall => self.named_call(start, rest).map(complete),
            Construct::NumberedCall => self.numbered_call(start, rest).map(complete),
            Construct::Conditional => self.condition(rest),
            Construct::ExtendedClass => self.extended_class(start, rest).map(complete),
            Construct::Code => {
                let message = "code is not allowed in a pattern built at run time";
                Err(self.cx.syntax_error(start, rest, message))
            }
            Construct::Flags => self.inline_flags(start, rest),
        }
    }

    /// What follows the `(*` at `start`: a group that is spelled in words, or a verb.
    fn starred(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, Opening> {
        if let Ok((rest, group)) = alphabetic_group(input) {
            // Perl counts `(*atomic:` among the lookarounds, in which `\K` is an error.
            self.in_lookaround = true;
            return Ok((rest, Opening::Group(group)));
        }
        if let Ok((rest, "sr" | "script_run" | "asr" | "atomic_script_run")) = label(input) {
            self.refuse(start, rest, "script runs are not supported");
            return Ok((rest, Opening::Group(Group::Plain)));
        }
        let (rest, verb) = self.marks.verb(self.cx, start, input)?;
        self.push(verb);
        Ok((rest, Opening::Complete))
    }

    fn named_group(&mut self, input: &'a str, close: char) -> Parsed<'a, Opening> {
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
    fn close_group(
        &mut self,
        start: &'a str,
        input: &'a str,
        group: Group,
        mut earlier: Vec<Node>,
        base: usize,
    ) -> Parsed<'a, ()> {
        let (rest, _) = required(char(')'), |_| self.cx.unclosed_group(start)).parse(input)?;
        let span = self.cx.span(start, rest);
        let is_plain = matches!(group, Group::Plain | Group::BranchReset);
        if is_plain && earlier.is_empty() && self.items.len() > base {
            return Ok((rest, ()));
        }
        earlier.push(self.take_sequence(base, span)?);
        self.push(group.close(earlier, span)?);
        Ok((rest, ()))
    }
}
