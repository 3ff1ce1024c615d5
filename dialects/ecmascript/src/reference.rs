//! Group names and backreferences.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::anychar;
use nom::combinator::{map_opt, not, verify};
use nom::multi::many0;
use nom::sequence::{delimited, preceded};
use polyrex_ir::{GroupList, Groups, Node, UnsetGroup};
use polyrex_syntax::number::{decimal, narrow};
use polyrex_syntax::sets::unicode;
use polyrex_syntax::text::past_next;
use polyrex_syntax::utf16::surrogate_pair;
use polyrex_syntax::{Parsed, cached, char, required};

use crate::escape::code_point;
use crate::parser::Parser;

fn starts_name(c: &char) -> bool {
    "$_".contains(*c) || cached!(unicode(&["ID_Start"])).contains(*c)
}

fn continues_name(c: &char) -> bool {
    *c == '$' || cached!(unicode(&["ID_Continue", "Join_Control"])).contains(*c)
}

impl<'a> Parser<'a> {
    /// `<name>`. Even a legacy name is made of whole characters.
    pub fn group_name(&self, input: &'a str) -> Parsed<'a, String> {
        let code = |input| anychar.map(|c| self.flags.code(c)).parse(input);
        let character = || {
            let written =
                alt((preceded(tag(r"\u"), code_point), surrogate_pair(code, tag("")), code));
            map_opt(written, char::from_u32)
        };
        let error = |at| {
            let hint = "a name is a JavaScript identifier between < and >";
            self.cx.hinted_error(at, past_next(at), "bad character in a group name", hint)
        };
        let name = (
            required(verify(character(), starts_name), error),
            many0(verify(character(), continues_name)),
        );
        delimited(required(char('<'), error), name, required(char('>'), error))
            .map(|(first, others)| [first].into_iter().chain(others).collect())
            .parse(input)
    }

    /// Whether a group anywhere in the pattern has a name. The first reading assumes not.
    pub fn has_names(&self) -> bool {
        self.references.all().is_some_and(Groups::has_names)
    }

    /// `\1` or `\k<name>`, unless the escape at `start` is something else.
    pub fn backreference(&self, start: &'a str) -> Parsed<'a, Option<Node>> {
        let number = preceded((char('\\'), not(char('0'))), decimal).map(narrow).parse(start);
        let (rest, groups) = match (number, start.strip_prefix(r"\k")) {
            (Ok((rest, number)), _) if self.references.has_group(number) => {
                (rest, GroupList::from_elem(number, 1))
            }
            (Ok((rest, _)), _) if !self.flags.is_legacy() => {
                return Err(self.cx.syntax_error(start, rest, "reference to a missing group"));
            }
            (_, Some(input)) if !self.flags.is_legacy() || self.has_names() => {
                let (rest, name) = self.group_name(input)?;
                let groups = self.references.named(&name);
                if groups.is_some_and(<[u32]>::is_empty) {
                    return Err(self.cx.syntax_error(
                        start,
                        rest,
                        format!("no group is named {name}"),
                    ));
                }
                (rest, GroupList::from_slice(groups.unwrap_or_default()))
            }
            _ => return Ok((start, None)),
        };
        let span = self.cx.span(start, rest);
        self.cx.charge(size_of_val(&groups[..]), span)?;
        let folding = self.flags.case().folding();
        Ok((rest, Some(Node::backref(groups, folding, UnsetGroup::MatchesEmpty, span))))
    }
}
