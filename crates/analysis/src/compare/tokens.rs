//! A tree as the pieces of pattern text that its nodes were made from.
//!
//! A node's own text is what its span has and its children's spans lack. `(a|b)+` is an opening, a
//! leaf, a bar, a leaf, a closing and a quantifier. A flavor that takes the same text literally has
//! six leaves, so the two can be held side by side though their trees have nothing in common. Text
//! that makes no node, such as `(?i)` or `(?:`, has no token.

use std::mem::discriminant;
use std::ops::Range;

use polyrex_ir::{CharSet, Kind, Node, Span};

/// A literal that ignores case has at most so many characters.
const MOST_CASES: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) span: Span,
    pub(super) role: Role,
    pub(super) node: &'a Node,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// All of the node. That may be a tree which is written as one thing, as `\R` is.
    Leaf,
    Opening,
    Closing,
    Bar,
    Quantifier,
}

/// The tokens of `root`, in the order written.
pub(super) fn tokens<'a>(root: &'a Node, source: &str) -> Vec<Token<'a>> {
    let (mut tokens, mut pending) = (Vec::new(), vec![root]);
    while let Some(node) = pending.pop() {
        let token = |(range, role): (Range<usize>, Role)| Token {
            span: Span::new(range.start, range.end),
            role,
            node,
        };
        match operators(node, source) {
            Some(own) => tokens.extend(own.into_iter().map(token)),
            None if is_transparent(node) => {}
            None => {
                tokens.push(token((node.span().range(), Role::Leaf)));
                continue;
            }
        }
        pending.extend(node.kind().children().rev());
    }
    tokens.retain(|token| !token.span.range().is_empty());
    tokens.sort_by_key(|token| token.span.range().start);
    tokens
}

/// Whether a node that has no text of its own is better known by the tokens below it.
fn is_transparent(node: &Node) -> bool {
    match node.kind() {
        Kind::Empty | Kind::Concat(_) => true,
        Kind::Alternation(_) | Kind::Conditional(_) => false,
        _ => node.descendants().any(|inner| inner.span() != node.span()),
    }
}

/// The text from the first token of `node` to the last. The span of a sequence or an alternation may
/// take in the brackets around it.
fn extent(node: &Node) -> Option<Range<usize>> {
    match node.kind() {
        Kind::Empty => None,
        Kind::Concat(parts) | Kind::Alternation(parts) => {
            let mut extents = parts.iter().filter_map(extent);
            let first = extents.next()?;
            Some(first.start..extents.next_back().map_or(first.end, |last| last.end))
        }
        _ => Some(node.span().range()),
    }
}

/// The body of a repetition whose quantifier makes each iteration atomic.
pub(super) fn atomic_iteration(node: &Node) -> Option<&Node> {
    let Kind::Repeat(repeat) = node.kind() else { return None };
    match repeat.body.kind() {
        Kind::Atomic(body) if repeat.body.span() == node.span() => Some(body),
        _ => None,
    }
}

/// Where the brackets, bars or quantifier of `node` are written, if they are. The gaps around its
/// children may also hold brackets that only group.
fn operators(node: &Node, source: &str) -> Option<Vec<(Range<usize>, Role)>> {
    let whole = node.span().range();
    let with_backslash = |gap: &Range<usize>, at: usize| {
        let is_escaped = source[gap.start..gap.start + at].ends_with('\\');
        gap.start + at - usize::from(is_escaped)..gap.start + at + 1
    };
    match node.kind() {
        Kind::Concat(_) => None,
        Kind::Alternation(branches) => {
            let (mut bars, mut done) = (Vec::new(), whole.start);
            for pair in branches.windows(2) {
                let gap = extent(&pair[0]).map_or(done, |it| it.end)
                    ..extent(&pair[1]).map_or(whole.end, |it| it.start);
                let bar = with_backslash(&gap, source.get(gap.clone())?.find('|')?);
                done = bar.end;
                bars.push((bar, Role::Bar));
            }
            Some(bars)
        }
        Kind::Repeat(repeat) => {
            let body = atomic_iteration(node).unwrap_or(&repeat.body);
            let gap = extent(body).map_or(whole.start, |it| it.end)..whole.end;
            let tail = source.get(gap.clone())?;
            let after_groups = tail.rfind(')').map_or(0, |at| at + 1);
            let at = after_groups + tail[after_groups..].find(['*', '+', '?', '{'])?;
            Some(vec![(
                with_backslash(&gap, at).start..gap.start + tail.trim_end().len(),
                Role::Quantifier,
            )])
        }
        kind => {
            kind.children().next()?;
            let start = kind.children().find_map(extent).map_or(whole.end, |it| it.start);
            let gap =
                kind.children().rev().find_map(extent).map_or(whole.start, |it| it.end)..whole.end;
            let (escape, rest) = source.get(whole.start..start)?.split_once('(')?;
            let marker = rest.split(['(', '|', ')']).next().filter(|it| it.starts_with(['?', '*']));
            let length = escape.len() + 1 + marker.map_or(0, |marker| marker.trim_end().len());
            let closing = with_backslash(&gap, source.get(gap.clone())?.rfind(')')?);
            let opening = whole.start..whole.start + length;
            (closing.end == whole.end)
                .then(|| vec![(opening, Role::Opening), (closing, Role::Closing)])
        }
    }
}

impl<'a> Token<'a> {
    pub(super) fn set(&self) -> Option<&'a CharSet> {
        match self.node.kind() {
            Kind::Set(set) => Some(set),
            _ => None,
        }
    }

    /// Whether it matches one character, perhaps in either case.
    pub(super) fn is_literal(&self) -> bool {
        let is_one_letter = |set: &CharSet| {
            (2..=MOST_CASES).contains(&set.len())
                && self.span.range().len() == 1
                && set.chars().all(char::is_alphabetic)
        };
        self.set().is_some_and(|set| set.as_single().is_some() || is_one_letter(set))
    }
}

/// Tokens are equal if they mean the same, whatever lies inside them and however groups are numbered.
impl PartialEq for Token<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.role == other.role
            && match (self.role, self.node.kind(), other.node.kind()) {
                (Role::Leaf, Kind::Backref(a), Kind::Backref(b)) => {
                    (a.folding, a.unset, a.groups.len()) == (b.folding, b.unset, b.groups.len())
                }
                (Role::Leaf, a, b) => a == b,
                (Role::Closing | Role::Bar, ..) => true,
                (_, Kind::Repeat(a), Kind::Repeat(b)) => {
                    (a.min, a.max, a.greed) == (b.min, b.max, b.greed)
                        && atomic_iteration(self.node).is_some()
                            == atomic_iteration(other.node).is_some()
                }
                (_, Kind::Look(a), Kind::Look(b)) => {
                    (a.direction, a.negated) == (b.direction, b.negated)
                }
                (_, Kind::Conditional(a), Kind::Conditional(b)) => {
                    discriminant(&a.condition) == discriminant(&b.condition)
                }
                (_, a, b) => discriminant(a) == discriminant(b),
            }
    }
}
