//! Perl's bound on the length of a lookbehind. It follows calls, so it needs the whole tree.

use std::collections::{HashMap, HashSet};

use polyrex_ir::{BehindOrder, Condition, Direction, Error, Features, Kind, Node, Span};

const MAX_LENGTH: usize = 255;
const UNBOUNDED: usize = usize::MAX;

/// Refuses a lookbehind that could match more than 255 characters.
pub(crate) fn check_lengths(root: &Node) -> Result<(), Error> {
    if !root.properties().has(Features::LOOK) {
        return Ok(());
    }
    let mut lengths = Lengths::new(root);
    let lookbehinds: Vec<_> =
        root.descendants().filter_map(|node| Some((node, lengths.unchecked(node)?))).collect();
    // Inner ones come first, so that no body is measured twice.
    for (node, body) in lookbehinds.into_iter().rev() {
        lengths.measure_calls(body);
        if lengths.longest(body) > MAX_LENGTH {
            let message = format!("a lookbehind cannot match more than {MAX_LENGTH} characters");
            let hint = r"bound its repetitions, or match the text and drop it with \K";
            return Err(Error::syntax(node.span(), message).with_hint(hint));
        }
        lengths.checked.insert(node.span());
    }
    Ok(())
}

struct Lengths<'n> {
    /// The bodies of the groups that have not been measured.
    unmeasured: HashMap<u32, &'n Node>,
    measured: HashMap<u32, usize>,
    /// The lookbehinds that are known to be short enough.
    checked: HashSet<Span>,
}

impl<'n> Lengths<'n> {
    fn new(root: &'n Node) -> Lengths<'n> {
        let mut unmeasured = HashMap::new();
        if root.properties().has(Features::CALL) {
            unmeasured.insert(0, root);
            for node in root.descendants() {
                if let Kind::Capture(group, body) = node.kind() {
                    unmeasured.entry(*group).or_insert(&**body);
                }
            }
        }
        Lengths { unmeasured, measured: HashMap::new(), checked: HashSet::new() }
    }

    /// The body of a lookbehind that is still to be checked. Those that `\X` and `\b{gcb}` are
    /// made of have another order, and no bound.
    fn unchecked<'a>(&self, node: &'a Node) -> Option<&'a Node> {
        let Kind::Look(look) = node.kind() else { return None };
        let is_written = look.direction == Direction::Behind(BehindOrder::Farthest);
        (is_written && !self.checked.contains(&node.span())).then_some(&look.body)
    }

    /// Measures the groups that `node` calls, callees first. A chain of calls can be as long as
    /// the pattern, so this keeps its own stack.
    fn measure_calls(&mut self, node: &'n Node) {
        enum Step<'n> {
            Visit(&'n Node),
            Measure(u32, &'n Node),
        }
        let mut steps = vec![Step::Visit(node)];
        while let Some(step) = steps.pop() {
            match step {
                Step::Measure(group, body) => {
                    self.measured.insert(group, self.longest(body));
                }
                Step::Visit(node) => match node.kind() {
                    Kind::Call(group) => {
                        if let Some(body) = self.unmeasured.remove(group) {
                            steps.extend([Step::Measure(*group, body), Step::Visit(body)]);
                        }
                    }
                    Kind::Look(_) => steps.extend(self.unchecked(node).map(Step::Visit)),
                    kind => steps.extend(kind.children().map(Step::Visit)),
                },
            }
        }
    }

    fn longest(&self, node: &Node) -> usize {
        let children = node.kind().children().map(|child| self.longest(child));
        match node.kind() {
            Kind::Set(set) => usize::from(!set.is_empty()),
            Kind::Look(_) => match self.unchecked(node).map(|body| self.longest(body)) {
                Some(UNBOUNDED) => UNBOUNDED,
                _ => 0,
            },
            Kind::Backref(_) => UNBOUNDED,
            // A group that is still being measured calls itself.
            Kind::Call(group) => self.measured.get(group).copied().unwrap_or(UNBOUNDED),
            Kind::Concat(_) => children.fold(0, usize::saturating_add),
            Kind::Repeat(repeat) => match self.longest(&repeat.body) {
                // Even under `{0}`.
                UNBOUNDED => UNBOUNDED,
                once => once.saturating_mul(repeat.max.map_or(UNBOUNDED, |max| max as usize)),
            },
            Kind::Conditional(conditional) => match &conditional.condition {
                Condition::GroupSet(groups) if groups.is_empty() => self.longest(&conditional.no),
                _ => children.max().unwrap_or(0),
            },
            _ => children.max().unwrap_or(0),
        }
    }
}
