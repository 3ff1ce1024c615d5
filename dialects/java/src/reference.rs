//! Backreferences, and the names that they give groups.

use nom::Parser as _;
use nom::character::complete::satisfy;
use nom::combinator::peek;
use nom::multi::fold_many0;
use nom::sequence::{delimited, preceded};
use polyrex_ir::{GroupList, Node, Span, UnsetGroup};
use polyrex_syntax::number::{digit, group_number};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, char, required};

use crate::atom::Atom;
use crate::case;
use crate::parser::Parser;

impl<'a> Parser<'a> {
    /// `\1`. Further digits count while that many groups have been opened.
    pub fn numbered_backreference(&self, input: &'a str) -> Parsed<'a, Atom> {
        let number = group_number(self.token(digit(10)), |index| index <= self.groups.count());
        preceded(char('\\'), number).map(Atom::Backreference).parse(input)
    }

    /// The `<name>` of the `\k` at `start`.
    pub fn named_backreference(&self, start: &str, input: &'a str) -> Parsed<'a, Atom> {
        let open =
            required(self.symbol('<'), |at| self.cx.syntax_error(start, at, r"\k needs a <name>"));
        let (rest, name) = preceded(open, |input| self.group_name(input)).parse(input)?;
        let Some(&group) = self.groups.named(&name).first() else {
            let message = format!("no group named {name} comes before this");
            return Err(self.cx.syntax_error(start, rest, message));
        };
        Ok((rest, Atom::Backreference(group)))
    }

    /// A name and the `>` after it.
    pub fn group_name(&self, input: &'a str) -> Parsed<'a, String> {
        let first = required(peek(self.token(satisfy(|c| c.is_ascii_alphabetic()))), |at| {
            self.cx.syntax_error(at, past_next(at), "a group name must start with an ASCII letter")
        });
        let letter_or_digit = self.token(satisfy(|c| c.is_ascii_alphanumeric()));
        let name = fold_many0(letter_or_digit, String::new, |mut name, c| {
            name.push(c);
            name
        });
        let close = required(char('>'), |at| {
            let hint = "a name has only ASCII letters and digits, and no _";
            self.cx.hinted_error(at, past_next(at), "expected > after the group name", hint)
        });
        delimited(first, name, self.token(close)).parse(input)
    }

    /// `\5` is valid without a fifth group, and then never matches.
    pub fn backreference_node(&self, index: u32, span: Span) -> Node {
        let groups = GroupList::from_iter(self.references.has_group(index).then_some(index));
        Node::backref(groups, case::folding(self.flags), UnsetGroup::Fails, span)
    }
}
