//! Bracket expressions. A backslash in one is an ordinary character, except to awk.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_until};
use nom::character::complete::anychar;
use nom::combinator::{value, verify};
use nom::sequence::{preceded, terminated};
use polyrex_ir::{CharSet, Error, Node};
use polyrex_syntax::class::{opening, range_hyphen};
use polyrex_syntax::text::{between, past_next};
use polyrex_syntax::{Parsed, char, fail, required};
use polyrex_unicode::widening_cost;

use crate::flags::Tool;
use crate::locale::Class;
use crate::parser::Parser;
use crate::syntax::Syntax;

enum Element {
    /// `a` or `[.a.]`: the only kind that can be an end of a range.
    Character(char),
    /// `[=a=]`. In the C locales every character is alone in its equivalence class.
    Equivalent(char),
    /// `[:alpha:]`.
    Class(Class),
}

impl<'a> Parser<'a> {
    /// `[...]` or `[^...]`. A `]` that comes first is a member.
    pub fn class(&self, input: &'a str) -> Parsed<'a, Node> {
        let (list, negated) = opening(input)?;
        let mut members = Vec::new();
        let mut rest = list;
        while members.is_empty() || !rest.starts_with(']') {
            if rest.is_empty() {
                let message = "`[` has no matching `]`";
                return Err(fail(self.error(input, past_next(input), "REG_EBRACK", message)));
            }
            let (after, member) = self.class_item(rest, members.is_empty())?;
            self.cx.charge_set(&member, self.cx.span(rest, after))?;
            members.push(member);
            rest = after;
        }
        let (list, rest) = (between(list, rest), &rest[1..]);
        if matches!(self.flags.tool, Some(Tool::Grep | Tool::Sed)) && looks_like_class(list) {
            let message = "a character class is outside a bracket expression";
            let error = self.error(input, rest, "REG_ECTYPE", message);
            return Err(fail(error.with_hint(format!("write `[[{list}]]`"))));
        }
        let mut set = match <[CharSet; 1]>::try_from(members) {
            Ok([only]) => only,
            Err(members) => members.into_iter().collect(),
        };
        if negated {
            set = self.any_character(false).difference(&set);
        }
        Ok((rest, Node::set(set, self.cx.span(input, rest))))
    }

    /// An element or a range, with its other cases under REG_ICASE.
    fn class_item(&self, input: &'a str, is_first: bool) -> Parsed<'a, CharSet> {
        if !is_first && let Ok((rest, _)) = range_hyphen(input) {
            let error = self.error(input, rest, "REG_ERANGE", "`-` follows a range or a class");
            return Err(fail(error.with_hint("put a plain `-` first or last")));
        }
        let (rest, element) = self.class_atom(input)?;
        let set = match (element, range_hyphen(rest)) {
            (Element::Character(first), Ok((end, _))) => return self.range_end(input, end, first),
            (Element::Character(c) | Element::Equivalent(c), _) => self.spellings(c),
            (Element::Class(class), _) if self.flags.ignore_case => {
                self.locale.class_ignoring_case(class)
            }
            (Element::Class(class), _) => self.locale.class(class),
        };
        Ok((rest, set))
    }

    /// The end of the range that starts at `start` with `first`. Ranges go by code point.
    fn range_end(&self, start: &'a str, input: &'a str, first: char) -> Parsed<'a, CharSet> {
        let (rest, last) = self.class_atom(input)?;
        let bad = |message| Err(fail(self.error(start, rest, "REG_ERANGE", message)));
        let range = match last {
            Element::Character(last) if first <= last => CharSet::range(first, last),
            Element::Character(_) if self.syntax == Syntax::Emacs || self.flags.is(Tool::Expr) => {
                CharSet::empty()
            }
            Element::Character(_) => return bad("the range ends before it starts"),
            _ => return bad("a class cannot end a range"),
        };
        if !self.flags.ignore_case {
            return Ok((rest, range));
        }
        self.cx.charge(widening_cost(&range), self.cx.span(start, rest))?;
        Ok((rest, self.locale.with_a_case_in(&range)))
    }

    /// A character, `[.x.]`, `[=x=]` or `[:name:]`.
    fn class_atom(&self, input: &'a str) -> Parsed<'a, Element> {
        let escaped = preceded(verify(char('\\'), |_| self.flags.is(Tool::Awk)), anychar);
        let character = alt((escaped, anychar)).map(Element::Character);
        alt((|input| self.named_element(input), character)).parse(input)
    }

    fn named_element(&self, input: &'a str) -> Parsed<'a, Element> {
        let kinds = alt((
            value(('.', ".]"), char('.')),
            value(('=', "=]"), char('=')),
            value((':', ":]"), char(':')),
        ));
        let kinds = verify(kinds, |&(kind, _)| match self.syntax {
            Syntax::Sre => false,
            Syntax::Emacs => kind != ':',
            _ => true,
        });
        let (inside, (kind, close)) = preceded(char('['), kinds).parse(input)?;
        let (rest, name) = required(terminated(take_until(close), tag(close)), |at| {
            let message = format!("`[{kind}` has no matching `{close}`");
            fail(self.error(input, at, "REG_EBRACK", message))
        })
        .parse(inside)?;
        let element = match kind {
            '.' => name.parse().ok().map(Element::Character),
            '=' => name.parse().ok().map(Element::Equivalent),
            _ => Class::named(name).map(Element::Class),
        };
        Ok((rest, element.ok_or_else(|| fail(self.unknown_name(input, rest, kind, name)))?))
    }

    #[cold]
    fn unknown_name(&self, input: &str, rest: &str, kind: char, name: &str) -> Error {
        if kind != ':' {
            let message = "a collating element is one character";
            return self.error(input, rest, "REG_ECOLLATE", message);
        }
        let hint = match name {
            "<" | ">" => format!("{} spells this word edge `\\{name}`", self.gnu_name()),
            "word" => "write `[[:alnum:]_]`".to_owned(),
            _ => format!("the classes are {}", Class::ALL.map(|(name, _)| name).join(", ")),
        };
        self.error(input, rest, "REG_ECTYPE", "unknown character class").with_hint(hint)
    }
}

/// Whether grep and sed take the list for a slip such as `[:alpha:]`: plain characters between colons.
fn looks_like_class(list: &str) -> bool {
    list.starts_with(':')
        && list.ends_with(':')
        && list.contains(|c| c != ':')
        && !["-", "[.", "[=", "[:"].iter().any(|operator| list.contains(operator))
}
