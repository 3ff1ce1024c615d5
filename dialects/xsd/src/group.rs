//! Parenthesised expressions.

use nom::Parser as _;
use polyrex_ir::Node;
use polyrex_syntax::Parsed;

use crate::parser::Parser;

impl Parser<'_> {
    pub(crate) fn groups_opened(&self) -> u32 {
        u32::try_from(self.closed.borrow().len()).unwrap_or(u32::MAX)
    }

    /// `'(' regExp ')'`, and in XPath `'(?:' regExp ')'`
    pub(crate) fn group<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let (rest, index) = self.opening(input)?;
        let (rest, body) = self.context.nested(rest, |rest| self.reg_exp(rest))?;
        self.closing(index, body, input, rest)
    }

    /// Gives the group's number, if it captures.
    #[inline(never)]
    fn opening<'i>(&self, input: &'i str) -> Parsed<'i, Option<u32>> {
        let (rest, _) = self.symbol('(').parse(input)?;
        let Ok((rest, _)) = self.symbol('?').parse(rest) else {
            self.closed.borrow_mut().push(false);
            return Ok((rest, Some(self.groups_opened())));
        };
        let hint = match self.symbol(':').parse(rest) {
            Ok((rest, _)) if self.is_xpath() => return Ok((rest, None)),
            Ok(_) => "XML Schema has plain parentheses only; the xpath flavor has `(?:`",
            Err(_) => "this flavor has no lookaround, inline flags, named or atomic groups",
        };
        Err(self.hinted_error((input, rest), "unknown kind of group", hint))
    }

    #[inline(never)]
    fn closing<'i>(
        &self,
        index: Option<u32>,
        body: Node,
        start: &str,
        input: &'i str,
    ) -> Parsed<'i, Node> {
        let (rest, _) = (self.symbol(')').parse(input))
            .map_err(|_| self.context.syntax_error(start, &start[1..], "unclosed group"))?;
        let Some(index) = index else { return Ok((rest, body)) };
        self.closed.borrow_mut()[index as usize - 1] = true;
        Ok((rest, Node::capture(index, body, self.context.span(start, rest))))
    }
}
