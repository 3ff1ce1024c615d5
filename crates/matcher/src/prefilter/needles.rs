//! The runs of bytes that a match must begin with.
//!
//! A needle is a literal with a set of bytes at each place, so `(?i)holmes` and `\d{4}-` are one
//! needle each, where a list of plain literals would need thousands.

use polyrex_ir::{Direction, Kind, Node};

use super::byteset::{ByteSet, Shape};

/// The places of a needle that are kept.
pub(super) const MAX_LEN: usize = 16;
/// Needles are not multiplied beyond this number.
const MAX_PRODUCT: usize = 48;
/// Beyond this number, neighbours are merged.
const MAX_NEEDLES: usize = 192;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Needle {
    pub(super) places: Vec<ByteSet>,
    /// Whether it covers all that its node consumes, so that what follows can extend it.
    is_exact: bool,
    /// Whether all that it allows is something that its node can consume.
    is_tight: bool,
}

/// Every match starts with one of these. An empty needle says nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Needles(pub(super) Vec<Needle>);

pub(super) struct Extractor {
    pub(super) single_byte: bool,
    /// Bounds the work. Once it runs out, nothing more is known of any node.
    pub(super) fuel: usize,
}

/// What a filter that lets `share` through is worth next to one that it is not independent of.
pub(super) fn discounted(share: f32) -> f32 {
    (share * share.sqrt()).sqrt()
}

impl Needle {
    #[inline]
    pub(super) fn matches(&self, text: &[u8]) -> bool {
        text.len() >= self.places.len()
            && self.places.iter().zip(text).all(|(set, &byte)| set.contains(byte))
    }

    /// The share of positions at which it is expected. Neighbouring bytes are far from independent,
    /// so each further place counts for less.
    pub(super) fn frequency(&self) -> f32 {
        let shares = self.places.iter().map(|set| set.frequency());
        let (rarest, product) = shares.fold((1.0f32, 1.0), |(rarest, product), share| {
            (rarest.min(share), product * share.min(0.8))
        });
        rarest * discounted(product / rarest.min(0.8))
    }

    fn absorb(&mut self, other: &Needle) {
        self.is_exact &= other.is_exact && self.places.len() == other.places.len();
        self.is_tight = false;
        self.places.truncate(other.places.len());
        self.places.iter_mut().zip(&other.places).for_each(|(mine, theirs)| *mine |= *theirs);
    }
}

impl Needles {
    fn empty(is_exact: bool) -> Needles {
        Needles(vec![Needle { places: Vec::new(), is_exact, is_tight: true }])
    }

    pub(super) fn frequency(&self) -> f32 {
        self.0.iter().map(Needle::frequency).sum()
    }

    /// Whether these few needles are all that their node matches, with one length at any position.
    pub(super) fn are_the_matches(&self) -> bool {
        let may_meet =
            |a: &Needle, b: &Needle| a.places.iter().zip(&b.places).all(|(a, b)| !a.is_disjoint(b));
        let has_one_length =
            |a: &Needle| self.0.iter().all(|b| a.places.len() == b.places.len() || !may_meet(a, b));
        self.0.len() <= 16
            && self
                .0
                .iter()
                .all(|needle| needle.is_exact && needle.is_tight && has_one_length(needle))
    }

    /// Removes repeats, and merges similar needles if there are too many.
    pub(super) fn tidied(mut self) -> Needles {
        self.0.sort_unstable();
        self.0.dedup();
        if self.0.len() > MAX_NEEDLES {
            let merge = |group: &[Needle]| {
                let mut merged = group[0].clone();
                group.iter().for_each(|needle| merged.absorb(needle));
                merged
            };
            self.0 = self.0.chunks(self.0.len().div_ceil(MAX_NEEDLES)).map(merge).collect();
        }
        self
    }

    fn can_grow(&self) -> bool {
        self.0.iter().any(|needle| needle.is_exact)
    }

    fn ended(mut self) -> Needles {
        self.0.iter_mut().for_each(|needle| needle.is_exact = false);
        self
    }

    /// These needles, with the whole ones followed by each of `next`.
    pub(super) fn followed_by(self, next: &Needles) -> Needles {
        let growing = self.0.iter().filter(|needle| needle.is_exact).count();
        if growing > 1 && next.0.len() > 1 && growing * next.0.len() > MAX_PRODUCT {
            return self.ended();
        }
        let (growing, mut all): (Vec<_>, Vec<_>) =
            self.0.into_iter().partition(|needle| needle.is_exact);
        for (head, tail) in
            growing.iter().flat_map(|head| next.0.iter().map(move |tail| (head, tail)))
        {
            let places: Vec<ByteSet> =
                head.places.iter().chain(&tail.places).copied().take(MAX_LEN).collect();
            all.push(Needle {
                is_tight: head.is_tight && tail.is_tight,
                is_exact: tail.is_exact && places.len() < MAX_LEN,
                places,
            });
        }
        Needles(all).tidied()
    }
}

impl Extractor {
    pub(super) fn spend(&mut self, fuel: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(fuel);
        self.fuel > 0
    }

    pub(super) fn sequence(&mut self, items: &[Node]) -> Needles {
        let mut needles = Needles::empty(true);
        for (index, item) in items.iter().enumerate() {
            if !needles.can_grow() || !self.spend(needles.0.len()) {
                return needles.ended();
            }
            let consumes_nothing = |item: &Node| item.properties().max_len() == Some(0);
            let next = match item.kind() {
                Kind::Look(look)
                    if look.direction == Direction::Ahead
                        && !look.negated
                        && items[index..].iter().take(8).all(consumes_nothing) =>
                {
                    self.node(&look.body).ended()
                }
                _ => self.node(item),
            };
            needles = needles.followed_by(&next);
        }
        needles
    }

    pub(super) fn node(&mut self, node: &Node) -> Needles {
        match node.kind() {
            _ if node.properties().max_len() == Some(0) => Needles::empty(true),
            Kind::Set(set) if self.spend(1 + set.ranges().len() / 4) => {
                let shapes = ByteSet::shapes_of(set, self.single_byte);
                let allowed =
                    |shape: &Shape| shape.iter().map(|bytes| bytes.len()).product::<usize>();
                let is_tight =
                    set.len() <= 0x80 && shapes.iter().map(allowed).sum::<usize>() == set.len();
                Needles(
                    shapes
                        .iter()
                        .map(|shape| Needle { places: shape.to_vec(), is_exact: true, is_tight })
                        .collect(),
                )
            }
            Kind::Concat(items) => self.sequence(items),
            Kind::Alternation(branches) => {
                Needles(branches.iter().flat_map(|branch| self.node(branch).0).collect()).tidied()
            }
            Kind::Capture(_, body) | Kind::Atomic(body) => self.node(body),
            Kind::Repeat(repeat) => {
                let body = self.node(&repeat.body);
                // An empty iteration may end a loop before its minimum.
                let least = if repeat.body.properties().can_be_empty() { 0 } else { repeat.min };
                repeated(&body, least, repeat.max)
            }
            _ => Needles::empty(false),
        }
    }
}

#[inline(never)]
fn repeated(body: &Needles, least: u32, most: Option<u32>) -> Needles {
    let mut needles = Needles::empty(true);
    for _ in 0..least.min(MAX_LEN as u32) {
        needles = needles.followed_by(body);
    }
    if least as usize >= MAX_LEN || (least > 0 && most.is_none_or(|most| most > least + 1)) {
        return needles.ended();
    }
    if most == Some(least) {
        return needles;
    }
    let mut optional = if most == Some(least + 1) { body.clone() } else { body.clone().ended() };
    optional.0.extend(Needles::empty(true).0);
    needles.followed_by(&optional)
}
