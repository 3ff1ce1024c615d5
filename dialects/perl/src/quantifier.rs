//! `*`, `+`, `?` and `{n,m}`, with their lazy and possessive forms.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{char, digit0, space0};
use nom::combinator::{opt, value, verify};
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Error, Greed, Node};
use polyrex_syntax::{Parsed, fail, number};

use crate::grammar::{Checked, Grammar};

const MAX_COUNT: u32 = 65_534;

/// Perl refuses to repeat a bare `\K` more often than this.
const MAX_RESETS: u32 = 21_845;

/// The digits of the least count and, after a comma, of the greatest. Either may be empty.
type Counts<'i> = (&'i str, Option<&'i str>);

/// `{n}`, `{n,}`, `{n,m}` or `{,m}`, with blanks allowed inside. Other braces are plain text.
pub(crate) fn braces(input: &str) -> Parsed<'_, Counts<'_>> {
    let count = || delimited(space0, digit0, space0);
    let counts = delimited(char('{'), (count(), opt(preceded(char(','), count()))), char('}'));
    verify(counts, |(min, max): &Counts| !min.is_empty() || max.is_some_and(|max| !max.is_empty()))
        .parse(input)
}

fn counts(input: &str) -> Parsed<'_, Counts<'_>> {
    alt((
        value(("0", Some("")), char('*')),
        value(("1", Some("")), char('+')),
        value(("0", Some("1")), char('?')),
        braces,
    ))
    .parse(input)
}

fn greed(input: &str) -> Parsed<'_, Greed> {
    opt(alt((value(Greed::Lazy, char('?')), value(Greed::Possessive, char('+')))))
        .map(|greed| greed.unwrap_or(Greed::Greedy))
        .parse(input)
}

impl Grammar<'_> {
    /// Applies the quantifier, if there is one, to the items from `base` up, written at `atom`.
    #[inline(never)]
    pub(crate) fn quantifiers<'i>(
        &mut self,
        atom: &'i str,
        after_atom: &'i str,
        base: usize,
    ) -> Parsed<'i, ()> {
        let (input, ()) = self.ignored(after_atom)?;
        let Ok((mut rest, (min, max))) = counts(input) else { return Ok((input, ())) };
        let count = |digits| self.count(digits, input, rest);
        let (min, max) = match max {
            None => (count(min)?, Some(count(min)?)),
            Some("") => (count(min)?, None),
            Some(max) => (count(min)?, Some(count(max)?)),
        };
        if atom.starts_with(r"\K") && max.is_none_or(|max| max > MAX_RESETS) {
            return Err(self.cx.syntax_error(atom, rest, r"\K cannot be repeated without bound"));
        }
        // `{2,1}` never matches, and what follows it starts afresh: `a{2,1}?` is an error.
        let mut how = Greed::Greedy;
        if max.is_none_or(|max| min <= max) {
            let (suffix, ()) = self.ignored(rest)?;
            let (after_suffix, written) = greed(suffix)?;
            if written != Greed::Greedy {
                (rest, how) = (after_suffix, written);
            }
            self.forbid_quantifier(after_suffix)?;
        }
        let body = self.take_sequence(base, self.cx.span(atom, after_atom))?;
        self.push(Node::repeat(body, min, max, how, self.cx.span(atom, rest)));
        Ok((rest, ()))
    }

    fn count(&self, digits: &str, before: &str, after: &str) -> Checked<u32> {
        if digits.len() > 1 && digits.starts_with('0') {
            return Err(self.cx.syntax_error(before, after, "a count cannot have a leading zero"));
        }
        let count = u32::try_from(number::value(digits.chars(), 10)).ok();
        count.filter(|&count| count <= MAX_COUNT).ok_or_else(|| {
            self.cx.syntax_error(before, after, format!("a count cannot exceed {MAX_COUNT}"))
        })
    }

    fn forbid_quantifier(&self, input: &str) -> Checked<()> {
        let (input, ()) = self.ignored(input)?;
        let Ok((rest, _)) = counts(input) else { return Ok(()) };
        let error = Error::syntax(self.cx.span(input, rest), "nested quantifiers");
        Err(fail(error.with_hint("put the first repetition in (?:...)")))
    }
}
