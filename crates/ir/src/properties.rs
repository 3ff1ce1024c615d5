use std::ops::BitOr;

use crate::{Assertion, BehindOrder, Condition, Direction, Greed, Kind, Verb};

/// A set of constructs that occur in a node or below it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features(u16);

impl Features {
    /// Nothing but sets, sequences, alternations and repetitions.
    pub const NONE: Features = Features(0);
    /// A capturing group.
    pub const CAPTURE: Features = Features(1);
    /// An anchor or a word boundary.
    pub const ASSERTION: Features = Features(1 << 1);
    /// [`Assertion::SearchStart`].
    pub const SEARCH_START: Features = Features(1 << 2);
    /// A lookaround.
    pub const LOOK: Features = Features(1 << 3);
    /// An atomic group or a possessive repetition.
    pub const ATOMIC: Features = Features(1 << 4);
    /// [`Kind::ResetStart`].
    pub const RESET_START: Features = Features(1 << 5);
    /// A backreference.
    pub const BACKREF: Features = Features(1 << 6);
    /// A conditional that asks about groups or calls.
    pub const STATE_CONDITION: Features = Features(1 << 7);
    /// A call.
    pub const CALL: Features = Features(1 << 8);
    /// A backtracking control verb.
    pub const VERB: Features = Features(1 << 9);
    /// [`Verb::Accept`].
    pub const ACCEPT: Features = Features(1 << 10);
    /// A balancing group.
    pub const BALANCE: Features = Features(1 << 11);
    /// A lookbehind that runs from right to left.
    pub const BACKWARD: Features = Features(1 << 12);
}

impl BitOr for Features {
    type Output = Features;

    fn bitor(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }
}

/// Facts about a node, worked out once when it is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Properties {
    min_len: u32,
    max_len: u32,
    depth: u32,
    features: Features,
}

const UNBOUNDED: u32 = u32::MAX;

impl Properties {
    /// Those of any set. Most nodes are sets, so they are spared [`Properties::of`].
    pub(crate) const OF_SET: Properties =
        Properties { min_len: 1, max_len: 1, depth: 1, features: Features::NONE };

    pub(crate) fn of(kind: &Kind) -> Properties {
        let (mut features, mut depth) = (own_features(kind), 0);
        for child in kind.children() {
            features = features | child.properties().features;
            depth = depth.max(child.properties().depth);
        }
        let (min_len, max_len) = lengths(kind);
        let mut properties = Properties { min_len, max_len, depth: depth + 1, features };
        if properties.has(Features::ACCEPT) {
            properties.min_len = 0;
        }
        properties
    }

    /// No match has fewer characters than this.
    pub fn min_len(self) -> usize {
        self.min_len as usize
    }

    /// No match has more characters than this; `None` if no bound is known.
    pub fn max_len(self) -> Option<usize> {
        (self.max_len != UNBOUNDED).then_some(self.max_len as usize)
    }

    /// Whether a match might consume nothing.
    pub fn can_be_empty(self) -> bool {
        self.min_len == 0
    }

    /// The levels of the tree, this node's included.
    pub fn depth(self) -> usize {
        self.depth as usize
    }

    /// Whether any of `features` occurs.
    pub fn has(self, features: Features) -> bool {
        self.features.0 & features.0 != 0
    }

    /// Whether a finite automaton can do the node's work: what it matches does not depend on what
    /// was captured or called, nor on the course of the search. The rules of a pattern can still
    /// stand in the way: see [`Pattern::irregular_construct`](crate::Pattern::irregular_construct).
    pub fn is_regular(self) -> bool {
        !self.has(
            Features::BACKREF
                | Features::STATE_CONDITION
                | Features::CALL
                | Features::VERB
                | Features::BALANCE,
        )
    }
}

fn own_features(kind: &Kind) -> Features {
    match kind {
        Kind::Empty | Kind::Set(_) | Kind::Concat(_) | Kind::Alternation(_) => Features::NONE,
        Kind::Repeat(repeat) if repeat.greed == Greed::Possessive => Features::ATOMIC,
        Kind::Repeat(_) => Features::NONE,
        Kind::Capture(..) => Features::CAPTURE,
        Kind::Assertion(assertion) if **assertion == Assertion::SearchStart => {
            Features::ASSERTION | Features::SEARCH_START
        }
        Kind::Assertion(_) => Features::ASSERTION,
        Kind::Balance(_) => Features::BALANCE | Features::CAPTURE,
        Kind::Look(look) if look.direction == Direction::Behind(BehindOrder::Backwards) => {
            Features::LOOK | Features::BACKWARD
        }
        Kind::Look(_) => Features::LOOK,
        Kind::Atomic(_) => Features::ATOMIC,
        Kind::Backref(_) => Features::BACKREF,
        Kind::Conditional(conditional) => match conditional.condition {
            Condition::Look(_) => Features::NONE,
            Condition::GroupSet(_) | Condition::InCall(_) => Features::STATE_CONDITION,
        },
        Kind::Call(_) => Features::CALL,
        Kind::ResetStart => Features::RESET_START,
        Kind::Verb(Verb::Accept) => Features::VERB | Features::ACCEPT,
        Kind::Verb(_) => Features::VERB,
    }
}

fn lengths(kind: &Kind) -> (u32, u32) {
    let of = |node: &crate::Node| (node.properties().min_len, node.properties().max_len);
    let either = |a: (u32, u32), b: (u32, u32)| (a.0.min(b.0), a.1.max(b.1));
    let both = |a: (u32, u32), b: (u32, u32)| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
    match kind {
        Kind::Empty | Kind::Assertion(_) | Kind::Look(_) | Kind::ResetStart | Kind::Verb(_) => {
            (0, 0)
        }
        Kind::Set(_) => (1, 1),
        Kind::Concat(items) => items.iter().map(of).fold((0, 0), both),
        Kind::Alternation(branches) => branches.iter().map(of).fold((UNBOUNDED, 0), either),
        Kind::Repeat(repeat) => {
            let (min, max) = of(&repeat.body);
            (min.saturating_mul(repeat.min), max.saturating_mul(repeat.max.unwrap_or(UNBOUNDED)))
        }
        Kind::Capture(_, body) | Kind::Atomic(body) => of(body),
        Kind::Balance(balance) => of(&balance.body),
        Kind::Conditional(conditional) => either(of(&conditional.yes), of(&conditional.no)),
        Kind::Backref(_) | Kind::Call(_) => (0, UNBOUNDED),
    }
}
