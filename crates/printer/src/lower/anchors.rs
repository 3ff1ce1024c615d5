//! Converts between patterns that search and patterns that take the whole text.
//!
//! A search becomes a whole-text pattern by padding: any text may come before and after it. An anchor
//! then has to go, so each part is split into what it matches at the start of the text and what it
//! matches later. With `T` for any text, `(^|,)a` becomes `(T,)?aT`. The end is done the same way, on
//! the reversed pattern. The method is our own.

use std::collections::HashSet;

use polyrex_ir::{Assertion, BehindOrder, CharSet, Direction, Features, Kind, Node, Span};

use super::consume::mirror;
use super::derivatives::Derivatives;
use crate::meter::Meter;
use crate::nodes::{Build, is, never_matches, try_map, without_groups};

/// A search that finds the whole text or nothing.
pub(super) fn enclose(root: Node) -> Node {
    let anchor = |assertion| Node::assertion(assertion, Span::default());
    let span = root.span();
    Node::concat(vec![anchor(Assertion::TextStart), root, anchor(Assertion::TextEnd)], span)
}

/// A pattern without anchors for the whole of each text in which `root` finds a match.
pub(super) fn pad(root: &Node, meter: &Meter) -> Option<Node> {
    if root.properties().has(Features::LOOK) || !root.properties().is_regular() {
        return None;
    }
    let no_groups = HashSet::new();
    let padder = Padder {
        derivatives: Derivatives::new(&no_groups, root, meter),
        meter,
        build: Build(root.span()),
    };
    let turn = |node: &Node| mirror(node, Direction::Behind(BehindOrder::Nearest));
    Some(turn(&padder.pad(&turn(&padder.pad(root)?))?))
}

struct Padder<'a> {
    derivatives: Derivatives<'a>,
    meter: &'a Meter,
    build: Build,
}

fn has_start(node: &Node) -> bool {
    node.properties().has(Features::ASSERTION)
        && node.descendants().any(|node| is(node, &Assertion::TextStart))
}

impl Padder<'_> {
    /// Any text and then `node`, from the start of the text.
    fn pad(&self, node: &Node) -> Option<Node> {
        let build = self.build;
        self.meter.copies(node, 1).ok()?;
        let any_text = || build.repeat(build.set(CharSet::all()), 0, None);
        match node.kind() {
            _ if !has_start(node) => Some(build.all([any_text(), node.clone()])),
            Kind::Alternation(_) | Kind::Capture(..) => {
                let ways = node.kind().children().map(|child| self.pad(child));
                Some(build.any(ways.collect::<Option<Vec<_>>>()?))
            }
            Kind::Concat(items) if !items.last().is_some_and(has_start) => {
                let (head, tail) = items.split_at(items.iter().rposition(has_start)? + 1);
                let head = self.pad(&build.all(head.iter().cloned()))?;
                Some(build.all([head].into_iter().chain(tail.iter().cloned())))
            }
            _ => {
                let node = without_groups(node);
                Some(build.any([self.at_start(&node)?, build.all([any_text(), self.later(&node)])]))
            }
        }
    }

    /// `node` where it stands at the start of the text.
    fn at_start(&self, node: &Node) -> Option<Node> {
        let build = self.build;
        self.derivatives.charge(node)?;
        match node.kind() {
            _ if !has_start(node) => Some(node.clone()),
            Kind::Concat(items) => {
                // Each item in turn may be the first to consume anything.
                let (mut ways, mut so_far) = (Vec::new(), build.empty());
                for (i, item) in items.iter().enumerate() {
                    let rest = build.all(items[i + 1..].iter().cloned());
                    self.derivatives.charge(&rest)?;
                    let first = self.at_start(item)?;
                    let copies =
                        [self.derivatives.duplicate(&so_far)?, self.derivatives.duplicate(&first)?];
                    ways.push(build.all(copies.into_iter().chain([self.later(&rest)])));
                    so_far = build.all([so_far, self.derivatives.nullability(&first)?]);
                    if never_matches(&so_far) || !has_start(&rest) {
                        break;
                    }
                }
                Some(build.any(ways))
            }
            Kind::Repeat(repeat) if repeat.max == Some(0) => Some(build.empty()),
            Kind::Repeat(repeat) => {
                let first = self.at_start(&repeat.body)?;
                self.meter.copies(&first, 1).and(self.meter.copies(&repeat.body, 2)).ok()?;
                let more = |min| {
                    build.repeat(self.later(&repeat.body), min, repeat.max.map(|max| max - 1))
                };
                // Empty iterations at the start can make up any minimum.
                let after_empty =
                    build.all([self.derivatives.nullability(&first)?, first.clone(), more(0)]);
                let counted = build.all([first, more(repeat.min.saturating_sub(1))]);
                let made_up = (repeat.min > 1).then_some(after_empty);
                Some(
                    build.any([counted, build.only_if(repeat.min == 0)].into_iter().chain(made_up)),
                )
            }
            Kind::Assertion(_) => Some(build.empty()),
            _ => try_map(node, |child| self.at_start(child).ok_or(())).ok(),
        }
    }

    /// `node` where it stands after the start of the text.
    fn later(&self, node: &Node) -> Node {
        let build = self.build;
        let parts = || node.kind().children().map(|child| self.later(child));
        match node.kind() {
            _ if !has_start(node) => node.clone(),
            Kind::Concat(_) => build.all(parts()),
            Kind::Alternation(_) => build.any(parts()),
            Kind::Repeat(repeat) => build.repeat(self.later(&repeat.body), repeat.min, repeat.max),
            _ => build.fail(),
        }
    }
}
