//! Bracketed classes under the flag `v`: they nest, have `&&` and `--`, and can hold strings.
//!
//! Under `i` every operand is folded first, so sets are closed under folding and strings are kept in
//! their folded form.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{anychar, one_of};
use nom::combinator::{not, opt, peek, value, verify};
use nom::multi::{many0, separated_list1};
use nom::sequence::{preceded, terminated};
use polyrex_ir::{CharSet, Node, Span};
use polyrex_syntax::class::{Member, opening};
use polyrex_syntax::escape::BACKSPACE;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Checked, Parsed, char, forbidden, required};
use polyrex_unicode::simple_fold;

use crate::parser::Parser;

/// What may be escaped in a class and nowhere else.
const RESERVED: &str = "&-!#%,:;<=>@`~";
/// What may not stand twice in a row.
const NOT_DOUBLED: &str = "&!#$%*+,.:;<=>?@^`~";
/// What must be escaped.
const SYNTAX: &str = r"()[]{}/-\|";

/// What to charge for a character of a string, in bytes. It may become a node.
const STRING_COST: usize = size_of::<Node>();

#[derive(Debug, Default)]
pub(crate) struct ClassSet {
    chars: CharSet,
    /// The members that are not one character long, as code points.
    strings: BTreeSet<Vec<u32>>,
    /// The standard's judgement from the syntax alone, which decides whether it can be negated.
    may_have_strings: bool,
}

/// An operand, or the start of a range.
enum Operand {
    Code(u32),
    Set(ClassSet),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    Intersection,
    Subtraction,
}

fn operator(input: &str) -> Parsed<'_, Operator> {
    alt((value(Operator::Intersection, tag("&&")), value(Operator::Subtraction, tag("--"))))
        .parse(input)
}

impl ClassSet {
    fn of(chars: CharSet) -> ClassSet {
        ClassSet { chars, ..ClassSet::default() }
    }

    #[inline(never)]
    fn union(all: Vec<ClassSet>) -> ClassSet {
        ClassSet {
            chars: all.iter().map(|set| set.chars.clone()).collect(),
            may_have_strings: all.iter().any(|set| set.may_have_strings),
            strings: all.into_iter().flat_map(|set| set.strings).collect(),
        }
    }

    #[inline(never)]
    fn apply(&mut self, operator: Operator, other: &ClassSet) {
        if operator == Operator::Intersection {
            self.chars = self.chars.intersection(&other.chars);
            self.strings.retain(|string| other.strings.contains(string));
            self.may_have_strings &= other.may_have_strings;
        } else {
            self.chars = self.chars.difference(&other.chars);
            for string in &other.strings {
                self.strings.remove(string);
            }
        }
    }
}

impl<'a> Parser<'a> {
    /// A class, from its `[`.
    pub fn class_with_sets(&self, start: &'a str) -> Parsed<'a, Node> {
        let (rest, set) = self.nested_class(start)?;
        Ok((rest, self.class_node(set, self.cx.span(start, rest))))
    }

    /// The longest strings are tried first, and the empty one last.
    pub fn class_node(&self, set: ClassSet, span: Span) -> Node {
        let mut strings = Vec::from_iter(set.strings);
        strings.sort_by_key(|string| Reverse(string.len()));
        let letter = |&code: &u32| Node::set(self.flags.case().variants_of_code(code), span);
        let node = |string: &Vec<u32>| Node::concat(string.iter().map(letter).collect(), span);
        let mut branches: Vec<Node> = strings.iter().map(node).collect();
        let long = strings.partition_point(|string| !string.is_empty());
        branches.insert(long, Node::set(set.chars, span));
        Node::alternation(branches, span)
    }

    /// A set of `strings`, some of which may be single characters.
    pub fn strings(
        &self,
        strings: impl Iterator<Item = Vec<u32>>,
        span: Span,
    ) -> Checked<ClassSet> {
        let (mut set, mut singles) = (ClassSet::default(), Vec::new());
        let fold = |code: u32| match char::from_u32(code) {
            Some(c) if self.flags.ignore_case => simple_fold(c).into(),
            _ => code,
        };
        for string in strings {
            self.cx.charge((string.len() + 1) * STRING_COST, span)?;
            match string[..] {
                [code] => singles.push(self.flags.case().variants_of_code(code)),
                _ => set.strings.extend([string.into_iter().map(fold).collect()]),
            }
        }
        let may_have_strings = !set.strings.is_empty();
        Ok(ClassSet { chars: singles.into_iter().collect(), may_have_strings, ..set })
    }

    fn nested_class(&self, start: &'a str) -> Parsed<'a, ClassSet> {
        let (mut input, negated) = opening(start)?;
        let (mut operands, mut joined_by) = (Vec::new(), None);
        while !input.starts_with(']') {
            let (rest, is_operation) = self.joint(start, input, operands.len(), &mut joined_by)?;
            let (after, operand) = match rest.starts_with('[') {
                true => self.cx.nested(rest, |rest| self.nested_class(rest))?,
                false => self.flat_operand(start, rest, is_operation)?,
            };
            operands.push(operand);
            input = after;
        }
        let rest = past_next(input);
        Ok((rest, self.combine(operands, joined_by, negated, (start, rest))?))
    }

    /// The operator, if any, before the operand that has `count` before it. All of a class's
    /// operators are the same. It gives whether there is one.
    #[inline(never)]
    fn joint(
        &self,
        start: &'a str,
        input: &'a str,
        count: usize,
        joined_by: &mut Option<Operator>,
    ) -> Parsed<'a, bool> {
        let (rest, found) = opt(operator).parse(input)?;
        if count == 1 {
            *joined_by = found;
        }
        if input.is_empty() {
            return Err(self.cx.unclosed_class(start));
        } else if found != *joined_by || input.starts_with("&&&") {
            return Err(self.misplaced_operator(input));
        }
        Ok((rest, found.is_some()))
    }

    #[inline(never)]
    fn combine(
        &self,
        mut operands: Vec<ClassSet>,
        operator: Option<Operator>,
        negated: bool,
        (start, rest): (&str, &str),
    ) -> Checked<ClassSet> {
        let span = self.cx.span(start, rest);
        let others = operator.map(|operator| (operator, operands.split_off(1)));
        let mut set = ClassSet::union(operands);
        for (operator, others) in others.iter() {
            for other in others {
                self.cx.charge_set(&set.chars, span)?;
                set.apply(*operator, other);
            }
        }
        if negated && set.may_have_strings {
            return Err(self.cx.syntax_error(
                start,
                rest,
                "a class that may hold strings cannot be negated",
            ));
        }
        self.cx.charge(size_of_val(set.chars.ranges()) + set.strings.len() * STRING_COST, span)?;
        Ok(ClassSet { chars: set.chars.negated_if(negated), ..set })
    }

    /// An operand other than a class, or in a union a range.
    #[inline(never)]
    fn flat_operand(
        &self,
        start: &'a str,
        input: &'a str,
        is_operand: bool,
    ) -> Parsed<'a, ClassSet> {
        let (rest, first) = match self.operand(start, input)? {
            (rest, Operand::Set(set)) => return Ok((rest, set)),
            (rest, Operand::Code(code)) => (rest, code),
        };
        let hyphen = terminated(char('-'), not(char('-')));
        let (rest, last) =
            opt(preceded(hyphen, |input| self.set_character(start, input))).parse(rest)?;
        if last.is_some() && (is_operand || operator(rest).is_ok()) {
            return Err(self.misplaced_operator(input));
        }
        let (first, last) = (Member::Code(first), Member::Code(last.unwrap_or(first)));
        let (first, last) = self.cx.range_ends((input, rest), &first, &last)?;
        let range = CharSet::from_code_points(first, last);
        Ok((
            rest,
            ClassSet::of(self.flags.case().widen(range, self.cx, self.cx.span(input, rest))?),
        ))
    }

    fn operand(&self, start: &'a str, input: &'a str) -> Parsed<'a, Operand> {
        if let Some(inside) = input.strip_prefix(r"\q{") {
            let string =
                many0(preceded(not(one_of("|}")), |input| self.set_character(start, input)));
            let (rest, strings) =
                terminated(separated_list1(char('|'), string), char('}')).parse(inside)?;
            let set = self.strings(strings.into_iter(), self.cx.span(input, rest))?;
            return Ok((rest, Operand::Set(set)));
        }
        if let (rest, Some(set)) = opt(|input| self.property_of_strings(input)).parse(input)? {
            return Ok((rest, Operand::Set(set)));
        }
        if let (rest, Some(set)) = opt(|input| self.set_escape(input)).parse(input)? {
            self.cx.charge_set(&set, self.cx.span(input, rest))?;
            return Ok((rest, Operand::Set(ClassSet::of(set))));
        }
        self.set_character(start, input).map(|(rest, code)| (rest, Operand::Code(code)))
    }

    fn set_character(&self, start: &'a str, input: &'a str) -> Parsed<'a, u32> {
        if input.starts_with('\\') {
            let own = alt((one_of(RESERVED), value(BACKSPACE, char('b')))).map(u32::from);
            return alt((preceded(char('\\'), own), |input| self.code_escape(input))).parse(input);
        }
        let doubled = verify((one_of(NOT_DOUBLED), peek(anychar)), |(a, b)| a == b).map(|(c, _)| c);
        let unescaped = forbidden(alt((one_of(SYNTAX), doubled)), |at: &str, after| {
            let hint = format!(r"write \{}", &at[..1]);
            self.cx.hinted_error(at, after, "under v, this must be escaped in a class", hint)
        });
        preceded(unescaped, required(anychar, |_| self.cx.unclosed_class(start)))
            .map(u32::from)
            .parse(input)
    }

    #[cold]
    fn misplaced_operator(&self, at: &str) -> polyrex_syntax::Rejection {
        let message = "&& and -- stand between single operands, and do not mix";
        self.cx.hinted_error(
            at,
            past_next(at),
            message,
            "put a union or a range in its own brackets",
        )
    }
}
