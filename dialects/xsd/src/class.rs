//! Character classes in brackets.

use nom::character::complete::anychar;
use polyrex_ir::CharSet;
use polyrex_syntax::{Failure, Parsed};

use crate::escape::Escape;
use crate::parser::{Language, Parser, Place};

const ESCAPE_HYPHEN: &str = "write `\\-` for a hyphen";

/// What a class has gathered. Only `listed` is widened by the `i` flag.
#[derive(Default)]
struct Members {
    listed: Vec<(char, char)>,
    escapes: Vec<CharSet>,
}

impl Parser<'_> {
    /// `charClassExpr ::= '[' '^'? posCharGroup ('-' charClassExpr)? ']'`
    pub(crate) fn char_class_expr<'i>(&self, input: &'i str) -> Parsed<'i, CharSet> {
        let (mut rest, mut set) = self.char_group(input)?;
        if let Some(inner) = rest.strip_prefix('-') {
            let (after, removed) =
                self.context.nested(inner, |inner| self.char_class_expr(inner))?;
            (rest, set) = (after, set.difference(&removed));
        }
        self.context.charge_set(&set, self.context.span(input, rest))?;
        match rest.strip_prefix(']') {
            Some(rest) => Ok((rest, set)),
            None => Err(self.missing_bracket(input, rest)),
        }
    }

    #[cold]
    fn missing_bracket(&self, start: &str, input: &str) -> nom::Err<Failure> {
        match anychar::<_, Failure>(input) {
            Ok((rest, _)) => {
                self.context.syntax_error(input, rest, "a subtraction must come last in its class")
            }
            Err(_) => self.context.syntax_error(start, &start[1..], "unclosed class"),
        }
    }

    /// A class from its `[` up to its subtraction or its `]`.
    #[inline(never)]
    fn char_group<'i>(&self, input: &'i str) -> Parsed<'i, CharSet> {
        let negated = input[1..].starts_with('^');
        let first = &input[1 + usize::from(negated)..];
        if !first.is_empty() && ends_group(first) {
            let hint = "in a class, write `\\]`, `\\[` and `\\^` for those characters";
            return Err(self.hinted_error((input, &first[1..]), "empty class", hint));
        }
        let (mut members, mut rest) = (Members::default(), first);
        while !ends_group(rest) {
            if self.language == Language::Xsd10
                && let Some(after) = rest.strip_prefix('-')
                && rest.len() < first.len()
                && !ends_group(after)
            {
                let message = "in XML Schema 1.0 a lone hyphen must be first or last in its class";
                return Err(self.hinted_error((rest, after), message, ESCAPE_HYPHEN));
            }
            (rest, ()) = self.char_group_part(&mut members, rest)?;
        }
        let listed = CharSet::from_ranges(members.listed);
        if self.flags.ignore_case {
            self.context
                .charge(polyrex_unicode::widening_cost(&listed), self.context.span(input, rest))?;
        }
        let set: CharSet =
            members.escapes.into_iter().chain([self.with_case_variants(listed)]).collect();
        Ok((rest, set.negated_if(negated)))
    }

    /// `charGroupPart ::= singleChar | charRange | charClassEsc`
    fn char_group_part<'i>(&self, members: &mut Members, input: &'i str) -> Parsed<'i, ()> {
        match self.class_item(input)? {
            (rest, Escape::Set(set)) => {
                members.escapes.push(set);
                Ok((rest, ()))
            }
            (rest, Escape::Char(first)) => {
                let is_range =
                    rest.starts_with('-') && !ends_group(rest) && !ends_group(&rest[1..]);
                let (rest, last) = if is_range {
                    self.range_end(first, input, &rest[1..])?
                } else {
                    (rest, first)
                };
                members.listed.push((first, last));
                Ok((rest, ()))
            }
        }
    }

    /// The end of the range that began with `first` at `start`.
    fn range_end<'i>(&self, first: char, start: &str, input: &'i str) -> Parsed<'i, char> {
        let (rest, last) = self.class_item(input)?;
        let message = match last {
            _ if start.starts_with('-') || input.starts_with('-') => {
                "a range cannot start or end with an unescaped hyphen"
            }
            Escape::Set(_) => "a range cannot end with a class escape",
            Escape::Char(last) if last < first => "the range is out of order",
            Escape::Char(last) => return Ok((rest, last)),
        };
        Err(self.hinted_error((start, rest), message, ESCAPE_HYPHEN))
    }

    fn class_item<'i>(&self, input: &'i str) -> Parsed<'i, Escape> {
        match anychar(input)? {
            (_, '\\') => self.escape(Place::InClass, input),
            (rest, '[') => {
                let hint = "write `\\[`; a class has no POSIX names, and nests only to subtract: `[a-z-[aeiou]]`";
                Err(self.hinted_error((input, rest), "unescaped `[` in a class", hint))
            }
            (rest, c) => Ok((rest, Escape::Char(c))),
        }
    }
}

fn ends_group(input: &str) -> bool {
    input.is_empty() || input.starts_with(']') || input.starts_with("-[")
}
