//! Random patterns over `a` and `b`. The backtracker is held against the reference matcher, and the
//! verdicts against the backtracker, on every short text that is pumped in one place.

use fastrand::Rng;
use polyrex_ir::{
    Assertion, BehindOrder, CharSet, Condition, Direction, EmptyIteration, Features, Folding,
    Greed, Groups, LineBreaks, Node, Pattern, Rules, Scope, Span, UnsetGroup, WordEdge, Words,
};
use polyrex_matcher::{Search, reference};

use super::compile::{Counts, compile};
use super::{Bound, Growth, endless_lookbehind, slowness, steps};
use crate::{Budget, Question};

const SPAN: Span = Span::NONE;

struct Generator {
    rng: Rng,
    groups: Groups,
    has_references: bool,
}

impl Generator {
    fn pattern(seed: u64) -> Pattern {
        let (rng, groups) = (Rng::with_seed(seed), Groups::default());
        let mut this = Generator { rng, groups, has_references: seed.is_multiple_of(4) };
        let root = Node::concat(vec![this.node(3), this.node(2), this.node(0)], SPAN);
        let is_right_to_left = this.rng.u8(..8) == 0;
        let is_whole = !is_right_to_left && this.rng.u8(..4) == 0;
        let rules = Rules {
            empty_iteration: EmptyIteration::ALL[this.rng.usize(..5)],
            clears_groups: this.rng.bool(),
            scope: if is_whole { Scope::WholeText } else { Scope::Anywhere },
            is_right_to_left,
            ..Rules::BACKTRACKING
        };
        Pattern::new(root, this.groups, rules)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn node(&mut self, depth: usize) -> Node {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf() };
        match self.rng.u8(..16) {
            0..=2 => Node::concat(vec![self.node(depth), self.node(depth)], SPAN),
            3 | 4 => Node::alternation(vec![self.node(depth), self.node(depth)], SPAN),
            5..=9 => {
                let (min, max) =
                    self.pick(&[(0, None), (1, None), (0, None), (0, Some(1)), (2, Some(3))]);
                let greed =
                    self.pick(&[Greed::Greedy, Greed::Greedy, Greed::Lazy, Greed::Possessive]);
                Node::repeat(self.node(depth), min, max, greed, SPAN)
            }
            10 => Node::atomic(self.node(depth), SPAN),
            11 => self.look(depth),
            12 => {
                let condition = match self.group() {
                    Some(group) => Condition::GroupSet([group].into_iter().collect()),
                    None => Condition::Look(Node::lookahead(false, self.node(depth), SPAN)),
                };
                Node::conditional(condition, self.node(depth), self.node(depth), SPAN)
            }
            _ => Node::capture(self.groups.open(), self.node(depth), SPAN),
        }
    }

    fn look(&mut self, depth: usize) -> Node {
        let behind = Direction::Behind(BehindOrder::Backwards);
        let direction = self.pick(&[Direction::Ahead, Direction::Ahead, behind]);
        Node::look(direction, self.rng.bool(), self.node(depth), SPAN)
    }

    fn group(&mut self) -> Option<u32> {
        let count = self.groups.count();
        (self.has_references && count > 0).then(|| self.rng.u32(1..=count))
    }

    fn leaf(&mut self) -> Node {
        match (self.rng.u8(..8), self.group()) {
            (0, _) => {
                let breaks = LineBreaks { singles: CharSet::single('b'), pair: Some(('b', 'c')) };
                let assertion = self.pick(&[
                    Assertion::TextStart,
                    Assertion::TextEnd,
                    Assertion::line_start(breaks.clone()),
                    Assertion::LastLineEnd(breaks),
                    Assertion::Word(WordEdge::Either, Words::new(CharSet::single('a'))),
                ]);
                Node::assertion(assertion, SPAN)
            }
            (1 | 2, Some(group)) => {
                let unset = self.pick(&[UnsetGroup::Fails, UnsetGroup::MatchesEmpty]);
                Node::backref([group].into_iter().collect(), Folding::Exact, unset, SPAN)
            }
            _ => Node::set(CharSet::of(self.pick(&["a", "a", "b", "ab", "abc"])), SPAN),
        }
    }
}

/// Every text of `a`, `b` and `c` up to `length`.
fn texts(length: usize) -> Vec<Vec<char>> {
    let Some(shorter) = length.checked_sub(1).map(texts) else { return vec![vec![]] };
    let longer = shorter.iter().flat_map(|text| ['a', 'b', 'c'].map(|c| [text, &[c][..]].concat()));
    [vec![]].into_iter().chain(longer).collect()
}

fn question() -> Question {
    Question { alphabet: CharSet::of("abc"), budget: Budget::new(3_000_000) }
}

#[test]
fn the_backtracker_finds_what_the_reference_matcher_does() {
    let texts = texts(4);
    for seed in 0..1500 {
        let (pattern, budget) = (Generator::pattern(seed), question().budget);
        let nfa = compile(&pattern, Counts::Unrolled, &budget).unwrap();
        let is_mirrored = pattern.rules.is_right_to_left;
        let scoped = Pattern { root: pattern.scoped_root(), ..pattern.clone() };
        for chars in &texts {
            let text: String =
                if is_mirrored { chars.iter().rev().collect() } else { chars.iter().collect() };
            let slots = reference::search(&scoped, text.as_str().into(), Search::from(0)).unwrap();
            let end = slots.map(|slots| if is_mirrored { text.len() - slots[0] } else { slots[1] });
            let found = steps::search(&nfa, chars, &budget).unwrap();
            assert_eq!(found.end, end, "seed {seed}: {} on {text:?}", pattern.root);
        }
    }
}

#[test]
fn no_pumped_text_outgrows_the_bound() {
    let (ends, pumps) = (texts(1), texts(2));
    for seed in 0..400 {
        let (pattern, question) = (Generator::pattern(seed), question());
        let bound = Bound::new(&pattern, Counts::Unrolled, &question).unwrap();
        let degree = match bound.growth() {
            Growth::Linear => 1,
            Growth::Polynomial(degree) => degree,
            Growth::Exponential => continue,
        };
        let around = ends.iter().flat_map(|prefix| ends.iter().map(move |suffix| (prefix, suffix)));
        for ((prefix, suffix), pump) in
            around.flat_map(|it| pumps[1..].iter().map(move |pump| (it, pump)))
        {
            let [few, many] = [24, 48].map(|repeats| {
                let text = [&prefix[..], &pump.repeat(repeats), suffix].concat();
                steps::search(&bound.nfa, &text, &Budget::new(usize::MAX)).unwrap().steps
            });
            assert!(
                (many / few).log2() < f64::from(degree) + 0.6,
                "seed {seed}: {} on {prefix:?} {pump:?} {suffix:?}: {few}, then {many}",
                pattern.root
            );
        }
    }
}

#[test]
fn the_bound_of_a_regular_pattern_is_reached() {
    let mut seen = Vec::new();
    for seed in 0..3000 {
        let pattern = Generator::pattern(seed);
        if pattern.root.properties().has(Features::BACKREF | Features::STATE_CONDITION)
            || endless_lookbehind(&pattern).is_some()
        {
            continue;
        }
        let found = slowness(&pattern, &question());
        let is_settled = found.as_ref().is_ok_and(|it| it.iter().all(|it| it.doubt.is_none()));
        assert!(is_settled, "seed {seed}: {}: {found:?}", pattern.root);
        seen.push(found.unwrap().map_or(Growth::Linear, |it| it.growth));
    }
    for growth in
        [Growth::Linear, Growth::Polynomial(2), Growth::Polynomial(3), Growth::Exponential]
    {
        assert!(seen.iter().filter(|&&it| it == growth).count() > 20, "{growth:?} is too rare");
    }
}

#[test]
fn remembered_steps_are_counted_each_time() {
    let a = || Node::char('a', SPAN);
    let twice = Node::repeat(Node::alternation(vec![a(), a()], SPAN), 0, None, Greed::Greedy, SPAN);
    let rules = Rules { scope: Scope::WholeText, ..Rules::BACKTRACKING };
    let (pattern, budget) = (Pattern::new(twice, Groups::default(), rules), question().budget);
    let nfa = compile(&pattern, Counts::Unrolled, &budget).unwrap();
    let steps =
        |n| steps::search(&nfa, &[vec!['a'; n], vec!['b']].concat(), &budget).unwrap().steps;
    // Each `a` doubles all that follows it, and adds the steps of one round of the loop.
    let round = steps(1) - 2.0 * steps(0);
    assert_eq!(steps(40), 2f64.powi(40) * (steps(0) + round) - round);
}
