//! Estimates of memory, for limits that hold for many patterns together.

use polyrex_ir::{CharSet, Kind, Limits, Node, Pattern};
use rustc_hash::FxHashSet;

use crate::nfa::Nfa;

/// What a matcher takes however small its pattern is.
const BYTES_PER_MATCHER: usize = 4096;
/// What a range of a set adds to the tables of an alphabet.
const BYTES_PER_RANGE: usize = 32;

/// Measures trees that are kept together. A set that several of them share counts once.
#[derive(Clone, Debug, Default)]
pub struct TreeSizes {
    addresses: FxHashSet<usize>,
}

impl TreeSizes {
    /// The bytes that keeping `root` adds.
    pub fn add(&mut self, root: &Node) -> usize {
        sum_over(root, size_of::<Node>(), |set| match set.heap_size() {
            0 => 0,
            size if self.addresses.insert(set.ranges().as_ptr().addr()) => size,
            _ => 0,
        })
    }
}

/// Roughly the bytes of a [`Matcher`](crate::Matcher) for `pattern`, without its caches.
pub(crate) fn compiled_size(pattern: &Pattern, limits: &Limits) -> usize {
    let root = &pattern.root;
    let unrolled = Some(Nfa::least_size(root)).filter(|&size| size <= limits.size);
    let mut large_sets = FxHashSet::default();
    let tables = sum_over(root, 2 * size_of::<Node>(), |set| {
        let ranges = set.ranges();
        let is_large_and_new = ranges.len() > 2 && large_sets.insert(ranges.as_ptr());
        if is_large_and_new { BYTES_PER_RANGE * ranges.len() } else { 0 }
    });
    BYTES_PER_MATCHER + tables + unrolled.unwrap_or(0)
}

fn sum_over(root: &Node, per_node: usize, mut per_set: impl FnMut(&CharSet) -> usize) -> usize {
    let in_sets = |node: &Node| match node.kind() {
        Kind::Set(set) => per_set(set),
        Kind::Assertion(assertion) => assertion.sets().iter().map(&mut per_set).sum(),
        _ => 0,
    };
    root.descendants().map(in_sets).map(|bytes| per_node + bytes).sum()
}
