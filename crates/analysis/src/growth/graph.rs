//! Directed graphs that are given by their successors. Nothing here recurses.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Exhausted};

/// An edge takes about as much time and memory as so many steps.
const STEPS_PER_EDGE: usize = 4;

/// Values, numbered in the order in which they were first seen.
pub(super) struct Numbering<T> {
    pub(super) values: Vec<T>,
    ids: FxHashMap<T, u32>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub(super) fn new() -> Numbering<T> {
        Numbering { values: Vec::new(), ids: FxHashMap::default() }
    }

    pub(super) fn id(&mut self, value: T) -> u32 {
        *self.ids.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() as u32 - 1
        })
    }
}

/// The labelled edges out of one node, as a function that is asked for them lists them.
pub(super) type Successors<L, N> = Vec<(L, N)>;

/// All that can be reached from some seeds, numbered breadth first.
pub(super) struct Graph<N, L> {
    pub(super) nodes: Vec<N>,
    /// The label and the target of each edge, in order of their sources.
    pub(super) edges: Vec<(L, u32)>,
    first_edges: Vec<u32>,
}

impl<N: Clone + Eq + Hash, L> Graph<N, L> {
    pub(super) fn explore(
        seeds: impl IntoIterator<Item = N>,
        budget: &Budget,
        mut successors: impl FnMut(&N, &mut Successors<L, N>) -> Result<(), Exhausted>,
    ) -> Result<Graph<N, L>, Exhausted> {
        let mut nodes = Numbering::new();
        for seed in seeds {
            budget.spend_states(1)?;
            nodes.id(seed);
        }
        let (mut edges, mut first_edges, mut found) = (Vec::new(), vec![0], Vec::new());
        while let Some(node) = nodes.values.get(first_edges.len() - 1) {
            successors(node, &mut found)?;
            budget.spend_states(1)?;
            budget.spend_steps(STEPS_PER_EDGE * found.len())?;
            edges.extend(found.drain(..).map(|(label, target)| (label, nodes.id(target))));
            first_edges.push(u32::try_from(edges.len()).map_err(|_| Exhausted)?);
        }
        Ok(Graph { nodes: nodes.values, edges, first_edges })
    }

    pub(super) fn ids(&self) -> Range<u32> {
        0..self.nodes.len() as u32
    }

    /// The numbers of the edges out of `node`.
    pub(super) fn edge_ids(&self, node: u32) -> Range<u32> {
        self.first_edges[node as usize]..self.first_edges[node as usize + 1]
    }

    pub(super) fn edges_from(&self, node: u32) -> &[(L, u32)] {
        let Range { start, end } = self.edge_ids(node);
        &self.edges[start as usize..end as usize]
    }

    /// The strongly connected component of each node, by Tarjan's algorithm. No edge leads to a
    /// component with a higher number.
    pub(super) fn components(&self) -> Vec<u32> {
        const NONE: u32 = u32::MAX;
        let mut components = vec![NONE; self.nodes.len()];
        // The lowest place on `open` that each node is known to reach.
        let mut lowest = vec![NONE; self.nodes.len()];
        let (mut open, mut path, mut count) = (Vec::new(), Vec::new(), 0);
        for root in self.ids() {
            let mut entered = (lowest[root as usize] == NONE).then_some(root);
            loop {
                if let Some(node) = entered.take() {
                    lowest[node as usize] = open.len() as u32;
                    path.push((node as usize, open.len(), self.edges_from(node)));
                    open.push(node);
                }
                let Some((node, place, edges)) = path.last_mut() else { break };
                match edges.split_first() {
                    Some((&(_, next), _)) if lowest[next as usize] == NONE => entered = Some(next),
                    Some((&(_, next), rest)) => {
                        if components[next as usize] == NONE {
                            lowest[*node] = lowest[*node].min(lowest[next as usize]);
                        }
                        *edges = rest;
                    }
                    None => {
                        if lowest[*node] as usize == *place {
                            open.drain(*place..).for_each(|it| components[it as usize] = count);
                            count += 1;
                        }
                        path.pop();
                    }
                }
            }
        }
        components
    }
}

/// The labels on a shortest path from one of `seeds` to a node that `is_goal`.
pub(super) fn shortest_path<N: Clone + Eq + Hash, L: Copy>(
    seeds: impl IntoIterator<Item = N>,
    is_goal: impl Fn(&N) -> bool,
    budget: &Budget,
    mut successors: impl FnMut(&N, &mut Successors<L, N>) -> Result<(), Exhausted>,
) -> Result<Option<Vec<L>>, Exhausted> {
    let mut nodes = Numbering::new();
    seeds.into_iter().for_each(|seed| _ = nodes.id(seed));
    let mut parents: Vec<Option<(L, usize)>> = vec![None; nodes.values.len()];
    let (mut current, mut found) = (0, Vec::new());
    while let Some(node) = nodes.values.get(current) {
        if is_goal(node) {
            let steps = std::iter::successors(parents[current], |&(_, parent)| parents[parent]);
            let mut labels: Vec<L> = steps.map(|(label, _)| label).collect();
            labels.reverse();
            return Ok(Some(labels));
        }
        successors(node, &mut found)?;
        budget.spend_states(1)?;
        budget.spend_steps(STEPS_PER_EDGE * found.len())?;
        for (label, target) in found.drain(..) {
            if nodes.id(target) as usize == parents.len() {
                parents.push(Some((label, current)));
            }
        }
        current += 1;
    }
    Ok(None)
}

/// What `roots` reach among so many nodes, each after its successors unless they lead back to it.
pub(super) fn postorder<I: Iterator<Item = u32>>(
    roots: impl IntoIterator<Item = u32>,
    nodes: usize,
    successors: impl Fn(u32) -> I,
) -> Vec<u32> {
    let (mut order, mut is_seen, mut path) = (Vec::new(), vec![false; nodes], Vec::new());
    let mut is_new = |node: &u32| !std::mem::replace(&mut is_seen[*node as usize], true);
    for root in roots {
        path.extend(is_new(&root).then(|| (root, successors(root))));
        while let Some((_, rest)) = path.last_mut() {
            match rest.find(&mut is_new) {
                Some(next) => path.push((next, successors(next))),
                None => order.extend(path.pop().map(|(node, _)| node)),
            }
        }
    }
    order
}
