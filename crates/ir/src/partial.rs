//! Rewrites a pattern to match the texts on which it runs out of input: Java's `hitEnd`, and PCRE's
//! partial match.
//!
//! Write `P(x)` for the paths through `x` that stand at the end of the text and want to see more. For
//! a set that is `\z`; `P(xy)` is `P(x)|xP(y)`; and `P(x*)` is `x*P(x)`. So `P(ab)` is `\z|a\z`, which
//! matches the empty text and `a`.

use crate::{
    Assertion, Backref, CharSet, Condition, Direction, EmptyIteration, Error, ErrorKind, Features,
    Greed, Kind, Limit, Limits, Node, Pattern, Preference, Rules, Scope, Span,
};

/// A node's share of the size limit, with what compiling it takes.
const BYTES_PER_NODE: usize = 128;

struct Rewriter {
    nodes_left: usize,
}

impl Pattern {
    /// A pattern that matches a text if this one, from its start, reaches its end and wants more.
    /// It errs toward matching: it does not ask whether any further text would do.
    pub fn partial(&self, limits: &Limits) -> Result<Pattern, Error> {
        if let Some(obstacle) = self.obstacle_to_partial() {
            let message = format!("a partial match cannot be decided for a pattern {obstacle}");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let mut rewriter = Rewriter { nodes_left: limits.size / BYTES_PER_NODE };
        let root =
            rewriter.node(&self.root).ok_or_else(|| Error::limit(Limit::Size, limits.size))?;
        let rules = Rules { scope: Scope::WholeText, ..self.rules };
        Ok(Pattern::new(root, self.groups.clone(), rules))
    }

    fn obstacle_to_partial(&self) -> Option<&'static str> {
        let Rules { preference, empty_iteration, clears_groups, .. } = self.rules;
        let properties = self.root.properties();
        // `x*P(x)` takes the last iteration out of its loop, and makes the others optional.
        let loops_shape_groups = || {
            let plain = EmptyIteration::EndsLoopAfterMinimum;
            clears_groups
                && preference == Preference::First
                && self.root.first_loop_with_groups_to_clear().is_some()
                || empty_iteration != EmptyIteration::EndsLoop
                    && empty_iteration.first_difference(plain, &self.root).is_some()
        };
        if properties.has(Features::CALL | Features::VERB) {
            Some("with calls or verbs")
        } else if self.rules.is_right_to_left {
            Some("that runs from right to left")
        } else {
            (!properties.is_regular() && loops_shape_groups())
                .then_some("that reads its groups and has such loops")
        }
    }
}

impl Rewriter {
    /// `None` if the copies grow too large.
    fn node(&mut self, node: &Node) -> Option<Node> {
        let span = node.span();
        match node.kind() {
            Kind::Concat(items) => self.sequence(items, span),
            Kind::Repeat(repeat) if repeat.max != Some(0) => {
                let (body, most) = (self.copy(&repeat.body)?, repeat.max.map(|max| max - 1));
                let earlier = Node::repeat(body, 0, most, Greed::Greedy, span);
                Some(Node::concat(vec![earlier, self.node(&repeat.body)?], span))
            }
            Kind::Capture(_, body) | Kind::Atomic(body) => self.node(body),
            Kind::Balance(balance) => self.node(&balance.body),
            Kind::Look(look) if look.direction == Direction::Ahead => self.node(&look.body),
            Kind::Alternation(_) | Kind::Conditional(_) => self.choice(node),
            _ => Some(leaf(node)),
        }
    }

    /// Halving keeps both the depth and the copies logarithmic.
    fn sequence(&mut self, items: &[Node], span: Span) -> Option<Node> {
        let (head, tail) = match items {
            [only] => return self.node(only),
            _ => items.split_at(items.len() / 2),
        };
        let mut in_tail: Vec<Node> =
            head.iter().map(|item| self.copy(item)).collect::<Option<_>>()?;
        in_tail.push(self.sequence(tail, span)?);
        Some(Node::alternation(vec![self.sequence(head, span)?, Node::concat(in_tail, span)], span))
    }

    #[inline(never)]
    fn choice(&mut self, node: &Node) -> Option<Node> {
        let children = node.kind().children().map(|child| self.node(child));
        let mut branches: Vec<Node> = children.collect::<Option<_>>()?;
        if let Kind::Conditional(conditional) = node.kind() {
            let (no, yes) = (branches.pop()?, branches.pop()?);
            let condition = match &conditional.condition {
                Condition::Look(look) => Condition::Look(self.copy(look)?),
                other => other.clone(),
            };
            branches.push(Node::conditional(condition, yes, no, node.span()));
        }
        Some(Node::alternation(branches, node.span()))
    }

    #[inline(never)]
    fn copy(&mut self, node: &Node) -> Option<Node> {
        self.nodes_left = self.nodes_left.checked_sub(node.descendants().count())?;
        Some(node.clone())
    }
}

#[inline(never)]
fn leaf(node: &Node) -> Node {
    let span = node.span();
    let end = || Node::assertion(Assertion::TextEnd, span);
    let end_after = |set: CharSet, most| {
        let before = Node::repeat(Node::set(set, span), 0, most, Greed::Greedy, span);
        Node::concat(vec![before, end()], span)
    };
    let looks_ahead = |node: &Node| match node.kind() {
        Kind::Look(look) => look.direction == Direction::Ahead,
        _ => false,
    };
    let ends_line = |node: &Node| match node.kind() {
        Kind::Assertion(it) => {
            matches!(**it, Assertion::LineEnd { .. } | Assertion::LastLineEnd(_))
        }
        _ => false,
    };
    match node.kind() {
        Kind::Set(set) if !set.is_empty() => end(),
        Kind::Backref(backref) => {
            Node::from_backref(Backref { is_cut_short: true, ..(**backref).clone() }, span)
        }
        Kind::Assertion(assertion) => match &**assertion {
            Assertion::TextStart | Assertion::SearchStart => Node::fail(span),
            // More text could complete a pair.
            Assertion::LineEnd { breaks, .. } => {
                let firsts = breaks.pair.iter().map(|pair| pair.0);
                end_after(firsts.filter(|&c| !breaks.singles.contains(c)).collect(), Some(1))
            }
            // It could also come after what was the final break.
            Assertion::LastLineEnd(breaks) => {
                let start = Assertion::LineEnd { breaks: breaks.clone(), at_text_end: true };
                let whole =
                    Node::concat(vec![node.clone(), end_after(CharSet::all(), Some(2))], span);
                Node::alternation(vec![leaf(&Node::assertion(start, span)), whole], span)
            }
            _ => end(),
        },
        // A lookbehind reads nothing new, unless something inside it looks ahead.
        Kind::Look(_) if node.descendants().any(looks_ahead) => end_after(CharSet::all(), None),
        Kind::Look(_) if node.descendants().any(ends_line) => end_after(CharSet::all(), Some(2)),
        Kind::Look(_) if node.properties().has(Features::ASSERTION) => end(),
        _ => Node::fail(span),
    }
}
