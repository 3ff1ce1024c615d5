//! What a quantifier can follow, other than a group.

use nom::Parser as _;
use nom::character::complete::anychar;
use nom::combinator::opt;
use polyrex_ir::{CharSet, Node, Span};
use polyrex_syntax::{Parsed, fail};

use crate::flags::Tool;
use crate::parser::Parser;
use crate::syntax::Syntax;

/// Where in the pattern a term stands, which in a BRE decides what `^` and `$` mean.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub in_group: bool,
    pub starts_branch: bool,
}

impl<'a> Parser<'a> {
    /// Anything but a group, which is added to `items` with its quantifiers.
    #[inline(never)]
    pub fn term(&self, input: &'a str, place: Place, items: &mut Vec<Node>) -> Parsed<'a, ()> {
        let anchor = match input.as_bytes().first() {
            Some(b'^' | b'$' | b'\\') => opt(|input| self.anchor(input, place)).parse(input)?,
            _ => (input, None),
        };
        let (rest, node) = if let (rest, Some(anchor)) = anchor {
            self.after_anchor(rest, anchor, place)?
        } else if let Ok((rest, symbol)) = self.quantifier_symbol(input) {
            self.stray_quantifier(input, rest, symbol, place)?
        } else {
            let (rest, atom) = self.atom(input)?;
            self.quantified(rest, atom)?
        };
        items.push(node);
        Ok((rest, ()))
    }

    /// One character's worth of pattern, or a back-reference.
    fn atom(&self, input: &'a str) -> Parsed<'a, Node> {
        let (rest, c) = anychar(input)?;
        let span = self.cx.span(input, rest);
        match c {
            '.' => Ok((rest, Node::set(self.any_character(self.syntax == Syntax::Emacs), span))),
            ')' if self.syntax.is_extended() && self.flags.is(Tool::Sed) => {
                Err(fail(self.unopened_group(input, rest)))
            }
            '[' => self.class(input),
            '\\' => self.escape(input),
            _ => Ok((rest, self.literal(c, span))),
        }
    }

    /// An ordinary character.
    pub fn literal(&self, c: char, span: Span) -> Node {
        Node::set(self.spellings(c), span)
    }

    /// The characters that `c` matches.
    pub fn spellings(&self, c: char) -> CharSet {
        if self.flags.ignore_case { self.locale.equal_ignoring_case(c) } else { CharSet::single(c) }
    }

    /// What `.` and `[^...]` choose from.
    pub fn any_character(&self, without_newline: bool) -> CharSet {
        let all = self.locale.all();
        if without_newline || self.flags.newline || self.syntax == Syntax::Sre {
            all.difference(&CharSet::single('\n'))
        } else {
            all
        }
    }
}
