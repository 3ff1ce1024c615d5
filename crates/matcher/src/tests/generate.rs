//! Random patterns and texts over a few characters, one of each width.

use fastrand::Rng;
use polyrex_ir::{
    Assertion, AttachedMarks, BehindOrder, CharSet, Condition, Direction, EmptyIteration, Folding,
    Greed, Groups, LineBreaks, Node, Pattern, Rules, Scope, Span, UnsetGroup, Verb, VerbReach,
    VerbRules, WordEdge, Words,
};

const CHARS: [char; 12] = ['a', 'a', 'a', 'b', 'b', 'c', ' ', '\n', '\r', 'é', '中', '😀'];
const SPAN: Span = Span::NONE;

/// The constructs that a pattern may have. Each level adds to the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Power {
    Plain,
    Assertions,
    Lookaround,
    Backrefs,
    Calls,
    Verbs,
}

pub(super) struct Generator {
    pub(super) rng: Rng,
    /// Whether a whole pattern may run from right to left.
    pub(super) may_go_leftwards: bool,
    /// Whether there are only two characters, and a pattern is two loops in a row.
    pub(super) is_dense: bool,
    power: Power,
    is_longest: bool,
    groups: Groups,
    closed: Vec<u32>,
    in_look: bool,
    is_backward: bool,
}

impl Generator {
    pub(super) fn new(seed: u64, power: Power, is_longest: bool) -> Generator {
        let (rng, groups) = (Rng::with_seed(seed), Groups::default());
        Generator {
            rng,
            may_go_leftwards: false,
            is_dense: false,
            power,
            is_longest,
            groups,
            closed: vec![],
            in_look: false,
            is_backward: false,
        }
    }

    pub(super) fn pattern(&mut self) -> Pattern {
        self.closed.clear();
        let depth = self.rng.usize(1..5);
        self.is_backward = self.may_go_leftwards && self.rng.u8(..5) == 0;
        let root = match self.rng.u8(..4) {
            _ if self.is_dense => {
                Node::concat(vec![self.repeat(3), self.repeat(1), self.leaf()], SPAN)
            }
            0 => self.chain(),
            _ => self.node(depth),
        };
        let rules = match self.is_longest {
            true => Rules { clears_groups: self.rng.u8(..4) > 0, ..Rules::LONGEST },
            false => Rules {
                empty_iteration: self.pick(&EmptyIteration::ALL),
                clears_groups: self.rng.u8(..3) == 0,
                is_right_to_left: self.is_backward,
                verbs: VerbRules {
                    reach: self.pick(&[VerbReach::OutOfCalls, VerbReach::OutOfPositiveLookaround]),
                    commits_when_passed: self.rng.bool(),
                    accept_is_final: self.rng.bool(),
                },
                ..Rules::BACKTRACKING
            },
        };
        let scope = if self.rng.u8(..12) == 0 { Scope::WholeText } else { Scope::Anywhere };
        Pattern::new(root, std::mem::take(&mut self.groups), Rules { scope, ..rules })
    }

    /// Up to `most` characters, in runs so that loops get going; now and then an invalid byte.
    pub(super) fn text(&mut self, most: usize, with_errors: bool) -> Vec<u8> {
        let (mut text, mut left) = (Vec::new(), self.rng.usize(..=most));
        while left > 0 {
            let run = if self.rng.u8(..5) == 0 { self.rng.usize(1..=left) } else { 1 };
            text.extend(self.char().to_string().repeat(run).bytes());
            text.extend(
                (with_errors && self.rng.u8(..6) == 0)
                    .then(|| self.pick(&[0xFF, 0xA9, 0xC3, 0xE4])),
            );
            left -= run;
        }
        text
    }

    /// A few characters, to be repeated.
    pub(super) fn period(&mut self) -> String {
        (0..self.rng.usize(1..4)).map(|_| self.char()).collect()
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn char(&mut self) -> char {
        self.pick(if self.is_dense { &CHARS[..5] } else { &CHARS })
    }

    fn set(&mut self) -> CharSet {
        match self.rng.u8(..8) {
            0 => CharSet::single(self.char()).complement(),
            1 => [self.char(), self.char(), self.char()].into_iter().collect(),
            2 => self.pick(&[CharSet::all(), CharSet::range('a', 'é'), CharSet::of("ab")]),
            _ => CharSet::single(self.char()),
        }
    }

    /// A pattern without branches, which has an engine of its own.
    fn chain(&mut self) -> Node {
        let link = |_| match self.rng.u8(..6) {
            0 | 1 => self.repeat(0),
            2 => self.capture(1),
            3 => {
                let (index, body) = (self.groups.open(), self.repeat(0));
                self.closed.push(index);
                Node::capture(index, body, SPAN)
            }
            _ => self.leaf(),
        };
        Node::concat((0..4).map(link).collect(), SPAN)
    }

    fn several(&mut self, depth: usize) -> Vec<Node> {
        (0..self.rng.usize(2..4)).map(|_| self.node(depth)).collect()
    }

    fn node(&mut self, depth: usize) -> Node {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf() };
        let is_extended = self.power >= Power::Lookaround && !self.is_longest;
        match self.rng.u8(..16) {
            0..4 => Node::concat(self.several(depth), SPAN),
            4..6 => Node::alternation(self.several(depth), SPAN),
            6..9 => self.repeat(depth),
            9..12 => self.capture(depth),
            12 if is_extended => self.look(depth),
            13 if is_extended => Node::atomic(self.node(depth), SPAN),
            14 if is_extended && self.rng.bool() => {
                let condition = match self.rng.u8(..3) {
                    0 if self.power >= Power::Backrefs => Condition::GroupSet(self.referent()),
                    1 if self.power >= Power::Calls => {
                        Condition::InCall(self.pick(&[None, Some(0), Some(1)]))
                    }
                    _ => Condition::Look(self.look(depth)),
                };
                Node::conditional(condition, self.node(depth), self.node(depth), SPAN)
            }
            14 | 15 if is_extended && self.power >= Power::Backrefs && self.groups.count() > 0 => {
                self.balance(depth)
            }
            _ => self.leaf(),
        }
    }

    fn repeat(&mut self, depth: usize) -> Node {
        let counts = [
            (0, None),
            (0, None),
            (1, None),
            (0, Some(1)),
            (2, None),
            (2, Some(2)),
            (1, Some(3)),
            (0, Some(2)),
            (0, Some(0)),
        ];
        let (min, max) = self.pick(&counts);
        let greed = match self.rng.u8(..6) {
            _ if self.is_longest => Greed::Greedy,
            0 | 1 => Greed::Lazy,
            2 if self.power >= Power::Lookaround => Greed::Possessive,
            _ => Greed::Greedy,
        };
        Node::repeat(self.node(depth), min, max, greed, SPAN)
    }

    fn capture(&mut self, depth: usize) -> Node {
        // Now and then a number is used again, even that of a group that is still open.
        let reused = self.referent().pop().filter(|_| !self.is_longest && self.rng.u8(..8) == 0);
        let index = reused.unwrap_or_else(|| self.groups.open());
        self.closed.retain(|&closed| closed != index);
        let body = self.node(depth);
        self.closed.push(index);
        Node::capture(index, body, SPAN)
    }

    fn balance(&mut self, depth: usize) -> Node {
        let popped = self.rng.u32(1..=self.groups.count());
        let pushed = match self.rng.u8(..3) {
            0 => None,
            1 => Some(self.groups.open()),
            _ => self.referent().pop(),
        };
        Node::balance(popped, pushed, self.node(depth), SPAN)
    }

    fn look(&mut self, depth: usize) -> Node {
        let behind = [BehindOrder::Nearest, BehindOrder::Farthest, BehindOrder::Backwards]
            .map(Direction::Behind);
        let direction = if self.rng.bool() { Direction::Ahead } else { self.pick(&behind) };
        let outer = (self.in_look, self.is_backward);
        (self.in_look, self.is_backward) =
            (true, direction == Direction::Behind(BehindOrder::Backwards));
        let body = self.node(depth);
        (self.in_look, self.is_backward) = outer;
        Node::look(direction, self.rng.u8(..3) == 0, body, SPAN)
    }

    fn referent(&mut self) -> polyrex_ir::GroupList {
        let candidates =
            if self.is_longest { self.closed.clone() } else { (1..=self.groups.count()).collect() };
        self.rng.choice(candidates).into_iter().collect()
    }

    fn leaf(&mut self) -> Node {
        let power = if self.is_backward { self.power.min(Power::Backrefs) } else { self.power };
        match self.rng.u8(..24) {
            0 => Node::empty(SPAN),
            21.. if self.is_dense => Node::empty(SPAN),
            1..4 if power >= Power::Assertions => Node::assertion(self.assertion(), SPAN),
            4 if power >= Power::Lookaround
                && !self.is_longest
                && !self.is_backward
                && (!self.in_look || power >= Power::Calls) =>
            {
                Node::reset_start(SPAN)
            }
            5..9 if power >= Power::Backrefs => {
                let loose = Folding::Pairwise {
                    name: "b is é",
                    alike: |a, b| a.min(b) == 'b' && a.max(b) == 'é',
                };
                let full = Folding::Full {
                    name: "é is ab",
                    fold: |c| if c == 'é' { "ab".chars().collect() } else { [c][..].into() },
                };
                let folding =
                    self.pick(&[Folding::Exact, Folding::Exact, Folding::Exact, loose, full]);
                Node::backref(
                    self.referent(),
                    folding,
                    self.pick(&[UnsetGroup::Fails, UnsetGroup::MatchesEmpty]),
                    SPAN,
                )
            }
            9 | 10 if power >= Power::Calls && (!self.in_look || power == Power::Calls) => {
                Node::call(self.rng.u32(..=self.groups.count()), SPAN)
            }
            11..15 if power >= Power::Verbs => {
                let verbs = [
                    Verb::Accept,
                    Verb::Commit,
                    Verb::Prune,
                    Verb::Skip,
                    Verb::SkipToMark(0),
                    Verb::Mark(0),
                    Verb::Then,
                ];
                Node::verb(self.pick(&verbs), SPAN)
            }
            _ => Node::set(self.set(), SPAN),
        }
    }

    fn assertion(&mut self) -> Assertion {
        let (singles, pair) =
            self.pick(&[("\n", None), ("\r\n", Some(('\r', '\n'))), ("\n", Some(('a', 'b')))]);
        let breaks = LineBreaks { singles: CharSet::of(singles), pair };
        let [a, b, c] = [(); 3].map(|()| self.rng.u8(..4) > 0);
        match self.rng.u8(..10) {
            0 => Assertion::TextStart,
            1 => Assertion::TextEnd,
            2 if !self.is_longest => Assertion::SearchStart,
            3 => Assertion::LineStart {
                breaks,
                at_text_start: a,
                in_empty_text: b,
                after_final_break: c,
            },
            4 => Assertion::LineEnd { breaks, at_text_end: a },
            5 => Assertion::LastLineEnd(breaks),
            _ => {
                let marks =
                    AttachedMarks { marks: CharSet::single('é'), bases: CharSet::of("a中") };
                let edge = self.pick(&[
                    WordEdge::Either,
                    WordEdge::Neither,
                    WordEdge::Start,
                    WordEdge::End,
                ]);
                Assertion::Word(
                    edge,
                    Words { chars: CharSet::of("ab😀"), attached: a.then_some(marks) },
                )
            }
        }
    }
}
