//! Bracket expressions. A backslash in one is an ordinary character.

use nom::Parser;
use nom::character::complete::{anychar, char, one_of};
use nom::combinator::opt;
use nom::sequence::preceded;
use polyrex_ir::{CharSet, Error, Node};
use polyrex_syntax::{Parsed, fail};
use polyrex_unicode::widening_cost;

use crate::locale::Class;
use crate::parser::{PatternParser, between};

enum Element {
    /// `a` or `[.a.]`: the only kind that can be an end of a range.
    Character(char),
    /// `[=a=]`. In the C locales every character is alone in its equivalence class.
    Equivalent(char),
    /// `[:alpha:]`.
    Class(Class),
}

impl PatternParser<'_> {
    /// `[...]` or `[^...]`. A `]` that comes first is a member.
    pub fn bracket_expression<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let (list, caret) = preceded(char('['), opt(char('^'))).parse(input)?;
        let mut members = Vec::new();
        let mut rest = list;
        while members.is_empty() || !rest.starts_with(']') {
            if rest.is_empty() {
                let message = "`[` has no matching `]`";
                return Err(fail(self.error(input, &input[1..], "REG_EBRACK", message)));
            }
            let (after, member) = self.term(rest, members.is_empty())?;
            self.cx.charge_set(&member, self.cx.span(rest, after))?;
            members.push(member);
            rest = after;
        }
        let (list, rest) = (between(list, rest), &rest[1..]);
        if self.flags.grep && looks_like_class(list) {
            let message = "a character class is outside a bracket expression";
            let error = self.error(input, rest, "REG_ECTYPE", message);
            return Err(fail(error.with_hint(format!("write `[[{list}]]`"))));
        }
        let mut set = match <[CharSet; 1]>::try_from(members) {
            Ok([only]) => only,
            Err(members) => members.into_iter().collect(),
        };
        if caret.is_some() {
            set = self.any_character().difference(&set);
        }
        Ok((rest, Node::set(set, self.cx.span(input, rest))))
    }

    /// An element or a range, with its other cases under REG_ICASE.
    fn term<'i>(&self, input: &'i str, is_first: bool) -> Parsed<'i, CharSet> {
        if let Some(rest) = range_hyphen(input).filter(|_| !is_first) {
            let error = self.error(input, rest, "REG_ERANGE", "`-` follows a range or a class");
            return Err(fail(error.with_hint("put a plain `-` first or last")));
        }
        let (rest, element) = self.element(input)?;
        let set = match (element, range_hyphen(rest)) {
            (Element::Character(first), Some(end)) => return self.range(input, first, end),
            (Element::Character(c) | Element::Equivalent(c), _) => self.spellings(c),
            (Element::Class(class), _) if self.flags.ignore_case => {
                self.locale.class_ignoring_case(class)
            }
            (Element::Class(class), _) => self.locale.class(class),
        };
        Ok((rest, set))
    }

    /// The end of the range that starts at `start` with `first`. Ranges go by code point.
    fn range<'i>(&self, start: &'i str, first: char, input: &'i str) -> Parsed<'i, CharSet> {
        let (rest, last) = self.element(input)?;
        let bad = |message| Err(fail(self.error(start, rest, "REG_ERANGE", message)));
        let range = match last {
            Element::Character(last) if first <= last => CharSet::range(first, last),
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
    fn element<'i>(&self, input: &'i str) -> Parsed<'i, Element> {
        let (inside, kind) = opt(preceded(char('['), one_of(".=:"))).parse(input)?;
        let Some(kind) = kind else { return anychar.map(Element::Character).parse(input) };
        let closer = match kind {
            '.' => ".]",
            '=' => "=]",
            _ => ":]",
        };
        let Some((name, rest)) = inside.split_once(closer) else {
            let message = format!("`[{kind}` has no matching `{closer}`");
            return Err(fail(self.error(input, inside, "REG_EBRACK", message)));
        };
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

/// What follows a hyphen, unless the hyphen is last and so a member.
fn range_hyphen(input: &str) -> Option<&str> {
    input.strip_prefix('-').filter(|rest| !rest.is_empty() && !rest.starts_with(']'))
}

/// Whether grep takes the list for a slip such as `[:alpha:]`: plain characters between colons.
fn looks_like_class(list: &str) -> bool {
    list.starts_with(':')
        && list.ends_with(':')
        && list.contains(|c| c != ':')
        && !["-", "[.", "[=", "[:"].iter().any(|operator| list.contains(operator))
}
