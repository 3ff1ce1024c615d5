//! When the first match that backtracking finds is also the longest, with the same groups.
//!
//! It is if the next character settles every choice, and going on is tried before stopping. That
//! needs no proof, and holds with backreferences too.

use polyrex_ir::{CharSet, Error, Greed, Kind, Node, Span};

use crate::job::Job;
use crate::neighbours::{Neighbour, Neighbours, Side};

pub(super) fn check(job: &Job<'_>, root: &Node) -> Result<(), Error> {
    let nothing = Neighbours { before: Neighbour::UNKNOWN, after: Neighbour::default() };
    match open_choice(root, &nothing, job.alphabet) {
        Some(span) => Err(job.differs(span, "which match wins here, the first or the longest")),
        None => Ok(()),
    }
}

/// The span of a choice in `node` that the next character does not settle.
fn open_choice(node: &Node, neighbours: &Neighbours, alphabet: &CharSet) -> Option<Span> {
    let within = |child| open_choice(child, neighbours, alphabet);
    if !is_settled(node, &neighbours.after, alphabet) {
        return Some(node.span());
    }
    match node.kind() {
        Kind::Concat(items) => (items.iter().zip(neighbours.of_items(items)))
            .find_map(|(item, neighbours)| open_choice(item, &neighbours, alphabet)),
        Kind::Repeat(repeat) if repeat.max != Some(1) => {
            open_choice(&repeat.body, &neighbours.of_iterations(&repeat.body), alphabet)
        }
        // No flavor that takes the longest match has these, and that is the better refusal.
        Kind::Look(_) | Kind::Conditional(_) => None,
        kind => kind.children().find_map(within),
    }
}

fn is_settled(node: &Node, after: &Neighbour, alphabet: &CharSet) -> bool {
    let can_be_empty = |node: &Node| node.properties().can_be_empty();
    let starts = |node| after.past(node, Side::After).chars.intersection(alphabet);
    match node.kind() {
        Kind::Repeat(repeat) if repeat.max == Some(0) => true,
        Kind::Repeat(repeat) if can_be_empty(&repeat.body) => false,
        Kind::Repeat(repeat) if repeat.max == Some(repeat.min) => true,
        Kind::Repeat(repeat) => {
            repeat.greed != Greed::Lazy && starts(&repeat.body).is_disjoint(&after.chars)
        }
        Kind::Alternation(branches) => {
            let distinct =
                branches.iter().map(starts).try_fold(CharSet::empty(), |seen, starts| {
                    seen.is_disjoint(&starts).then(|| seen.union(&starts))
                });
            distinct.is_some() && !branches[..branches.len() - 1].iter().any(can_be_empty)
        }
        _ => true,
    }
}
