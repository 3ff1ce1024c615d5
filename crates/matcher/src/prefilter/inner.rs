//! Chooses what to look for: the needles at the start of a match, or rarer ones further in.

use polyrex_ir::{Direction, Features, Kind, Node};

use super::ByteSet;
use super::needles::{Extractor, Needles};

/// The bytes that the DFA passes in the time that it takes to follow up a needle.
const COST_OF_A_HIT: f32 = 12.0;
/// A inner that costs this share of the DFA's time is as good as any.
const NEGLIGIBLE: f32 = 0.0005;
/// Bounds the work on a huge pattern.
const FUEL: usize = 400_000;
/// The items of a sequence that are tried as the place of the needles.
const MAX_ITEMS: usize = 48;

/// The most characters of a lookaround that are looked into. A needle further from its match could be
/// found again for match after match.
const SHORT_LOOK: usize = 32;

/// From the start of every match, the text is the runs of `prefix` and then one of `needles`.
#[derive(Debug, Default)]
pub(super) struct InnerLiteral {
    pub(super) needles: Needles,
    pub(super) prefix: Vec<ByteRun>,
    /// The bytes by which the needles begin before the match, in the text of a lookbehind.
    pub(super) looks_back: usize,
    /// Whether the needles are the matches.
    pub(super) is_exact: bool,
}

/// Up to `most` bytes of a set.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ByteRun {
    pub(super) bytes: ByteSet,
    pub(super) most: usize,
}

impl ByteRun {
    fn then(self, other: ByteRun) -> ByteRun {
        ByteRun { bytes: self.bytes | other.bytes, most: self.most.saturating_add(other.most) }
    }

    fn or(self, other: ByteRun) -> ByteRun {
        ByteRun { bytes: self.bytes | other.bytes, most: self.most.max(other.most) }
    }

    fn expected_len(&self) -> f32 {
        (1.0 / (1.01 - self.bytes.frequency())).min(self.most as f32)
    }
}

impl InnerLiteral {
    pub(super) fn new(root: &Node, single_byte: bool) -> InnerLiteral {
        let mut extractor = Extractor { single_byte, fuel: FUEL };
        let conditions =
            Features::ASSERTION | Features::LOOK | Features::ATOMIC | Features::RESET_START;
        let is_plain = root.properties().is_regular() && !root.properties().has(conditions);
        let whole = if is_plain { extractor.at_start(root) } else { InnerLiteral::default() };
        extractor.fuel = FUEL;
        if is_plain && whole.needles.are_the_matches() {
            return InnerLiteral { is_exact: true, ..whole };
        }
        let best = extractor.best(root);
        match extractor.with_lookbehind(root.items()) {
            Some(inner) if inner.cost() < best.cost() => inner,
            _ => best,
        }
    }

    /// The expected time, as a share of what the DFA alone would take.
    pub(super) fn cost(&self) -> f32 {
        let prefix: f32 = self.prefix.iter().map(ByteRun::expected_len).sum();
        self.needles.frequency() * (COST_OF_A_HIT + 2.0 * prefix)
    }
}

impl Extractor {
    fn best(&mut self, node: &Node) -> InnerLiteral {
        match node.kind() {
            Kind::Capture(_, body) | Kind::Atomic(body) => self.best(body),
            Kind::Alternation(branches) => self.best_of_each(branches),
            Kind::Concat(_) => self.best_in_sequence(node),
            Kind::Look(look)
                if !look.negated
                    && look.direction == Direction::Ahead
                    && look.body.properties().max_len().is_some_and(|len| len <= SHORT_LOOK) =>
            {
                self.best(&look.body)
            }
            Kind::Repeat(repeat)
                if repeat.min > 0 && !matches!(repeat.body.kind(), Kind::Set(_)) =>
            {
                cheaper(self.at_start(node), self.best(&repeat.body))
            }
            _ => self.at_start(node),
        }
    }

    #[inline(never)]
    fn at_start(&mut self, node: &Node) -> InnerLiteral {
        InnerLiteral { needles: self.node(node), ..InnerLiteral::default() }
    }

    #[inline(never)]
    fn best_of_each(&mut self, branches: &[Node]) -> InnerLiteral {
        let (mut needles, mut prefix) = (Needles::default(), ByteRun::default());
        for branch in branches {
            let inner = self.best(branch);
            needles.0.extend(inner.needles.0);
            prefix = prefix.or(inner.prefix.into_iter().fold(ByteRun::default(), ByteRun::then));
        }
        InnerLiteral { needles: needles.tidied(), prefix: vec![prefix], ..InnerLiteral::default() }
    }

    #[inline(never)]
    fn best_in_sequence(&mut self, sequence: &Node) -> InnerLiteral {
        let (items, mut best) = (sequence.items(), self.at_start(sequence));
        let (mut prefix, mut best_cost) = (Vec::new(), best.cost());
        for (index, item) in items.iter().enumerate().take(MAX_ITEMS) {
            if best_cost < NEGLIGIBLE || !self.spend(1) {
                break;
            }
            let from_here = (index > 0).then(|| InnerLiteral {
                needles: self.sequence(&items[index..]),
                ..InnerLiteral::default()
            });
            let inside = (item.properties().depth() > 2).then(|| self.best(item));
            for mut inner in from_here.into_iter().chain(inside) {
                inner.prefix.splice(..0, prefix.iter().copied());
                // A later place must be clearly better, since its matches are read twice.
                if 2.0 * inner.cost() < best_cost {
                    (best_cost, best) = (inner.cost(), inner);
                }
            }
            prefix.extend(Some(self.run(item)).filter(|run| run.most > 0));
        }
        best
    }

    /// A bound on what `node` consumes.
    fn run(&mut self, node: &Node) -> ByteRun {
        match node.kind() {
            _ if node.properties().max_len() == Some(0) => ByteRun::default(),
            _ if !self.spend(1) => ByteRun { bytes: ByteSet::ALL, most: usize::MAX },
            Kind::Backref(_) | Kind::Call(_) => ByteRun { bytes: ByteSet::ALL, most: usize::MAX },
            Kind::Set(set) => {
                self.spend(set.ranges().len() / 4);
                let shapes = ByteSet::shapes_of(set, self.single_byte);
                let bytes =
                    shapes.iter().flatten().fold(ByteSet::default(), |all, &bytes| all | bytes);
                ByteRun { bytes, most: shapes.last().map_or(0, |widest| widest.len()) }
            }
            Kind::Repeat(repeat) => {
                let ByteRun { bytes, most } = self.run(&repeat.body);
                ByteRun {
                    bytes,
                    most: most.saturating_mul(repeat.max.map_or(usize::MAX, |max| max as usize)),
                }
            }
            kind => {
                let join = if let Kind::Concat(_) = kind { ByteRun::then } else { ByteRun::or };
                kind.children().fold(ByteRun::default(), |all, child| join(all, self.run(child)))
            }
        }
    }

    /// The needles at the start, after the fixed number of bytes that a leading lookbehind asks for.
    fn with_lookbehind(&mut self, items: &[Node]) -> Option<InnerLiteral> {
        let mut leading = items.iter().take_while(|item| item.properties().max_len() == Some(0));
        let body = leading.find_map(|item| match item.kind() {
            Kind::Look(look) if !look.negated && look.direction != Direction::Ahead => {
                Some(&look.body)
            }
            _ => None,
        })?;
        // As many bytes at most as characters at least: the width is fixed.
        let looks_back = body.properties().min_len();
        (self.run(body).most == looks_back && looks_back <= SHORT_LOOK).then(|| {
            let needles = self.node(body).followed_by(&self.sequence(items));
            InnerLiteral { needles, looks_back, ..InnerLiteral::default() }
        })
    }
}

fn cheaper(first: InnerLiteral, second: InnerLiteral) -> InnerLiteral {
    if 2.0 * second.cost() < first.cost() { second } else { first }
}
