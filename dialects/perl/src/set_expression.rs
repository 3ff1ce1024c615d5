//! Extended classes: `(?[ \p{Greek} & \p{Lower} - [α] ])`.

use nom::Parser as _;
use nom::bytes::complete::tag;
use nom::character::complete::one_of;
use nom::combinator::opt;
use nom::multi::many0_count;
use nom::sequence::preceded;
use polyrex_ir::{CharSet, Error, Node};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, char, fail, required};

use crate::character::Escaped;
use crate::class::code_points;
use crate::flags::Flags;
use crate::parser::Parser;

impl<'a> Parser<'a> {
    /// What follows the `(?[` at `start`.
    pub fn extended_class(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, ()> {
        let outside = self.flags;
        self.flags = Flags { extended: true, extended_classes: true, strict: true, ..outside };
        let (rest, set) = self.sum(input)?;
        let (rest, ()) = self.expect(rest, "])")?;
        self.flags = outside;
        self.push(Node::set(set, self.cx.span(start, rest)));
        Ok((rest, ()))
    }

    /// Union (`+`, `|`), difference (`-`) and symmetric difference (`^`), from left to right.
    fn sum(&mut self, input: &'a str) -> Parsed<'a, CharSet> {
        let (mut rest, mut set) = self.product(input)?;
        while let (next, Some(operator)) = opt(one_of("+|-^")).parse(rest)? {
            let other;
            (rest, other) = self.product(next)?;
            set = combine(&set, operator, &other);
            self.cx.charge_set(&set, self.cx.span(input, rest))?;
        }
        Ok((rest, set))
    }

    /// Intersection (`&`), which binds tighter.
    fn product(&mut self, input: &'a str) -> Parsed<'a, CharSet> {
        let (mut rest, mut set) = self.factor(input)?;
        while let Some(next) = rest.strip_prefix('&') {
            let other;
            (rest, other) = self.factor(next)?;
            self.cx.charge_set(&set, self.cx.span(input, rest))?;
            set = set.intersection(&other);
        }
        Ok((rest, set))
    }

    /// An operand or an expression in parentheses, after any number of `!`.
    fn factor(&mut self, input: &'a str) -> Parsed<'a, CharSet> {
        let (cx, (start, negated)) = (self.cx, self.complements(input)?);
        let (rest, set) = match start.strip_prefix('(') {
            Some(inside) => {
                let (rest, set) = cx.nested(inside, |inside| self.sum(inside))?;
                (self.expect(rest, ")")?.0, set)
            }
            None => self.operand(start)?,
        };
        cx.charge_set(&set, cx.span(start, rest))?;
        Ok((self.ignored(rest)?.0, set.negated_if(negated)))
    }

    /// Any number of `!`. It gives whether that number is odd.
    #[inline(never)]
    fn complements(&self, input: &'a str) -> Parsed<'a, bool> {
        let ignored = |input| self.ignored(input);
        preceded(ignored, many0_count((char('!'), ignored)))
            .map(|count| count % 2 == 1)
            .parse(input)
    }

    #[inline(never)]
    fn operand(&mut self, input: &'a str) -> Parsed<'a, CharSet> {
        let posix_class = opt(|input| self.posix_class(input)).parse(input)?;
        if let (rest, Some(set)) = posix_class {
            return Ok((rest, set));
        }
        if input.starts_with('[') {
            let (rest, class) = self.class_members(input)?;
            return Ok((rest, self.class_set(&class, self.cx.span(input, rest))?));
        }
        if !input.starts_with('\\') {
            let error = Error::syntax(self.cx.span_of_next(input), "expected a class or an escape");
            return Err(fail(error.with_hint("in (?[ ]), put a plain character in brackets")));
        }
        match self.character_escape(input)? {
            (rest, Escaped::Set(set)) => Ok((rest, set)),
            (rest, escaped) => {
                let span = self.cx.span(input, rest);
                let code = self.one_code_point(&escaped, span)?.unwrap_or_default();
                Ok((rest, self.with_other_cases(code_points(code, code), span)?))
            }
        }
    }

    #[inline(never)]
    fn expect(&self, input: &'a str, close: &str) -> Parsed<'a, ()> {
        let missing = |at| {
            self.cx.syntax_error(at, past_next(at), format!("expected an operator or {close}"))
        };
        required(tag(close), missing).map(drop).parse(input)
    }
}

#[inline(never)]
fn combine(left: &CharSet, operator: char, right: &CharSet) -> CharSet {
    match operator {
        '-' => left.difference(right),
        '^' => left.difference(right).union(&right.difference(left)),
        _ => left.union(right),
    }
}
