//! What can stand next to a position in a match: the FOLLOW sets of parsing theory, on both sides.
//!
//! Many anchors differ only beside characters that the rest of the pattern rules out. In `ab?$`,
//! what comes before `$` is `a` or `b`. So that position is never between a CR and an LF, and two
//! meanings of `$` that differ only there can stand for each other.

use polyrex_ir::{CharSet, End, Error, First, Node};

use crate::meter::Meter;
use crate::nodes::distinct;

/// The memory that a step of the budget pays for: 16 steps are a state, of some tens of bytes.
const KEPT_BYTES_PER_STEP: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Before,
    After,
}

/// What may lie on one side of a position. It errs by allowing too much.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct FollowSet {
    pub chars: CharSet,
    /// Whether the text may end on that side.
    pub may_be_missing: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct FollowSets {
    pub before: FollowSet,
    pub after: FollowSet,
}

impl FollowSet {
    pub const UNKNOWN: FollowSet = FollowSet { chars: CharSet::all(), may_be_missing: true };

    /// The follow set on `side` when `node` lies there, and `self` beyond it.
    pub fn past(&self, node: &Node, side: Side, meter: &Meter) -> Result<FollowSet, Error> {
        self.past_or_self(node, side, false, meter)
    }

    /// As [`past`](Self::past), and with `may_be_skipped` also what `self` allows.
    fn past_or_self(
        &self,
        node: &Node,
        side: Side,
        may_be_skipped: bool,
        meter: &Meter,
    ) -> Result<FollowSet, Error> {
        let (mut sets, mut may_be_missing, mut is_unknown) = (Vec::new(), false, false);
        let near_end = if side == Side::After { End::Front } else { End::Back };
        let can_be_passed = node.visit_first(near_end, &mut |first| match first {
            First::Set(set) => sets.push(set),
            First::TextEdge => may_be_missing = true,
            First::Opaque(_) => is_unknown = true,
        });
        if is_unknown {
            return Ok(FollowSet::UNKNOWN);
        }
        if can_be_passed || may_be_skipped {
            sets.push(&self.chars);
            may_be_missing |= self.may_be_missing;
        }
        Ok(FollowSet { chars: union(sets, meter)?, may_be_missing })
    }
}

impl FollowSets {
    pub const UNKNOWN: FollowSets =
        FollowSets { before: FollowSet::UNKNOWN, after: FollowSet::UNKNOWN };

    pub fn on(&self, side: Side) -> &FollowSet {
        if side == Side::Before { &self.before } else { &self.after }
    }

    pub fn within(&self, alphabet: &CharSet) -> FollowSets {
        let narrow = |side: &FollowSet| FollowSet {
            chars: side.chars.intersection(alphabet),
            may_be_missing: side.may_be_missing,
        };
        FollowSets { before: narrow(&self.before), after: narrow(&self.after) }
    }

    /// The follow sets of each of `items`, which stand in a row here.
    pub fn of_items(&self, items: &[Node], meter: &Meter) -> Result<Vec<FollowSets>, Error> {
        let mut all = vec![self.clone(); items.len()];
        for i in 1..items.len() {
            all[i].before = all[i - 1].before.past(&items[i - 1], Side::Before, meter)?;
            let j = items.len() - i;
            all[j - 1].after = all[j].after.past(&items[j], Side::After, meter)?;
        }
        Ok(all)
    }

    /// The follow sets of any one iteration of a loop over `body` that stands here.
    pub fn of_iterations(&self, body: &Node, meter: &Meter) -> Result<FollowSets, Error> {
        let on = |side| self.on(side).past_or_self(body, side, true, meter);
        Ok(FollowSets { before: on(Side::Before)?, after: on(Side::After)? })
    }
}

/// The union of `sets`. One that has all the others is shared, and a new one is paid for.
fn union(sets: Vec<&CharSet>, meter: &Meter) -> Result<CharSet, Error> {
    let sets = distinct(sets);
    match sets[..] {
        [only] => return Ok(only.clone()),
        _ if sets.iter().any(|set| set.is_all()) => return Ok(CharSet::all()),
        _ => sets.iter().try_for_each(|set| meter.set(set))?,
    }
    let union: CharSet = sets.iter().copied().cloned().collect();
    if let Some(&widest) = sets.iter().find(|&&set| *set == union) {
        return Ok(widest.clone());
    }
    meter.steps(union.heap_size() / KEPT_BYTES_PER_STEP)?;
    Ok(union)
}
