//! Takes a tree apart by its first character, which is enough to intersect and negate short
//! patterns. Only what matches is kept: neither groups nor the order of preference.
//!
//! Whatever cannot be done, or would grow too large, gives `None`.

use std::cell::Cell;
use std::collections::HashSet;

use polyrex_ir::{Assertion, CharSet, Direction, Greed, Kind, Node};

use crate::meter::Meter;
use crate::nodes::{
    Build, groups_in, is, is_optional, is_zero_width, never_matches, partition, size,
};

/// The most characters that an intersection or a negation looks into.
const MOST_STEPS: usize = 24;

/// The nodes that may be copied for one subject: so many, and so many more for each of its own.
/// Results that come near this are too long to read.
const BASE_NODES: usize = 20_000;
const NODES_PER_NODE: usize = 16;

/// How much deeper than its subject a result may be, which keeps later passes within their stack.
const MOST_NEW_LEVELS: usize = 2 * MOST_STEPS;

/// One way to begin: where `guard` holds, a character of `set`, and then `rest`.
struct Step {
    guard: Node,
    set: CharSet,
    rest: Node,
}

pub(super) struct Heads<'a> {
    /// The groups that must not be lost or copied.
    referenced: &'a HashSet<u32>,
    meter: &'a Meter,
    nodes_left: Cell<usize>,
    most_levels: usize,
}

impl<'a> Heads<'a> {
    /// Starts with an allowance for work on `subject`, beyond which a result is of no use.
    pub fn new(referenced: &'a HashSet<u32>, subject: &Node, meter: &'a Meter) -> Heads<'a> {
        let nodes_left = Cell::new(BASE_NODES + NODES_PER_NODE * size(subject));
        let most_levels = subject.properties().depth() + MOST_NEW_LEVELS;
        Heads { referenced, meter, nodes_left, most_levels }
    }

    /// A copy of `node`, if it may be copied and the allowance permits.
    pub fn copy(&self, node: &Node) -> Option<Node> {
        self.charge(node)?;
        self.is_expendable(node).then(|| node.clone())
    }

    /// Pays for a copy of `node`, from the allowance and from the translation's budget.
    pub fn charge(&self, node: &Node) -> Option<()> {
        self.meter.copies(node, 1).ok()?;
        let left = self.nodes_left.get().checked_sub(size(node));
        self.nodes_left.set(left.unwrap_or(0));
        left.filter(|_| node.properties().depth() <= self.most_levels).map(drop)
    }

    /// A copy of `node` that only the translation's budget pays for.
    pub fn duplicate(&self, node: &Node) -> Option<Node> {
        self.meter.copy(node).ok()
    }

    pub fn is_expendable(&self, node: &Node) -> bool {
        self.referenced.is_empty() || !groups_in(node).any(|(i, _)| self.referenced.contains(&i))
    }

    /// The condition under which `node` matches the empty text.
    pub fn empty(&self, node: &Node) -> Option<Node> {
        let build = Build(node.span());
        let parts = || node.kind().children().map(|child| self.empty(child));
        match node.kind() {
            _ if !node.properties().can_be_empty() => Some(build.fail()),
            Kind::Empty | Kind::Assertion(_) | Kind::Look(_) => self.copy(node),
            Kind::Capture(index, _) if self.referenced.contains(index) => None,
            Kind::Repeat(repeat) if repeat.greed == Greed::Possessive => None,
            Kind::Repeat(repeat) if repeat.min == 0 => Some(build.empty()),
            Kind::Concat(_) | Kind::Capture(..) | Kind::Repeat(_) => {
                Some(build.all(parts().collect::<Option<Vec<_>>>()?))
            }
            Kind::Alternation(_) => Some(build.any(parts().collect::<Option<Vec<_>>>()?)),
            _ => None,
        }
    }

    /// The matches of `node` that are not empty.
    pub fn nonempty(&self, node: &Node) -> Option<Node> {
        let build = Build(node.span());
        let whole = |step: Step| build.all([step.guard, build.set(step.set), step.rest]);
        Some(build.any(self.steps(node)?.into_iter().map(whole)))
    }

    fn steps(&self, node: &Node) -> Option<Vec<Step>> {
        let build = Build(node.span());
        self.meter.walk(node).ok()?;
        match node.kind() {
            Kind::Empty | Kind::Assertion(_) | Kind::Look(_) => Some(Vec::new()),
            Kind::Set(set) => {
                Some(vec![Step { guard: build.empty(), set: set.clone(), rest: build.empty() }])
            }
            Kind::Capture(index, body) if !self.referenced.contains(index) => self.steps(body),
            Kind::Alternation(branches) => {
                branches.iter().try_fold(Vec::new(), |mut all, branch| {
                    all.extend(self.steps(branch)?);
                    Some(all)
                })
            }
            Kind::Concat(items) => self.steps_in_a_row(items, build),
            Kind::Repeat(repeat) if repeat.max == Some(0) => Some(Vec::new()),
            Kind::Repeat(repeat) if repeat.greed != Greed::Possessive => {
                let min = match is_optional(&repeat.body) {
                    true => 0,
                    false if repeat.min > 1 && repeat.body.properties().can_be_empty() => {
                        return None;
                    }
                    false => repeat.min.saturating_sub(1),
                };
                let more =
                    build.repeat(self.copy(&repeat.body)?, min, repeat.max.map(|max| max - 1));
                self.followed_by(self.steps(&repeat.body)?, &build.empty(), &more)
            }
            _ => None,
        }
    }

    fn steps_in_a_row(&self, items: &[Node], build: Build) -> Option<Vec<Step>> {
        let (mut all, mut guard) = (Vec::new(), build.empty());
        for (i, item) in items.iter().enumerate() {
            let rest = build.all(items[i + 1..].iter().cloned());
            self.charge(&rest)?;
            all.extend(self.followed_by(self.steps(item)?, &guard, &rest)?);
            guard = build.all([guard, self.empty(item)?]);
            if never_matches(&guard) || ends_text(&guard) {
                break;
            }
        }
        Some(all)
    }

    fn followed_by(&self, steps: Vec<Step>, guard: &Node, rest: &Node) -> Option<Vec<Step>> {
        let build = Build(rest.span());
        let extend = |step: Step| {
            let guard = build.all([self.duplicate(guard)?, step.guard]);
            Some(Step { guard, set: step.set, rest: build.all([step.rest, self.copy(rest)?]) })
        };
        steps.into_iter().map(extend).collect()
    }

    /// What matches at the start of just those texts at whose start both `test` and `node` do. If
    /// `test` is no longer than the shortest match of `node`, it also ends where `node` does.
    pub fn both(&self, test: &Node, node: &Node) -> Option<Node> {
        self.both_within(test, node, MOST_STEPS)
    }

    fn both_within(&self, test: &Node, node: &Node, steps_left: usize) -> Option<Node> {
        let build = Build(test.span());
        if is_optional(test) || never_matches(node) {
            return self.duplicate(node);
        }
        if is_zero_width(test) || is_zero_width(node) || never_matches(test) {
            let (first, second) = if is_zero_width(test) { (test, node) } else { (node, test) };
            let at_the_end = ends_text(first).then(|| self.empty(second)).flatten();
            let second = at_the_end.or_else(|| self.duplicate(second))?;
            return Some(build.all([self.duplicate(first)?, second]));
        }
        if is_optional(node) && self.is_expendable(node) {
            return self.duplicate(test);
        }
        if let Some((head, tail)) = split_beyond(node, test) {
            self.meter.copies(node, 1).ok()?;
            let head = self.both_within(test, &build.all(head.iter().cloned()), steps_left)?;
            return Some(build.all([head].into_iter().chain(tail.iter().cloned())));
        }
        let steps_left = steps_left.checked_sub(1)?;
        let mut ways = vec![
            self.both_within(&self.empty(test)?, &self.copy(node)?, steps_left)?,
            self.both_within(&self.copy(test)?, &self.empty(node)?, steps_left)?,
        ];
        let tests = self.steps(test)?;
        for step in self.steps(node)? {
            for test in &tests {
                self.meter.set(&test.set).and(self.meter.set(&step.set)).ok()?;
                let set = test.set.intersection(&step.set);
                if set.is_empty() {
                    continue;
                }
                let guards = [self.duplicate(&test.guard)?, self.duplicate(&step.guard)?];
                let rest = self.both_within(&test.rest, &self.copy(&step.rest)?, steps_left)?;
                ways.push(build.all(guards.into_iter().chain([build.set(set), rest])));
            }
        }
        Some(build.any(ways))
    }

    /// What matches at the start of just those texts at whose start `node` does not.
    pub fn not(&self, node: &Node) -> Option<Node> {
        self.not_within(node, MOST_STEPS)
    }

    fn not_within(&self, node: &Node, steps_left: usize) -> Option<Node> {
        let build = Build(node.span());
        if is_optional(node) || never_matches(node) {
            return Some(build.only_if(never_matches(node)));
        }
        if let Kind::Look(look) = node.kind()
            && look.direction != Direction::Ahead
        {
            return Some(Node::look(
                look.direction,
                !look.negated,
                self.duplicate(&look.body)?,
                node.span(),
            ));
        }
        let (empty, steps) = (self.empty(node)?, self.steps(node)?);
        let is_plain = (never_matches(&empty) || is(&empty, &Assertion::TextEnd))
            && steps.iter().all(|step| *step.guard.kind() == Kind::Empty);
        if !is_plain || steps.len() > 4 * MOST_STEPS {
            return None;
        }
        let mut ways = Vec::new();
        let sets: Vec<CharSet> = steps.iter().map(|step| step.set.clone()).collect();
        for part in partition(&CharSet::all(), &sets)? {
            sets.iter().try_for_each(|set| self.meter.set(set)).ok()?;
            let taken = steps.iter().filter(|step| part.is_subset(&step.set));
            let rest =
                build.any(taken.map(|step| self.copy(&step.rest)).collect::<Option<Vec<_>>>()?);
            ways.push(
                build.all([build.set(part), self.not_within(&rest, steps_left.checked_sub(1)?)?]),
            );
        }
        ways.extend(never_matches(&empty).then(|| build.assertion(Assertion::TextEnd)));
        Some(build.any(ways))
    }
}

fn ends_text(guard: &Node) -> bool {
    guard.items().iter().any(|item| is(item, &Assertion::TextEnd))
}

/// The items of `node` that `test` can reach, and those after them, if there are any.
fn split_beyond<'n>(node: &'n Node, test: &Node) -> Option<(&'n [Node], &'n [Node])> {
    let (reach, items) = (test.properties().max_len()?, node.items());
    let mut least = 0;
    let last = items.iter().position(|item| {
        least += item.properties().min_len();
        least >= reach
    })?;
    (last + 1 < items.len()).then(|| items.split_at(last + 1))
}
