//! A regular pattern as a Thompson NFA, which the DFAs are built from.
//!
//! Three things are settled here, so that the engines need only follow edges in order:
//!
//! - Rules about empty iterations are in the shape of the graph, which has no cycle that consumes
//!   nothing. The one exception is `FailsOnRevisit`, which keeps such cycles: it is what an engine
//!   does that follows each state once at a position.
//! - Anchors and lookarounds are [`Test`]s: conditions on a position, whatever led there.
//! - So are atomic groups. Inside one, the second edge of a split is open only where the first
//!   cannot reach the end of the group, which is a negative lookahead. So `(?>ab|a)c` runs as
//!   `(?:ab|(?!ab)a)c`, and `a*+` as `a*(?!a)`.

mod alternation;
mod compile;
mod condition;
mod graph;
mod repeat;

use std::sync::Arc;

use polyrex_ir::{BehindOrder, CharSet, Direction, Node, Rules};

pub(crate) use alternation::{Branch, group_branches};
pub(crate) use condition::epsilon_closure;
pub use condition::{Lookaround, Test};
pub(crate) use graph::reverse;
pub use graph::{Graph, State, StateId, Tag};

/// One or more patterns, compiled.
#[derive(Debug)]
pub struct Nfa {
    /// The states of the rules and of their lookarounds.
    pub graph: Arc<Graph>,
    /// Where each rule starts. Rule `n` ends in [`State::Accept`] of `n`.
    pub entries: Vec<StateId>,
    /// The sets that [`State::Char`] and the tests refer to.
    pub sets: Vec<CharSet>,
    /// The conditions that [`State::Test`] refers to.
    pub tests: Vec<Test>,
    /// Whether each rule wants its longest match rather than its first.
    pub(crate) wants_longest: Vec<bool>,
    /// The lookarounds that hold groups, outer ones first.
    pub(crate) capturing_looks: Vec<CapturingLook>,
    /// The slots of the groups, if it was compiled with [`Tagging::Groups`].
    pub(crate) slots: usize,
    pub(crate) search_start: SearchStart,
}

/// Where a pattern asks for the start of the search (`\G`).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SearchStart {
    Unused,
    /// Only where a thread stands, or after it.
    Used,
    /// Also behind a thread.
    InLookbehind,
}

/// A positive lookaround whose groups are found after the match, from where it was last passed.
#[derive(Debug)]
pub(crate) struct CapturingLook {
    pub(crate) test: u32,
    pub(crate) behind: Option<BehindOrder>,
    /// Records where it was passed. These slots come after those of the groups.
    pub(crate) slot: usize,
}

/// What to compile.
#[derive(Clone, Copy, Debug)]
pub struct Rule<'a> {
    /// A tree that is regular under `rules`.
    pub root: &'a Node,
    /// How its match is chosen.
    pub rules: Rules,
}

/// Which [`Tag`]s the graph gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tagging {
    /// None.
    Plain,
    /// Those of this many groups, group 0 included.
    Groups(usize),
    /// Those of the groups, and the bounds of every item that POSIX compares by length.
    Structure,
}

impl Nfa {
    /// Compiles `rules`, or gives `None` if that takes over `size_limit` bytes or a rule is not
    /// regular.
    pub fn new(rules: &[Rule<'_>], tagging: Tagging, size_limit: usize) -> Option<Nfa> {
        compile::compile(rules, tagging, size_limit)
    }

    /// Roughly the bytes that `root` takes with its counts unrolled.
    pub(crate) fn least_size(root: &Node) -> usize {
        compile::least_states(root).saturating_mul(compile::BYTES_PER_STATE)
    }

    /// Whether the counts of `root` are small enough for it to be worth compiling.
    pub fn may_fit(root: &Node, size_limit: usize) -> bool {
        compile::least_states(root) <= size_limit / compile::BYTES_PER_STATE
    }
}

fn behind_order(direction: Direction) -> Option<BehindOrder> {
    match direction {
        Direction::Ahead => None,
        Direction::Behind(order) => Some(order),
    }
}
