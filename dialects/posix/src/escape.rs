//! What a backslash does outside a bracket expression, other than spell an operator or an anchor.

use nom::Parser;
use nom::character::complete::{anychar, char};
use nom::sequence::preceded;
use polyrex_ir::{Error, Folding, Node, UnsetGroup};
use polyrex_syntax::{Failure, Parsed, fail};

use crate::locale::Class;
use crate::parser::PatternParser;
use crate::syntax::Syntax;

/// Escapes that GNU gives a meaning. A POSIX flavor refuses those that it lacks.
const GNU_OPERATORS: &str = "wWsSbB<>`'+?|123456789";

/// Escapes that are the character itself to glibc, and something else to musl or TRE.
const DISPUTED: &str = "adDefnQrtx0";

impl PatternParser<'_> {
    /// `\` and one character.
    pub fn escape<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let (rest, c) =
            preceded(char('\\'), anychar).parse(input).map_err(|_: nom::Err<Failure>| {
                fail(self.error(input, "", "REG_EESCAPE", "the pattern ends with a backslash"))
            })?;
        let span = self.cx.span(input, rest);
        let Syntax { extended, gnu } = self.syntax;
        let node = match c {
            _ if self.syntax.special_characters().contains(c) => self.literal(c, span),
            ')' => {
                let message = r"`\)` has no matching `\(`";
                return Err(fail(self.error(input, rest, "REG_EPAREN", message)));
            }
            '1'..='9' if gnu || !extended => self.back_reference(input, rest, c).map_err(fail)?,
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

    /// `\1` to `\9`, so `\10` is `\1` and then `0`.
    fn back_reference(&self, input: &str, rest: &str, digit: char) -> Result<Node, Error> {
        let index = u32::from(digit) - u32::from('0');
        if self.referable.get() & 1 << index == 0 {
            let message = if index > self.groups.borrow().count() {
                format!("no group {index} comes before this back-reference")
            } else {
                format!("group {index} is still open here, or is in another branch")
            };
            return Err(self.error(input, rest, "REG_ESUBREG", message));
        }
        let folding = if self.flags.ignore_case { self.locale.folding() } else { Folding::Exact };
        let groups = [index].into_iter().collect();
        Ok(Node::backref(groups, folding, UnsetGroup::Fails, self.cx.span(input, rest)))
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
    let mut pattern = String::with_capacity(text.len());
    for c in text.chars() {
        if syntax.special_characters().contains(c) {
            pattern.push('\\');
        }
        pattern.push(c);
    }
    pattern
}
