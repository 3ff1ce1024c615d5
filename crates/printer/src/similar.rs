//! Patterns that a person might try when a construct has no exact spelling. None may be used
//! without a proof.

use std::cmp::Reverse;

use polyrex_ir::{
    Assertion, CharSet, Greed, Kind, LineBreaks, Node, Pattern, Preference, Rules, Words,
};

use crate::job::Job;
use crate::vocabulary::Vocabulary;

/// The source under the target's rule of preference, each time with more of it changed.
pub(crate) fn candidates(job: &Job<'_>, target: &Vocabulary) -> impl Iterator<Item = Pattern> {
    let source = job.request.pattern;
    let rules = Rules { preference: target.rules.preference, ..source.rules };
    let nearest = bottom_up(&source.root, &|node| nearest(node, target));
    let mut roots = vec![source.root.clone(), nearest.clone()];
    if source.rules.preference == Preference::Longest {
        roots.push(bottom_up(&nearest, &longest_first));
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
    patterns.map(move |root| Pattern::new(root, source.groups.clone(), rules))
}

fn bottom_up(node: &Node, change: &dyn Fn(Node) -> Node) -> Node {
    change(node.map_children(&mut |child| bottom_up(child, change)))
}

/// What the target has that is most like `node`.
fn nearest(node: Node, target: &Vocabulary) -> Node {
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
            Node::assertion(nearest_assertion(assertion, target), node.span())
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
