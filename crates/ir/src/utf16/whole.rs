//! Rewrites a pattern over code units as one over characters, where that keeps its meaning.
//!
//! Most patterns never stop between the halves of a pair. In `"[^"]*"` the loop could, but the quote
//! cannot follow there, so the loop may as well take whole characters. In `a.b` the dot would have to
//! stop there, so it never matches a surrogate, and becomes a set without the paired characters. In
//! `^..$` the dots meet inside a pair, and there is no such rewrite.
//!
//! So each set with surrogates is judged by what can stand on either side of it. The method is ours.

use std::collections::HashMap;
use std::ops::BitOr;

use super::{BMP, Item, SURROGATES, has_paired, join_pairs};
use crate::{
    Assertion, Backref, BehindOrder, CharSet, Direction, End, Features, Greed, Kind, Look, Node,
    Pattern, Repeat, Rules, Span, WordEdge,
};

/// What a rewrite has to keep of the ends of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    /// Everything, in every kind of search.
    Exact,
    /// Only what a search without anchors reports, once a cut pair is widened to its character.
    Widened,
}

/// What the paths that go on from a place make of its being inside a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Side(u8);

impl Side {
    /// Some path fails.
    const CLOSED: Side = Side(1);
    /// Some path reaches the end of the match, whatever the text.
    const FREE: Side = Side(2);
    /// Some path may do either.
    const OPEN: Side = Side(4);
    const CLOSED_OR_FREE: Side = Side(3);

    fn has(self, other: Side) -> bool {
        self.0 & other.0 != 0
    }

    /// The same paths behind a condition that may hold inside a pair.
    fn if_allowed(self) -> Side {
        if self == Side::CLOSED { self } else { Side::OPEN }
    }
}

impl BitOr for Side {
    type Output = Side;

    fn bitor(self, other: Side) -> Side {
        Side(self.0 | other.0)
    }
}

/// Where a node stands.
#[derive(Clone, Copy)]
struct Place {
    left: Side,
    right: Side,
    is_backward: bool,
}

impl Place {
    /// The side on which matching leaves the node.
    fn exit(self) -> Side {
        if self.is_backward { self.left } else { self.right }
    }

    fn with_exit(self, exit: Side) -> Place {
        if self.is_backward { Place { left: exit, ..self } } else { Place { right: exit, ..self } }
    }

    fn is_closed(self) -> bool {
        self.left == Side::CLOSED || self.right == Side::CLOSED
    }
}

/// The construct that can stop inside a pair.
type Rewritten = Result<Node, Span>;

struct Rewriter {
    /// Where each group ends that is certain to be set from there on, and to start with a whole character.
    solid_groups: HashMap<u32, usize>,
    /// Whether every match begins with one and the same set, so that no other path competes with
    /// one that begins inside a pair.
    has_one_start: bool,
    lookarounds: usize,
}

impl Pattern {
    /// The same pattern over whole characters, or else the first construct that can stop between
    /// the halves of a pair. A pattern that does not count code units comes back as it is.
    pub fn in_whole_characters(&self, ends: Ends) -> Result<Pattern, Span> {
        if !self.rules.counts_code_units {
            return Ok(self.clone());
        }
        let is_backward = self.rules.is_right_to_left;
        // A search may be anchored at either end.
        let edge = if ends == Ends::Exact { Side::CLOSED_OR_FREE } else { Side::FREE };
        // From its other end, a backreference could match a group that starts inside a pair.
        let has = |features| self.root.properties().has(features);
        let edge = if has(Features::BACKREF) && has(Features::LOOK) { Side::OPEN } else { edge };
        let rewrite = |root: &Node| {
            Rewriter::new(root, is_backward)
                .node(root, Place { left: edge, right: edge, is_backward })
        };
        Ok(Pattern {
            root: rewrite(&self.root)?,
            groups: self.groups.clone(),
            rules: Rules { counts_code_units: false, ..self.rules },
            separator: self.separator.as_ref().map(rewrite).transpose()?,
        })
    }
}

impl Rewriter {
    fn new(root: &Node, is_backward: bool) -> Rewriter {
        let has = |features| root.properties().has(features);
        let mut starts = 0;
        let entry = if is_backward { End::Back } else { End::Front };
        let may_be_empty = root.visit_first(entry, &mut |_| starts += 1);
        // A backreference would see that a group holds only half of the first character.
        let has_one_start = starts == 1 && !may_be_empty && !has(Features::BACKREF);
        let mut this = Rewriter { solid_groups: HashMap::new(), has_one_start, lookarounds: 0 };
        if has(Features::BACKREF) && !has(Features::BALANCE) && !is_backward {
            let is_solid = |node: &Node| {
                !node.properties().can_be_empty()
                    && this.side(node, End::Front, Side::OPEN) == Side::CLOSED
            };
            let end_of = |node: &Node| Some((node.group()?, node.span().range().end));
            let mut solid: HashMap<_, _> = root.items().iter().filter_map(end_of).collect();
            for node in root.descendants().filter(|node| node.group().is_some() && !is_solid(node))
            {
                node.group().and_then(|group| solid.remove(&group));
            }
            this.solid_groups = solid;
        }
        this
    }

    fn node(&mut self, node: &Node, place: Place) -> Rewritten {
        let span = node.span();
        match node.kind() {
            Kind::Set(set) if has_paired(set) => self.single(set, place, span),
            Kind::Concat(items) => self.sequence(items, place, span),
            Kind::Repeat(repeat) => self.repeat(repeat, place, span),
            Kind::Look(look) => self.look(look, place, span),
            // It keeps its first match, whatever follows.
            Kind::Atomic(_) => self.children(node, place.with_exit(Side::CLOSED_OR_FREE)),
            Kind::Assertion(assertion) if !pins(assertion) && !place.is_closed() => Err(span),
            Kind::Backref(_) | Kind::Conditional(_) | Kind::Balance(_) => {
                let is_pinned = self.side(node, End::Front, Side::OPEN) == Side::CLOSED;
                if is_pinned || place.is_closed() { self.children(node, place) } else { Err(span) }
            }
            _ => self.children(node, place),
        }
    }

    fn children(&mut self, node: &Node, place: Place) -> Rewritten {
        let mut obstacle = None;
        let rewritten = node.map_children(&mut |child| {
            self.node(child, place)
                .unwrap_or_else(|span| Node::empty(*obstacle.get_or_insert(span)))
        });
        obstacle.map_or(Ok(rewritten), Err)
    }

    /// A set that matches one code unit.
    #[inline(never)]
    fn single(&self, set: &CharSet, place: Place, span: Span) -> Rewritten {
        let entry = if place.is_backward { place.right } else { place.left };
        let set = match (entry, place.exit()) {
            (Side::CLOSED, Side::CLOSED) => set.intersection(&BMP),
            _ if !SURROGATES.is_subset(set) => return Err(span),
            (Side::CLOSED | Side::FREE, Side::FREE) => set.clone(),
            (Side::FREE, Side::CLOSED) if self.has_one_start && self.lookarounds == 0 => {
                set.clone()
            }
            _ => return Err(span),
        };
        Ok(Node::set(set, span))
    }

    fn sequence(&mut self, items: &[Node], place: Place, span: Span) -> Rewritten {
        let items = join_pairs(items);
        let side = |this: &Rewriter, item: &Item<'_>, end, beyond| match item {
            Item::Joined(_) => Side::CLOSED,
            Item::Other(node) => this.side(node, end, beyond),
        };
        let mut rights = vec![place.right; items.len()];
        for index in (1..items.len()).rev() {
            rights[index - 1] = side(self, &items[index], End::Front, rights[index]);
        }
        let (mut rewritten, mut left) = (Vec::with_capacity(items.len()), place.left);
        for (item, right) in items.into_iter().zip(rights) {
            let next = side(self, &item, End::Back, left);
            rewritten.push(match item {
                Item::Joined(node) => node,
                Item::Other(node) => self.node(node, Place { left, right, ..place })?,
            });
            left = next;
        }
        Ok(Node::concat(rewritten, span))
    }

    fn repeat(&mut self, repeat: &Repeat, place: Place, span: Span) -> Rewritten {
        let Repeat { ref body, min, max, greed } = *repeat;
        let body = match body.kind() {
            Kind::Set(set) if SURROGATES.is_subset(set) && min <= 1 && max.is_none() => {
                // Where a match may end, `.+?` stops after one code unit.
                let stops_early = greed == Greed::Lazy && min == 1;
                if (place.left | place.right).has(Side::OPEN)
                    || stops_early && place.exit() == Side::CLOSED_OR_FREE
                {
                    return Err(span);
                }
                body.clone()
            }
            _ if max.is_some_and(|max| max <= 1) => self.node(body, place)?,
            _ => {
                let left = self.side(body, End::Back, place.left) | place.left;
                let right = self.side(body, End::Front, place.right) | place.right;
                self.node(body, Place { left, right, ..place })?
            }
        };
        Ok(Node::repeat(body, min, max, greed, span))
    }

    fn look(&mut self, look: &Look, place: Place, span: Span) -> Rewritten {
        if !place.is_closed() && !self.is_pinned_by(look) {
            return Err(span);
        }
        // Only its groups could show where the body stops.
        let has_groups = look.body.properties().has(Features::CAPTURE);
        let far = if has_groups { Side::CLOSED_OR_FREE } else { Side::FREE };
        let inside = match look.direction {
            Direction::Ahead => Place { left: Side::CLOSED, right: far, is_backward: false },
            Direction::Behind(BehindOrder::Backwards) => {
                Place { left: far, right: Side::CLOSED, is_backward: true }
            }
            Direction::Behind(_) => Place { left: Side::OPEN, right: Side::CLOSED, ..place },
        };
        self.lookarounds += 1;
        let body = self.node(&look.body, inside);
        self.lookarounds -= 1;
        Ok(Node::look(look.direction, look.negated, body?, span))
    }

    /// What a path meets that enters `node` at `end`, and finds `beyond` on its other side.
    fn side(&self, node: &Node, end: End, beyond: Side) -> Side {
        match node.kind() {
            Kind::Set(set) if has_paired(set) => Side::OPEN,
            Kind::Set(_) => Side::CLOSED,
            Kind::Empty => beyond,
            Kind::Assertion(assertion) if pins(assertion) => Side::CLOSED,
            Kind::Look(look) if self.is_pinned_by(look) => Side::CLOSED,
            Kind::Backref(backref) if self.is_solid(backref, node.span()) => Side::CLOSED,
            Kind::Concat(items) => self.side_of_sequence(items, end, beyond),
            Kind::Repeat(repeat) if repeat.min == 0 => {
                self.side(&repeat.body, end, beyond) | beyond
            }
            Kind::Repeat(repeat) => self.side(&repeat.body, end, beyond),
            Kind::Alternation(_) | Kind::Capture(..) | Kind::Atomic(_) => {
                let sides = node.kind().children().map(|child| self.side(child, end, beyond));
                sides.fold(Side(0), Side::bitor)
            }
            Kind::Balance(balance) => self.side(&balance.body, end, beyond).if_allowed(),
            Kind::Conditional(it) => {
                (self.side(&it.yes, end, beyond) | self.side(&it.no, end, beyond)).if_allowed()
            }
            _ => beyond.if_allowed(),
        }
    }

    fn side_of_sequence(&self, items: &[Node], end: End, beyond: Side) -> Side {
        // Nothing counts past the first item that consumes.
        let consumes = |item: &Node| !item.properties().can_be_empty();
        let near = match end {
            End::Front => {
                items.iter().position(consumes).map(|at| &items[..items.len().min(at + 2)])
            }
            End::Back => items.iter().rposition(consumes).map(|at| &items[at.saturating_sub(1)..]),
        };
        let mut near = join_pairs(near.unwrap_or(items));
        if end == End::Front {
            near.reverse();
        }
        near.iter().fold(beyond, |beyond, item| match item {
            Item::Joined(_) => Side::CLOSED,
            Item::Other(node) => self.side(node, end, beyond),
        })
    }

    fn is_pinned_by(&self, look: &Look) -> bool {
        let end = if look.direction == Direction::Ahead { End::Front } else { End::Back };
        !look.negated && self.side(&look.body, end, Side::OPEN) == Side::CLOSED
    }

    /// Whether the reference is certain to match one whole character or more.
    fn is_solid(&self, backref: &Backref, span: Span) -> bool {
        let is_set =
            |group| self.solid_groups.get(group).is_some_and(|&end| end <= span.range().start);
        matches!(&backref.groups[..], [group] if is_set(group))
    }
}

/// Whether `assertion` fails inside a pair. No surrogate is a word character or ends a line.
fn pins(assertion: &Assertion) -> bool {
    !matches!(assertion, Assertion::Word(WordEdge::Neither, _) | Assertion::Range(_))
}
