//! Character classes: members, ranges, nested classes, `&&` and `^`, from tightest to loosest.

use nom::Parser as _;
use nom::character::complete::{anychar, one_of};
use nom::combinator::{not, peek};
use nom::sequence::terminated;
use polyrex_ir::CharSet;
use polyrex_syntax::class::opening;
use polyrex_syntax::escape::VERTICAL_TAB;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Checked, Parsed, char};

use crate::atom::Atom;
use crate::case;
use crate::parser::Parser;

const LAST_LATIN1: char = 'ÿ';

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
        let (mut rest, negated) = opening(input)?;
        let mut class = Class::default();
        loop {
            rest = self.skip(rest);
            rest = match rest.as_bytes().first() {
                None => {
                    return Err(self.cx.syntax_error(input, past_next(input), "unclosed class"));
                }
                // A bracket that would leave the class blank is a member.
                Some(b']') if !class.is_blank() => break,
                Some(b'[') => {
                    let (after, set) = self.cx.nested(rest, |rest| self.class(rest))?;
                    self.cx.charge_set(&set, self.cx.span(rest, after))?;
                    class.add(&set, false);
                    after
                }
                Some(b'&') => self.ampersand(rest, &mut class)?,
                Some(_) => {
                    if class.run.follows_operator {
                        class.run = Run::default();
                    }
                    self.class_item(rest, &mut class)?
                }
            };
        }
        class.end_operand();
        Ok((&rest[1..], class.earlier.unwrap_or_default().negated_if(negated)))
    }

    /// `&&`, or a lone `&`.
    #[inline(never)]
    fn ampersand(&self, input: &'a str, class: &mut Class) -> Checked<&'a str> {
        let Ok((rest, _)) = (char('&'), self.symbol('&')).parse(input) else {
            let next = self.skip(past_next(input));
            class.run.follows_operator = false;
            // Under `x`, a lone `&` before a gap is lost, and even a bracket after it is a member.
            let touches_next = next.len() + 1 == input.len();
            return self
                .class_item(if touches_next || next.is_empty() { input } else { next }, class);
        };
        let span = self.cx.span(input, rest);
        let lacks_right = self.token(one_of("]&")).parse(rest).is_ok();
        if lacks_right && (class.is_blank() || (class.run.has_other && class.run.ends_in_latin1)) {
            let hint = r"write \& for the character itself";
            return Err(self.cx.hinted_error(input, rest, "&& has no right operand", hint));
        }
        class.end_operand();
        class.earlier.iter().try_for_each(|set| self.cx.charge_set(set, span))?;
        class.run = Run { has_other: true, ends_in_latin1: false, follows_operator: true };
        Ok(rest)
    }

    /// A character, a range, a shorthand or a property.
    #[inline(never)]
    fn class_item(&self, input: &'a str, class: &mut Class) -> Checked<&'a str> {
        let (rest, first) = self.class_atom(input, input.starts_with(r"\v-"))?;
        let (rest, set, lone_latin1) = match (first, self.range_hyphen(rest)) {
            (Atom::Char(first), Ok((end, _))) => {
                let (rest, last) = self.class_atom(end, true)?;
                let problem = |message| Err(self.cx.syntax_error(input, rest, message));
                match last {
                    Atom::Char(last) if last < first => return problem("the range is backwards"),
                    Atom::Char(last) => {
                        let cost = case::range_cost(first, last, self.flags);
                        self.cx.charge(cost, self.cx.span(input, rest))?;
                        (rest, case::range(first, last, self.flags), false)
                    }
                    _ => return problem("a range must end in a single character"),
                }
            }
            (Atom::Char(c), Err(_)) => {
                let set = case::character(c, self.flags);
                // A letter with a case beyond Latin-1 does not count, but Java knows none for `ß`.
                let stays_latin1 = c == u32::from('ß') || set.chars().all(|c| c <= LAST_LATIN1);
                (rest, set, c <= LAST_LATIN1.into() && stays_latin1)
            }
            (Atom::Shorthand(set) | Atom::Class(set), _) => (rest, set, false),
            _ => return Err(self.cx.syntax_error(input, rest, "not valid in a class")),
        };
        self.cx.charge_set(&set, self.cx.span(input, rest))?;
        class.add(&set, lone_latin1);
        Ok(rest)
    }

    /// The hyphen of a range, up to its last character. No bracket may touch the hyphen.
    #[inline]
    fn range_hyphen(&self, input: &'a str) -> Parsed<'a, char> {
        terminated(self.symbol('-'), (not(one_of("[]")), self.token(peek(anychar)))).parse(input)
    }

    fn class_atom(&self, input: &'a str, in_range: bool) -> Parsed<'a, Atom> {
        match anychar(input)? {
            // At either end of a range, `\v` keeps the meaning that it had before Java 8.
            (rest, '\\') if in_range && rest.starts_with('v') => {
                Ok((past_next(rest), Atom::Char(VERTICAL_TAB.into())))
            }
            (_, '\\') => self.character_escape(input),
            (rest, c) => Ok((rest, Atom::Char(c.into()))),
        }
    }
}
