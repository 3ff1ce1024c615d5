//! From the syntax tree to the IR.
//!
//! Where the crate simplifies a pattern in a way that shows in its answers, so does this.

use polyrex_ir::{Assertion, CharSet, Greed, Groups, Node, Span, WordEdge, Words};
use polyrex_syntax::sets::{ASCII_WORD, unicode_word};
use polyrex_syntax::{Checked, Context};
use regex_syntax::ast::{self, AssertionKind, Ast, GroupKind, RepetitionKind, RepetitionRange};

use crate::flags::Flags;
use crate::parser::span;

pub(crate) struct Lowering<'a> {
    pub cx: &'a Context<'a>,
    pub flags: Flags,
    pub groups: Groups,
    /// The groups that are open.
    pub depth: usize,
    /// Whether this is inside a `{0}`.
    pub is_discarded: bool,
}

impl Lowering<'_> {
    pub fn node(&mut self, ast: &Ast) -> Checked<Node> {
        match ast {
            Ast::Group(group) => self.group(group),
            Ast::Repetition(repetition) => self.repetition(repetition),
            Ast::Concat(concat) => Ok(Node::concat(self.each(&concat.asts)?, span(&concat.span))),
            Ast::Alternation(it) => Ok(Node::alternation(self.each(&it.asts)?, span(&it.span))),
            _ => self.leaf(ast),
        }
    }

    fn each(&mut self, asts: &[Ast]) -> Checked<Vec<Node>> {
        let mut nodes = Vec::with_capacity(asts.len());
        for ast in asts {
            nodes.push(self.node(ast)?);
        }
        Ok(nodes)
    }

    #[inline(never)]
    fn leaf(&mut self, ast: &Ast) -> Checked<Node> {
        let span = span(ast.span());
        Ok(match ast {
            Ast::Empty(_) => Node::empty(span),
            Ast::Flags(inline) => {
                self.flags.apply(&inline.flags);
                Node::empty(span)
            }
            Ast::Assertion(assertion) => self.assertion(&assertion.kind, span),
            _ => Node::set(self.set(ast)?, span),
        })
    }

    fn group(&mut self, group: &ast::Group) -> Checked<Node> {
        let outside = self.flags;
        self.open_group(group)?;
        let body = self.node(&group.ast)?;
        (self.flags, self.depth) = (outside, self.depth - 1);
        Ok(match group.capture_index() {
            Some(index) => Node::capture(index, body, span(&group.span)),
            None => body,
        })
    }

    #[inline(never)]
    fn open_group(&mut self, group: &ast::Group) -> Checked<()> {
        self.cx.check_nesting(self.depth, &self.cx.source()[group.span.start.offset..])?;
        self.depth += 1;
        match &group.kind {
            GroupKind::NonCapturing(inline) => self.flags.apply(inline),
            _ if self.is_discarded => {}
            GroupKind::CaptureIndex(index) => self.groups.extend_to(*index),
            GroupKind::CaptureName { name, .. } => {
                self.groups.extend_to(name.index);
                self.groups.add_name(&name.name, name.index);
            }
        }
        Ok(())
    }

    /// The crate throws away the body of a `{0}`, so groups that come last in one do not count.
    fn repetition(&mut self, repetition: &ast::Repetition) -> Checked<Node> {
        let (is_never, outside) = (counts(repetition).1 == Some(0), self.is_discarded);
        self.is_discarded |= is_never;
        let body = self.node(&repetition.ast)?;
        self.is_discarded = outside;
        Ok(if is_never {
            Node::empty(span(&repetition.span))
        } else {
            self.repeat(repetition, body)
        })
    }

    #[inline(never)]
    fn repeat(&self, repetition: &ast::Repetition, body: Node) -> Node {
        let (mut min, mut max) = counts(repetition);
        // What never consumes is repeated once at most.
        if body.properties().max_len() == Some(0) {
            (min, max) = (min.min(1), Some(1));
        }
        let greed =
            if repetition.greedy != self.flags.ungreedy { Greed::Greedy } else { Greed::Lazy };
        Node::repeat(body, min, max, greed, span(&repetition.span))
    }

    fn assertion(&self, kind: &AssertionKind, span: Span) -> Node {
        let chars = || -> CharSet { if self.flags.unicode { unicode_word() } else { ASCII_WORD } };
        let word = |edge| Assertion::Word(edge, Words::new(chars()));
        let assertion = match kind {
            AssertionKind::StartLine if self.flags.multi_line => {
                Assertion::line_start(self.flags.line_breaks())
            }
            AssertionKind::EndLine if self.flags.multi_line => {
                Assertion::line_end(self.flags.line_breaks())
            }
            AssertionKind::StartLine | AssertionKind::StartText => Assertion::TextStart,
            AssertionKind::EndLine | AssertionKind::EndText => Assertion::TextEnd,
            AssertionKind::WordBoundary => word(WordEdge::Either),
            AssertionKind::NotWordBoundary => word(WordEdge::Neither),
            AssertionKind::WordBoundaryStart | AssertionKind::WordBoundaryStartAngle => {
                word(WordEdge::Start)
            }
            AssertionKind::WordBoundaryEnd | AssertionKind::WordBoundaryEndAngle => {
                word(WordEdge::End)
            }
            AssertionKind::WordBoundaryStartHalf => {
                return Node::lookbehind(true, Node::set(chars(), span), span);
            }
            AssertionKind::WordBoundaryEndHalf => {
                return Node::lookahead(true, Node::set(chars(), span), span);
            }
        };
        Node::assertion(assertion, span)
    }
}

fn counts(repetition: &ast::Repetition) -> (u32, Option<u32>) {
    match repetition.op.kind {
        RepetitionKind::ZeroOrOne => (0, Some(1)),
        RepetitionKind::ZeroOrMore => (0, None),
        RepetitionKind::OneOrMore => (1, None),
        RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
        RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
        RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
    }
}
