//! Removes from a tree the choices that cannot show, so that flavors which made them differently
//! have equal trees. That is a proof even where no automaton can give one, as for `(\w+) \1`.

use polyrex_ir::{Direction, Features, Kind, Node, Pattern, UnsetGroup};
use rustc_hash::FxHashSet;

use crate::budget::{Budget, Exhausted};

/// A pattern that gives the answers of `pattern`.
pub(super) fn canonical(pattern: &Pattern, budget: &Budget) -> Result<Pattern, Exhausted> {
    let root = &pattern.root;
    budget.spend_on_copy(root)?;
    let mut numbers = FxHashSet::default();
    let is_in_written_order = !pattern.rules.is_right_to_left
        && !root.properties().has(Features::CALL | Features::VERB | Features::BALANCE)
        && root.descendants().filter_map(Node::group).all(|group| numbers.insert(group));
    let mut rewriter =
        Rewriter { is_in_written_order, closed: Vec::new(), is_set: FxHashSet::default() };
    Ok(Pattern { root: rewriter.node(root), ..pattern.clone() })
}

struct Rewriter {
    /// Whether what is written earlier is matched earlier, and a group that is set stays set.
    is_in_written_order: bool,
    /// The groups that every path to this point has set, as a stack and as a set.
    closed: Vec<u32>,
    is_set: FxHashSet<u32>,
}

impl Rewriter {
    fn node(&mut self, node: &Node) -> Node {
        match node.kind() {
            Kind::Backref(_) => self.backreference(node),
            Kind::Look(look) if look.direction != Direction::Ahead => lookbehind(node),
            Kind::Concat(_) | Kind::Capture(..) | Kind::Atomic(_) => {
                let rewritten = node.map_children(&mut |child| self.node(child));
                self.closed.extend(node.group());
                self.is_set.extend(node.group());
                rewritten
            }
            _ => node.map_children(&mut |child| self.optional(child)),
        }
    }

    /// For a node that a path may pass by.
    fn optional(&mut self, node: &Node) -> Node {
        let before = self.closed.len();
        let rewritten = self.node(node);
        self.closed.drain(before..).for_each(|group| _ = self.is_set.remove(&group));
        rewritten
    }

    /// What a reference does when its group is unset does not matter if the group is always set.
    #[inline(never)] // Keeps its temporaries out of the recursive frame.
    fn backreference(&self, node: &Node) -> Node {
        match node.kind() {
            Kind::Backref(it)
                if self.is_in_written_order
                    && it.groups.iter().any(|group| self.is_set.contains(group)) =>
            {
                Node::backref(it.groups.clone(), it.folding, UnsetGroup::Fails, node.span())
            }
            _ => node.clone(),
        }
    }
}

/// The order in which a lookbehind tries its matches does not matter if it only says yes or no.
#[inline(never)]
fn lookbehind(node: &Node) -> Node {
    let shows_order = Features::CAPTURE | Features::ATOMIC | Features::RESET_START;
    let is_plain = |inner: &Node| match inner.kind() {
        Kind::Conditional(_) => false,
        Kind::Repeat(it) => it.min < 2 || !it.body.properties().can_be_empty(),
        _ => true,
    };
    match node.kind() {
        Kind::Look(look)
            if look.body.properties().is_regular()
                && !look.body.properties().has(shows_order)
                && look.body.descendants().all(is_plain) =>
        {
            Node::lookbehind(look.negated, look.body.clone(), node.span())
        }
        _ => node.clone(),
    }
}
