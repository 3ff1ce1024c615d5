//! Some engines can stand inside a character, where the IR has no position: between the halves of a
//! surrogate pair, or between two bytes. Few patterns can tell.

use polyrex_ir::utf16::PAIRED;
use polyrex_ir::{Assertion, CharSet, Direction, Error, Kind, Node, WordEdge};

use super::class::ASCII;
use super::units::has_all_pairs;
use crate::context::Context;
use crate::nodes::{Build, is_optional};
use crate::vocabulary::Vocabulary;

/// What to append to `root` to keep the target to whole characters, if it needs anything.
pub(super) fn pair_guard(
    context: &Context<'_>,
    target: &Vocabulary,
    root: &Node,
) -> Option<&'static str> {
    let has_pairs = !context.is_in_units && !context.alphabet.is_disjoint(&PAIRED);
    let guard = target.notation.pair_guard.filter(|_| has_pairs)?;
    let miscounts = guard.for_lookbehind && root.descendants().any(counts_units);
    (miscounts || starts_inside(target, root)).then_some(guard.text)
}

/// Whether the target may find a match of `root` between the bytes of a character.
pub(super) fn matches_between_bytes(
    context: &Context<'_>,
    target: &Vocabulary,
    root: &Node,
) -> bool {
    target.notation.searches_by_bytes
        && !context.alphabet.is_subset(&ASCII)
        && starts_inside(target, root)
}

/// `root` after any whole characters from the start of the text, which loses the span.
pub(super) fn from_text_start(context: &Context<'_>, root: &Node) -> Result<Node, Error> {
    if context.is_exact {
        let edge = root.descendants().find(|node| is_not_word_edge(node)).unwrap_or(root);
        return Err(context.differs(edge.span(), "whether this can match inside a character"));
    }
    let build = Build(root.span());
    let any_text = build.repeat(build.set(CharSet::all()), 0, None);
    Ok(build.all([build.assertion(Assertion::TextStart), any_text, context.meter.copy(root)?]))
}

fn starts_inside(target: &Vocabulary, root: &Node) -> bool {
    // What matches inside a character also matches before it, unless it can see a difference.
    let sees_difference = root.descendants().any(|node| match node.kind() {
        Kind::Assertion(_) => true,
        Kind::Look(look) => look.direction != Direction::Ahead || has_astral(&look.body),
        _ => false,
    });
    sees_difference && !is_optional(root) && matches_inside(root, target.rules.counts_code_units)
}

fn has_astral(node: &Node) -> bool {
    node.descendants()
        .any(|node| matches!(node.kind(), Kind::Set(set) if !set.is_disjoint(&PAIRED)))
}

fn is_not_word_edge(node: &Node) -> bool {
    matches!(node.kind(), Kind::Assertion(it) if matches!(**it, Assertion::Word(WordEdge::Neither, _)))
}

/// Whether `node` may match the empty text between two things that are not characters. With
/// `sees_halves`, a lookaround for any pair takes those things for one.
fn matches_inside(node: &Node, sees_halves: bool) -> bool {
    let inside = |node| matches_inside(node, sees_halves);
    match node.kind() {
        _ if !node.properties().can_be_empty() => false,
        Kind::Assertion(_) => is_not_word_edge(node),
        Kind::Look(look) => {
            look.negated || inside(&look.body) || (sees_halves && has_all_pairs(&look.body))
        }
        Kind::Repeat(repeat) => repeat.min == 0 || inside(&repeat.body),
        Kind::Alternation(_) | Kind::Conditional(_) => node.kind().children().any(inside),
        kind => kind.children().all(inside),
    }
}

/// Whether `node` is a lookbehind that goes wrong if it steps back by half a character.
fn counts_units(node: &Node) -> bool {
    let Kind::Look(look) = node.kind() else { return false };
    look.direction != Direction::Ahead && has_astral(&look.body)
}
