//! What the planner wants to know about a tree.

use polyrex_ir::{Assertion, BehindOrder, CharSet, Direction, Features, Greed, Kind, Node, Span};

/// Where every match must start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Anchor {
    None,
    TextStart,
    SearchStart,
    WholeText,
}

pub(super) fn anchor(root: &Node) -> Anchor {
    if root.properties().has(Features::VERB) {
        Anchor::None
    } else if is_bounded_by(root, <[Node]>::first, &|first| *first == Assertion::TextStart) {
        Anchor::TextStart
    } else if is_bounded_by(root, <[Node]>::first, &|first| *first == Assertion::SearchStart) {
        Anchor::SearchStart
    } else {
        Anchor::None
    }
}

/// Whether every match ends at the end of the text, or before a final line break.
pub(super) fn ends_near_text_end(root: &Node) -> bool {
    is_bounded_by(root, <[Node]>::last, &|last| {
        matches!(last, Assertion::TextEnd | Assertion::LastLineEnd(_))
    })
}

pub(super) fn ends_at_text_end(root: &Node) -> bool {
    is_bounded_by(root, <[Node]>::last, &|last| *last == Assertion::TextEnd)
}

/// Whether the tree is a short row of sets, runs of sets and assertions, some of them in groups.
pub(super) fn is_chain(root: &Node) -> bool {
    let is_link = |node: &Node| match node.kind() {
        Kind::Repeat(repeat) => {
            repeat.greed != Greed::Possessive && matches!(repeat.body.kind(), Kind::Set(_))
        }
        kind => matches!(
            kind,
            Kind::Empty
                | Kind::Set(_)
                | Kind::Concat(_)
                | Kind::Capture(..)
                | Kind::Assertion(_)
                | Kind::ResetStart
        ),
    };
    root.properties().has(Features::CAPTURE | Features::RESET_START)
        && (root.descendants().enumerate()).all(|(count, node)| count < 256 && is_link(node))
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
pub(super) fn literal(root: &Node, single_byte: bool) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for item in root.items() {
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

/// Whether a lookaround or an atomic group asks where the search started.
pub(crate) fn looks_at_search_start(root: &Node) -> bool {
    root.properties().has(Features::SEARCH_START)
        && root.descendants().any(|node| {
            let is_probe = match node.kind() {
                Kind::Repeat(repeat) => repeat.greed == Greed::Possessive,
                kind => matches!(kind, Kind::Look(_) | Kind::Atomic(_)),
            };
            is_probe && node.properties().has(Features::SEARCH_START)
        })
}

/// A lookaround whose groups cannot be found afterwards from the last place where it was passed.
pub(super) fn look_with_hidden_groups(root: &Node) -> Option<Span> {
    if !root.properties().has(Features::LOOK) {
        return None;
    }
    let mut numbers: Vec<u32> = root.descendants().filter_map(group_number).collect();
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
                    || look.body.descendants().filter_map(group_number).any(is_shared) =>
            {
                return Some(node.span());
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

fn group_number(node: &Node) -> Option<u32> {
    if let Kind::Capture(number, _) = node.kind() { Some(*number) } else { None }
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
