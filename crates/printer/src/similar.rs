//! Patterns that a person might try when a construct has no exact spelling. None may be used
//! without a proof.

use std::cmp::Reverse;
use std::collections::HashMap;

use polyrex_ir::{
    Assertion, CharSet, Error, Greed, Kind, LineBreaks, Node, Pattern, Preference, Words,
};

use crate::context::Context;
use crate::vocabulary::Vocabulary;

/// The source under the target's rule of preference, each time with more of it changed.
pub(crate) fn candidates(
    context: &Context<'_>,
    target: &Vocabulary,
) -> Result<Vec<Pattern>, Error> {
    let source = context.request.pattern;
    context.meter.copies(&source.root, 2)?;
    let rules = source.rules.choosing_as(target.rules);
    let mut namesakes = HashMap::new();
    let nearest = bottom_up(&source.root, &mut |node| nearest(node, target, &mut namesakes));
    let mut roots = vec![source.root.clone(), nearest];
    if source.rules.preference == Preference::Longest {
        context.meter.copies(&source.root, 1)?;
        roots.push(bottom_up(&roots[1], &mut longest_first));
    }
    roots.dedup();
    // Between rules for empty iterations, only a loop that can have one makes a difference.
    let rules_matter = [rules, source.rules].iter().any(|it| it.preference == Preference::Longest)
        || source.root.descendants().any(|node| match node.kind() {
            Kind::Repeat(repeat) => repeat.body.properties().can_be_empty(),
            _ => false,
        });
    let is_news =
        move |root: &Node| (rules != source.rules && rules_matter) || *root != source.root;
    let patterns = roots.into_iter().filter(is_news);
    Ok(patterns.map(|root| Pattern::new(root, source.groups.clone(), rules)).collect())
}

fn bottom_up(node: &Node, change: &mut dyn FnMut(Node) -> Node) -> Node {
    let rebuilt = node.map_children(&mut |child| bottom_up(child, change));
    change(rebuilt)
}

/// What the target has that is most like `node`.
fn nearest(node: Node, target: &Vocabulary, known: &mut HashMap<Assertion, Assertion>) -> Node {
    let operators = &target.notation.operators;
    match node.kind() {
        Kind::Atomic(body) if !operators.atomic => (**body).clone(),
        Kind::Repeat(repeat) => match repeat.greed {
            Greed::Lazy if operators.lazy => node,
            Greed::Possessive if operators.atomic => node,
            _ => Node::repeat(
                repeat.body.clone(),
                repeat.min,
                repeat.max,
                Greed::Greedy,
                node.span(),
            ),
        },
        Kind::Assertion(assertion) if target.spelling(assertion, "").is_none() => {
            let entry = known.entry((**assertion).clone());
            let nearest = entry.or_insert_with(|| nearest_assertion(assertion, target));
            Node::assertion(nearest.clone(), node.span())
        }
        _ => node,
    }
}

fn nearest_assertion(assertion: &Assertion, target: &Vocabulary) -> Assertion {
    let distance = |a: &CharSet, b: &CharSet| a.difference(b).len() + b.difference(a).len();
    let lines = |a: &LineBreaks, b: &LineBreaks| distance(&a.singles, &b.singles);
    let words = |a: &Words, b: &Words| distance(&a.chars, &b.chars);
    let namesakes = target.assertions.iter().filter_map(|(_, own)| {
        use Assertion::{LastLineEnd, LineEnd, LineStart, TextEnd, Word};
        let distance = match (assertion, own) {
            (LastLineEnd(a), LastLineEnd(b))
            | (LineStart { breaks: a, .. }, LineStart { breaks: b, .. })
            | (LineEnd { breaks: a, .. }, LineEnd { breaks: b, .. }) => lines(a, b),
            (LastLineEnd(_), TextEnd) => usize::MAX,
            (Word(edge, a), Word(other, b)) if edge == other => words(a, b),
            _ => return None,
        };
        Some((distance, own))
    });
    namesakes.min_by_key(|&(distance, _)| distance).map_or(assertion, |(_, own)| own).clone()
}

/// An alternation with its longer branches first, which often makes the first match the longest.
fn longest_first(node: Node) -> Node {
    let Kind::Alternation(branches) = node.kind() else { return node };
    let mut branches = branches.clone();
    branches.sort_by_key(|branch| Reverse(branch.properties().max_len().unwrap_or(usize::MAX)));
    Node::alternation(branches, node.span())
}
