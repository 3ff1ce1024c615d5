//! What a backslash does outside a bracket expression, other than spell an operator or an anchor.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{anychar, satisfy};
use nom::combinator::value;
use nom::sequence::preceded;
use polyrex_ir::{Error, Node};
use polyrex_syntax::escape::{backslashed, caret_notation};
use polyrex_syntax::number::digits;
use polyrex_syntax::{Parsed, char, fail, required};

use crate::locale::Class;
use crate::parser::Parser;
use crate::syntax::Syntax;

/// Escapes that GNU gives a meaning. A POSIX flavor refuses those that it lacks.
const GNU_OPERATORS: &str = "wWsSbB<>`'+?|123456789";

/// Escapes that are the character itself to glibc, and something else to musl or TRE.
const DISPUTED: &str = "adDefnQrtx0";

impl<'a> Parser<'a> {
    /// `\` and one character.
    pub fn escape(&self, input: &'a str) -> Parsed<'a, Node> {
        let trailing =
            |_| fail(self.error(input, "", "REG_EESCAPE", "the pattern ends with a backslash"));
        let (rest, c) = preceded(char('\\'), required(anychar, trailing)).parse(input)?;
        let span = self.cx.span(input, rest);
        let (extended, gnu) = (self.syntax.is_extended(), self.syntax.is_gnu());
        let node = match c {
            _ if self.syntax.special_characters().contains(c) => self.literal(c, span),
            ')' => return Err(fail(self.unopened_group(input, rest))),
            '1'..='9' if gnu || !extended => return self.backreference(input),
            'w' | 'W' | 's' | 'S' if gnu => {
                let mut set = match c {
                    'w' | 'W' => self.locale.word(),
                    _ => self.locale.class(Class::Space),
                };
                // Unlike `[^...]`, these match a newline under REG_NEWLINE too.
                if c.is_ascii_uppercase() {
                    set = self.locale.all().difference(&set);
                    self.cx.charge_set(&set, span)?;
                }
                Node::set(set, span)
            }
            _ if !gnu && (GNU_OPERATORS.contains(c) || DISPUTED.contains(c)) => {
                return Err(fail(self.undefined_escape(input, rest, c)));
            }
            _ => self.literal(c, span),
        };
        Ok((rest, node))
    }

    #[cold]
    fn undefined_escape(&self, input: &str, rest: &str, c: char) -> Error {
        let portable = match c {
            'd' | 'D' | 'w' | 'W' | 's' | 'S' if self.syntax == Syntax::Sre => {
                "list the characters; "
            }
            'd' => "write `[[:digit:]]`; ",
            'D' => "write `[^[:digit:]]`; ",
            'w' => "write `[[:alnum:]_]`; ",
            'W' => "write `[^[:alnum:]_]`; ",
            's' => "write `[[:space:]]`; ",
            'S' => "write `[^[:space:]]`; ",
            '+' => r"write `\{1,\}`; ",
            '?' => r"write `\{0,1\}`; ",
            'a' | 'e' | 'f' | 'n' | 'r' | 't' | 'x' => "put the character itself in the pattern; ",
            _ => "",
        };
        let gnu = self.gnu_name();
        let hint = if "afnrtx".contains(c) {
            format!("{portable}{gnu} has it with the flag `s`")
        } else if DISPUTED.contains(c) {
            format!("{portable}{gnu} reads it as a plain `{c}`")
        } else {
            format!("{portable}{gnu} has this operator")
        };
        let standard = if self.syntax == Syntax::Sre { "sre" } else { "POSIX" };
        self.error(input, rest, "REG_BADPAT", format!("{standard} does not define `\\{c}`"))
            .with_hint(hint)
    }
}

/// What follows the backslash in sed's `\xHH`, `\oNNN`, `\dNNN` or `\cX`. Like sed, it keeps the low
/// byte of a larger number.
pub(crate) fn sed_byte(input: &str) -> Parsed<'_, u8> {
    let control = alt((value('\\', tag(r"\\")), satisfy(|c| c.is_ascii() && c != '\\')));
    alt((
        preceded(char('x'), digits(16, 1, 2)),
        preceded(char('o'), digits(8, 1, 3)),
        preceded(char('d'), digits(10, 1, 3)),
        preceded(char('c'), control).map(|c| caret_notation(c.to_ascii_uppercase()).into()),
    ))
    .map(|number: u64| number as u8)
    .parse(input)
}

/// A pattern that matches `text` literally.
pub(crate) fn quote(syntax: Syntax, text: &str) -> String {
    backslashed(text, |c| syntax.special_characters().contains(c))
}
