//! Backreferences, tests of groups, and calls.

use std::collections::{HashMap, HashSet};

use polyrex_ir::{
    Backref, CharSet, Condition, Error, Features, Folding, Kind, Node, Span, UnsetGroup,
};
use polyrex_unicode::{case_orbit, cased_chars, multi_char_folds};

use super::{Lowered, Lowering, runs_backwards};
use crate::context::Context;
use crate::meter::Meter;
use crate::nodes::{Build, distinct, groups_in, groups_named_by, size, try_map, without_groups};
use crate::vocabulary::Vocabulary;

/// The most nodes that writing out calls may add.
const MOST_INLINED: usize = 20_000;

/// About what it takes to hold two rules for case against each other, on every cased character.
const STEPS_PER_COMPARISON: usize = 5_000;

/// Writes each called group out in place of its call, for a target without calls.
pub(super) fn inline_calls(context: &Context<'_>, target: &Vocabulary, root: &Node) -> Lowered {
    if target.notation.references.perl_extensions || !root.properties().has(Features::CALL) {
        return Ok(root.clone());
    }
    let mut inliner = Inliner { context, bodies: bodies(root), nodes_left: MOST_INLINED };
    inliner.node(root, context.request.limits.tree_depth())
}

/// The body of the first group of each number.
fn bodies(root: &Node) -> HashMap<u32, &Node> {
    let mut bodies = HashMap::new();
    for (index, group) in groups_in(root) {
        bodies.entry(index).or_insert(group.kind().children().next().unwrap_or(group));
    }
    bodies
}

struct Inliner<'a> {
    context: &'a Context<'a>,
    bodies: HashMap<u32, &'a Node>,
    nodes_left: usize,
}

impl Inliner<'_> {
    /// A cycle of calls runs out of `levels`.
    fn node(&mut self, node: &Node, levels: usize) -> Lowered {
        self.context.meter.steps(1)?;
        let Kind::Call(group) = node.kind() else {
            return try_map(node, |child| self.node(child, levels.saturating_sub(1)));
        };
        let has_state = Features::BACKREF | Features::STATE_CONDITION | Features::VERB;
        let body = self.bodies.get(group).copied().filter(|body| {
            let properties = body.properties();
            !properties.has(has_state)
                && properties.depth() < levels
                && size(body) < self.nodes_left
        });
        let body =
            body.ok_or_else(|| self.context.lacks(node.span(), "recursion or calls of groups"))?;
        self.nodes_left -= size(body);
        self.node(&without_groups(body), levels - 1)
    }
}

/// Walks a tree in the order of matching, knowing which groups are certain to be set.
struct Walk<'a, 'j> {
    lowering: &'a Lowering<'j>,
    bodies: HashMap<u32, &'a Node>,
    /// The groups inside a loop.
    repeated: HashSet<u32>,
    closed: HashSet<u32>,
    certain: HashSet<u32>,
    /// The members of `certain`, in the order that they joined.
    trail: Vec<u32>,
    is_backward: bool,
    foldings: HashMap<(u32, &'static str), Option<Folding>>,
}

impl Lowering<'_> {
    /// Gives each backreference the target's rules for case and for unset groups.
    pub(super) fn references(&self, root: &Node) -> Lowered {
        if !root.properties().has(Features::BACKREF | Features::STATE_CONDITION) {
            return Ok(root.clone());
        }
        let (closed, certain, trail, is_backward, foldings) = Default::default();
        let (bodies, repeated) = (bodies(root), repeated_groups(root).into_iter().collect());
        Walk { lowering: self, bodies, repeated, closed, certain, trail, is_backward, foldings }
            .node(root)
    }
}

fn repeated_groups(node: &Node) -> Vec<u32> {
    match node.kind() {
        Kind::Repeat(repeat) if repeat.max != Some(1) => groups_in(node).map(|(i, _)| i).collect(),
        kind => kind.children().flat_map(repeated_groups).collect(),
    }
}

impl Walk<'_, '_> {
    fn node(&mut self, node: &Node) -> Lowered {
        self.check(node)?;
        let may_be_skipped = match node.kind() {
            Kind::Backref(backref) => return self.backreference(backref, node.span()),
            Kind::Concat(items) if self.is_backward => return self.backwards(items, node.span()),
            Kind::Alternation(_) | Kind::Conditional(_) => true,
            Kind::Repeat(repeat) => repeat.min == 0,
            Kind::Look(look) => look.negated,
            _ => false,
        };
        let outside = self.is_backward;
        if let Kind::Look(look) = node.kind() {
            self.is_backward = runs_backwards(look);
        }
        let mapped = try_map(node, |child| {
            let known = self.trail.len();
            let child = self.node(child);
            if may_be_skipped {
                self.trail.drain(known..).for_each(|group| _ = self.certain.remove(&group));
            }
            child
        });
        self.is_backward = outside;
        if let Kind::Capture(index, _) = *node.kind() {
            self.closed.insert(index);
            self.trail.extend(self.certain.insert(index).then_some(index));
        }
        mapped
    }

    fn backwards(&mut self, items: &[Node], span: Span) -> Lowered {
        let mut items =
            items.iter().rev().map(|it| self.node(it)).collect::<Result<Vec<_>, _>>()?;
        items.reverse();
        Ok(Node::concat(items, span))
    }

    /// Refuses a reference to a group that may hold something else in the target.
    fn check(&self, node: &Node) -> Result<(), Error> {
        let Lowering { context, target, notation, rules, .. } = self.lowering;
        let resets_differ = rules.clears_groups != target.rules.clears_groups;
        let span = node.span();
        let is_backreference = matches!(node.kind(), Kind::Backref(_));
        for group in groups_named_by(node) {
            if notation.references.highest == 0 && is_backreference {
                return Err(context.lacks(span, "backreferences"));
            }
            if !notation.references.forward && !self.closed.contains(group) {
                return Err(context.lacks(span, "references to a group that has not closed"));
            }
            if resets_differ && self.repeated.contains(group) && !self.certain.contains(group) {
                return Err(
                    context.differs(span, "whether a group outlasts an iteration that skips it")
                );
            }
        }
        Ok(())
    }

    /// The target's rule for case that does what `wanted` does, on all that `group` can capture.
    fn folding(&mut self, group: u32, wanted: Folding) -> Result<Option<Folding>, Error> {
        let Lowering { context, target, .. } = self.lowering;
        let mut own = target.foldings.iter().map(|&(_, own)| own);
        if own.clone().any(|own| own == wanted) {
            return Ok(Some(wanted));
        }
        if let Some(&known) = self.foldings.get(&(group, wanted.name())) {
            return Ok(known);
        }
        context.meter.steps(STEPS_PER_COMPARISON * own.len())?;
        let captured = captured_by(self.bodies.get(&group).copied(), context.meter)?;
        let captured = captured.intersection(context.alphabet);
        let found = own.find(|&own| agree([own, wanted], &captured, context.alphabet));
        self.foldings.insert((group, wanted.name()), found);
        Ok(found)
    }

    fn backreference(&mut self, backref: &Backref, span: Span) -> Lowered {
        let Lowering { context, target, notation, .. } = self.lowering;
        let if_unset = Build(span).only_if(backref.unset == UnsetGroup::MatchesEmpty);
        let group = match backref.groups[..] {
            [] => return Ok(if_unset),
            [group] => group,
            _ => return Err(context.lacks(span, "reference to several groups at once")),
        };
        let folding = (self.folding(group, backref.folding)?).ok_or_else(|| {
            context.differs(span, "which letters a backreference takes for the same")
        })?;
        let own = Node::backref(backref.groups.clone(), folding, target.unset, span);
        if backref.unset == target.unset || self.certain.contains(&group) {
            Ok(own)
        } else if notation.references.conditionals {
            Ok(Node::conditional(Condition::GroupSet(backref.groups.clone()), own, if_unset, span))
        } else {
            Err(context.differs(span, "what a reference matches if its group took no part"))
        }
    }
}

/// The characters that a group with this body may capture.
fn captured_by(body: Option<&Node>, meter: &Meter) -> Result<CharSet, Error> {
    let Some(body) = body.filter(|body| body.properties().is_regular()) else {
        return Ok(CharSet::all());
    };
    meter.walk(body)?;
    let sets = body.descendants().filter_map(|node| match node.kind() {
        Kind::Set(set) => Some(set),
        _ => None,
    });
    distinct(sets.collect()).into_iter().map(|set| meter.set(set).map(|()| set.clone())).collect()
}

/// Whether two rules accept the same repetitions of every text made of `captured`.
fn agree(rules: [Folding; 2], captured: &CharSet, alphabet: &CharSet) -> bool {
    let has_like = |&c: &char| case_orbit(c).iter().chain([&c]).any(|&it| captured.contains(it));
    let changes_length = multi_char_folds()
        .iter()
        .any(|(c, folded)| alphabet.contains(*c) && (has_like(c) || folded.iter().all(has_like)));
    if changes_length && rules.iter().any(|rule| matches!(rule, Folding::Full { .. })) {
        return false;
    }
    cased_chars().filter(|&c| captured.contains(c)).all(|c| {
        case_orbit(c).iter().filter(|&&found| alphabet.contains(found)).all(|&found| {
            let [a, b] = rules.map(|rule| rule.consume([c].into_iter(), &mut [found].into_iter()));
            a == b
        })
    })
}
