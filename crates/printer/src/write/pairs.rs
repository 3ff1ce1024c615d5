//! Engines for UTF-16 can stand between the halves of a surrogate pair, where the IR has no
//! position. Few patterns can tell.

use polyrex_ir::{Assertion, CharSet, Direction, Kind, Node, WordEdge};

use crate::nodes::is_optional;
use crate::vocabulary::Vocabulary;

const ASTRAL: CharSet = CharSet::range('\u{10000}', char::MAX);

/// What to append to `root` to keep the target to whole characters, if it needs anything.
pub(crate) fn pair_guard(target: &Vocabulary, root: &Node) -> Option<&'static str> {
    let guard = target.notation.pair_guard?;
    // What matches inside a pair also matches before it, unless it can see a difference.
    let sees_difference = root.descendants().any(|node| match node.kind() {
        Kind::Assertion(_) => true,
        Kind::Look(look) => look.direction != Direction::Ahead || has_astral(&look.body),
        _ => false,
    });
    let starts_inside = sees_difference && !is_optional(root) && matches_inside_pair(root);
    let miscounts = guard.for_lookbehind && root.descendants().any(counts_units);
    (starts_inside || miscounts).then_some(guard.text)
}

fn has_astral(node: &Node) -> bool {
    node.descendants()
        .any(|node| matches!(node.kind(), Kind::Set(set) if !set.is_disjoint(&ASTRAL)))
}

/// Whether `node` may match the empty text between two things that are not characters.
fn matches_inside_pair(node: &Node) -> bool {
    match node.kind() {
        _ if !node.properties().can_be_empty() => false,
        Kind::Assertion(assertion) => matches!(**assertion, Assertion::Word(WordEdge::Neither, _)),
        Kind::Look(look) => look.negated || matches_inside_pair(&look.body),
        Kind::Repeat(repeat) => repeat.min == 0 || matches_inside_pair(&repeat.body),
        Kind::Alternation(branches) => branches.iter().any(matches_inside_pair),
        kind => kind.children().all(matches_inside_pair),
    }
}

/// Whether `node` is a lookbehind that goes wrong if it steps back by half a character.
fn counts_units(node: &Node) -> bool {
    let Kind::Look(look) = node.kind() else { return false };
    look.direction != Direction::Ahead && has_astral(&look.body)
}
