//! Rewrites a tree over characters as one over [code units](polyrex_ir::utf16), for a target that
//! counts those.
//!
//! A set becomes a choice between its pairs and its other characters, which neither starts nor stops
//! inside a pair. That is long, so a loop such as `[^"]*` stays as it is wherever
//! [`Pattern::in_whole_characters`] shows that it may take a pair one half at a time.

use std::collections::HashSet;

use polyrex_ir::utf16::{BMP, Ends, PAIRED, split_pairs};
use polyrex_ir::{CharSet, Error, Groups, Kind, Node, Pattern, Repeat, Rules, Span};

use crate::context::Context;
use crate::meter::Meter;
use crate::nodes::try_map;
use crate::source::without_partial_pairs;

/// The most loops that are spelled out one by one, before all of them are.
const MOST_ROUNDS: usize = 8;

pub(super) fn in_code_units(context: &Context<'_>, root: &Node) -> Result<Node, Error> {
    if context.alphabet.is_disjoint(&PAIRED) {
        return context.meter.copies(root, 1).map(|()| without_partial_pairs(root));
    }
    let rules = Rules { counts_code_units: true, ..Rules::BACKTRACKING };
    let mut splitter = Splitter { meter: context.meter, kept: HashSet::new() };
    splitter.kept.extend(root.descendants().filter_map(|node| match node.kind() {
        Kind::Repeat(repeat) if takes_any_pairs(repeat) => Some(node.span()),
        _ => None,
    }));
    for _ in 0..MOST_ROUNDS {
        let pattern = Pattern::new(splitter.node(root)?, Groups::default(), rules);
        context.meter.copies(&pattern.root, 2)?;
        match pattern.in_whole_characters(Ends::Exact) {
            Ok(_) => return Ok(pattern.root),
            Err(_) if splitter.kept.is_empty() => return Ok(pattern.root),
            Err(span) if splitter.kept.remove(&span) => {}
            Err(_) => break,
        }
    }
    splitter.kept.clear();
    splitter.node(root)
}

/// Whether `node` is a set that has every pair, and so each half of one.
pub(super) fn has_all_pairs(node: &Node) -> bool {
    matches!(node.kind(), Kind::Set(set) if PAIRED.is_subset(set))
}

fn takes_any_pairs(repeat: &Repeat) -> bool {
    repeat.min <= 1 && repeat.max.is_none() && has_all_pairs(&repeat.body)
}

struct Splitter<'a> {
    meter: &'a Meter,
    /// The loops that stay as they are.
    kept: HashSet<Span>,
}

impl Splitter<'_> {
    fn node(&self, node: &Node) -> Result<Node, Error> {
        self.meter.steps(1)?;
        match node.kind() {
            Kind::Set(set) if !set.is_subset(&BMP) => self.set(set, node.span()),
            Kind::Repeat(it) if takes_any_pairs(it) && self.kept.contains(&node.span()) => {
                Ok(node.clone())
            }
            // The nearer half gives the same answer as the pair.
            Kind::Look(look) if has_all_pairs(&look.body) => Ok(node.clone()),
            _ => try_map(node, |child| self.node(child)),
        }
    }

    #[inline(never)]
    fn set(&self, set: &CharSet, span: Span) -> Result<Node, Error> {
        self.meter.set(set)?;
        let singles = Some(set.intersection(&BMP)).filter(|singles| !singles.is_empty());
        let pairs = (split_pairs(set).into_iter())
            .map(|halves| Node::concat(halves.map(|half| Node::set(half, span)).into(), span));
        let branches = singles.map(|singles| Node::set(singles, span)).into_iter().chain(pairs);
        let choice = Node::alternation(branches.collect(), span);
        self.meter.copies(&choice, 1).map(|()| choice)
    }
}
