//! The replacement of `Matcher.replaceAll`.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::is_not;
use nom::character::complete::{alphanumeric0, anychar};
use nom::multi::many0;
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Error, GroupList, Groups, Piece, Template};
use polyrex_syntax::escape::backslashed;
use polyrex_syntax::number::{decimal, digit, group_number};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Context, Options, Parsed, char, fail, required};

pub(crate) fn parse(source: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    let parser = TemplateParser { cx: Context::new(source, options.limits), groups };
    let text = is_not(r"\$").map(|text: &str| Piece::Literal(text.to_owned()));
    let piece = alt((text, |input| parser.escape(input), |input| parser.reference(input)));
    parser.cx.finish(many0(piece).parse(source)).map(Template::from_iter)
}

struct TemplateParser<'a> {
    cx: Context<'a>,
    groups: &'a Groups,
}

impl<'a> TemplateParser<'a> {
    /// A backslash quotes any character, so `\n` is `n` and `\1` is `1`.
    fn escape(&self, input: &'a str) -> Parsed<'a, Piece> {
        let trailing = |at| fail(self.error(input, at, "the template ends in a backslash"));
        preceded(char('\\'), required(anychar, trailing))
            .map(|c| Piece::Literal(c.into()))
            .parse(input)
    }

    /// `$1` or `${name}`.
    fn reference(&self, input: &'a str) -> Parsed<'a, Piece> {
        let group = alt((|rest| self.name(input, rest), |rest| self.number(input, rest)));
        preceded(char('$'), group)
            .map(|index| Piece::Group(GroupList::from_elem(index, 1)))
            .parse(input)
    }

    /// The first digit always counts, and further ones while they name a group.
    fn number(&self, start: &str, input: &'a str) -> Parsed<'a, u32> {
        let is_group = |index| index <= self.groups.count();
        let (rest, index) = required(group_number(digit(10), is_group), |at| {
            let hint = if at.starts_with('&') {
                "Java writes the whole match as $0"
            } else {
                r"write \$ for the character itself"
            };
            fail(self.error(start, past_next(at), "$ needs a number or a {name}").with_hint(hint))
        })
        .parse(input)?;
        if !is_group(index) {
            return Err(fail(self.error(start, rest, format!("there is no group {index}"))));
        }
        Ok((rest, index))
    }

    fn name(&self, start: &str, input: &'a str) -> Parsed<'a, u32> {
        let close = required(char('}'), |at| {
            fail(self.error(start, past_next(at), "expected } after the group name"))
        });
        let (rest, name) = delimited(char('{'), alphanumeric0, close).parse(input)?;
        let Some(&index) = self.groups.named(name).first() else {
            let error = self.error(start, rest, format!("there is no group named {name:?}"));
            return Err(fail(match decimal(name) {
                Ok(("", _)) => error.with_hint(format!("a number takes no braces: write ${name}")),
                _ => error,
            }));
        };
        Ok((rest, index))
    }

    fn error(&self, before: &str, after: &str, message: impl Into<String>) -> Error {
        Error::template(self.cx.span(before, after), message)
    }
}

/// Writes a template that expands to exactly `text`.
pub(crate) fn quote(text: &str) -> String {
    backslashed(text, |c| matches!(c, '\\' | '$'))
}
