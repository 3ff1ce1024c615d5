//! `?`, `*`, `+` and counts.

use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{peek, success};
use nom::sequence::delimited;
use polyrex_ir::{Features, Greed, Kind, Node, Span};
use polyrex_syntax::number::digit;
use polyrex_syntax::quantifier::{Bounds, counts, greed_suffix, may_start_quantifier, operator};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Checked, Parsed, Rejection, char, required};

use crate::lookbehind::Mark;
use crate::parser::Parser;

/// The largest count, which also stands for no limit.
pub(crate) const MAX_COUNT: u32 = i32::MAX as u32;

#[derive(Clone, Copy)]
pub(crate) struct Quantifier {
    pub min: u32,
    pub max: Option<u32>,
    pub greed: Greed,
}

/// What is repeated, as far as that decides whether a lookbehind may hold the repetition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operand {
    Character,
    /// A group that is neither atomic nor a lookaround.
    Group,
    Other,
}

impl Quantifier {
    fn apply(self, body: Node, span: Span) -> Node {
        // A possessive loop never goes back into an iteration, even to reach its minimum.
        let commits = self.greed == Greed::Possessive && self.min > 1;
        let body = if commits { Node::atomic(body, span) } else { body };
        Node::repeat(body, self.min, self.max.filter(|&max| max < MAX_COUNT), self.greed, span)
    }

    /// Whether an empty iteration fails to end the loop, in a way that shows. Where Java cannot go
    /// back into an iteration, it runs all that the minimum asks for and then tries for more. One
    /// that follows an empty iteration can differ from it only by reading a group that it set.
    fn outlasts_empty_iteration(self, body: &Node, operand: Operand) -> bool {
        let properties = body.properties();
        (self.greed == Greed::Possessive || operand == Operand::Other)
            && self.min > 0
            && properties.can_be_empty()
            && properties.has(Features::CAPTURE)
            && properties.has(Features::BACKREF)
    }
}

impl<'a> Parser<'a> {
    /// Adds to `items` the atom between `start` and `input`, under the quantifier that follows it.
    #[inline]
    pub fn quantified(
        &mut self,
        start: &str,
        input: &'a str,
        (atom, operand, mark): (Node, Operand, Mark),
        items: &mut Vec<Node>,
    ) -> Parsed<'a, ()> {
        if !may_start_quantifier(self.skip(input)) {
            items.push(atom);
            return Ok((input, ()));
        }
        let (rest, quantifier) = self.quantifier(input)?;
        self.ruler.repeat(mark, operand, quantifier);
        items.push(self.repetition(atom, operand, quantifier, self.cx.span(start, rest))?);
        Ok((rest, ()))
    }

    /// `body` under `quantifier`.
    #[inline]
    fn repetition(
        &self,
        body: Node,
        operand: Operand,
        quantifier: Quantifier,
        span: Span,
    ) -> Checked<Node> {
        if !quantifier.outlasts_empty_iteration(&body, operand) {
            return Ok(quantifier.apply(body, span));
        }
        let Quantifier { min, max, greed } = quantifier;
        let size_of_node = |node: &Node| match node.kind() {
            Kind::Set(set) => size_of::<Node>() + size_of_val(set.ranges()),
            _ => 2 * size_of::<Node>(),
        };
        let size: usize = body.descendants().map(size_of_node).sum();
        self.cx.charge(size.saturating_mul(min as usize), span)?;
        let mut items = vec![Node::atomic(body.clone(), span); min as usize];
        if max != Some(min) {
            let max = max.filter(|&max| max < MAX_COUNT).map(|max| max - min);
            items.push(Node::repeat(body, 0, max, greed, span));
        }
        Ok(Node::concat(items, span))
    }

    /// `?`, `*`, `+` or a count, and then perhaps `?` or `+`.
    pub fn quantifier(&self, input: &'a str) -> Parsed<'a, Quantifier> {
        let bounds = self.token(alt((operator, |input| self.braces(input))));
        let greed = alt((self.token(greed_suffix), success(Greed::Greedy)));
        (bounds, greed).map(|((min, max), greed)| Quantifier { min, max, greed }).parse(input)
    }

    /// `{n}`, `{n,}` or `{n,m}`. A brace that opens none of them is an error, never a literal.
    fn braces(&self, input: &'a str) -> Parsed<'a, Bounds> {
        // Even under `x`, the first digit must touch the brace.
        let open = (char('{'), required(peek(digit(10)), |at| self.not_a_count(input, at)));
        let inside = counts(self.digits(10, 1, usize::MAX), self.symbol(','));
        let close = required(self.symbol('}'), |at| {
            self.cx.syntax_error(input, past_next(at), "unclosed count")
        });
        let (rest, (min, max)) = delimited(open, inside, close).parse(input)?;
        let problem = match max.unwrap_or(min) {
            max if max.max(min) > MAX_COUNT => "a count is at most 2147483647",
            max if max < min => "the maximum count is below the minimum",
            _ => return Ok((rest, (min, max))),
        };
        Err(self.cx.syntax_error(input, rest, problem))
    }

    #[cold]
    fn not_a_count(&self, start: &str, inside: &str) -> Rejection {
        let hint = if inside.starts_with(',') {
            "Java needs the minimum: write {0,n}"
        } else {
            r"write \{ for the character itself"
        };
        self.cx.hinted_error(start, inside, "{ must be followed by a count", hint)
    }
}
