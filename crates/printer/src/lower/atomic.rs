//! Atomic groups and possessive quantifiers, for targets that have neither.

use polyrex_ir::{Features, Folding, Greed, GroupList, Kind, Node, Repeat, Span};

use super::{Lowered, Lowering, Place};
use crate::follow::Side;
use crate::nodes::{Build, has_fixed_length};

impl Lowering<'_> {
    /// An atomic group around `body`, which has been lowered.
    pub(super) fn atomic(&self, body: Node, span: Span, place: &Place) -> Lowered {
        if self.notation.operators.atomic {
            return Ok(Node::atomic(body, span));
        }
        // With one length, going back in can change only the groups.
        if has_fixed_length(&body) && !(self.shows_groups(&body) && body.has_choice()) {
            return Ok(body);
        }
        if place.is_backward {
            return Err(self.context.lacks(span, "atomic groups that run from right to left"));
        }
        self.pay_for_follow_sets(place)?;
        if let Kind::Repeat(repeat) = body.kind()
            && let Some(node) = self.whole_run(repeat, span, place)
        {
            return Ok(node);
        }
        if !self.has_lookahead() || self.notation.references.highest == 0 {
            return Err(self.context.lacks(span, "atomic groups or possessive quantifiers"));
        }
        if self.context.is_exact || place.is_behind || body.properties().has(Features::RESET_START)
        {
            return Err(self
                .context
                .lacks(span, "way to forbid backtracking without a further group"));
        }
        // A lookahead is not backtracked into, and a backreference then takes what it found.
        let group = self.last_group.get() + 1;
        self.last_group.set(group);
        let found = Node::lookahead(false, Node::capture(group, body, span), span);
        let taken =
            Node::backref(GroupList::from_elem(group, 1), Folding::Exact, self.target.unset, span);
        Ok(Node::concat(vec![found, taken], span))
    }

    /// A run of single characters that stops only at its maximum, or where it cannot go on.
    fn whole_run(&self, repeat: &Repeat, span: Span, place: &Place) -> Option<Node> {
        let (Kind::Set(set), Greed::Greedy) = (repeat.body.kind(), repeat.greed) else {
            return None;
        };
        let build = Build(span);
        let run = |min, max| build.repeat(repeat.body.clone(), min, max);
        let stop = self.peek(Side::After, true, set, (&place.follow, span));
        Some(match repeat.max {
            Some(max) if *stop.kind() != Kind::Empty => {
                let short = build.all([run(repeat.min, Some(max - 1)), stop]);
                Node::alternation(vec![run(max, Some(max)), short], span)
            }
            max => build.all([run(repeat.min, max), stop]),
        })
    }
}
