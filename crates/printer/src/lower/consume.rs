//! Replaces lookarounds that the target lacks by characters that are consumed. That changes the
//! span, so it is only for asking whether a text matches. The method is our own.
//!
//! A lookahead is intersected with all that follows it: `(?!0)[0-9]+` becomes `[1-9][0-9]*`. A
//! lookbehind is a lookahead in the reversed pattern: `(?<=a)b` becomes `ab`.

use polyrex_ir::{Assertion, Direction, Features, Greed, Kind, Look, Node, Repeat};

use super::Lowering;
use super::derivatives::Derivatives;
use crate::follow::{FollowSet, Side};
use crate::meter::Meter;
use crate::nodes::{Build, replace, size, try_map};

/// A result may have this many times the nodes of the original, and [`SLACK`] more. A refusal is
/// of more use than anything longer.
const GROWTH: usize = 6;
const SLACK: usize = 300;

/// Numbers a call that stands for what follows a part, of which nothing more is known. No
/// operation can look into a call.
const UNKNOWN: u32 = u32::MAX;

struct Consumer<'a> {
    derivatives: Derivatives<'a>,
    meter: &'a Meter,
    /// Whether a lookahead must go.
    is_unwanted: &'a dyn Fn(&Look) -> bool,
}

impl Lowering<'_> {
    /// `root` without the lookarounds that the target lacks, as far as that can be done.
    pub(super) fn consume_lookarounds(&self, root: Node) -> Node {
        let properties = root.properties();
        if !properties.has(Features::LOOK) || properties.has(Features::CALL | Features::VERB) {
            return root;
        }
        let meter = self.context.meter;
        let consume = |root: &Node, is_unwanted: &dyn Fn(&Look) -> bool| {
            let consumer = Consumer {
                derivatives: Derivatives::new(&self.referenced, root, meter),
                meter,
                is_unwanted,
            };
            let consumed = consumer.then(root, Node::empty(root.span()))?;
            (size(&consumed) <= GROWTH * size(root) + SLACK).then_some(consumed)
        };
        let behind = self.direction(Side::Before);
        let mut root = root;
        // Each kind may have the other inside it.
        for _ in 0..2 {
            let Some(forwards) = consume(&root, &|_| !self.has_lookahead()) else { break };
            let backwards = consume(&mirror(&forwards, behind), &|look| !self.fits(&look.body));
            root = backwards.map_or(forwards, |consumed| mirror(&consumed, behind));
        }
        root
    }
}

/// `node` for texts that are read from their end. Assertions other than the two ends, and whatever
/// has an order of preference, mean nothing until they are turned back.
pub(super) fn mirror(node: &Node, behind: Direction) -> Node {
    let span = node.span();
    match node.kind() {
        Kind::Concat(items) => {
            Node::concat(items.iter().rev().map(|item| mirror(item, behind)).collect(), span)
        }
        Kind::Look(look) => {
            let direction =
                if look.direction == Direction::Ahead { behind } else { Direction::Ahead };
            Node::look(direction, look.negated, mirror(&look.body, behind), span)
        }
        Kind::Assertion(assertion) => match **assertion {
            Assertion::TextStart => Node::assertion(Assertion::TextEnd, span),
            Assertion::TextEnd => Node::assertion(Assertion::TextStart, span),
            _ => node.clone(),
        },
        _ => node.map_children(&mut |child| mirror(child, behind)),
    }
}

impl Consumer<'_> {
    fn has_unwanted(&self, node: &Node) -> bool {
        match node.kind() {
            _ if !node.properties().has(Features::LOOK) => false,
            Kind::Look(look) => look.direction == Direction::Ahead && (self.is_unwanted)(look),
            kind => kind.children().any(|child| self.has_unwanted(child)),
        }
    }

    /// `node` and then `rest`, which reaches to the end of the pattern.
    fn then(&self, node: &Node, rest: Node) -> Option<Node> {
        let build = Build(node.span());
        if !self.has_unwanted(node) {
            return Some(Node::concat(vec![self.derivatives.duplicate(node)?, rest], node.span()));
        }
        self.meter.copies(node, 1).ok()?;
        self.derivatives.charge(&rest)?;
        let is_last = *rest.kind() == Kind::Empty;
        match node.kind() {
            Kind::Look(look) => self.lookahead(look, &rest),
            Kind::Concat(items) => {
                let mut runs =
                    items.chunk_by(|a, b| !self.has_unwanted(a) && !self.has_unwanted(b));
                runs.try_rfold(rest, |rest, run| {
                    self.then(&Node::concat(run.to_vec(), node.span()), rest)
                })
            }
            Kind::Capture(..) | Kind::Alternation(_)
                if is_last && self.derivatives.is_expendable(node) =>
            {
                try_map(node, |child| self.then(child, build.empty()).ok_or(())).ok()
            }
            Kind::Capture(..) | Kind::Alternation(_) => self.choice(node, rest),
            Kind::Repeat(repeat) if repeat.greed != Greed::Possessive => self.repeat(repeat, rest),
            _ => None,
        }
    }

    fn lookahead(&self, look: &Look, rest: &Node) -> Option<Node> {
        let test = self.then(&self.derivatives.copy(&look.body)?, Node::empty(rest.span()))?;
        let test = if look.negated { self.derivatives.complement(&test)? } else { test };
        self.derivatives.intersection(&test, rest)
    }

    /// A group or an alternation, and then `rest`.
    fn choice(&self, node: &Node, rest: Node) -> Option<Node> {
        let build = Build(node.span());
        let unknown = Node::call(UNKNOWN, node.span());
        if let Ok(closed) = try_map(node, |child| self.alone(child, unknown.clone()).ok_or(())) {
            return Some(build.all([closed, rest]));
        }
        let ways =
            node.kind().children().map(|child| self.then(child, self.derivatives.copy(&rest)?));
        Some(build.any(ways.collect::<Option<Vec<_>>>()?))
            .filter(|_| self.derivatives.is_expendable(node))
    }

    fn repeat(&self, repeat: &Repeat, rest: Node) -> Option<Node> {
        let Repeat { body, min, max, .. } = repeat;
        let build = Build(body.span());
        let unknown = Node::call(UNKNOWN, body.span());
        if *max == Some(0) {
            return self.derivatives.is_expendable(body).then_some(rest);
        }
        if (*min < 2 || !body.properties().can_be_empty())
            && let Some(body) = self.alone(body, unknown)
        {
            return Some(build.all([build.repeat(body, *min, *max), rest]));
        }
        // Every iteration but the last is followed by another, whose start is known.
        let earlier = match *max {
            Some(1) => build.empty(),
            _ if body.properties().can_be_empty() => return None,
            _ => {
                let start = FollowSet::default().past(body, Side::After, self.meter).ok()?;
                let start = build.set(start.chars);
                // The group keeps the two together, so that they are taken out only as a whole.
                let next = build.all([start, Node::call(UNKNOWN - 1, body.span())]);
                let body = self.alone(body, Node::capture(UNKNOWN, next, body.span()))?;
                build.repeat(body, min.saturating_sub(1), max.map(|max| max - 1))
            }
        };
        let last = self.then(&self.derivatives.copy(body)?, self.derivatives.copy(&rest)?)?;
        let none = (*min == 0).then_some(rest);
        Some(build.any([build.all([earlier, last])].into_iter().chain(none)))
    }

    /// `node` without its lookaheads, if they need to know no more of what follows than that it is
    /// like `stand_in`.
    fn alone(&self, node: &Node, stand_in: Node) -> Option<Node> {
        let followed = self.then(node, stand_in.clone())?;
        self.meter.copies(&followed, 1).ok()?;
        let alone =
            replace(&followed, &|part| (*part == stand_in).then(|| Node::empty(part.span())));
        (!alone.properties().has(Features::CALL)).then_some(alone)
    }
}
