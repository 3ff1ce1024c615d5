//! Everything in parentheses: groups, lookaround and inline flags.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::anychar;
use nom::combinator::{opt, value};
use nom::sequence::preceded;
use polyrex_ir::{Error, Node};
use polyrex_syntax::group::negation;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, Rejection, char, fail, present, required};

use crate::flags::Flags;
use crate::lookbehind::{Mark, Step};
use crate::parser::Parser;
use crate::quantifier::Operand;

#[derive(Clone, Copy)]
enum Group {
    Capture(u32),
    Plain,
    Atomic,
    Lookahead { negated: bool },
    Lookbehind { negated: bool },
}

/// A group whose body is yet to be read.
struct Open {
    group: Group,
    outer_flags: Flags,
    mark: Mark,
}

impl<'a> Parser<'a> {
    /// A group with its quantifier, which is added to `items`; or flags alone, which add nothing.
    #[inline]
    pub fn group(&mut self, input: &'a str, items: &mut Vec<Node>) -> Parsed<'a, ()> {
        let (rest, open) = self.open_group(input)?;
        let Some(open) = open else { return Ok((rest, ())) };
        let (rest, body) = self.cx.nested(input, |_| self.alternation(rest))?;
        self.close_group(input, rest, open, body, items)
    }

    #[inline(never)]
    fn open_group(&mut self, input: &'a str) -> Parsed<'a, Option<Open>> {
        let (outer_flags, mark) = (self.flags, self.ruler.mark());
        let (rest, is_special) = preceded(char('('), present(self.symbol('?'))).parse(input)?;
        let (rest, group) = if is_special {
            self.special_group(input, rest)?
        } else {
            (rest, Some(Group::Capture(self.groups.open())))
        };
        match group {
            Some(Group::Atomic) => self.ruler.push(Step::Enter),
            Some(Group::Lookbehind { .. }) => self.ruler.start_lookbehind(),
            _ => {}
        }
        Ok((rest, group.map(|group| Open { group, outer_flags, mark })))
    }

    /// What follows `(?`.
    fn special_group(&mut self, start: &str, input: &'a str) -> Parsed<'a, Option<Group>> {
        let (rest, group) = opt(alt((
            value(Group::Plain, char(':')),
            value(Group::Atomic, char('>')),
            negation.map(|negated| Group::Lookahead { negated }),
            preceded(char('<'), self.token(negation)).map(|negated| Group::Lookbehind { negated }),
        )))
        .parse(input)?;
        match (group, input.strip_prefix('<')) {
            (Some(group), _) => Ok((rest, Some(group))),
            (None, Some(name)) => self.named_group(name).map(|(rest, group)| (rest, Some(group))),
            (None, None) => self.inline_flags(start, input),
        }
    }

    fn named_group(&mut self, input: &'a str) -> Parsed<'a, Group> {
        let (rest, name) = self.group_name(input)?;
        if !self.groups.named(&name).is_empty() {
            let message = format!("there is already a group named {name}");
            return Err(self.cx.syntax_error(input, rest, message));
        }
        let index = self.groups.open();
        self.groups.add_name(&name, index);
        Ok((rest, Group::Capture(index)))
    }

    /// `i-m)` or `i-m:`, with any flags or none. Each takes effect at once, so `(?x i)` is valid.
    fn inline_flags(&mut self, start: &str, mut input: &'a str) -> Parsed<'a, Option<Group>> {
        let (after_question_mark, mut on) = (input, true);
        loop {
            let (rest, c) =
                required(self.token(anychar), |_| self.unclosed_group(start)).parse(input)?;
            match c {
                ')' => return Ok((rest, None)),
                ':' => return Ok((rest, Some(Group::Plain))),
                '-' if on => on = false,
                _ if self.flags.switch(c, on) => {}
                _ => {
                    let span = self.cx.span(start, rest);
                    let error = Error::syntax(span, "unknown group type or flag");
                    return Err(fail(match foreign_group_hint(after_question_mark) {
                        Some(hint) => error.with_hint(hint),
                        None => error,
                    }));
                }
            }
            input = rest;
        }
    }

    #[inline(never)]
    fn close_group(
        &mut self,
        start: &str,
        input: &'a str,
        Open { group, outer_flags, mark }: Open,
        body: Node,
        items: &mut Vec<Node>,
    ) -> Parsed<'a, ()> {
        let (rest, _) = required(char(')'), |_| self.unclosed_group(start)).parse(input)?;
        self.flags = outer_flags;
        let span = self.cx.span(start, rest);
        let (node, operand) = match group {
            Group::Capture(index) => (Node::capture(index, body, span), Operand::Group),
            Group::Plain => (body, Operand::Group),
            Group::Atomic => {
                self.ruler.push(Step::Leave);
                (Node::atomic(body, span), Operand::Other)
            }
            Group::Lookahead { negated } => {
                self.ruler.end_lookahead(mark);
                (Node::lookahead(negated, body, span), Operand::Other)
            }
            Group::Lookbehind { negated } => {
                if !self.ruler.end_lookbehind(mark) {
                    let message = "the lookbehind has no obvious maximum length";
                    return Err(self.cx.hinted_error(start, rest, message, LOOKBEHIND_HINT));
                }
                (Node::lookbehind(negated, body, span), Operand::Other)
            }
        };
        self.cx.check_depth(&node)?;
        self.quantified(start, rest, (node, operand, mark), items)
    }

    fn unclosed_group(&self, start: &str) -> Rejection {
        self.cx.syntax_error(start, past_next(start), "unclosed group")
    }
}

const LOOKBEHIND_HINT: &str =
    "use bounded counts, and neither a backreference nor a repeated group with a choice in it";

/// Advice on what other flavors write after `(?`.
fn foreign_group_hint(text: &str) -> Option<&'static str> {
    Some(match text.as_bytes() {
        [b'P', b'<', ..] | [b'\'', ..] => "Java writes a named group as (?<name>...)",
        [b'P', b'=', ..] => r"Java writes a named backreference as \k<name>",
        [b'#', ..] => "Java has comments only under the x flag, from # to the end of the line",
        [b'(', ..] => "Java has no conditionals",
        [b'|', ..] => "Java has no branch reset",
        [b'R' | b'&' | b'+' | b'0'..=b'9', ..] | [b'P', b'>', ..] | [b'-', b'0'..=b'9', ..] => {
            "Java has no recursion"
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'-' | b'^', ..] => "the inline flags are i d m s u x U",
        _ => return None,
    })
}
