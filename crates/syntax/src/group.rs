//! The parts of a group that most flavors write alike.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_until};
use nom::combinator::{success, value};
use nom::sequence::{preceded, terminated};
use polyrex_ir::{BehindOrder, Condition, Direction, Error, Node, Span};

use crate::{Checked, Context, Parsed, Rule, char, fail, required};

/// What follows `(?` in a lookaround: `=`, `!`, `<=` or `<!`. It gives the direction, and whether
/// the lookaround is negated.
pub fn lookaround<'a>(order: BehindOrder) -> impl Rule<'a, (Direction, bool)> {
    (alt((value(Direction::Behind(order), char('<')), success(Direction::Ahead))), negation)
}

/// The `=` or `!` of a lookaround. It gives whether the lookaround is negated.
#[inline]
pub fn negation(input: &str) -> Parsed<'_, bool> {
    alt((value(false, char('=')), value(true, char('!')))).parse(input)
}

/// `(?#...)`, which ends at the first `)`.
pub fn comment<'a>(cx: &Context<'_>, input: &'a str) -> Parsed<'a, &'a str> {
    let text = terminated(take_until(")"), char(')'));
    let unclosed = |at| cx.syntax_error(input, at, "unclosed comment");
    preceded(tag("(?#"), required(text, unclosed)).parse(input)
}

/// A conditional over one or two branches.
pub fn conditional(condition: Condition, branches: Vec<Node>, span: Span) -> Checked<Node> {
    if branches.len() > 2 {
        let error = Error::syntax(span, "a conditional has at most two branches");
        return Err(fail(error.with_hint("put the others in (?:...)")));
    }
    let mut branches = branches.into_iter();
    let mut branch = || branches.next().unwrap_or_else(|| Node::empty(span));
    Ok(Node::conditional(condition, branch(), branch(), span))
}
