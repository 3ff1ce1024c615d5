//! When the first match that backtracking finds is also the longest, with the same groups.
//!
//! It is if the next character settles every choice, and going on is tried before stopping. That
//! needs no proof, and holds with backreferences too.

use polyrex_ir::{CharSet, Error, Greed, Kind, Node};

use crate::job::Job;
use crate::neighbours::{Neighbour, Neighbours, Side};

pub(super) fn check(job: &Job<'_>, root: &Node) -> Result<(), Error> {
    let nothing = Neighbours { before: Neighbour::UNKNOWN, after: Neighbour::default() };
    check_choices(job, root, &nothing)
}

/// Refuses the first choice in `node` that the next character does not settle.
fn check_choices(job: &Job<'_>, node: &Node, neighbours: &Neighbours) -> Result<(), Error> {
    if !is_settled(job, node, &neighbours.after)? {
        return Err(job.differs(node.span(), "which match wins here, the first or the longest"));
    }
    match node.kind() {
        Kind::Concat(items) => (items.iter().zip(neighbours.of_items(items, job.meter)?))
            .try_for_each(|(item, neighbours)| check_choices(job, item, &neighbours)),
        Kind::Repeat(repeat) if repeat.max != Some(1) => {
            check_choices(job, &repeat.body, &neighbours.of_iterations(&repeat.body, job.meter)?)
        }
        // No flavor that takes the longest match has these, and that is the better refusal.
        Kind::Look(_) | Kind::Conditional(_) => Ok(()),
        kind => kind.children().try_for_each(|child| check_choices(job, child, neighbours)),
    }
}

fn is_settled(job: &Job<'_>, node: &Node, after: &Neighbour) -> Result<bool, Error> {
    let can_be_empty = |node: &Node| node.properties().can_be_empty();
    let first_set = |node| {
        job.meter.walk(node)?;
        let chars = after.past(node, Side::After, job.meter)?.chars;
        job.meter.set(&chars).and(job.meter.set(job.alphabet))?;
        Ok(chars.intersection(job.alphabet))
    };
    Ok(match node.kind() {
        Kind::Repeat(repeat) if repeat.max == Some(0) => true,
        Kind::Repeat(repeat) if can_be_empty(&repeat.body) => false,
        Kind::Repeat(repeat) if repeat.max == Some(repeat.min) => true,
        Kind::Repeat(repeat) => {
            job.meter.set(&after.chars)?;
            repeat.greed != Greed::Lazy && first_set(&repeat.body)?.is_disjoint(&after.chars)
        }
        Kind::Alternation(branches) => {
            let firsts = branches.iter().map(first_set).collect::<Result<Vec<_>, Error>>()?;
            let counted_apart: usize = firsts.iter().map(CharSet::len).sum();
            let are_disjoint = counted_apart == firsts.into_iter().collect::<CharSet>().len();
            are_disjoint && !branches[..branches.len() - 1].iter().any(can_be_empty)
        }
        _ => true,
    })
}
