//! Intersects and negates short patterns, by their partial derivatives (Antimirov 1996).
//!
//! A pattern is taken apart into its linear form: a list of monomials, each a first character and
//! what follows it. `[a-c]x|d` has the monomials (`[a-c]`, `x`) and (`d`, empty). To intersect it with
//! `b.`, whose one monomial is (`b`, `.`), the sets are intersected in pairs and so, in turn, is what
//! follows them. That gives `bx`. Our addition is a guard on each monomial, for the assertions that
//! come before its character.
//!
//! Only what matches is kept: neither groups nor the order of preference. Whatever cannot be done,
//! or would grow too large, gives `None`.

use std::cell::Cell;
use std::collections::HashSet;

use polyrex_ir::{Assertion, CharSet, Direction, Greed, Kind, Node};

use crate::meter::Meter;
use crate::nodes::{
    Build, groups_in, is, is_optional, is_zero_width, never_matches, partition, size,
};

/// The most characters that an intersection or a negation looks into.
const MOST_CHARACTERS: usize = 24;

/// The most ways to begin that a negation takes apart, which costs their number squared.
const MOST_MONOMIALS: usize = 96;

/// The nodes that may be copied for one subject: so many, and so many more for each of its own.
/// Results that come near this are too long to read.
const BASE_NODES: usize = 20_000;
const NODES_PER_NODE: usize = 16;

/// How much deeper than its subject a result may be, which keeps later passes within their stack.
const MOST_NEW_LEVELS: usize = 2 * MOST_CHARACTERS;

/// One way to begin: where `guard` holds, a character of `set`, and then `rest`.
struct Monomial {
    guard: Node,
    set: CharSet,
    rest: Node,
}

pub(super) struct Derivatives<'a> {
    /// The groups that must not be lost or copied.
    referenced: &'a HashSet<u32>,
    meter: &'a Meter,
    nodes_left: Cell<usize>,
    most_levels: usize,
}

impl<'a> Derivatives<'a> {
    /// Starts with an allowance for work on `subject`, beyond which a result is of no use.
    pub fn new(referenced: &'a HashSet<u32>, subject: &Node, meter: &'a Meter) -> Derivatives<'a> {
        let nodes_left = Cell::new(BASE_NODES + NODES_PER_NODE * size(subject));
        let most_levels = subject.properties().depth() + MOST_NEW_LEVELS;
        Derivatives { referenced, meter, nodes_left, most_levels }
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
    pub fn nullability(&self, node: &Node) -> Option<Node> {
        let build = Build(node.span());
        let parts = || node.kind().children().map(|child| self.nullability(child));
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
        let whole = |monomial: Monomial| {
            build.all([monomial.guard, build.set(monomial.set), monomial.rest])
        };
        Some(build.any(self.linear_form(node)?.into_iter().map(whole)))
    }

    /// The ways in which a match of `node` can begin with a character.
    fn linear_form(&self, node: &Node) -> Option<Vec<Monomial>> {
        let build = Build(node.span());
        self.meter.walk(node).ok()?;
        match node.kind() {
            Kind::Empty | Kind::Assertion(_) | Kind::Look(_) => Some(Vec::new()),
            Kind::Set(set) => {
                Some(vec![Monomial { guard: build.empty(), set: set.clone(), rest: build.empty() }])
            }
            Kind::Capture(index, body) if !self.referenced.contains(index) => {
                self.linear_form(body)
            }
            Kind::Alternation(branches) => {
                branches.iter().try_fold(Vec::new(), |mut all, branch| {
                    all.extend(self.linear_form(branch)?);
                    Some(all)
                })
            }
            Kind::Concat(items) => self.linear_form_of_sequence(items, build),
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
                self.followed_by(self.linear_form(&repeat.body)?, &build.empty(), &more)
            }
            _ => None,
        }
    }

    fn linear_form_of_sequence(&self, items: &[Node], build: Build) -> Option<Vec<Monomial>> {
        let (mut all, mut guard) = (Vec::new(), build.empty());
        for (i, item) in items.iter().enumerate() {
            let rest = build.all(items[i + 1..].iter().cloned());
            self.charge(&rest)?;
            all.extend(self.followed_by(self.linear_form(item)?, &guard, &rest)?);
            guard = build.all([guard, self.nullability(item)?]);
            if never_matches(&guard) || ends_text(&guard) {
                break;
            }
        }
        Some(all)
    }

    fn followed_by(
        &self,
        monomials: Vec<Monomial>,
        guard: &Node,
        rest: &Node,
    ) -> Option<Vec<Monomial>> {
        let build = Build(rest.span());
        let extend = |monomial: Monomial| {
            let guard = build.all([self.duplicate(guard)?, monomial.guard]);
            Some(Monomial {
                guard,
                set: monomial.set,
                rest: build.all([monomial.rest, self.copy(rest)?]),
            })
        };
        monomials.into_iter().map(extend).collect()
    }

    /// What matches at the start of just those texts at whose start both `test` and `node` do. If
    /// `test` is no longer than the shortest match of `node`, it also ends where `node` does.
    pub fn intersection(&self, test: &Node, node: &Node) -> Option<Node> {
        self.intersection_within(test, node, MOST_CHARACTERS)
    }

    fn intersection_within(&self, test: &Node, node: &Node, chars_left: usize) -> Option<Node> {
        let build = Build(test.span());
        if is_optional(test) || never_matches(node) {
            return self.duplicate(node);
        }
        if is_zero_width(test) || is_zero_width(node) || never_matches(test) {
            let (first, second) = if is_zero_width(test) { (test, node) } else { (node, test) };
            let at_the_end = ends_text(first).then(|| self.nullability(second)).flatten();
            let second = at_the_end.or_else(|| self.duplicate(second))?;
            return Some(build.all([self.duplicate(first)?, second]));
        }
        if is_optional(node) && self.is_expendable(node) {
            return self.duplicate(test);
        }
        if let Some((head, tail)) = split_beyond(node, test) {
            self.meter.copies(node, 1).ok()?;
            let head =
                self.intersection_within(test, &build.all(head.iter().cloned()), chars_left)?;
            return Some(build.all([head].into_iter().chain(tail.iter().cloned())));
        }
        let chars_left = chars_left.checked_sub(1)?;
        let mut ways = vec![
            self.intersection_within(&self.nullability(test)?, &self.copy(node)?, chars_left)?,
            self.intersection_within(&self.copy(test)?, &self.nullability(node)?, chars_left)?,
        ];
        let tests = self.linear_form(test)?;
        for monomial in self.linear_form(node)? {
            for test in &tests {
                self.meter.set(&test.set).and(self.meter.set(&monomial.set)).ok()?;
                let set = test.set.intersection(&monomial.set);
                if set.is_empty() {
                    continue;
                }
                let guards = [self.duplicate(&test.guard)?, self.duplicate(&monomial.guard)?];
                let rest =
                    self.intersection_within(&test.rest, &self.copy(&monomial.rest)?, chars_left)?;
                ways.push(build.all(guards.into_iter().chain([build.set(set), rest])));
            }
        }
        Some(build.any(ways))
    }

    /// What matches at the start of just those texts at whose start `node` does not.
    pub fn complement(&self, node: &Node) -> Option<Node> {
        self.complement_within(node, MOST_CHARACTERS)
    }

    fn complement_within(&self, node: &Node, chars_left: usize) -> Option<Node> {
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
        let (empty, monomials) = (self.nullability(node)?, self.linear_form(node)?);
        let is_plain = (never_matches(&empty) || is(&empty, &Assertion::TextEnd))
            && monomials.iter().all(|monomial| *monomial.guard.kind() == Kind::Empty);
        if !is_plain || monomials.len() > MOST_MONOMIALS {
            return None;
        }
        let mut ways = Vec::new();
        let sets: Vec<CharSet> = monomials.iter().map(|monomial| monomial.set.clone()).collect();
        for part in partition(&CharSet::all(), &sets)? {
            sets.iter().try_for_each(|set| self.meter.set(set)).ok()?;
            let taken = monomials.iter().filter(|monomial| part.is_subset(&monomial.set));
            let rest = build
                .any(taken.map(|monomial| self.copy(&monomial.rest)).collect::<Option<Vec<_>>>()?);
            ways.push(build.all([
                build.set(part),
                self.complement_within(&rest, chars_left.checked_sub(1)?)?,
            ]));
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
