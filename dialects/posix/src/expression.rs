//! Branches, groups and atoms: the recursive part of the grammar.

use nom::character::complete::anychar;
use polyrex_ir::Node;
use polyrex_syntax::{Failure, Parsed, fail};

use crate::parser::PatternParser;

/// Where in the pattern a piece stands, which in a BRE decides what `^` and `$` mean.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub in_group: bool,
    pub starts_branch: bool,
}

impl PatternParser<'_> {
    /// `branch | branch | ...`
    pub fn alternation<'i>(&self, input: &'i str, in_group: bool) -> Parsed<'i, Node> {
        let outer = self.referable.get();
        let mut referable_after = outer;
        let mut branches = Vec::new();
        let mut rest = input;
        loop {
            rest = self.branch(rest, in_group, &mut branches)?.0;
            // A back-reference cannot name a group of a sibling branch.
            referable_after |= self.referable.replace(outer);
            match self.bar(rest) {
                Some(after) => rest = after,
                None => break,
            }
        }
        self.referable.set(referable_after);
        Ok((rest, Node::alternation(branches, self.cx.span(input, rest))))
    }

    /// Pieces in a row, perhaps none. The rules on the recursive path add to a list, rather than
    /// return a node, to keep their frames small.
    fn branch<'i>(&self, input: &'i str, in_group: bool, out: &mut Vec<Node>) -> Parsed<'i, ()> {
        let mut pieces = Vec::new();
        let mut rest = input;
        while !self.ends_branch(rest, in_group) {
            let place = Place { in_group, starts_branch: rest.len() == input.len() };
            (rest, ()) = match self.syntax.operator('(', rest) {
                Ok((body, _)) => self.group(rest, body, &mut pieces)?,
                Err(_) => self.simple_piece(rest, place, &mut pieces)?,
            };
        }
        out.push(Node::concat(pieces, self.cx.span(input, rest)));
        Ok((rest, ()))
    }

    /// Outside any group, `)` is an ordinary character of an ERE.
    pub fn ends_branch(&self, input: &str, in_group: bool) -> bool {
        input.is_empty() || self.bar(input).is_some() || (in_group && self.syntax.sees(')', input))
    }

    /// What follows `|`. A POSIX BRE has no alternation.
    fn bar<'i>(&self, input: &'i str) -> Option<&'i str> {
        let (rest, _) = self.syntax.operator('|', input).ok()?;
        (self.syntax.extended || self.syntax.gnu).then_some(rest)
    }

    /// `( alternation )` and its repetitions. `body` is what follows the parenthesis.
    fn group<'i>(&self, input: &'i str, body: &'i str, out: &mut Vec<Node>) -> Parsed<'i, ()> {
        let index = self.groups.borrow_mut().open();
        let (rest, node) = self.cx.nested(input, |_| self.alternation(body, true))?;
        self.close_group(input, rest, index, node, out)
    }

    #[inline(never)]
    fn close_group<'i>(
        &self,
        start: &'i str,
        input: &'i str,
        index: u32,
        body: Node,
        out: &mut Vec<Node>,
    ) -> Parsed<'i, ()> {
        let (rest, _) = self.syntax.operator(')', input).map_err(|_| self.unclosed_group(start))?;
        if index <= 9 {
            self.referable.set(self.referable.get() | 1 << index);
        }
        let group = Node::capture(index, body, self.cx.span(start, rest));
        let (rest, piece) = self.repetitions(rest, group)?;
        out.push(piece);
        Ok((rest, ()))
    }

    #[cold]
    fn unclosed_group(&self, start: &str) -> nom::Err<Failure> {
        let open = self.syntax.spell('(');
        let message = format!("`{open}` has no matching `{}`", self.syntax.spell(')'));
        fail(self.error(start, &start[open.len()..], "REG_EPAREN", message))
    }

    /// Anything but a group, with its repetitions.
    #[inline(never)]
    fn simple_piece<'i>(&self, input: &'i str, at: Place, out: &mut Vec<Node>) -> Parsed<'i, ()> {
        let (rest, piece) = if let Some((rest, anchor)) = self.anchor(input, at)? {
            self.after_anchor(rest, anchor, at)?
        } else if let Some((rest, symbol)) = self.repetition_symbol(input) {
            self.stray_repetition(input, rest, symbol, at)?
        } else {
            let (rest, atom) = self.atom(input)?;
            self.repetitions(rest, atom)?
        };
        out.push(piece);
        Ok((rest, ()))
    }

    /// One character's worth of pattern, or a back-reference.
    fn atom<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let (rest, c) = anychar(input)?;
        let span = self.cx.span(input, rest);
        match c {
            '.' => Ok((rest, Node::set(self.any_character(), span))),
            '[' => self.bracket_expression(input),
            '\\' => self.escape(input),
            _ => Ok((rest, self.literal(c, span))),
        }
    }
}
