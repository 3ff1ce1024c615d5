//! Some engines simplify a pattern in ways that change which match wins. One reads `\w+b|\w+c` as
//! `\w+(?:b|c)`, and another merges loops that are directly nested. Either leaves fewer forks.

use polyrex_ir::{Kind, Node};

/// How many times a path through `root` can part from the others.
pub(super) fn forks(root: &Node) -> usize {
    let own = |node: &Node| match node.kind() {
        Kind::Alternation(branches) => branches.len() - 1,
        Kind::Repeat(repeat) => usize::from(repeat.max != Some(repeat.min)),
        _ => 0,
    };
    root.descendants().map(own).sum()
}

/// `node` with a last branch that never matches in each alternation whose branches begin alike.
/// They then have nothing in common.
pub(super) fn with_prefixes_kept(node: &Node) -> Node {
    let node = node.map_children(&mut with_prefixes_kept);
    let Kind::Alternation(branches) = node.kind() else { return node };
    let begins_alike = |pair: &[Node]| pair[0].items().first() == pair[1].items().first();
    if !branches.windows(2).all(begins_alike) {
        return node;
    }
    Node::alternation([&branches[..], &[Node::fail(node.span())]].concat(), node.span())
}
