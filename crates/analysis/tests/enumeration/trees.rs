//! Random regular patterns over a tiny alphabet.

use fastrand::Rng;
use polyrex_ir::{
    Assertion, AttachedMarks, CharSet, Condition, EmptyIteration, Greed, Groups, Kind, LineBreaks,
    Node, Pattern, Rules, Scope, Span, WordEdge, Words,
};

/// Each is also a line break, a word character or a mark, in some assertion.
pub const ALPHABET: &str = "abc";

pub struct Trees {
    rng: Rng,
    groups: Groups,
    /// Whether to keep to what a longest match allows.
    is_posix: bool,
}

impl Trees {
    pub fn new(seed: u64) -> Trees {
        Trees { rng: Rng::with_seed(seed), groups: Groups::default(), is_posix: false }
    }

    /// Two patterns. Most often one is the other with a small change, since they may then be equal.
    pub fn pair(&mut self) -> [Pattern; 2] {
        self.is_posix = self.rng.u32(..3) == 0;
        self.groups = Groups::default();
        let left = self.node(3);
        let right = match self.rng.u32(..5) {
            0 => self.node(3),
            1 => left.clone(),
            _ => self.changed(&left),
        };
        let scope = self.scope();
        let other_scope = if self.rng.u32(..8) == 0 { self.scope() } else { scope };
        [self.pattern(left, scope), self.pattern(right, other_scope)]
    }

    fn scope(&mut self) -> Scope {
        if self.rng.u32(..3) == 0 { Scope::WholeText } else { Scope::Anywhere }
    }

    fn pattern(&mut self, root: Node, scope: Scope) -> Pattern {
        let rules = match self.is_posix && self.rng.bool() {
            true => Rules { clears_groups: self.rng.u32(..4) > 0, ..Rules::LONGEST },
            false => Rules {
                empty_iteration: EmptyIteration::ALL[self.rng.usize(..EmptyIteration::ALL.len())],
                clears_groups: self.rng.u32(..3) == 0,
                ..Rules::BACKTRACKING
            },
        };
        Pattern::new(root, self.groups.clone(), Rules { scope, ..rules })
    }

    fn changed(&mut self, node: &Node) -> Node {
        let span = Span::default();
        match (self.rng.u32(..8), node.kind()) {
            (0, _) => self.node(1),
            (1..4, Kind::Alternation(branches)) => {
                Node::alternation(branches.iter().rev().cloned().collect(), span)
            }
            (1..4, Kind::Repeat(repeat)) => {
                Node::repeat(repeat.body.clone(), repeat.min, repeat.max, self.greed(), span)
            }
            // Its lookaround is to stay one.
            (_, Kind::Conditional(_)) => node.clone(),
            _ => node.map_children(&mut |child| {
                if self.rng.bool() { self.changed(child) } else { child.clone() }
            }),
        }
    }

    fn node(&mut self, depth: u32) -> Node {
        let span = Span::default();
        let kinds = match (depth, self.is_posix) {
            (0, _) => 5,
            (_, true) => 14,
            (_, false) => 19,
        };
        match self.rng.u32(..kinds) {
            0..4 => Node::set(self.set(), span),
            4 if self.rng.u32(..4) == 0 => Node::empty(span),
            4 => Node::assertion(self.assertion(), span),
            5..8 => Node::concat(vec![self.node(depth - 1), self.node(depth - 1)], span),
            8..10 => Node::alternation(vec![self.node(depth - 1), self.node(depth - 1)], span),
            10..12 => {
                let min = self.rng.u32(..3);
                let max = self.rng.bool().then(|| min + self.rng.u32(..2));
                Node::repeat(self.node(depth - 1), min, max, self.greed(), span)
            }
            12..14 => Node::capture(self.groups.open(), self.node(depth - 1), span),
            14 | 15 => self.look(depth),
            16 => Node::atomic(self.node(depth - 1), span),
            17 if self.rng.bool() => {
                Node::concat(vec![self.node(depth - 1), self.look(depth)], span)
            }
            _ => {
                let condition = Condition::Look(self.look(depth));
                Node::conditional(condition, self.node(depth - 1), self.node(0), span)
            }
        }
    }

    fn look(&mut self, depth: u32) -> Node {
        let look = if self.rng.bool() { Node::lookahead } else { Node::lookbehind };
        look(self.rng.bool(), self.node(depth - 1), Span::default())
    }

    fn greed(&mut self) -> Greed {
        let choices = if self.is_posix { 1 } else { 3 };
        [Greed::Greedy, Greed::Lazy, Greed::Possessive][self.rng.usize(..choices)]
    }

    fn set(&mut self) -> CharSet {
        CharSet::of(["a", "a", "b", "c", "ab", "bc", "abc"][self.rng.usize(..7)])
    }

    fn assertion(&mut self) -> Assertion {
        let breaks =
            LineBreaks { singles: CharSet::of("c"), pair: self.rng.bool().then_some(('b', 'c')) };
        let marks = AttachedMarks { marks: CharSet::of("b"), bases: CharSet::of("a") };
        let words = Words { chars: CharSet::of("a"), attached: self.rng.bool().then_some(marks) };
        let edges = [WordEdge::Either, WordEdge::Neither, WordEdge::Start, WordEdge::End];
        match self.rng.u32(..8) {
            0 => Assertion::TextStart,
            1 => Assertion::TextEnd,
            2 => Assertion::SearchStart,
            3 => Assertion::LastLineEnd(breaks),
            4 => Assertion::LineEnd { breaks, at_text_end: self.rng.bool() },
            5 => Assertion::LineStart {
                breaks,
                at_text_start: self.rng.bool(),
                in_empty_text: self.rng.bool(),
                after_final_break: self.rng.bool(),
            },
            _ => Assertion::Word(edges[self.rng.usize(..4)], words),
        }
    }
}
