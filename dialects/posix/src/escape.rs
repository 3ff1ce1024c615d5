//! What a backslash does outside a bracket expression, other than spell an operator or an anchor.

use nom::Parser as _;
use nom::character::complete::anychar;
use nom::sequence::preceded;
use polyrex_ir::{Error, Node};
use polyrex_syntax::escape::backslashed;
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
        let Syntax { extended, gnu } = self.syntax;
        let node = match c {
            _ if self.syntax.special_characters().contains(c) => self.literal(c, span),
            ')' => {
                let message = r"`\)` has no matching `\(`";
                return Err(fail(self.error(input, rest, "REG_EPAREN", message)));
            }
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
        let hint = if DISPUTED.contains(c) {
            format!("{portable}{gnu} reads it as a plain `{c}`")
        } else {
            format!("{portable}{gnu} has this operator")
        };
        self.error(input, rest, "REG_BADPAT", format!("POSIX does not define `\\{c}`"))
            .with_hint(hint)
    }
}

/// A pattern that matches `text` literally.
pub(crate) fn quote(syntax: Syntax, text: &str) -> String {
    backslashed(text, |c| syntax.special_characters().contains(c))
}
