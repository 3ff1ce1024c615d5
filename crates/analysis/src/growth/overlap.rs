//! Names the constructs behind two cycles that read the same text.

use polyrex_ir::{Kind, Node, Repeat, Span};

use super::ambiguity::Pump;
use super::paths::Step;

/// Two constructs between which a backtracker can share out the same text in many ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overlap {
    /// `None` stands for the search, which skips text to try a later start.
    pub first: Option<Span>,
    /// The other.
    pub second: Span,
}

/// One for each of `pumps`, but for repeats.
pub(super) fn overlaps(root: &Node, pumps: &[Pump], is_exponential: bool) -> Vec<Overlap> {
    let name = if is_exponential { within_loop } else { between_loops };
    let mut overlaps: Vec<_> = pumps.iter().flat_map(|pump| name(root, &pump.cycles)).collect();
    overlaps.dedup();
    overlaps
}

/// The loops in which the two cycles of a link run.
fn between_loops(root: &Node, cycles: &[[Step; 2]]) -> Option<Overlap> {
    let [first, second] = [0, 1].map(|side| {
        let read = cycles.iter().filter_map(|steps| steps[side].reader).reduce(Span::cover)?;
        let loops = loops_around(root, read);
        let endless = loops.iter().find(|(_, repeat)| repeat.max.is_none());
        Some(endless.or(loops.first()).map_or(read, |&(span, _)| span))
    });
    Some(Overlap { first, second: second? })
}

/// The branches or items in which two cycles from one place differ. If both pass the same sets,
/// they differ in which of two nested loops goes round.
fn within_loop(root: &Node, cycles: &[[Step; 2]]) -> Option<Overlap> {
    let mut readers = cycles.iter().filter_map(|[a, b]| a.reader.zip(b.reader));
    let Some((a, b)) = readers.clone().find(|(a, b)| a != b) else {
        let read = readers.next()?.0;
        let mut loops = loops_around(root, read).into_iter().map(|(span, _)| span);
        let inner = loops.next().unwrap_or(read);
        return Some(Overlap { first: Some(loops.next().unwrap_or(inner)), second: inner });
    };
    let widest_without = |own: Span, other: Span| {
        let mut spans = root.descendants().map(Node::span);
        spans.find(|&span| covers(span, own) && !covers(span, other)).unwrap_or(own)
    };
    let mut spans = [widest_without(a, b), widest_without(b, a)];
    spans.sort_by_key(|span| span.range().start);
    Some(Overlap { first: Some(spans[0]), second: spans[1] })
}

/// The loops that hold `span`, the innermost first.
pub(super) fn loops_around(root: &Node, span: Span) -> Vec<(Span, &Repeat)> {
    let loops = root.descendants().filter_map(|node| match node.kind() {
        Kind::Repeat(it) if it.max != Some(1) && covers(node.span(), span) => {
            Some((node.span(), &**it))
        }
        _ => None,
    });
    let mut loops: Vec<_> = loops.collect();
    loops.reverse();
    loops
}

fn covers(outer: Span, inner: Span) -> bool {
    outer.cover(inner) == outer
}
