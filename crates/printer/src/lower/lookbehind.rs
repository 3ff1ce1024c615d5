//! Lookarounds, and above all the limits that targets put on lookbehind.

use std::collections::HashSet;

use polyrex_ir::{Direction, Features, Greed, Kind, Look, Node, Span};
use polyrex_syntax::notation::{Lookaround, Notation};

use super::{Lowered, Lowering, Place};
use crate::follow::Side;
use crate::meter::Meter;
use crate::nodes::{
    Build, branches, groups_in, groups_named_by, has_fixed_length, is_optional, is_zero_width,
    without_groups,
};

/// The most branches that a lookbehind is written out to, and the most items in each.
const MOST_BRANCHES: usize = 32;
const MOST_ITEMS: usize = 256;

impl Lowering<'_> {
    /// `look`, whose body has been lowered.
    pub(super) fn lookaround(&self, look: Look, span: Span, place: &Place) -> Lowered {
        let Look { direction, negated, body } = look;
        let side = if direction == Direction::Ahead { Side::After } else { Side::Before };
        if let (Kind::Set(set), false) = (body.kind(), self.has_lookahead()) {
            return Ok(self.peek(side, negated, set, (&place.follow, span)));
        }
        let (own, shows_groups) = (self.direction(side), self.shows_groups(&body));
        let look = |body| Node::look(own, negated, body, span);
        if side == Side::After {
            return Ok(look(body));
        }
        if !self.notation.lookbehind.refers_to_own_groups
            && let Some(reference) = reference_to_own_group(&body)
        {
            return Err(self
                .context
                .lacks(reference, "reference to a group of the same lookbehind"));
        }
        let has_state = body.properties().has(Features::BACKREF | Features::STATE_CONDITION);
        let order_shows = shows_groups || body.properties().has(Features::ATOMIC);
        let is_forwards = |way| way != Direction::Behind(polyrex_ir::BehindOrder::Backwards);
        let agree = match is_forwards(direction) == is_forwards(own) {
            true => {
                !shows_groups || direction == own && self.is_own_order() || has_fixed_length(&body)
            }
            false => {
                !has_state && (!order_shows || has_fixed_length(&body) && !repeats_group(&body))
            }
        };
        if !agree {
            return Err(self
                .context
                .differs(span, "the order in which a lookbehind tries its matches"));
        }
        if self.fits(&body) || shows_groups {
            return Ok(look(body));
        }
        let meter = self.context.meter;
        meter.copies(&body, 2)?;
        let (build, body) = (Build(span), without_needless_start(&without_groups(&body)));
        let whole = match fixed_length_branches(&body, meter).filter(|_| !self.fits(&body)) {
            Some(fixed) if self.has_lookahead() => Node::alternation(fixed, span),
            _ => body,
        };
        if self.fits(&whole) || !branches(&whole).iter().all(|branch| self.fits(branch)) {
            return Ok(look(whole));
        }
        let each = branches(&whole).iter().cloned().map(|branch| match is_zero_width(&branch) {
            true if !negated => branch,
            _ => look(branch),
        });
        Ok(if negated { build.all(each) } else { build.any(each) })
    }

    /// Whether the target's lookbehinds try their starts in the order that it states.
    fn is_own_order(&self) -> bool {
        matches!(self.notation.lookaround, Lookaround::Bounded | Lookaround::Any)
    }

    pub(super) fn fits(&self, body: &Node) -> bool {
        fits(self.notation, body)
    }
}

/// Whether a lookbehind of `notation` can hold `body`.
pub(crate) fn fits(notation: &Notation, body: &Node) -> bool {
    let (rules, properties) = (notation.lookbehind, body.properties());
    let has_the_shape = match notation.lookaround {
        Lookaround::None => false,
        Lookaround::Fixed => has_fixed_length(body),
        Lookaround::FixedBranches => branches(body).iter().all(has_fixed_length),
        Lookaround::Bounded => properties.max_len().is_some() && counts_simply(body),
        Lookaround::Any => true,
    };
    has_the_shape
        && properties.max_len().is_none_or(|len| len <= rules.longest)
        && (rules.holds_atomic_groups || !properties.has(Features::ATOMIC))
}

fn reference_to_own_group(body: &Node) -> Option<Span> {
    let own: HashSet<u32> = groups_in(body).map(|(index, _)| index).collect();
    let refers = |node: &&Node| groups_named_by(node).iter().any(|group| own.contains(group));
    body.descendants().find(refers).map(Node::span)
}

fn repeats_group(node: &Node) -> bool {
    let has_group = |node: &Node| node.properties().has(Features::CAPTURE);
    node.descendants().any(|node| matches!(node.kind(), Kind::Repeat(_)) && has_group(node))
}

/// Whether nothing that is counted in `node` has a choice in it.
fn counts_simply(node: &Node) -> bool {
    match node.kind() {
        Kind::Look(_) => true,
        Kind::Repeat(repeat) if (repeat.min, repeat.max) != (0, Some(1)) => {
            !repeat.body.has_choice()
        }
        kind => kind.children().all(counts_simply),
    }
}

/// A lookbehind's body without what may be absent from its start: `a+b` asks no more than `ab`.
fn without_needless_start(body: &Node) -> Node {
    let build = Build(body.span());
    if let Kind::Alternation(_) = body.kind() {
        return body.map_children(&mut without_needless_start);
    }
    let mut items = body.items().iter().skip_while(|item| is_optional(item));
    let first = items.next().map(|first| match first.kind() {
        Kind::Repeat(it)
            if it.greed != Greed::Possessive && !it.body.properties().can_be_empty() =>
        {
            build.repeat(it.body.clone(), it.min, Some(it.min))
        }
        _ => first.clone(),
    });
    build.all(first.into_iter().chain(items.cloned()))
}

/// Branches of one length each that together match what `node` does, if there are few enough.
fn fixed_length_branches(node: &Node, meter: &Meter) -> Option<Vec<Node>> {
    meter.copies(node, 1).ok()?;
    let fixed_length_branches = |node| fixed_length_branches(node, meter);
    let build = Build(node.span());
    let product = |heads: &[Node], tails: &[Node]| {
        let pairs = heads.iter().flat_map(|head| tails.iter().map(move |tail| [head, tail]));
        let join = |[head, tail]: [&Node; 2]| {
            Some(build.all([meter.copy(head).ok()?, meter.copy(tail).ok()?]))
        };
        let is_small = heads.len() * tails.len() <= MOST_BRANCHES;
        is_small.then(|| pairs.map(join).collect::<Option<Vec<_>>>())?
    };
    let all = match node.kind() {
        _ if has_fixed_length(node) => vec![node.clone()],
        Kind::Alternation(all) => {
            all.iter().map(fixed_length_branches).collect::<Option<Vec<_>>>()?.concat()
        }
        Kind::Concat(items) if items.len() <= MOST_ITEMS => (items.iter())
            .try_fold(vec![build.empty()], |heads, item| {
                product(&heads, &fixed_length_branches(item)?)
            })?,
        Kind::Repeat(repeat) if repeat.greed != Greed::Possessive => {
            let max = repeat.max.filter(|&max| (max - repeat.min) < MOST_BRANCHES as u32)?;
            if has_fixed_length(&repeat.body) {
                let exactly =
                    |count| Some(build.repeat(meter.copy(&repeat.body).ok()?, count, Some(count)));
                return (repeat.min..=max).map(exactly).collect();
            }
            let once =
                fixed_length_branches(&repeat.body).filter(|_| max <= MOST_BRANCHES as u32)?;
            let (mut all, mut counted) = (Vec::new(), vec![build.empty()]);
            for count in 1..=max {
                all.extend(counted.iter().filter(|_| count > repeat.min).cloned());
                counted = product(&counted, &once)?;
            }
            [all, counted].concat()
        }
        _ => return None,
    };
    (all.len() <= MOST_BRANCHES).then_some(all)
}
