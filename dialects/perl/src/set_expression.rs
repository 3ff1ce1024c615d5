//! Extended classes: `(?[ \p{Greek} & \p{Lower} - [α] ])`.

use nom::Parser;
use nom::character::complete::{char, one_of};
use nom::combinator::opt;
use polyrex_ir::{CharSet, Error, Node};
use polyrex_syntax::{Parsed, fail};

use crate::character::Escaped;
use crate::class::code_points;
use crate::flags::Flags;
use crate::grammar::Grammar;

impl Grammar<'_> {
    /// What follows the `(?[` at `open`.
    pub(crate) fn extended_class<'i>(&mut self, open: &'i str, input: &'i str) -> Parsed<'i, ()> {
        let outside = self.flags;
        self.flags = Flags { extended: true, extended_classes: true, strict: true, ..outside };
        let (rest, set) = self.sum(input)?;
        let (rest, ()) = self.expect(rest, "])")?;
        self.flags = outside;
        self.push(Node::set(set, self.cx.span(open, rest)));
        Ok((rest, ()))
    }

    /// Union (`+`, `|`), difference (`-`) and symmetric difference (`^`), from left to right.
    fn sum<'i>(&mut self, input: &'i str) -> Parsed<'i, CharSet> {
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
    fn product<'i>(&mut self, input: &'i str) -> Parsed<'i, CharSet> {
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
    fn factor<'i>(&mut self, input: &'i str) -> Parsed<'i, CharSet> {
        let (cx, mut negated) = (self.cx, false);
        let (mut start, ()) = self.ignored(input)?;
        while let Some(next) = start.strip_prefix('!') {
            (start, ()) = self.ignored(next)?;
            negated = !negated;
        }
        let (rest, set) = match opt(char('(')).parse(start)? {
            (inside, Some(_)) => {
                let (rest, set) = cx.nested(inside, |inside| self.sum(inside))?;
                (self.expect(rest, ")")?.0, set)
            }
            _ => self.operand(start)?,
        };
        cx.charge_set(&set, cx.span(start, rest))?;
        Ok((self.ignored(rest)?.0, set.negated_if(negated)))
    }

    #[inline(never)]
    fn operand<'i>(&mut self, input: &'i str) -> Parsed<'i, CharSet> {
        if let (rest, Some(set)) = self.posix_class(input)? {
            return Ok((rest, set));
        }
        if input.starts_with('[') {
            let (rest, class) = self.members(input)?;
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
    fn expect<'i>(&self, input: &'i str, close: &str) -> Parsed<'i, ()> {
        let rest = input.strip_prefix(close).ok_or_else(|| {
            let message = format!("expected an operator or {close}");
            fail(Error::syntax(self.cx.span_of_next(input), message))
        })?;
        Ok((rest, ()))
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
