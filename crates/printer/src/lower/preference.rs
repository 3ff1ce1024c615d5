//! Whether the first match that backtracking finds is also the longest, with the same groups.
//!
//! It is if the next character settles every choice (the LL(1) condition), and going on is tried
//! before stopping. `(a|bc)*d` passes, since `a`, `b` and `d` tell the ways apart. `a|ab` does not.
//! This needs no proof by the analysis, and holds with backreferences too.

use polyrex_ir::{CharSet, Error, Greed, Kind, Node};

use crate::context::Context;
use crate::follow::{FollowSet, FollowSets, Side};

pub(super) fn check(context: &Context<'_>, root: &Node) -> Result<(), Error> {
    let nothing = FollowSets { before: FollowSet::UNKNOWN, after: FollowSet::default() };
    check_choices(context, root, &nothing)
}

/// Refuses the first choice in `node` that the next character does not settle.
fn check_choices(context: &Context<'_>, node: &Node, follow: &FollowSets) -> Result<(), Error> {
    if !is_settled(context, node, &follow.after)? {
        return Err(context.differs(node.span(), "which match wins here, the first or the longest"));
    }
    match node.kind() {
        Kind::Concat(items) => (items.iter().zip(follow.of_items(items, context.meter)?))
            .try_for_each(|(item, follow)| check_choices(context, item, &follow)),
        Kind::Repeat(repeat) if repeat.max != Some(1) => check_choices(
            context,
            &repeat.body,
            &follow.of_iterations(&repeat.body, context.meter)?,
        ),
        // No flavor that takes the longest match has these, and that is the better refusal.
        Kind::Look(_) | Kind::Conditional(_) => Ok(()),
        kind => kind.children().try_for_each(|child| check_choices(context, child, follow)),
    }
}

fn is_settled(context: &Context<'_>, node: &Node, after: &FollowSet) -> Result<bool, Error> {
    let can_be_empty = |node: &Node| node.properties().can_be_empty();
    let first_set = |node| {
        context.meter.walk(node)?;
        let chars = after.past(node, Side::After, context.meter)?.chars;
        context.meter.set(&chars).and(context.meter.set(context.alphabet))?;
        Ok(chars.intersection(context.alphabet))
    };
    Ok(match node.kind() {
        Kind::Repeat(repeat) if repeat.max == Some(0) => true,
        Kind::Repeat(repeat) if can_be_empty(&repeat.body) => false,
        Kind::Repeat(repeat) if repeat.max == Some(repeat.min) => true,
        Kind::Repeat(repeat) => {
            context.meter.set(&after.chars)?;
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
