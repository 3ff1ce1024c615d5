//! Bracketed classes.

use std::cmp::Reverse;

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::anychar;
use nom::combinator::{not, peek};
use nom::sequence::preceded;
use polyrex_ir::{CharSet, Error, Node, Span};
use polyrex_syntax::number::narrow;
use polyrex_syntax::perl::BLANKS;
use polyrex_syntax::{Checked, Parsed, Rule, char, fail, present};

use crate::character::Escaped;
use crate::parser::Parser;

/// The members of a class, by how case folding treats them.
#[derive(Default)]
pub(crate) struct Class {
    negated: bool,
    /// Characters and ranges.
    written: Vec<CharSet>,
    /// Shorthands, POSIX classes and properties.
    named: Vec<CharSet>,
    /// Members that can match several characters, each with how many: `ß` under `i` is one.
    sequences: Vec<(usize, Vec<u64>)>,
}

impl<'a> Parser<'a> {
    /// A class, from its `[`.
    pub fn class(&mut self, start: &'a str) -> Parsed<'a, ()> {
        let (rest, mut class) = self.class_members(start)?;
        let span = self.cx.span(start, rest);
        let set = self.class_set(&class, span)?;
        if let Some(letter) = self.only_letter(&class, &set) {
            self.push_code_point(letter.into(), span);
            return Ok((rest, ()));
        }
        class.sequences.sort_by(|a, b| (Reverse(a.0), &a.1).cmp(&(Reverse(b.0), &b.1)));
        class.sequences.dedup();
        let mut branches = Vec::with_capacity(class.sequences.len() + 1);
        for (_, codes) in class.sequences {
            let base = self.items.len();
            codes.into_iter().for_each(|code| self.push_code_point(code, span));
            branches.push(self.take_sequence(base, span)?);
        }
        branches.push(Node::set(set, span));
        self.push(Node::alternation(branches, span));
        Ok((rest, ()))
    }

    /// Under `i`, a class of one letter is that letter, and folds with its neighbours.
    fn only_letter(&self, class: &Class, set: &CharSet) -> Option<char> {
        let (case, first) = (self.flags.case()?, set.chars().next()?);
        let is_plain = match &class.sequences[..] {
            [] => case.fold(first).len() == 1,
            [(_, codes)] => codes.len() == 1,
            _ => false,
        };
        (is_plain && !class.negated && class.named.is_empty() && case.variants(first) == *set)
            .then_some(first)
    }

    /// The single characters that a class matches.
    pub fn class_set(&self, class: &Class, span: Span) -> Checked<CharSet> {
        let written = self.with_other_cases(class.written.iter().cloned().collect(), span)?;
        let set: CharSet = class.named.iter().cloned().chain([written]).collect();
        Ok(set.negated_if(class.negated))
    }

    /// The syntax of a class, from its `[` to its `]`.
    pub fn class_members(&mut self, start: &'a str) -> Parsed<'a, Class> {
        let (mut input, negated) =
            preceded(char('['), present(self.class_symbol('^'))).parse(start)?;
        let mut class = Class { negated, ..Class::default() };
        // The first member may be a `]`.
        input = self.skip_blanks(input);
        loop {
            let (rest, ()) = self.class_item(start, input, &mut class)?;
            input = self.skip_blanks(rest);
            if let Some(rest) = input.strip_prefix(']') {
                return Ok((rest, class));
            }
        }
    }

    fn class_item(&mut self, start: &'a str, input: &'a str, class: &mut Class) -> Parsed<'a, ()> {
        let (rest, first) = self.class_atom(start, input)?;
        let hyphen = (self.class_symbol('-'), not(self.class_symbol(']'))).parse(rest);
        let Ok(end) = hyphen.map(|(end, _)| self.skip_blanks(end)) else {
            self.add(first, class, self.cx.span(input, rest))?;
            return Ok((rest, ()));
        };
        let (rest, last) = match first {
            Escaped::Set(_) => (end, None),
            _ => self.class_atom(start, end).map(|(rest, last)| (rest, Some(last)))?,
        };
        let span = self.cx.span(input, rest);
        match (self.one_code_point(&first, span)?, last) {
            (Some(low), Some(last)) if !matches!(last, Escaped::Set(_)) => {
                let high = self.one_code_point(&last, span)?.unwrap_or(low);
                if high < low {
                    return Err(fail(Error::syntax(span, "the range is out of order")));
                }
                if low == high {
                    self.add(Escaped::CodePoint(low), class, span)?;
                } else {
                    class.written.push(code_points(low, high));
                }
            }
            _ if self.flags.strict => {
                return Err(fail(Error::syntax(span, "a range needs a character at each end")));
            }
            // Next to a named class, a hyphen is itself.
            (_, last) => {
                for member in [first, '-'.into()].into_iter().chain(last) {
                    self.add(member, class, span)?;
                }
            }
        }
        Ok((rest, ()))
    }

    fn class_atom(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, Escaped> {
        if input.is_empty() {
            let error = Error::syntax(self.cx.span_of_next(start), "unclosed class");
            let is_empty_class = start.starts_with("[]") || start.starts_with("[^]");
            let hint = "a ] at the start of a class is a member of it";
            return Err(fail(if is_empty_class { error.with_hint(hint) } else { error }));
        }
        if input.starts_with('\\') {
            return self.character_escape(input);
        }
        let posix_class = preceded(peek(char('[')), |input| self.posix_class(input));
        alt((posix_class.map(Escaped::Set), anychar.map(Escaped::from))).parse(input)
    }

    fn add(&self, member: Escaped, class: &mut Class, span: Span) -> Checked<()> {
        let takes_sequences = !class.negated && !self.flags.strict;
        match member {
            Escaped::Set(set) => {
                self.cx.charge_set(&set, span)?;
                class.named.push(set);
            }
            Escaped::Sequence(codes) if takes_sequences => {
                class.sequences.push((codes.len(), codes))
            }
            _ => {
                let code = self.one_code_point(&member, span)?.unwrap_or_default();
                let set = code_points(code, code);
                let folded = self.flags.case().zip(set.as_single()).map(|(case, c)| case.fold(c));
                if let Some(folded) = folded.filter(|folded| takes_sequences && folded.len() > 1) {
                    class.sequences.push((folded.len(), vec![code]));
                }
                class.written.push(set);
            }
        }
        Ok(())
    }

    /// Where only one character fits, Perl takes the first of a sequence.
    pub fn one_code_point(&self, member: &Escaped, span: Span) -> Checked<Option<u64>> {
        match member {
            Escaped::CodePoint(code) => Ok(Some(*code)),
            Escaped::Sequence(_) if self.flags.strict => {
                Err(fail(Error::syntax(span, r"\N{...} must be one character in (?[ ])")))
            }
            Escaped::Sequence(codes) => Ok(codes.first().copied()),
            Escaped::Set(_) => Ok(None),
        }
    }

    /// The character `c`, after any blanks that `xx` ignores.
    fn class_symbol(&self, c: char) -> impl Rule<'a, char> {
        move |input| char(c).parse(self.skip_blanks(input))
    }

    fn skip_blanks(&self, input: &'a str) -> &'a str {
        if self.flags.extended_classes { input.trim_start_matches(BLANKS) } else { input }
    }
}

/// The characters among a range of Perl's code points.
pub(crate) fn code_points(first: u64, last: u64) -> CharSet {
    CharSet::from_code_points(narrow(first), narrow(last))
}
