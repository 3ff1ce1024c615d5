//! Character classes: members, ranges, nested classes, `&&` and `^`, from tightest to loosest.

use nom::character::complete::anychar;
use polyrex_ir::{CharSet, Error};
use polyrex_syntax::{Parsed, fail};

use crate::atom::Atom;
use crate::case;
use crate::parser::{Checked, Parser};
use crate::token::past_next;

const VERTICAL_TAB: u32 = 0x0B;

/// A class being read.
#[derive(Default)]
struct Class {
    /// The intersection of the operands before the last `&&`.
    earlier: Option<CharSet>,
    /// The union being read, if it has a member yet.
    operand: Option<Vec<(char, char)>>,
    run: Run,
}

/// The kinds of member seen lately. `&&` may lack its right operand, as in `[a-c&&]` and `[ax&&]`,
/// but not after a mixed run that ends in a lone Latin-1 character, as in `[a-cx&&]`.
#[derive(Default)]
struct Run {
    has_other: bool,
    ends_in_latin1: bool,
    /// Whether only nested classes have come since `&&`. Any other member starts a new run.
    follows_operator: bool,
}

impl Class {
    fn is_blank(&self) -> bool {
        self.earlier.is_none() && self.operand.is_none()
    }

    fn add(&mut self, set: &CharSet, lone_latin1: bool) {
        self.operand.get_or_insert_default().extend_from_slice(set.ranges());
        self.run.has_other |= !lone_latin1;
        self.run.ends_in_latin1 = lone_latin1;
    }

    /// Intersects the operand with those before it. An empty one is passed over.
    fn end_operand(&mut self) {
        if let Some(operand) = self.operand.take().map(CharSet::from_ranges) {
            self.earlier = Some(match &self.earlier {
                Some(earlier) => earlier.intersection(&operand),
                None => operand,
            });
        }
    }
}

impl<'a> Parser<'a> {
    /// From `[` to its `]`.
    pub fn class(&self, input: &'a str) -> Parsed<'a, CharSet> {
        let negated = input.starts_with("[^");
        let mut rest = &input[1 + usize::from(negated)..];
        let mut class = Class::default();
        loop {
            rest = self.flags.skip(rest);
            rest = match rest.as_bytes().first() {
                None => {
                    return Err(self.context.syntax_error(input, &input[1..], "unclosed class"));
                }
                // A bracket that would leave the class blank is a member.
                Some(b']') if !class.is_blank() => break,
                Some(b'[') => {
                    let (after, set) = self.context.nested(rest, |rest| self.class(rest))?;
                    self.context.charge_set(&set, self.context.span(rest, after))?;
                    class.add(&set, false);
                    after
                }
                Some(b'&') => self.ampersand(rest, &mut class)?,
                Some(_) => {
                    if class.run.follows_operator {
                        class.run = Run::default();
                    }
                    self.member(rest, &mut class)?
                }
            };
        }
        class.end_operand();
        Ok((&rest[1..], class.earlier.unwrap_or_default().negated_if(negated)))
    }

    /// `&&`, or a lone `&`.
    #[inline(never)]
    fn ampersand(&self, input: &'a str, class: &mut Class) -> Checked<&'a str> {
        let next = self.flags.skip(&input[1..]);
        let Some(rest) = next.strip_prefix('&') else {
            class.run.follows_operator = false;
            // Under `x`, a lone `&` before a gap is lost, and even a bracket after it is a member.
            let touches_next = next.len() + 1 == input.len();
            return self.member(if touches_next || next.is_empty() { input } else { next }, class);
        };
        let span = self.context.span(input, rest);
        let lacks_right = self.flags.skip(rest).starts_with([']', '&']);
        if lacks_right && (class.is_blank() || (class.run.has_other && class.run.ends_in_latin1)) {
            let error = Error::syntax(span, "&& has no right operand");
            return Err(fail(error.with_hint(r"write \& for the character itself")));
        }
        class.end_operand();
        class.earlier.iter().try_for_each(|set| self.context.charge_set(set, span))?;
        class.run = Run { has_other: true, ends_in_latin1: false, follows_operator: true };
        Ok(rest)
    }

    /// A character, a range, a shorthand or a property.
    #[inline(never)]
    fn member(&self, input: &'a str, class: &mut Class) -> Checked<&'a str> {
        let (rest, first) = self.class_atom(input, input.starts_with(r"\v-"))?;
        let (rest, set, lone_latin1) = match (first, self.range_end(rest)) {
            (Atom::Char(first), Some(end)) => {
                let (rest, last) = self.class_atom(end, true)?;
                let problem = |message| Err(self.context.syntax_error(input, rest, message));
                match last {
                    Atom::Char(last) if last < first => return problem("the range is backwards"),
                    Atom::Char(last) => {
                        let cost = case::range_cost(first, last, self.flags);
                        self.context.charge(cost, self.context.span(input, rest))?;
                        (rest, case::range(first, last, self.flags), false)
                    }
                    _ => return problem("a range must end in a single character"),
                }
            }
            (Atom::Char(c), None) => {
                let set = case::character(c, self.flags);
                // A letter with a case beyond Latin-1 does not count, but Java knows none for `ß`.
                let stays_latin1 = c == u32::from('ß') || set.chars().all(|c| c <= 'ÿ');
                (rest, set, c <= 0xFF && stays_latin1)
            }
            (Atom::Shorthand(set) | Atom::Class(set), _) => (rest, set, false),
            _ => return Err(self.context.syntax_error(input, rest, "not valid in a class")),
        };
        self.context.charge_set(&set, self.context.span(input, rest))?;
        class.add(&set, lone_latin1);
        Ok(rest)
    }

    /// Where a range's last character is, if a hyphen comes next and no bracket touches it.
    fn range_end(&self, input: &'a str) -> Option<&'a str> {
        let rest = self.flags.after('-', input).filter(|rest| !rest.starts_with(['[', ']']))?;
        Some(self.flags.skip(rest)).filter(|rest| !rest.is_empty())
    }

    fn class_atom(&self, input: &'a str, in_range: bool) -> Parsed<'a, Atom> {
        match anychar(input)? {
            // At either end of a range, `\v` keeps the meaning that it had before Java 8.
            (rest, '\\') if in_range && rest.starts_with('v') => {
                Ok((past_next(rest), Atom::Char(VERTICAL_TAB)))
            }
            (_, '\\') => self.character_escape(input),
            (rest, c) => Ok((rest, Atom::Char(c.into()))),
        }
    }
}
