//! Replacements, as `RE2::GlobalReplace` reads them.

use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::verify;
use nom::sequence::preceded;
use polyrex_ir::{Error, Groups, Template};
use polyrex_syntax::number::digit;
use polyrex_syntax::template::{self, group, literal};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Options, char, fail, required};

pub(crate) fn parse(source: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    template::parse(source, options, '\\', |cx, start| {
        let reference = verify(digit(10), |&index| index <= groups.count()).map(group);
        let escape = required(alt((reference, char('\\').map(literal))), |at: &str| {
            let is_group = at.starts_with(|c: char| c.is_ascii_digit());
            let message = if is_group { "reference to a missing group" } else { "unknown escape" };
            let error = Error::template(cx.span(start, past_next(at)), message);
            fail(error.with_hint(r"write \0 to \9 for a group, and \\ for a backslash"))
        });
        preceded(char('\\'), escape).parse(start)
    })
}
