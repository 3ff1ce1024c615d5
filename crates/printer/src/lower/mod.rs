//! Rewrites a tree into one that has only what the target has, and that gives the same answers
//! under the target's rules.

mod anchors;
mod assertions;
mod atomic;
mod consume;
mod counts;
mod derivatives;
mod empty;
mod lookbehind;
mod loops;
mod preference;
mod references;
mod support;
mod surroundings;

use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use polyrex_ir::{
    BehindOrder, Condition, Conditional, Direction, Error, Features, Greed, Kind, Look, Node,
    Pattern, Preference, Repeat, Rules, Scope, Span,
};
use polyrex_syntax::notation::{Lookaround, Notation};

pub(crate) use self::lookbehind::fits;
use crate::context::Context;
use crate::follow::{FollowSet, FollowSets};
use crate::meter::Meter;
use crate::nodes::{Build, groups_in, groups_named_by, try_map};
use crate::vocabulary::Vocabulary;

type Lowered = Result<Node, Error>;

struct Lowering<'a> {
    context: &'a Context<'a>,
    target: &'a Vocabulary,
    notation: &'static Notation,
    /// The pattern's own rules.
    rules: Rules,
    /// The groups that something refers to.
    referenced: HashSet<u32>,
    has_calls: bool,
    last_group: Cell<u32>,
    assertions: RefCell<assertions::Natives<'a>>,
}

/// Where a node stands.
#[derive(Clone)]
struct Place {
    follow: FollowSets,
    /// Whether it shows which of its ways to match is tried first.
    is_ordered: bool,
    is_behind: bool,
    /// Whether the source matches it from right to left.
    is_backward: bool,
}

/// The root of `pattern`, in the terms of `target`.
pub(crate) fn pattern(context: &Context<'_>, target: &Vocabulary, pattern: &Pattern) -> Lowered {
    context.meter.copies(&pattern.root, 1)?;
    let scopes = (pattern.rules.scope, target.rules.scope);
    let mut root = references::inline_calls(context, target, &pattern.root)?;
    if scopes == (Scope::WholeText, Scope::Anywhere) {
        root = anchors::enclose(root);
    }
    let properties = root.properties();
    let lowering = Lowering {
        context,
        target,
        notation: target.notation,
        rules: pattern.rules,
        referenced: root.descendants().flat_map(groups_named_by).copied().collect(),
        has_calls: properties.has(Features::CALL),
        last_group: Cell::new(pattern.groups.count()),
        assertions: RefCell::default(),
    };
    let is_longest = |preference| preference == Preference::Longest;
    if context.is_exact
        && is_longest(pattern.rules.preference) != is_longest(target.rules.preference)
    {
        preference::check(context, &root)?;
    }
    // A group that is called from an atomic one is tried in order wherever it is written.
    let is_ordered = context.is_exact
        || (lowering.has_calls && properties.has(Features::ATOMIC | Features::LOOK));
    let place =
        Place { follow: FollowSets::UNKNOWN, is_ordered, is_behind: false, is_backward: false };
    root = lowering.node(&lowering.references(&root)?, &place)?;
    if !context.is_exact {
        root = lowering.consume_lookarounds(root);
    }
    if scopes == (Scope::Anywhere, Scope::WholeText) {
        root = anchors::pad(&root, context.meter).unwrap_or(root);
    }
    lowering.check_support(&root)?;
    Ok(root)
}

impl Lowering<'_> {
    fn node(&self, node: &Node, place: &Place) -> Lowered {
        let lowered = self.rewrite(node, place)?;
        // The level above asks a few questions about the result, each of which may walk it.
        self.context.meter.walk(&lowered)?;
        Ok(lowered)
    }

    fn rewrite(&self, node: &Node, place: &Place) -> Lowered {
        match node.kind() {
            Kind::Concat(items) => self.sequence(node, items, place),
            Kind::Repeat(repeat) => self.repeat(repeat, node.span(), place),
            Kind::Look(look) => self.look(look, node.span(), place),
            Kind::Atomic(body) => {
                let body = self.node(body, &place.committed())?;
                self.atomic(body, node.span(), place)
            }
            Kind::Conditional(conditional) => self.conditional(conditional, node.span(), place),
            Kind::Capture(..) if self.has_calls => {
                let anywhere = Place { follow: FollowSets::UNKNOWN, ..*place };
                try_map(node, |body| self.node(body, &anywhere))
            }
            Kind::Capture(..) | Kind::Alternation(_) => {
                Ok(self.without_alternation(try_map(node, |child| self.node(child, place))?))
            }
            _ => self.leaf(node, place),
        }
    }

    fn leaf(&self, node: &Node, place: &Place) -> Lowered {
        match node.kind() {
            Kind::Assertion(assertion) => {
                let spelled = self.assertion(assertion, node.span(), place)?;
                self.context.meter.copies(&spelled, 1).map(|()| spelled)
            }
            Kind::ResetStart
                if !self.context.is_exact && !self.notation.references.perl_extensions =>
            {
                Ok(Node::empty(node.span()))
            }
            _ => Ok(node.clone()),
        }
    }

    fn sequence(&self, node: &Node, items: &[Node], place: &Place) -> Lowered {
        if !looks_around(node) {
            return try_map(node, |item| self.node(item, place));
        }
        let mut lowered = Vec::with_capacity(items.len());
        for (item, follow) in items.iter().zip(place.follow.of_items(items, self.context.meter)?) {
            lowered.push(self.node(item, &Place { follow, ..*place })?);
        }
        Ok(Node::concat(lowered, node.span()))
    }

    fn repeat(&self, repeat: &Repeat, span: Span, place: &Place) -> Lowered {
        let body = self.node(&repeat.body, &place.of_body(repeat, self.context.meter)?)?;
        self.repetition(Repeat { body, ..*repeat }, span, place)
    }

    fn look(&self, look: &Look, span: Span, place: &Place) -> Lowered {
        let inside = Place {
            follow: FollowSets::UNKNOWN,
            is_ordered: self.has_calls || (!look.negated && self.shows_groups(&look.body)),
            is_behind: look.direction != Direction::Ahead,
            is_backward: runs_backwards(look),
        };
        let body = self.node(&look.body, &inside)?;
        self.pay_for_follow_sets(place)?;
        self.lookaround(Look { body, ..*look }, span, place)
    }

    fn conditional(&self, conditional: &Conditional, span: Span, place: &Place) -> Lowered {
        let (yes, no) = (self.node(&conditional.yes, place)?, self.node(&conditional.no, place)?);
        let references = &self.notation.references;
        let condition = match &conditional.condition {
            Condition::Look(test) => {
                let Kind::Look(look) = test.kind() else {
                    return Err(self.context.lacks(span, "such test"));
                };
                if self.shows_groups(test) {
                    return Err(self
                        .context
                        .differs(span, "what the groups of a condition capture"));
                }
                // What follows the test is its branch, not what follows the conditional.
                let before_branch = place.committed();
                let body = self.context.meter.copy(&look.body)?;
                let opposite = Look { negated: !look.negated, body, ..**look };
                let branch = |look: &Look, body| {
                    let mut items = vec![self.look(look, test.span(), &before_branch)?, body];
                    items.rotate_left(usize::from(place.is_backward));
                    Ok(Node::concat(items, span))
                };
                return Ok(Node::alternation(
                    vec![branch(look, yes)?, branch(&opposite, no)?],
                    span,
                ));
            }
            // This only defines groups, for calls that have been written out.
            Condition::GroupSet(groups) if groups.is_empty() && !references.perl_extensions => {
                let unused = Repeat { body: yes, min: 0, max: Some(0), greed: Greed::Greedy };
                return Ok(Node::concat(vec![self.never(unused, span), no], span));
            }
            other => other.clone(),
        };
        Ok(Node::conditional(condition, yes, no, span))
    }

    /// Where there is no `|`, a choice of single characters, or of nothing, can still be written.
    /// Such a target takes the longest match, so the order of branches is no loss.
    fn without_alternation(&self, node: Node) -> Node {
        match node.kind() {
            Kind::Alternation(branches)
                if !self.notation.operators.alternation && !self.shows_groups(&node) =>
            {
                Build(node.span()).any(branches.iter().cloned())
            }
            _ => node,
        }
    }

    /// Pays for holding sets against the follow sets of `place`.
    fn pay_for_follow_sets(&self, place: &Place) -> Result<(), Error> {
        let FollowSets { before, after } = &place.follow;
        let sets = [&before.chars, &after.chars, self.context.alphabet];
        sets.into_iter().try_for_each(|set| self.context.meter.set(set))
    }

    fn has_lookahead(&self) -> bool {
        self.notation.lookaround != Lookaround::None
    }

    /// Whether it shows what group `index` captured.
    fn shows(&self, index: u32) -> bool {
        self.context.is_exact || self.referenced.contains(&index)
    }

    /// Whether `node` records anything that shows.
    fn shows_groups(&self, node: &Node) -> bool {
        (self.context.is_exact && node.properties().has(Features::RESET_START))
            || groups_in(node).any(|(index, _)| self.shows(index))
    }
}

/// Whether anything in `node` needs to know its follow sets.
fn looks_around(node: &Node) -> bool {
    node.properties().has(Features::ASSERTION | Features::LOOK | Features::ATOMIC)
}

fn runs_backwards(look: &Look) -> bool {
    look.direction == Direction::Behind(BehindOrder::Backwards)
}

impl Place {
    /// The place of a body that is not backtracked into, and so owes nothing to what follows.
    fn committed(&self) -> Place {
        let mut follow = self.follow.clone();
        let onward = if self.is_backward { &mut follow.before } else { &mut follow.after };
        *onward = FollowSet::UNKNOWN;
        Place { follow, is_ordered: true, ..*self }
    }

    fn of_body(&self, repeat: &Repeat, meter: &Meter) -> Result<Place, Error> {
        let mut place =
            if repeat.greed == Greed::Possessive { self.committed() } else { self.clone() };
        if repeat.max != Some(1) && looks_around(&repeat.body) {
            place.follow = place.follow.of_iterations(&repeat.body, meter)?;
        }
        Ok(place)
    }
}
