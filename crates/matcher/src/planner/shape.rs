//! What the planner wants to know about a tree.

use polyrex_ir::{
    Assertion, BehindOrder, CharSet, Direction, Features, Greed, Kind, Node, Pattern,
};

use super::plan::{Anchor, End, Obstacle};
use crate::Encoding;
use crate::prefilter::ByteSet;

pub(super) fn start(root: &Node) -> Anchor {
    let starts_with = |wanted| is_bounded_by(root, <[Node]>::first, &|first| *first == wanted);
    if root.properties().has(Features::VERB) {
        Anchor::None
    } else if starts_with(Assertion::TextStart) {
        Anchor::TextStart
    } else if starts_with(Assertion::SearchStart) {
        Anchor::SearchStart
    } else {
        Anchor::None
    }
}

pub(super) fn end(root: &Node) -> End {
    let is_final =
        |last: &Assertion| matches!(last, Assertion::TextEnd | Assertion::LastLineEnd(_));
    if is_bounded_by(root, <[Node]>::last, &is_final) { End::NearTextEnd } else { End::Anywhere }
}

/// The bytes with which a match can start, or `None` if it may be empty or they are not known.
pub(super) fn first_bytes(pattern: &Pattern, single_byte: bool) -> Option<ByteSet> {
    let (root, encoding) = (&pattern.root, Encoding::of(pattern, single_byte));
    let is_known = !root.properties().has(Features::VERB) && !pattern.rules.is_right_to_left;
    ByteSet::first_bytes(root, None, encoding, |_| None).filter(|_| is_known)
}

/// Whether every path has, at the end that `pick` picks, an assertion that is `wanted`.
fn is_bounded_by(
    node: &Node,
    pick: fn(&[Node]) -> Option<&Node>,
    wanted: &dyn Fn(&Assertion) -> bool,
) -> bool {
    match node.kind() {
        Kind::Assertion(assertion) => wanted(assertion),
        Kind::Concat(items) => pick(items).is_some_and(|item| is_bounded_by(item, pick, wanted)),
        Kind::Alternation(branches) => {
            branches.iter().all(|branch| is_bounded_by(branch, pick, wanted))
        }
        Kind::Capture(_, body) | Kind::Atomic(body) => is_bounded_by(body, pick, wanted),
        _ => false,
    }
}

/// The bytes of a pattern that is nothing but fixed text.
pub(super) fn literal(pattern: &Pattern, single_byte: bool) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for item in pattern.root.items().iter().take_while(|_| !pattern.rules.counts_code_units) {
        let Kind::Set(set) = item.kind() else { return None };
        match set.as_single()? {
            c if single_byte => bytes.push(c.try_into().ok()?),
            c => bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    (!bytes.is_empty()).then_some(bytes)
}

/// The most bytes that a consumed character can have.
pub(super) fn widest_char(node: &Node) -> usize {
    match node.kind() {
        Kind::Set(set) => set.ranges().last().map_or(0, |&(_, last)| last.len_utf8()),
        kind => kind.children().map(widest_char).max().unwrap_or(0),
    }
}

/// The first construct that the DFAs cannot run.
pub(super) fn needs_backtracker(pattern: &Pattern) -> Option<Obstacle> {
    if let Some((span, construct)) = pattern.irregular_construct() {
        return Some(Obstacle { span, construct });
    }
    let root = &pattern.root;
    let resets_start = |node: &Node| node.properties().has(Features::RESET_START);
    let is_culprit = |node: &&Node| matches!(node.kind(), Kind::Look(_)) && resets_start(node);
    let look = resets_start(root).then(|| root.descendants().find(is_culprit))??;
    Some(Obstacle { span: look.span(), construct: r"\K inside a lookaround" })
}

/// The first construct that can make each search of an iteration read the rest of the text again.
pub(super) fn rescans(root: &Node) -> Option<Obstacle> {
    let properties = root.properties();
    let has_capturing_look = properties.has(Features::LOOK) && properties.has(Features::CAPTURE);
    if !has_capturing_look && !properties.has(Features::SEARCH_START) {
        return None;
    }
    let is_unbounded = |node: &Node| node.properties().max_len().is_none();
    root.descendants().find_map(|node| {
        let has = |features| node.properties().has(features);
        let construct = match node.kind() {
            Kind::Look(look)
                if is_unbounded(&look.body) && has(Features::CAPTURE) && !look.negated =>
            {
                "the groups of a lookaround of unbounded length"
            }
            _ if !has(Features::SEARCH_START) => return None,
            Kind::Look(look) if is_unbounded(&look.body) => {
                r"\G in a lookaround of unbounded length"
            }
            Kind::Look(look) if look.direction != Direction::Ahead && is_unbounded(root) => {
                r"\G in a lookbehind, in a pattern of unbounded length"
            }
            Kind::Atomic(_) if is_unbounded(node) => r"\G in an atomic group of unbounded length",
            Kind::Repeat(repeat) if repeat.greed == Greed::Possessive && is_unbounded(node) => {
                r"\G in a possessive loop"
            }
            _ => return None,
        };
        Some(Obstacle { span: node.span(), construct })
    })
}

/// A lookaround whose groups cannot be found afterwards from the last place where it was passed.
pub(super) fn look_with_hidden_groups(root: &Node) -> Option<Obstacle> {
    if !root.properties().has(Features::LOOK) {
        return None;
    }
    let mut numbers: Vec<u32> = root.descendants().filter_map(Node::group).collect();
    numbers.sort_unstable();
    let is_shared =
        |number| numbers.get(numbers.partition_point(|&n| n < number) + 1) == Some(&number);
    let mut pending = vec![(root, false)];
    while let Some((node, is_repeated)) = pending.pop() {
        match node.kind() {
            _ if !node.properties().has(Features::CAPTURE) => {}
            Kind::Look(look) if look.negated => {}
            Kind::Look(look)
                if (look.direction == Direction::Behind(BehindOrder::Backwards)
                    && !has_one_path(&look.body))
                    || (is_repeated && !always_sets_its_groups(&look.body))
                    || look.body.descendants().filter_map(Node::group).any(is_shared) =>
            {
                return Some(Obstacle { span: node.span(), construct: "this lookaround's groups" });
            }
            kind => {
                let repeats =
                    matches!(kind, Kind::Repeat(repeat) if repeat.max.is_none_or(|max| max > 1));
                pending.extend(kind.children().map(|child| (child, is_repeated || repeats)));
            }
        }
    }
    None
}

fn has_one_path(node: &Node) -> bool {
    node.descendants()
        .all(|node| matches!(node.kind(), Kind::Set(_) | Kind::Concat(_) | Kind::Capture(..)))
}

fn always_sets_its_groups(node: &Node) -> bool {
    node.descendants().filter(|node| node.properties().has(Features::CAPTURE)).all(
        |node| match node.kind() {
            Kind::Repeat(repeat) => repeat.min > 0,
            kind => !matches!(kind, Kind::Alternation(_) | Kind::Conditional(_)),
        },
    )
}

/// A small regular tree that matches wherever `node` does, and in more places.
pub(super) fn approximation(node: &Node) -> Node {
    /// Larger counts are loosened.
    const SMALL_COUNT: u32 = 3;
    let (span, properties) = (node.span(), node.properties());
    match node.kind() {
        Kind::Backref(_) | Kind::Call(_) => {
            Node::repeat(Node::set(CharSet::all(), span), 0, None, Greed::Greedy, span)
        }
        Kind::Verb(_) | Kind::ResetStart => Node::empty(span),
        Kind::Look(look) if look.negated && !matches!(look.body.kind(), Kind::Set(_)) => {
            Node::empty(span)
        }
        Kind::Look(_) if properties.has(Features::SEARCH_START) => Node::empty(span),
        Kind::Capture(_, body) | Kind::Atomic(body) => approximation(body),
        Kind::Balance(balance) => approximation(&balance.body),
        Kind::Conditional(conditional) => Node::alternation(
            vec![approximation(&conditional.yes), approximation(&conditional.no)],
            span,
        ),
        Kind::Repeat(repeat) => {
            let is_leaf = repeat.body.properties().depth() == 1;
            let min = repeat.min.min(if is_leaf { SMALL_COUNT } else { 1 });
            let max = repeat.max.filter(|&max| max <= if is_leaf { SMALL_COUNT } else { 1 });
            Node::repeat(approximation(&repeat.body), min, max, Greed::Greedy, span)
        }
        _ => node.map_children(&mut approximation),
    }
}
