//! Repetitions. Engines agree on them until an iteration can be empty, or can skip a group.

use polyrex_ir::{Condition, Error, Features, Greed, GroupList, Kind, Node, Repeat, Span};

use super::{Lowered, Lowering, Place};
use crate::nodes::{Build, groups_in, is_zero_width};

impl Lowering<'_> {
    /// `repeat`, whose body has been lowered.
    pub(super) fn repetition(&self, mut repeat: Repeat, span: Span, place: &Place) -> Lowered {
        let operators = &self.notation.operators;
        if repeat.max == Some(0) {
            repeat.greed = Greed::Greedy;
            // An engine that looks for anchors in advance may take the one in `(a|^b){0}` for
            // the pattern's own.
            let is_safe =
                operators.zero_count && !repeat.body.has_choice() && !is_zero_width(&repeat.body);
            return Ok(if is_safe { node(repeat, span) } else { self.never(repeat, span) });
        }
        let records = Features::CAPTURE | Features::RESET_START | Features::VERB;
        if is_zero_width(&repeat.body) && !repeat.body.properties().has(records) {
            return Ok(Build(span).repeat(repeat.body, repeat.min, repeat.max));
        }
        if repeat.greed == Greed::Possessive {
            let greedy = Repeat { greed: Greed::Greedy, ..repeat };
            let inner = self.repetition(greedy, span, &place.committed())?;
            return match inner.kind() {
                Kind::Repeat(it) if it.greed == Greed::Greedy && self.can_be_possessive(it) => {
                    self.context.meter.copies(&inner, 1)?;
                    Ok(node(Repeat { greed: Greed::Possessive, ..(**it).clone() }, span))
                }
                _ => self.atomic(inner, span, place),
            };
        }
        let repeats_empty = repeat.body.properties().can_be_empty() && repeat.max != Some(1);
        if repeat.greed == Greed::Lazy
            && (!operators.lazy || (repeats_empty && !operators.lazy_over_empty))
        {
            if place.is_ordered && repeat.max != Some(repeat.min) {
                let feature = match operators.lazy {
                    true => "reliable lazy loop over what can match the empty text",
                    false => "lazy quantifiers",
                };
                return Err(self.context.lacks(span, feature));
            }
            repeat.greed = Greed::Greedy;
        }
        self.check_resets(&repeat)?;
        if repeat.body.properties().can_be_empty()
            && let Some(rewritten) = self.empty_iterations(&repeat, span, place)?
        {
            return Ok(rewritten);
        }
        self.within_counts(repeat, span, place)
    }

    /// Whether the target's possessive quantifier does what an atomic group around `repeat` does.
    fn can_be_possessive(&self, repeat: &Repeat) -> bool {
        let Some(possessive) = self.notation.operators.possessive else { return false };
        // `(?:a+){2}+` matches `aa` only if the first iteration can give an `a` back.
        let may_give_back = repeat.min > 1
            && !matches!(repeat.body.kind(), Kind::Atomic(_))
            && repeat.body.has_choice();
        (possessive.backtracks_between_iterations || !may_give_back)
            && (possessive.restores_groups || !repeat.body.properties().has(Features::CAPTURE))
    }

    /// A repetition of no iterations, which stays only for the sake of its groups.
    pub(super) fn never(&self, repeat: Repeat, span: Span) -> Node {
        let is_needed = groups_in(&repeat.body).any(|(index, _)| self.shows(index));
        match is_needed {
            false => Node::empty(span),
            true if self.notation.references.perl_extensions => {
                let never = Condition::GroupSet(GroupList::new());
                Node::conditional(never, repeat.body, Node::empty(span), span)
            }
            true => node(repeat, span),
        }
    }

    /// Refuses a group that one side keeps from an earlier iteration while the other forgets it.
    fn check_resets(&self, repeat: &Repeat) -> Result<(), Error> {
        let differs = self.rules.clears_groups != self.target.rules.clears_groups;
        match skippable_group(&repeat.body).filter(|_| differs && self.context.is_exact) {
            Some(group) if repeat.max != Some(1) => Err(self
                .context
                .differs(group, "whether a group outlasts an iteration that skips it")),
            _ => Ok(()),
        }
    }
}

pub(super) fn node(repeat: Repeat, span: Span) -> Node {
    Node::repeat(repeat.body, repeat.min, repeat.max, repeat.greed, span)
}

/// The span of a group that a match of `node` need not set.
fn skippable_group(node: &Node) -> Option<Span> {
    match node.kind() {
        _ if !node.properties().has(Features::CAPTURE) => None,
        Kind::Look(look) if look.negated => None,
        Kind::Repeat(repeat) if repeat.max == Some(0) => None,
        Kind::Repeat(repeat) if repeat.min > 0 => skippable_group(&repeat.body),
        Kind::Concat(_) | Kind::Capture(..) | Kind::Atomic(_) | Kind::Look(_) => {
            node.kind().children().find_map(skippable_group)
        }
        _ => groups_in(node).next().map(|(_, group)| group.span()),
    }
}
