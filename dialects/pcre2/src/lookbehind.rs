//! Lookbehinds: the order in which they try their branches, and the bound on their length.
//!
//! The length can come from a group that is referred to or called, so checking it needs the whole tree.

use std::collections::{HashMap, HashSet};

use polyrex_ir::{
    BehindOrder, CharSet, Condition, Direction, Error, Features, Greed, Kind, Node, Span, Verb,
};

use crate::reference::MAX_NUMBER;

/// The most characters of a branch whose length varies.
const MAX_VARYING: usize = 255;
/// The longest chain of references and calls that is followed, and the deepest tree along it.
const MOST_DEPTH: usize = 500;

/// The fewest and the most characters. `None` if there is no bound, or PCRE2 does not work it out.
type Length = Option<(usize, usize)>;

/// The lookbehinds that a pattern spells out.
#[derive(Debug, Default)]
pub(crate) struct Lookbehinds {
    spans: HashSet<Span>,
    /// Then no backreference has a known length.
    pub has_branch_reset: bool,
}

impl Lookbehinds {
    /// The node for a lookbehind. It tries its branches in order, and each from its farthest start.
    pub fn lookbehind(&mut self, negated: bool, branches: Vec<Node>, span: Span) -> Node {
        self.spans.insert(span);
        let behind = |negated, body| {
            Node::look(Direction::Behind(BehindOrder::Farthest), negated, body, span)
        };
        let branches: Vec<Node> = branches.into_iter().map(allowing_accept).collect();
        let shows_order =
            |branch: &Node| branch.properties().has(Features::CAPTURE | Features::VERB);
        if branches.len() == 1 || !branches.iter().any(shows_order) {
            return behind(negated, Node::alternation(branches, span));
        }
        let each = branches.into_iter().map(|branch| behind(false, branch)).collect();
        Node::lookahead(negated, Node::alternation(each, span), span)
    }

    /// Refuses a lookbehind that is too long.
    pub fn check(&self, root: &Node, source: &str) -> Result<(), Error> {
        if self.spans.is_empty() {
            return Ok(());
        }
        let mut ruler =
            Ruler { lookbehinds: self, source, groups: HashMap::new(), measured: HashMap::new() };
        for node in root.descendants() {
            if let Some(group) = node.group() {
                ruler.groups.entry(group).or_insert(node);
            }
        }
        for node in root.descendants().filter(|node| self.spans.contains(&node.span())) {
            let Kind::Look(look) = node.kind() else { continue };
            let branches = match look.body.kind() {
                _ if look.direction == Direction::Ahead => continue,
                Kind::Alternation(branches) if look.body.span() == node.span() => branches,
                _ => std::slice::from_ref(&look.body),
            };
            let fits = |branch| match ruler.length(branch, 0) {
                Some((least, most)) if least == most => most <= MAX_NUMBER as usize,
                length => length.is_some_and(|(_, most)| most <= MAX_VARYING),
            };
            if !branches.iter().all(fits) {
                let message = format!(
                    "a lookbehind whose length varies cannot exceed {MAX_VARYING} characters"
                );
                let hint = r"bound its repetitions, or match the text and drop it with \K";
                return Err(Error::syntax(node.span(), message).with_hint(hint));
            }
        }
        Ok(())
    }
}

/// A branch that `(*ACCEPT)` may end need not reach the place that it looks back from. So if it has
/// one length, it is tried as a lookahead from that far back.
fn allowing_accept(branch: Node) -> Node {
    let (properties, span) = (branch.properties(), branch.span());
    let Some(length) = properties.has(Features::ACCEPT).then(|| up_to_accept(&branch)).flatten()
    else {
        return branch;
    };
    let skip =
        Node::repeat(Node::set(CharSet::all(), span), length, Some(length), Greed::Greedy, span);
    Node::concat(vec![Node::lookahead(false, branch, span), skip], span)
}

/// The one length of `node`, where what follows `(*ACCEPT)` in a sequence does not count.
fn up_to_accept(node: &Node) -> Option<u32> {
    let properties = node.properties();
    if !properties.has(Features::ACCEPT) || properties.max_len() == Some(0) {
        return properties
            .max_len()
            .filter(|&most| most == properties.min_len())
            .map(|it| it as u32);
    }
    let counted =
        node.kind().children().take_while(|item| *item.kind() != Kind::Verb(Verb::Accept));
    match node.kind() {
        Kind::Concat(_) | Kind::Capture(..) | Kind::Atomic(_) => {
            counted.map(up_to_accept).try_fold(0u32, |sum, it| sum.checked_add(it?))
        }
        Kind::Alternation(branches) => {
            branches.iter().map(up_to_accept).reduce(|a, b| a.filter(|_| a == b))?
        }
        Kind::Repeat(repeat) => {
            let once = up_to_accept(&repeat.body)?;
            once.checked_mul(repeat.min).filter(|_| once == 0 || repeat.max == Some(repeat.min))
        }
        _ => None,
    }
}

struct Ruler<'n> {
    lookbehinds: &'n Lookbehinds,
    source: &'n str,
    groups: HashMap<u32, &'n Node>,
    /// A group has no length here while it is being measured.
    measured: HashMap<u32, Length>,
}

impl Ruler<'_> {
    fn length(&mut self, node: &Node, depth: usize) -> Length {
        let depth = Some(depth + 1).filter(|&depth| depth <= MOST_DEPTH)?;
        match node.kind() {
            Kind::Set(_) => Some((1, 1)),
            Kind::Call(group) => self.group(*group, node.span(), depth),
            Kind::Backref(backref) => match backref.groups[..] {
                [group] if !self.lookbehinds.has_branch_reset => {
                    self.group(group, node.span(), depth)
                }
                _ => None,
            },
            Kind::Repeat(repeat) if self.is_bare_lookahead(&repeat.body, node.span()) => {
                Some((0, 0))
            }
            Kind::Repeat(repeat) => {
                let (least, most) = self.length(&repeat.body, depth)?;
                Some((
                    least.saturating_mul(repeat.min as usize),
                    most.saturating_mul(repeat.max? as usize),
                ))
            }
            // The branch that `allowing_accept` has wrapped.
            Kind::Concat(items)
                if items[0].span() == node.span() && matches!(items[0].kind(), Kind::Look(_)) =>
            {
                self.either(items[0].kind().children(), depth)
            }
            Kind::Concat(items) => {
                let end = items.iter().position(|item| self.ends_branch(item));
                items[..end.unwrap_or(items.len())].iter().try_fold(
                    (0usize, 0usize),
                    |sum, item| {
                        let (least, most) = self.length(item, depth)?;
                        Some((sum.0.saturating_add(least), sum.1.saturating_add(most)))
                    },
                )
            }
            Kind::Conditional(it) if matches!(&it.condition, Condition::GroupSet(it) if it.is_empty()) => {
                Some((0, 0))
            }
            Kind::Conditional(it) => self.either([&it.yes, &it.no], depth),
            Kind::Alternation(_) | Kind::Capture(..) | Kind::Atomic(_) => {
                self.either(node.kind().children(), depth)
            }
            _ => Some((0, 0)),
        }
    }

    fn either<'a>(&mut self, branches: impl IntoIterator<Item = &'a Node>, depth: usize) -> Length {
        branches.into_iter().try_fold((usize::MAX, 0), |all, branch| {
            let (least, most) = self.length(branch, depth)?;
            Some((all.0.min(least), all.1.max(most)))
        })
    }

    /// Whether `item` is `(*ACCEPT)` or `(*FAIL)`, after which nothing counts.
    fn ends_branch(&self, item: &Node) -> bool {
        match item.kind() {
            Kind::Look(_) => self.source[item.span().range()].starts_with("(*F"),
            kind => *kind == Kind::Verb(Verb::Accept),
        }
    }

    /// Whether `body` is a lookahead with no group around it, so that its count does not matter.
    fn is_bare_lookahead(&self, body: &Node, repeat: Span) -> bool {
        matches!(body.kind(), Kind::Look(_))
            && !self.lookbehinds.spans.contains(&body.span())
            && body.span().range().start == repeat.range().start
    }

    /// The length of a group, unless the `reference` to it is recursive.
    fn group(&mut self, group: u32, reference: Span, depth: usize) -> Length {
        let is_outside = |node: &&Node| !node.span().range().contains(&reference.range().start);
        let node = self.groups.get(&group).copied().filter(is_outside)?;
        if let Some(&length) = self.measured.get(&group) {
            return length;
        }
        self.measured.insert(group, None);
        let length = self.length(node, depth);
        self.measured.insert(group, length);
        length
    }
}
