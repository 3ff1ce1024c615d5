use smallvec::SmallVec;

use crate::{Assertion, CharSet, Features, Folding, Properties, Span};

/// Group numbers that a name stands for. The first that is set is the one meant.
pub type GroupList = SmallVec<[u32; 2]>;

/// A piece of a pattern. Two nodes are equal if their kinds are: spans do not count.
#[derive(Clone, Debug)]
pub struct Node {
    kind: Kind,
    span: Span,
    properties: Properties,
}

/// What a [`Node`] matches.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The empty text.
    Empty,
    /// One character of the set. The empty set never matches.
    Set(CharSet),
    /// Two or more items in a row, none of them empty or itself a sequence.
    Concat(Vec<Node>),
    /// Two or more branches, in order of preference.
    Alternation(Vec<Node>),
    /// A counted or unbounded repetition.
    Repeat(Box<Repeat>),
    /// A group that records its span when it closes. Several may share a number.
    Capture(u32, Box<Node>),
    /// A balancing group, which takes back the latest capture of a group.
    Balance(Box<Balance>),
    /// An anchor or a word boundary.
    Assertion(Box<Assertion>),
    /// Lookahead or lookbehind. Once it has an answer, it is not backtracked into.
    Look(Box<Look>),
    /// The first way in which the body matches, and no other.
    Atomic(Box<Node>),
    /// The text that a group last captured.
    Backref(Box<Backref>),
    /// One of two branches, chosen by a condition.
    Conditional(Box<Conditional>),
    /// Matches the body of the first group with this number, or for 0 the whole pattern. It can be
    /// backtracked into, sees the caller's groups, and restores them when it returns.
    Call(u32),
    /// Makes the reported match start here (`\K`).
    ResetStart,
    /// Controls backtracking.
    Verb(Verb),
}

/// `body`, from `min` to `max` times.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repeat {
    /// What is repeated.
    pub body: Node,
    /// The least count.
    pub min: u32,
    /// The greatest count, never below `min`; `None` if there is none.
    pub max: Option<u32>,
    /// Which counts are tried, and in what order.
    pub greed: Greed,
}

/// Matches `body`, and then pops the latest capture of a group, so that the one before it shows
/// again. It fails if that group is not set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Balance {
    /// The group that loses a capture.
    pub popped: u32,
    /// A group that captures the text between the popped capture and what `body` matched, or where
    /// those overlap, the overlap.
    pub pushed: Option<u32>,
    /// What it matches.
    pub body: Node,
}

/// The order in which a repetition tries its counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Greed {
    /// Most first.
    Greedy,
    /// Fewest first.
    Lazy,
    /// As a greedy repetition inside an atomic group.
    Possessive,
}

/// A lookaround. The groups of a positive one keep what they captured; a negative one's do not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Look {
    /// The side that it looks at.
    pub direction: Direction,
    /// Whether the body must fail.
    pub negated: bool,
    /// What it looks for.
    pub body: Node,
}

/// The side that a lookaround looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The body starts here.
    Ahead,
    /// The body ends here.
    Behind(BehindOrder),
}

/// How a lookbehind finds its match, which shows only in its groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BehindOrder {
    /// Forwards, from the nearest start first.
    Nearest,
    /// Forwards, from the farthest start first.
    Farthest,
    /// From right to left: the last item of a sequence first, and branches in their order. A
    /// conditional asks at its right end, and a lookaround inside goes its own way. The body has no
    /// call, verb or `\K`.
    Backwards,
}

/// A reference to captured text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Backref {
    /// The candidates. Each is a group of the pattern; with none, the reference is always unset.
    pub groups: GroupList,
    /// How the texts are compared.
    pub folding: Folding,
    /// What happens if none of the groups is set.
    pub unset: UnsetGroup,
    /// Whether it matches instead the rest of the text, where that ends partway through the
    /// group's. No dialect emits this: it is part of [`Pattern::partial`](crate::Pattern::partial).
    pub is_cut_short: bool,
}

/// What a reference to a group that took no part does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnsetGroup {
    /// It never matches.
    Fails,
    /// It matches the empty text.
    MatchesEmpty,
}

/// `yes` where the condition holds, and `no` elsewhere.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conditional {
    /// What decides.
    pub condition: Condition,
    /// The branch for a condition that holds.
    pub yes: Node,
    /// The other branch.
    pub no: Node,
}

/// What a [`Conditional`] asks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    /// Whether any of the groups is set. With none, `yes` serves only to define groups for calls.
    GroupSet(GroupList),
    /// Whether the node, a [`Kind::Look`], matches.
    Look(Node),
    /// Whether the innermost call in progress is to this group, or for `None` whether there is one.
    InCall(Option<u32>),
}

/// A backtracking control verb. Names are numbered by the dialect.
///
/// [`VerbRules`](crate::VerbRules) say how they act in lookarounds and calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verb {
    /// Ends the innermost call or lookaround, or else the match, closing the open groups in it.
    Accept,
    /// As `Prune`, and no later start is tried.
    Commit,
    /// When backtracked into, fails the attempt at this start.
    Prune,
    /// As `Prune`, and the next attempt starts where the verb was passed.
    Skip,
    /// As `Skip`, from the latest mark of this name on the path. Without one it does nothing.
    SkipToMark(u32),
    /// Names a position for `SkipToMark`.
    Mark(u32),
    /// When backtracked into, moves on to the next branch of the innermost enclosing alternation.
    /// Outside any it is `Prune`.
    Then,
}

impl Node {
    fn new(kind: Kind, span: Span) -> Node {
        Node { properties: Properties::of(&kind), kind, span }
    }

    /// Matches the empty text.
    pub fn empty(span: Span) -> Node {
        Node::new(Kind::Empty, span)
    }

    /// Never matches.
    pub fn fail(span: Span) -> Node {
        Node::set(CharSet::empty(), span)
    }

    /// Matches `c` and nothing else.
    pub fn char(c: char, span: Span) -> Node {
        Node::set(CharSet::single(c), span)
    }

    /// Matches one character of `set`.
    #[inline]
    pub fn set(set: CharSet, span: Span) -> Node {
        Node { kind: Kind::Set(set), span, properties: Properties::OF_SET }
    }

    /// Matches `items` in a row. Inner sequences are flattened and empty items dropped.
    pub fn concat(mut items: Vec<Node>, span: Span) -> Node {
        if items.iter().any(|item| matches!(item.kind, Kind::Concat(_) | Kind::Empty)) {
            for item in std::mem::take(&mut items) {
                match item.kind {
                    Kind::Concat(inner) => items.extend(inner),
                    Kind::Empty => {}
                    _ => items.push(item),
                }
            }
        }
        match items.len() {
            0 => Node::empty(span),
            1 => items.remove(0),
            _ => {
                items.shrink_to_fit();
                Node::new(Kind::Concat(items), span)
            }
        }
    }

    /// Matches one of `branches`; with none, it never matches.
    pub fn alternation(mut branches: Vec<Node>, span: Span) -> Node {
        match branches.len() {
            0 => Node::fail(span),
            1 => branches.remove(0),
            _ => {
                branches.shrink_to_fit();
                Node::new(Kind::Alternation(branches), span)
            }
        }
    }

    /// Matches `body` from `min` to `max` times. With `max` below `min` it never matches.
    pub fn repeat(body: Node, min: u32, max: Option<u32>, greed: Greed, span: Span) -> Node {
        match max {
            // The body stays, since its groups can still be called.
            Some(max) if max < min => Node::concat(
                vec![Node::fail(span), Node::repeat(body, 0, Some(0), greed, span)],
                span,
            ),
            Some(1) if min == 1 && greed != Greed::Possessive => body,
            _ => Node::new(Kind::Repeat(Box::new(Repeat { body, min, max, greed })), span),
        }
    }

    /// Records what `body` matches as group `index`, counted from 1.
    pub fn capture(index: u32, body: Node, span: Span) -> Node {
        Node::new(Kind::Capture(index, Box::new(body)), span)
    }

    /// A balancing group.
    pub fn balance(popped: u32, pushed: Option<u32>, body: Node, span: Span) -> Node {
        Node::new(Kind::Balance(Box::new(Balance { popped, pushed, body })), span)
    }

    /// Matches the empty text where `assertion` holds.
    pub fn assertion(assertion: Assertion, span: Span) -> Node {
        Node::new(Kind::Assertion(Box::new(assertion)), span)
    }

    /// A lookaround.
    pub fn look(direction: Direction, negated: bool, body: Node, span: Span) -> Node {
        Node::new(Kind::Look(Box::new(Look { direction, negated, body })), span)
    }

    /// A lookahead.
    pub fn lookahead(negated: bool, body: Node, span: Span) -> Node {
        Node::look(Direction::Ahead, negated, body, span)
    }

    /// A lookbehind whose [`BehindOrder`] is the nearest start first, or does not matter.
    pub fn lookbehind(negated: bool, body: Node, span: Span) -> Node {
        Node::look(Direction::Behind(BehindOrder::Nearest), negated, body, span)
    }

    /// An atomic group.
    pub fn atomic(body: Node, span: Span) -> Node {
        match body.kind {
            Kind::Empty | Kind::Set(_) | Kind::Atomic(_) => body,
            _ => Node::new(Kind::Atomic(Box::new(body)), span),
        }
    }

    /// A reference to the first of `groups` that is set.
    pub fn backref(groups: GroupList, folding: Folding, unset: UnsetGroup, span: Span) -> Node {
        Node::from_backref(Backref { groups, folding, unset, is_cut_short: false }, span)
    }

    pub(crate) fn from_backref(backref: Backref, span: Span) -> Node {
        Node::new(Kind::Backref(Box::new(backref)), span)
    }

    /// A conditional.
    pub fn conditional(condition: Condition, yes: Node, no: Node, span: Span) -> Node {
        Node::new(Kind::Conditional(Box::new(Conditional { condition, yes, no })), span)
    }

    /// A call to a group of the pattern, or for 0 to all of it.
    pub fn call(group: u32, span: Span) -> Node {
        Node::new(Kind::Call(group), span)
    }

    /// Makes the reported match start here.
    pub fn reset_start(span: Span) -> Node {
        Node::new(Kind::ResetStart, span)
    }

    /// A backtracking control verb.
    pub fn verb(verb: Verb, span: Span) -> Node {
        Node::new(Kind::Verb(verb), span)
    }

    /// What the node matches.
    pub fn kind(&self) -> &Kind {
        &self.kind
    }

    /// Where the node was written.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What is known of the node and all below it.
    pub fn properties(&self) -> Properties {
        self.properties
    }

    /// The items of a sequence; any other node is a sequence of one, or of none if it is empty.
    pub fn items(&self) -> &[Node] {
        match &self.kind {
            Kind::Concat(items) => items,
            Kind::Empty => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// This node and all below it, in the order written. It does not recurse.
    pub fn descendants(&self) -> impl Iterator<Item = &Node> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.kind.children().rev());
            Some(node)
        })
    }

    /// Whether it has an alternation, or a count that may vary.
    pub fn has_choice(&self) -> bool {
        self.descendants().any(|node| match &node.kind {
            Kind::Repeat(repeat) => repeat.max != Some(repeat.min),
            kind => matches!(kind, Kind::Alternation(_)),
        })
    }

    /// The group that this node itself sets.
    pub fn group(&self) -> Option<u32> {
        match &self.kind {
            Kind::Capture(group, _) => Some(*group),
            Kind::Balance(balance) => balance.pushed,
            _ => None,
        }
    }

    /// The first loop on which [`Rules::clears_groups`](crate::Rules::clears_groups) may have an effect.
    pub fn first_loop_with_groups_to_clear(&self) -> Option<&Node> {
        let has_stacks = self.properties.has(Features::BALANCE);
        self.descendants().find(|node| matches!(&node.kind, Kind::Repeat(it) if it.groups_to_clear(has_stacks).next().is_some()))
    }

    /// The first construct, in the order written, that no finite automaton can run, and its name.
    pub(crate) fn irregular_construct(&self) -> Option<(Span, &'static str)> {
        self.descendants().find_map(|node| {
            let name = match &node.kind {
                Kind::Backref(_) => "a backreference",
                Kind::Balance(_) => "a balancing group",
                Kind::Call(_) => "a call to a group",
                Kind::Verb(_) => "a backtracking verb",
                Kind::Conditional(it) if !matches!(it.condition, Condition::Look(_)) => {
                    "a condition on a group or a call"
                }
                _ => return None,
            };
            Some((node.span, name))
        })
    }

    /// The same node over the children that `rewrite` makes of its own.
    pub fn map_children(&self, rewrite: &mut dyn FnMut(&Node) -> Node) -> Node {
        let span = self.span;
        match &self.kind {
            Kind::Concat(items) => Node::concat(items.iter().map(rewrite).collect(), span),
            Kind::Alternation(all) => Node::alternation(all.iter().map(rewrite).collect(), span),
            Kind::Repeat(r) => Node::repeat(rewrite(&r.body), r.min, r.max, r.greed, span),
            Kind::Capture(index, body) => Node::capture(*index, rewrite(body), span),
            Kind::Balance(it) => Node::balance(it.popped, it.pushed, rewrite(&it.body), span),
            Kind::Look(look) => Node::look(look.direction, look.negated, rewrite(&look.body), span),
            Kind::Atomic(body) => Node::atomic(rewrite(body), span),
            Kind::Conditional(conditional) => conditional.map(rewrite, span),
            _ => self.clone(),
        }
    }
}

impl Repeat {
    /// The groups that an iteration has to unset, if the rules say that it clears its groups.
    /// `has_stacks` says whether the pattern has balancing groups.
    pub fn groups_to_clear(&self, has_stacks: bool) -> impl Iterator<Item = u32> {
        let properties = self.body.properties();
        let has_any = self.max != Some(1) && properties.has(Features::CAPTURE);
        let nodes = has_any.then(|| self.body.descendants()).into_iter().flatten();
        // The body's own group is set again by every iteration, and a regular body cannot read it.
        // Only a pop could bring back what it held before.
        nodes.skip(usize::from(properties.is_regular() && !has_stacks)).filter_map(Node::group)
    }
}

impl Conditional {
    fn map(&self, rewrite: &mut dyn FnMut(&Node) -> Node, span: Span) -> Node {
        let condition = match &self.condition {
            Condition::Look(look) => Condition::Look(rewrite(look)),
            other => other.clone(),
        };
        Node::conditional(condition, rewrite(&self.yes), rewrite(&self.no), span)
    }
}

impl Kind {
    /// The nodes directly below, in the order written.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Node> {
        let (list, singles): (&[Node], [Option<&Node>; 3]) = match self {
            Kind::Concat(nodes) | Kind::Alternation(nodes) => (nodes, [None; 3]),
            Kind::Repeat(repeat) => (&[], [Some(&repeat.body), None, None]),
            Kind::Capture(_, body) | Kind::Atomic(body) => (&[], [Some(body), None, None]),
            Kind::Balance(balance) => (&[], [Some(&balance.body), None, None]),
            Kind::Look(look) => (&[], [Some(&look.body), None, None]),
            Kind::Conditional(conditional) => {
                let look = match &conditional.condition {
                    Condition::Look(look) => Some(look),
                    _ => None,
                };
                (&[], [look, Some(&conditional.yes), Some(&conditional.no)])
            }
            _ => (&[], [None; 3]),
        };
        list.iter().chain(singles.into_iter().flatten())
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        self.kind == other.kind
    }
}

impl Eq for Node {}
