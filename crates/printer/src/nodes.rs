//! Small questions about nodes, and constructors that tidy what they build.
//!
//! The constructors keep what matches, but neither groups nor the order of preference.

use polyrex_ir::{Assertion, CharSet, Condition, Features, Greed, Kind, Node, Partition, Span};

/// How far back an alternation is searched for a branch to join. All the way would be quadratic.
const RECENT_BRANCHES: usize = 16;

pub(crate) fn never_matches(node: &Node) -> bool {
    matches!(node.kind(), Kind::Set(set) if set.is_empty())
}

pub(crate) fn is_zero_width(node: &Node) -> bool {
    node.properties().max_len() == Some(0)
}

pub(crate) fn is(node: &Node, assertion: &Assertion) -> bool {
    matches!(node.kind(), Kind::Assertion(own) if **own == *assertion)
}

/// Whether `node` can match the empty text wherever it stands.
pub(crate) fn is_optional(node: &Node) -> bool {
    match node.kind() {
        Kind::Empty => true,
        Kind::Concat(items) => node.properties().can_be_empty() && items.iter().all(is_optional),
        Kind::Alternation(branches) => branches.iter().any(is_optional),
        Kind::Capture(_, body) => is_optional(body),
        Kind::Repeat(repeat) if repeat.greed != Greed::Possessive => {
            repeat.min == 0 || is_optional(&repeat.body)
        }
        _ => false,
    }
}

/// Whether every part of `node` has one length.
pub(crate) fn has_fixed_length(node: &Node) -> bool {
    let properties = node.properties();
    properties.max_len() == Some(properties.min_len())
        && !matches!(node.kind(), Kind::Repeat(repeat) if repeat.max != Some(repeat.min))
        && (matches!(node.kind(), Kind::Look(_)) || node.kind().children().all(has_fixed_length))
}

/// The groups in `node`, each with its own node.
pub(crate) fn groups_in(node: &Node) -> impl Iterator<Item = (u32, &Node)> {
    let all = node.properties().has(Features::CAPTURE).then(|| node.descendants());
    all.into_iter().flatten().filter_map(|node| match node.kind() {
        Kind::Capture(index, _) => Some((*index, node)),
        _ => None,
    })
}

/// The groups that `node` itself refers to.
pub(crate) fn groups_named_by(node: &Node) -> &[u32] {
    match node.kind() {
        Kind::Backref(backref) => &backref.groups,
        Kind::Call(group) => std::slice::from_ref(group),
        Kind::Conditional(conditional) => match &conditional.condition {
            Condition::GroupSet(groups) => groups,
            Condition::InCall(group) => group.as_slice(),
            Condition::Look(_) => &[],
        },
        _ => &[],
    }
}

/// The branches of an alternation; any other node is the only one.
pub(crate) fn branches(node: &Node) -> &[Node] {
    match node.kind() {
        Kind::Alternation(branches) => branches,
        _ => std::slice::from_ref(node),
    }
}

pub(crate) fn size(node: &Node) -> usize {
    node.descendants().count()
}

/// As [`Node::map_children`], for a rewrite that can fail.
pub(crate) fn try_map<E>(
    node: &Node,
    mut rewrite: impl FnMut(&Node) -> Result<Node, E>,
) -> Result<Node, E> {
    let mut failure = None;
    let mapped = node.map_children(&mut |child| {
        let rewritten = failure.is_none().then(|| rewrite(child).map_err(|e| failure = Some(e)));
        rewritten.and_then(Result::ok).unwrap_or_else(|| Node::empty(child.span()))
    });
    failure.map_or(Ok(mapped), Err)
}

/// `node` with a `replacement` for each outermost part that has one.
pub(crate) fn replace(node: &Node, replacement: &dyn Fn(&Node) -> Option<Node>) -> Node {
    replacement(node).unwrap_or_else(|| node.map_children(&mut |child| replace(child, replacement)))
}

pub(crate) fn without_groups(node: &Node) -> Node {
    replace(node, &|node| match node.kind() {
        Kind::Capture(_, body) => Some(without_groups(body)),
        _ => None,
    })
}

/// Builds tidy nodes that all have one span.
#[derive(Clone, Copy)]
pub(crate) struct Build(pub Span);

impl Build {
    pub fn empty(self) -> Node {
        Node::empty(self.0)
    }

    pub fn fail(self) -> Node {
        Node::fail(self.0)
    }

    /// What always matches if `holds`, and otherwise never.
    pub fn only_if(self, holds: bool) -> Node {
        if holds { self.empty() } else { self.fail() }
    }

    pub fn set(self, set: CharSet) -> Node {
        Node::set(set, self.0)
    }

    pub fn char(self, c: char) -> Node {
        Node::char(c, self.0)
    }

    pub fn assertion(self, assertion: Assertion) -> Node {
        Node::assertion(assertion, self.0)
    }

    pub fn repeat(self, body: Node, min: u32, max: Option<u32>) -> Node {
        match body.kind() {
            _ if max == Some(0) => self.empty(),
            _ if never_matches(&body) => self.only_if(min == 0),
            _ if is_zero_width(&body) && min == 0 => self.empty(),
            _ if is_zero_width(&body) => body,
            _ => Node::repeat(body, min, max, Greed::Greedy, self.0),
        }
    }

    /// The items in a row.
    pub fn all(self, items: impl IntoIterator<Item = Node>) -> Node {
        let joined = Node::concat(items.into_iter().collect(), self.0);
        let (mut has_consumed, mut has_ended) = (false, false);
        for item in joined.items() {
            let consumes = !item.properties().can_be_empty();
            let starts_late = has_consumed && is(item, &Assertion::TextStart);
            if never_matches(item) || starts_late || (has_ended && consumes) {
                return self.fail();
            }
            has_consumed |= consumes;
            has_ended |= is(item, &Assertion::TextEnd);
        }
        joined
    }

    /// One of the branches. Single characters are joined, and an empty branch becomes a `?`.
    pub fn any(self, choices: impl IntoIterator<Item = Node>) -> Node {
        // Each branch, with the sets that join it if it is a set.
        let (mut kept, mut may_be_empty) = (Vec::<(Node, Vec<CharSet>)>::new(), false);
        for branch in choices.into_iter().flat_map(|choice| branches(&choice).to_vec()) {
            let mut recent = kept.iter_mut().rev().take(RECENT_BRANCHES);
            match branch.kind() {
                Kind::Empty => may_be_empty = true,
                Kind::Set(set) if set.is_empty() => {}
                Kind::Set(set) => match recent.find(|(_, sets)| !sets.is_empty()) {
                    Some((_, sets)) => sets.push(set.clone()),
                    None => kept.push((branch.clone(), vec![set.clone()])),
                },
                _ if recent.any(|(earlier, _)| *earlier == branch) => {}
                _ => kept.push((branch, Vec::new())),
            }
        }
        let joined = |(branch, sets): (Node, Vec<CharSet>)| match sets.len() {
            0 | 1 => branch,
            _ => self.set(distinct(sets.iter().collect()).into_iter().cloned().collect()),
        };
        let kept = kept.into_iter().map(joined).collect();
        let choice = Node::alternation(kept, self.0);
        if may_be_empty && !is_optional(&choice) { self.repeat(choice, 0, Some(1)) } else { choice }
    }
}

/// `sets` without most repeats, so that a union does not take memory for each `\w` of a pattern.
pub(crate) fn distinct(mut sets: Vec<&CharSet>) -> Vec<&CharSet> {
    sets.sort_unstable_by_key(|set| (set.ranges().len(), set.ranges().last().copied()));
    sets.dedup();
    sets
}

/// The parts that `sets` cut `whole` into, or `None` if they are too many. Those inside the first
/// set come first, and so on, which is the order in which a person would list them.
pub(crate) fn partition(whole: &CharSet, sets: &[CharSet]) -> Option<Vec<CharSet>> {
    let mut parts = Partition::new(&[sets, std::slice::from_ref(whole)].concat())?.classes();
    let has = |set: &CharSet, part: &CharSet| set.contains(part.ranges()[0].0);
    parts.retain(|part| has(whole, part));
    parts.sort_by_cached_key(|part| sets.iter().map(|set| !has(set, part)).collect::<Vec<_>>());
    Some(parts)
}
