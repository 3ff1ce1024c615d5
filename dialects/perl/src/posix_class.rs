//! `[:alpha:]` and its kin, and the text that only looks like them.

use std::ops::RangeInclusive;

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{anychar, one_of, satisfy};
use nom::combinator::{not, recognize, verify};
use nom::multi::fold_many_m_n;
use nom::sequence::{preceded, terminated};
use polyrex_ir::CharSet;
use polyrex_syntax::{Parsed, char, forbidden, present};

use crate::parser::Parser;
use crate::sets;

/// The lengths, in characters, of what Perl takes for a name.
const NAME_LENGTHS: RangeInclusive<usize> = 3..=14;

impl<'a> Parser<'a> {
    /// `[:name:]` or `[:^name:]`. Text that only resembles one is no class, and no error.
    pub fn posix_class(&self, input: &'a str) -> Parsed<'a, CharSet> {
        let reserved = forbidden(collating_element, |at, after| {
            self.cx.syntax_error(at, after, "[. .] and [= =] are reserved in Perl")
        });
        let class = (present(char('^')), verify(name, is_plausible));
        let (rest, (negated, name)) = preceded((reserved, tag("[:")), class).parse(input)?;
        let Some(set) = sets::by_name(name, self.flags.charset, self.flags.ignore_case) else {
            return Err(self.cx.syntax_error(
                input,
                rest,
                format!("unknown POSIX class [:{name}:]"),
            ));
        };
        Ok((rest, set.negated_if(negated)))
    }
}

/// `[.name.]` or `[=a=]`.
fn collating_element(input: &str) -> Parsed<'_, &str> {
    let (inside, mark) = preceded(char('['), one_of(".=")).parse(input)?;
    let close = || (char(mark), char(']'));
    let word = take_while(|c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    alt((recognize((satisfy(|c| c.is_ascii()), close())), recognize((word, close())))).parse(inside)
}

/// A short text and the `:]` after it. Perl accepts `;]` too.
fn name(input: &str) -> Parsed<'_, &str> {
    let close = || (one_of(":;"), char(']'));
    let text =
        fold_many_m_n(0, *NAME_LENGTHS.end(), preceded(not(close()), anychar), || (), |(), _| ());
    terminated(recognize(text), close()).parse(input)
}

/// Whether Perl takes this for a name, if perhaps a misspelled one. It must have no blanks, no
/// capitals and little punctuation.
fn is_plausible(name: &str) -> bool {
    let count = |test: fn(&char) -> bool| name.chars().filter(test).count();
    let closes_early = |pair: &[u8]| pair[0].is_ascii_punctuation() && pair[1] == b']';
    NAME_LENGTHS.contains(&name.chars().count())
        && count(|c| c.is_ascii_uppercase() || matches!(c, ' ' | '\t')) == 0
        && count(char::is_ascii_punctuation) <= 2
        && count(|&c| "[]:;".contains(c)) <= 1
        && !name.starts_with(']')
        && !name.as_bytes().windows(2).any(closes_early)
}
