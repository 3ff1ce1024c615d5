//! `?`, `*`, `+` and counts.

use polyrex_ir::{Error, Features, Greed, Kind, Node, Span};
use polyrex_syntax::{Failure, Parsed, fail};

use crate::parser::Parser;
use crate::token::past_next;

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
    /// `body` under `quantifier`.
    pub fn repetition(
        &self,
        body: Node,
        operand: Operand,
        quantifier: Quantifier,
        span: Span,
    ) -> Result<Node, nom::Err<Failure>> {
        if !quantifier.outlasts_empty_iteration(&body, operand) {
            return Ok(quantifier.apply(body, span));
        }
        let Quantifier { min, max, greed } = quantifier;
        let size_of_node = |node: &Node| match node.kind() {
            Kind::Set(set) => size_of::<Node>() + size_of_val(set.ranges()),
            _ => 2 * size_of::<Node>(),
        };
        let size: usize = body.descendants().map(size_of_node).sum();
        self.context.charge(size.saturating_mul(min as usize), span)?;
        let mut items = vec![Node::atomic(body.clone(), span); min as usize];
        if max != Some(min) {
            let max = max.filter(|&max| max < MAX_COUNT).map(|max| max - min);
            items.push(Node::repeat(body, 0, max, greed, span));
        }
        Ok(Node::concat(items, span))
    }

    /// The quantifier that comes next, if one does.
    #[inline]
    pub fn quantifier(&self, input: &'a str) -> Parsed<'a, Option<Quantifier>> {
        let start = self.flags.skip(input);
        let (rest, (min, max)) = match start.as_bytes().first() {
            Some(b'?') => (&start[1..], (0, Some(1))),
            Some(b'*') => (&start[1..], (0, None)),
            Some(b'+') => (&start[1..], (1, None)),
            Some(b'{') => self.count(start)?,
            _ => return Ok((input, None)),
        };
        let (rest, greed) = match self.flags.any(rest) {
            Ok((rest, '?')) => (rest, Greed::Lazy),
            Ok((rest, '+')) => (rest, Greed::Possessive),
            _ => (rest, Greed::Greedy),
        };
        Ok((rest, Some(Quantifier { min, max, greed })))
    }

    /// `{n}`, `{n,}` or `{n,m}`. A brace that opens none of them is an error, never a literal.
    fn count(&self, input: &'a str) -> Parsed<'a, (u32, Option<u32>)> {
        let number = self.flags.digits(10, 1, usize::MAX);
        // Even under `x`, the first digit must touch the brace.
        if !input[1..].starts_with(|c: char| c.is_ascii_digit()) {
            return Err(self.not_a_count(input));
        }
        let (rest, min) = number(&input[1..])?;
        let (rest, max) = match self.flags.after(',', rest) {
            Some(rest) => number(rest).map_or((rest, None), |(rest, max)| (rest, Some(max))),
            None => (rest, Some(min)),
        };
        let Some(rest) = self.flags.after('}', rest) else {
            return Err(self.context.syntax_error(input, past_next(rest), "unclosed count"));
        };
        let problem = match max.unwrap_or(min) {
            max if max.max(min) > MAX_COUNT => "a count is at most 2147483647",
            max if max < min => "the maximum count is below the minimum",
            _ => return Ok((rest, (min, max))),
        };
        Err(self.context.syntax_error(input, rest, problem))
    }

    #[cold]
    fn not_a_count(&self, input: &str) -> nom::Err<Failure> {
        let hint = if input.starts_with("{,") {
            "Java needs the minimum: write {0,n}"
        } else {
            r"write \{ for the character itself"
        };
        let span = self.context.span_of_next(input);
        fail(Error::syntax(span, "{ must be followed by a count").with_hint(hint))
    }
}
