use std::cell::Cell;

use polyrex_ir::{CharSet, Error, Limit, Limits, Node, Span};

use crate::text::past_next;
use crate::{Checked, Failure, Parsed, Rejection, fail};

/// The text being parsed and the resources left for it.
///
/// Rules take the rest of the source as their input, so the length of an input says where it is.
#[derive(Debug)]
pub struct Context<'a> {
    source: &'a str,
    origins: &'a [Span],
    limits: Limits,
    depth: Cell<usize>,
    spent: Cell<usize>,
}

impl<'a> Context<'a> {
    /// Starts on `source`.
    pub fn new(source: &'a str, limits: Limits) -> Context<'a> {
        Context::rewritten(source, &[], limits)
    }

    /// Starts on a `source` that a pass before parsing made from the user's text. `origins` says
    /// where each of its bytes, and then its end, came from; it is empty if nothing changed.
    pub fn rewritten(source: &'a str, origins: &'a [Span], limits: Limits) -> Context<'a> {
        Context { source, origins, limits, depth: Cell::new(0), spent: Cell::new(0) }
    }

    /// The whole text.
    pub fn source(&self) -> &'a str {
        self.source
    }

    /// The span of what was consumed between two inputs.
    pub fn span(&self, before: &str, after: &str) -> Span {
        let offset = |input: &str| self.source.len().saturating_sub(input.len());
        let (start, end) = (offset(before), offset(after));
        match self.origins.get(start) {
            None => Span::new(start, end),
            Some(first) if start < end => first.cover(self.origins[end - 1]),
            Some(next) => Span::new(next.range().start, next.range().start),
        }
    }

    /// The span of the next character of `input`, which is empty at the end.
    pub fn span_of_next(&self, input: &str) -> Span {
        self.span(input, past_next(input))
    }

    /// A fatal syntax error over what lies between two inputs.
    #[cold]
    pub fn syntax_error(&self, before: &str, after: &str, message: impl Into<String>) -> Rejection {
        fail(Error::syntax(self.span(before, after), message))
    }

    /// As [`Context::syntax_error`], with what the user probably meant.
    #[cold]
    pub fn hinted_error(
        &self,
        before: &str,
        after: &str,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Rejection {
        fail(Error::syntax(self.span(before, after), message).with_hint(hint))
    }

    /// Runs a rule one level deeper. Every recursion of a grammar goes through here.
    #[inline]
    pub fn nested<'i, T>(
        &self,
        input: &'i str,
        rule: impl FnOnce(&'i str) -> Parsed<'i, T>,
    ) -> Parsed<'i, T> {
        let depth = self.depth.get();
        self.check_nesting(depth, input)?;
        self.depth.set(depth + 1);
        let parsed = rule(input);
        self.depth.set(depth);
        parsed
    }

    /// Refuses to open a level at `input` if the `depth` that is open already is the limit.
    #[inline]
    pub fn check_nesting(&self, depth: usize, input: &str) -> Checked<()> {
        if depth >= self.limits.nesting {
            return Err(self.too_deep(self.span_of_next(input)));
        }
        Ok(())
    }

    /// The error for the group at `start`, which has no `)`.
    #[cold]
    pub fn unclosed_group(&self, start: &str) -> Rejection {
        self.hinted_error(start, past_next(start), "unclosed group", r"write \( for a parenthesis")
    }

    /// The error for the class at `start`, which has no `]`.
    #[cold]
    pub fn unclosed_class(&self, start: &str) -> Rejection {
        self.hinted_error(start, past_next(start), "unclosed class", r"write \[ for a bracket")
    }

    /// Refuses a tree that grew too deep without recursion, as stacked quantifiers make it.
    pub fn check_depth(&self, node: &Node) -> Checked<()> {
        if node.properties().depth() > self.limits.tree_depth() {
            return Err(self.too_deep(node.span()));
        }
        Ok(())
    }

    /// Counts `bytes` toward the size limit. Whatever costs more memory or time than its text is
    /// long is charged: large sets, macro expansions, the alternatives of case folding.
    pub fn charge(&self, bytes: usize, span: Span) -> Checked<()> {
        self.spent.set(self.spent.get().saturating_add(bytes));
        if self.spent.get() > self.limits.size {
            return Err(fail(Error::limit(Limit::Size, self.limits.size).at(span)));
        }
        Ok(())
    }

    /// Charges for the ranges of `set`, whether they are kept or only computed with.
    pub fn charge_set(&self, set: &CharSet, span: Span) -> Checked<()> {
        self.charge(size_of_val(set.ranges()), span)
    }

    /// The value of a rule that must consume the whole source.
    pub fn finish<T>(&self, parsed: Parsed<'_, T>) -> Result<T, Error> {
        let remaining = match parsed {
            Ok(("", value)) => return Ok(value),
            Ok((rest, _)) => rest.len(),
            Err(nom::Err::Incomplete(_)) => 0,
            Err(nom::Err::Error(failure) | nom::Err::Failure(failure)) => match failure {
                Failure::Mismatch { remaining } => remaining,
                Failure::Fatal(error) => return Err(error),
            },
        };
        let rest = self.source.get(self.source.len().saturating_sub(remaining)..).unwrap_or("");
        let message = match rest.chars().next() {
            Some(c) => format!("unexpected {c:?}"),
            None => "unexpected end".to_owned(),
        };
        Err(Error::syntax(self.span_of_next(rest), message))
    }

    #[cold]
    fn too_deep(&self, span: Span) -> Rejection {
        fail(Error::limit(Limit::Nesting, self.limits.nesting).at(span))
    }
}
