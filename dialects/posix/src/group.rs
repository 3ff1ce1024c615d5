//! Groups, all of which capture.

use nom::Parser as _;
use polyrex_ir::{Error, Node};
use polyrex_syntax::{Parsed, Rejection, fail, required};

use crate::parser::Parser;
use crate::syntax::Syntax;

impl<'a> Parser<'a> {
    /// `(...)`, or in a BRE `\(...\)`. It is added to `items` with its quantifiers.
    pub fn group(&mut self, input: &'a str, items: &mut Vec<Node>) -> Parsed<'a, ()> {
        let (inside, index) = self.open_group(input)?;
        let (rest, body) = self.cx.nested(input, |_| self.alternation(inside, true))?;
        self.close_group(input, rest, index, body, items)
    }

    #[inline(never)]
    fn open_group(&mut self, input: &'a str) -> Parsed<'a, u32> {
        let (rest, _) = self.syntax.operator('(').parse(input)?;
        Ok((rest, self.groups.open()))
    }

    #[inline(never)]
    fn close_group(
        &mut self,
        start: &'a str,
        input: &'a str,
        index: u32,
        body: Node,
        items: &mut Vec<Node>,
    ) -> Parsed<'a, ()> {
        let (rest, _) =
            required(self.syntax.operator(')'), |_| self.unclosed_group(start)).parse(input)?;
        self.referable.insert(index);
        // Its rules repeat only single characters, so what follows a group is undefined.
        if self.syntax == Syntax::Sre
            && let Ok((after, _)) = self.quantifier_symbol(rest)
        {
            let error = self.error(rest, after, "REG_BADRPT", "sre cannot repeat a group");
            return Err(fail(error.with_hint("bre can")));
        }
        let (rest, node) =
            self.quantified(rest, Node::capture(index, body, self.cx.span(start, rest)))?;
        items.push(node);
        Ok((rest, ()))
    }

    #[cold]
    pub fn unopened_group(&self, input: &str, rest: &str) -> Error {
        let [open, close] = ['(', ')'].map(|symbol| self.syntax.spell(symbol));
        self.error(input, rest, "REG_EPAREN", format!("`{close}` has no matching `{open}`"))
    }

    #[cold]
    fn unclosed_group(&self, start: &str) -> Rejection {
        let open = self.syntax.spell('(');
        let message = format!("`{open}` has no matching `{}`", self.syntax.spell(')'));
        fail(self.error(start, &start[open.len()..], "REG_EPAREN", message))
    }
}
