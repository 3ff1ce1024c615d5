//! Lays two readings of one pattern text side by side, by the spans of their nodes.
//!
//! Items whose spans overlap are taken together. If one reading has `ab+c` as `a`, `b+`, `c` and the
//! other as `a`, `b`, `+`, `c`, then `b+` stands against `b`, `+`, and that is the one site.

use polyrex_ir::{Condition, Kind, Node, Span};

/// Is given the smallest nodes at which the trees differ, and chooses what goes there.
type Chooser<'a> = dyn FnMut(&Node, &Node, Span) -> Node + 'a;

/// A construct that the two read differently, wherever it is written.
pub(super) struct Site {
    pub(super) left: Node,
    pub(super) right: Node,
    pub(super) spans: Vec<Span>,
}

/// The first `most` sites, in the order written.
pub(super) fn sites(left: &Node, right: &Node, most: usize) -> Vec<Site> {
    let mut sites: Vec<Site> = Vec::new();
    blend(left, right, &mut |left, right, span| {
        match sites.iter().position(|site| site.is(left, right)) {
            Some(known) => sites[known].spans.push(span),
            None if sites.len() == most => {}
            None => {
                sites.push(Site { left: left.clone(), right: right.clone(), spans: vec![span] })
            }
        }
        Node::empty(span)
    });
    sites.iter_mut().for_each(|site| site.spans.dedup());
    sites
}

impl Site {
    /// `left`, but reading this one construct as `right` does.
    pub(super) fn transplant(&self, left: &Node, right: &Node) -> Node {
        blend(left, right, &mut |left, right, _| {
            if self.is(left, right) { right } else { left }.clone()
        })
    }

    fn is(&self, left: &Node, right: &Node) -> bool {
        self.left == *left && self.right == *right
    }
}

fn blend(left: &Node, right: &Node, choose: &mut Chooser<'_>) -> Node {
    if left == right {
        return left.clone();
    }
    if left.items().len() > 1 || right.items().len() > 1 {
        return blend_sequences(left, right, choose);
    }
    if !differ_only_below(left.kind(), right.kind()) {
        return choose_run(left.items(), right.items(), choose);
    }
    let mut others = children(right).into_iter();
    left.map_children(&mut |child| blend(child, others.next().unwrap_or(child), choose))
}

#[inline(never)] // Keeps its temporaries out of the recursive frame.
fn children(node: &Node) -> Vec<&Node> {
    node.kind().children().collect()
}

#[inline(never)]
fn differ_only_below(left: &Kind, right: &Kind) -> bool {
    match (left, right) {
        (Kind::Alternation(a), Kind::Alternation(b)) => a.len() == b.len(),
        (Kind::Repeat(a), Kind::Repeat(b)) => (a.min, a.max, a.greed) == (b.min, b.max, b.greed),
        (Kind::Capture(a, _), Kind::Capture(b, _)) => a == b,
        (Kind::Look(a), Kind::Look(b)) => (a.direction, a.negated) == (b.direction, b.negated),
        (Kind::Atomic(_), Kind::Atomic(_)) => true,
        (Kind::Conditional(a), Kind::Conditional(b)) => match (&a.condition, &b.condition) {
            (Condition::Look(_), Condition::Look(_)) => true,
            (a, b) => a == b,
        },
        _ => false,
    }
}

#[inline(never)]
fn blend_sequences(left: &Node, right: &Node, choose: &mut Chooser<'_>) -> Node {
    let (mut rest, mut items) = ([left.items(), right.items()], Vec::new());
    while let Some(runs) = take_runs(&mut rest) {
        items.push(match runs {
            [[left], [right]] => blend(left, right, choose),
            [left, right] => choose_run(left, right, choose),
        });
    }
    Node::concat(items, left.span())
}

/// Takes from each sequence the items that were written in the same stretch of the pattern.
#[inline(never)]
fn take_runs<'a>(rest: &mut [&'a [Node]; 2]) -> Option<[&'a [Node]; 2]> {
    let firsts = rest.iter().filter_map(|items| items.first()).map(Node::span);
    let mut stretch = firsts.min_by_key(|span| span.range().start)?;
    let mut taken = [0, 0];
    loop {
        let overlaps = |span: Span| span == stretch || span.range().start < stretch.range().end;
        let joins =
            |&side: &usize| rest[side].get(taken[side]).is_some_and(|item| overlaps(item.span()));
        let Some(side) = (0..2).find(joins) else { break };
        stretch = stretch.cover(rest[side][taken[side]].span());
        taken[side] += 1;
    }
    Some([0, 1].map(|side| rest[side].split_off(..taken[side]).unwrap_or_default()))
}

#[inline(never)]
fn choose_run(left: &[Node], right: &[Node], choose: &mut Chooser<'_>) -> Node {
    let span = left.iter().chain(right).map(Node::span).reduce(Span::cover).unwrap_or_default();
    let [left, right] = [left, right].map(|items| Node::concat(items.to_vec(), span));
    if left == right { left } else { choose(&left, &right, span) }
}
