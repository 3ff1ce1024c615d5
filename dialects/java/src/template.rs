//! The replacement of `Matcher.replaceAll`.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::is_not;
use nom::character::complete::{alphanumeric0, anychar, char};
use nom::multi::many0;
use polyrex_ir::{Error, GroupList, Groups, Piece, Template};
use polyrex_syntax::escape::backslashed;
use polyrex_syntax::{Context, Failure, Options, Parsed, fail, number};

use crate::token::past_next;

pub(crate) fn parse(text: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    let context = Context::new(text, options.limits);
    let reader = Reader { context: &context, groups };
    let plain = is_not(r"\$").map(|text: &str| Piece::Literal(text.to_owned()));
    let piece = alt((plain, |input| reader.quoted(input), |input| reader.reference(input)));
    context.finish(many0(piece).parse(text)).map(Template::from_iter)
}

struct Reader<'a> {
    context: &'a Context<'a>,
    groups: &'a Groups,
}

impl<'a> Reader<'a> {
    /// A backslash quotes any character, so `\n` is `n` and `\1` is `1`.
    fn quoted(&self, input: &'a str) -> Parsed<'a, Piece> {
        let (rest, _) = char('\\')(input)?;
        let (rest, c) = anychar::<_, Failure>(rest)
            .map_err(|_| fail(self.error(input, rest, "the template ends in a backslash")))?;
        Ok((rest, Piece::Literal(c.into())))
    }

    fn reference(&self, input: &'a str) -> Parsed<'a, Piece> {
        let (rest, _) = char('$')(input)?;
        let (rest, group) = match rest.strip_prefix('{') {
            Some(rest) => self.name(input, rest)?,
            None => self.number(input, rest)?,
        };
        Ok((rest, Piece::Group(GroupList::from_slice(&[group]))))
    }

    /// The first digit always counts, and further ones while they name a group.
    fn number(&self, start: &str, input: &'a str) -> Parsed<'a, u32> {
        let digit = number::digits(10, 1, 1);
        let (mut rest, mut group) = digit(input).map_err(|_| {
            let hint = match input.as_bytes().first() {
                Some(b'&') => "Java writes the whole match as $0",
                _ => r"write \$ for the character itself",
            };
            fail(
                self.error(start, past_next(input), "$ needs a number or a {name}").with_hint(hint),
            )
        })?;
        let count = u64::from(self.groups.count());
        if group > count {
            return Err(fail(self.error(start, rest, format!("there is no group {group}"))));
        }
        while let Ok((after, digit)) = digit(rest)
            && group * 10 + digit <= count
        {
            (rest, group) = (after, group * 10 + digit);
        }
        Ok((rest, group as u32))
    }

    fn name(&self, start: &str, input: &'a str) -> Parsed<'a, u32> {
        let (rest, name) = alphanumeric0(input)?;
        let Some(rest) = rest.strip_prefix('}') else {
            return Err(fail(self.error(
                start,
                past_next(rest),
                "expected } after the group name",
            )));
        };
        let Some(&group) = self.groups.named(name).first() else {
            let error = self.error(start, rest, format!("there is no group named {name:?}"));
            return Err(fail(match number::decimal(name) {
                Ok(("", _)) => error.with_hint(format!("a number takes no braces: write ${name}")),
                _ => error,
            }));
        };
        Ok((rest, group))
    }

    fn error(&self, before: &str, after: &str, message: impl Into<String>) -> Error {
        Error::template(self.context.span(before, after), message)
    }
}

/// Writes a template that expands to exactly `text`.
pub(crate) fn quote(text: &str) -> String {
    backslashed(text, |c| matches!(c, '\\' | '$'))
}
