//! Holds approximate matching against edit distances that are worked out from the tree, span by span.

use polyrex_ir::{EmptyIteration, Greed, Groups, Kind, Limits, Node, Pattern, Rules, Scope, Span};

use super::generate::{Generator, Power};
use super::{on_large_stack, setting};
use crate::fuzzy::{Alignment, Costs, EditKind, FuzzyMatcher};
use crate::tuning::WORK;
use crate::{Encoding, Extent, Search, Text, reference};

const NEVER: u32 = 1 << 20;

/// For each start and each end, counted in characters, the cost of making that span match.
type Distances = Vec<Vec<u32>>;

struct BruteForce<'a> {
    pattern: &'a Pattern,
    text: Text<'a>,
    /// The offsets between characters.
    offsets: Vec<usize>,
    costs: Costs,
}

impl BruteForce<'_> {
    fn table(&self, cost: impl Fn(usize, usize) -> u32) -> Distances {
        let all = 0..self.offsets.len();
        let cell = |start, end| if start <= end { cost(start, end).min(NEVER) } else { NEVER };
        all.clone().map(|start| all.clone().map(|end| cell(start, end)).collect()).collect()
    }

    fn insertions(&self, count: usize) -> u32 {
        count as u32 * self.costs.insertion
    }

    fn empty(&self) -> Distances {
        self.table(|start, end| self.insertions(end - start))
    }

    fn then(&self, first: &Distances, second: &Distances) -> Distances {
        self.table(|start, end| least((start..=end).map(|at| first[start][at] + second[at][end])))
    }

    fn either(&self, one: &Distances, other: &Distances) -> Distances {
        self.table(|start, end| one[start][end].min(other[start][end]))
    }

    /// The distances of what consumes nothing, which the reference matcher is asked about.
    fn condition(&self, node: &Node, expected: bool) -> Distances {
        let rules = Rules { scope: Scope::Anywhere, ..self.pattern.rules };
        let alone = Pattern::new(node.clone(), self.pattern.groups.clone(), rules);
        let holds = |&start: &usize| {
            let search = Search { start, extent: Extent::AtStart, ..Search::from(0) };
            reference::search(&alone, self.text, search).unwrap().is_some() == expected
        };
        let holds: Vec<bool> = self.offsets.iter().map(holds).collect();
        self.table(|start, end| match holds[start..=end].contains(&true) {
            true => self.insertions(end - start),
            false => NEVER,
        })
    }

    fn distances(&self, node: &Node) -> Distances {
        match node.kind() {
            Kind::Empty => self.empty(),
            Kind::Set(set) if set.is_empty() => self.table(|_, _| NEVER),
            Kind::Set(set) => self.table(|start, end| {
                let taking = |at: usize| {
                    let c = self.text.unit_after(self.offsets[at]).unwrap().char;
                    let is_wrong = !c.is_some_and(|c| set.contains(c));
                    self.insertions(end - start - 1) + u32::from(is_wrong) * self.costs.substitution
                };
                least((start..end).map(taking))
                    .min(self.insertions(end - start) + self.costs.deletion)
            }),
            Kind::Concat(items) => {
                items.iter().fold(self.empty(), |all, it| self.then(&all, &self.distances(it)))
            }
            Kind::Alternation(branches) => (branches.iter().map(|it| self.distances(it)))
                .reduce(|one, other| self.either(&one, &other))
                .unwrap(),
            Kind::Repeat(repeat) => {
                let body = self.distances(&repeat.body);
                let optional = self.either(&body, &self.empty());
                let max = repeat.max.unwrap_or(repeat.min + self.offsets.len() as u32);
                (0..max).fold(self.empty(), |all, count| {
                    self.then(&all, if count < repeat.min { &body } else { &optional })
                })
            }
            Kind::Capture(_, body) => self.distances(body),
            Kind::Conditional(it) => {
                let condition = node.kind().children().next().unwrap();
                let [yes, no] = [(true, &it.yes), (false, &it.no)].map(|(expected, branch)| {
                    self.then(&self.condition(condition, expected), &self.distances(branch))
                });
                self.either(&yes, &no)
            }
            _ => self.condition(node, true),
        }
    }

    /// The cost, the start and the end of the best match.
    fn best(&self) -> Option<(u32, usize, usize)> {
        let distances = self.distances(&self.pattern.scoped_root());
        let places = 0..self.offsets.len();
        let spans =
            places.clone().flat_map(|start| places.clone().rev().map(move |end| (start, end)));
        let (start, end) = spans.min_by_key(|&(start, end)| distances[start][end])?;
        let cost = distances[start][end];
        (cost <= self.costs.max).then(|| (cost, self.offsets[start], self.offsets[end]))
    }
}

fn least(costs: impl Iterator<Item = u32>) -> u32 {
    costs.min().unwrap_or(NEVER)
}

/// The edits must cost what the match does, and lie in it in order.
fn check_edits(found: &Alignment, costs: Costs, text: Text<'_>) {
    let (mut cost, mut at) = (0, found.range.start);
    for (kind, range) in &found.edits {
        let character = text.unit_after(range.start).map(|unit| unit.len);
        let (price, len) = match kind {
            EditKind::Insertion => (costs.insertion, character),
            EditKind::Deletion => (costs.deletion, Some(0)),
            EditKind::Substitution => (costs.substitution, character),
        };
        assert!(at <= range.start && Some(range.len()) == len, "{found:?}");
        (cost, at) = (cost + price, range.end);
    }
    assert!(cost == found.cost && at <= found.range.end, "{found:?}");
}

fn agree(power: Power, patterns: u64) {
    on_large_stack(move || {
        let mut generator = Generator::new(setting("POLYREX_SEED", 1), power, false);
        let (patterns, mut with_edits) = (patterns * setting("POLYREX_ROUNDS", 1), 0);
        for _ in 0..patterns {
            let mut pattern = generator.pattern();
            // Under this rule a loop can end below its minimum, which the tables know nothing of.
            if pattern.rules.empty_iteration == EmptyIteration::EndsLoop {
                pattern.rules.empty_iteration = EmptyIteration::EndsLoopAfterMinimum;
            }
            let rng = &mut generator.rng;
            let dearest = if rng.bool() { 1 } else { 3 };
            let [insertion, deletion, substitution] = [(); 3].map(|()| rng.u32(1..=dearest));
            let costs = Costs { insertion, deletion, substitution, max: rng.u32(..5) };
            let limits =
                Limits { cache: if rng.bool() { 0 } else { 1 << 20 }, ..Limits::default() };
            let single_byte = rng.u8(..10) == 0;
            let Ok(matcher) = FuzzyMatcher::new(&pattern, costs, limits, single_byte) else {
                assert_eq!(power, Power::Lookaround);
                continue;
            };
            for round in 0..4 {
                let encoding = match round {
                    _ if single_byte => Encoding::SingleByte,
                    0 => Encoding::Utf8WithErrors,
                    _ => Encoding::Utf8,
                };
                let bytes = generator.text(7, encoding != Encoding::Utf8);
                let text = Text { bytes: &bytes, encoding };
                let offsets = (0..=text.len()).filter(|&at| text.is_boundary(at)).collect();
                let wanted = BruteForce { pattern: &pattern, text, offsets, costs }.best();
                let case =
                    || format!("{} on \"{}\", {costs:?}", pattern.root, bytes.escape_ascii());
                let found = matcher.find(text).unwrap();
                let got = found.as_ref().map(|it| (it.cost, it.range.start, it.range.end));
                assert_eq!(got, wanted, "{}", case());
                assert_eq!(matcher.is_match(text).unwrap(), wanted.is_some(), "{}", case());
                found.iter().for_each(|found| check_edits(found, costs, text));
                with_edits += u64::from(found.is_some_and(|found| found.cost > 0));
            }
        }
        assert!(with_edits > patterns / 2, "only {with_edits} matches had edits");
    });
}

#[test]
fn plain_patterns() {
    agree(Power::Plain, 3000);
}

#[test]
fn assertions() {
    agree(Power::Assertions, 3000);
}

#[test]
fn lookarounds() {
    agree(Power::Lookaround, 3000);
}

#[test]
fn work_is_linear_in_the_text() {
    // `(?=a*c)a*bb`, which every position looks ahead for, and which takes the whole text.
    let span = Span::NONE;
    let run = || Node::repeat(Node::char('a', span), 0, None, Greed::Greedy, span);
    let ahead =
        Node::lookahead(false, Node::concat(vec![run(), Node::char('c', span)], span), span);
    let root = Node::concat(vec![ahead, run(), Node::char('b', span), Node::char('b', span)], span);
    let pattern = Pattern::new(root, Groups::default(), Rules::BACKTRACKING);
    let costs = Costs { insertion: 1, deletion: 1, substitution: 1, max: 2 };
    // So little memory will do only if the edits of dead paths are dropped.
    let limits = Limits { backtrack_memory: 4096, ..Limits::default() };
    let matcher = FuzzyMatcher::new(&pattern, costs, limits, false).unwrap();
    let work = |len: usize| {
        let (text, before) = ("a".repeat(len) + "cb", WORK.get());
        let found = matcher.find((*text).into()).unwrap().unwrap();
        assert_eq!((found.range, found.cost), (0..len + 2, 1));
        WORK.get() - before
    };
    assert!(work(8000) < 10 * work(1000));
}
