//! What is settled on the trees, before any automaton is built.

use polyrex_ir::{
    Assertion, BehindOrder, CharSet, Direction, Error, Features, Kind, Node, Pattern, Preference,
    Span, Words,
};

use crate::budget::Exhausted;
use crate::{Aspect, Question};

/// Two patterns without what cannot show in `aspect` of a first match, on the texts in question.
pub(crate) fn narrow(
    patterns: [&Pattern; 2],
    aspect: Aspect,
    question: &Question,
) -> Result<[Pattern; 2], Exhausted> {
    for pattern in patterns {
        question.budget.spend_on_copy(&pattern.root)?;
        for node in pattern.root.descendants() {
            let sets = match node.kind() {
                Kind::Set(set) if !question.alphabet.is_all() => vec![set.clone()],
                Kind::Assertion(assertion) => assertion.sets(),
                _ => continue,
            };
            let mut merged = sets.iter().flat_map(|set| [set, &question.alphabet]);
            merged.try_for_each(|set| question.budget.spend_on_set(set))?;
        }
    }
    Ok(patterns.map(|pattern| {
        let keeps_groups = aspect == Aspect::Groups || !pattern.root.properties().is_regular();
        let root = Narrowing { alphabet: &question.alphabet, keeps_groups }.node(&pattern.root);
        Pattern::new(root, pattern.groups.clone(), pattern.rules)
    }))
}

#[derive(Clone, Copy)]
struct Narrowing<'a> {
    alphabet: &'a CharSet,
    keeps_groups: bool,
}

impl Narrowing<'_> {
    fn node(self, node: &Node) -> Node {
        match node.kind() {
            Kind::Set(_) | Kind::Assertion(_) => self.leaf(node),
            Kind::Capture(_, body) if !self.keeps_groups => self.node(body),
            _ => node.map_children(&mut |child| self.node(child)),
        }
    }

    #[inline(never)] // Keeps its temporaries out of the recursive frame.
    fn leaf(self, node: &Node) -> Node {
        match node.kind() {
            Kind::Set(set) => Node::set(self.set(set), node.span()),
            Kind::Assertion(assertion) => Node::assertion(self.assertion(assertion), node.span()),
            _ => node.clone(),
        }
    }

    fn set(self, set: &CharSet) -> CharSet {
        if self.alphabet.is_all() { set.clone() } else { set.intersection(self.alphabet) }
    }

    fn assertion(self, assertion: &Assertion) -> Assertion {
        let mut assertion = assertion.clone();
        match &mut assertion {
            Assertion::TextStart | Assertion::TextEnd | Assertion::Range(_) => {}
            Assertion::SearchStart => return Assertion::TextStart,
            Assertion::LineStart { breaks, .. }
            | Assertion::LineEnd { breaks, .. }
            | Assertion::LastLineEnd(breaks) => {
                breaks.singles = self.set(&breaks.singles);
                breaks
                    .pair
                    .take_if(|(a, b)| !self.alphabet.contains(*a) || !self.alphabet.contains(*b));
            }
            Assertion::Word(_, Words { chars, attached }) => {
                *chars = self.set(chars);
                attached.take_if(|attached| attached.marks.is_disjoint(self.alphabet));
            }
        }
        assertion
    }
}

/// Whether the two are the same tree, under rules that agree on it as far as `aspect`.
pub(crate) fn are_alike(left: &Pattern, right: &Pattern, aspect: Aspect) -> bool {
    let preferences_agree = || match (left.rules.preference, right.rules.preference) {
        (left, right) if left == right => true,
        (Preference::First(_), Preference::First(_)) => !counts_empty_iterations(&left.root),
        _ => {
            aspect == Aspect::Match
                && left.root.properties().is_regular()
                && !counts_empty_iterations(&left.root)
        }
    };
    left.rules.scope == right.rules.scope && left.root == right.root && preferences_agree()
}

/// Whether a loop can have an empty iteration before it has reached its minimum.
pub(crate) fn counts_empty_iterations(root: &Node) -> bool {
    root.descendants().any(|node| match node.kind() {
        Kind::Repeat(repeat) => repeat.min > 1 && repeat.body.properties().can_be_empty(),
        _ => false,
    })
}

/// Refuses the first construct that no automaton can serve. Only `left`'s has a span.
pub(crate) fn require_regular(left: &Pattern, right: &Pattern) -> Result<(), Error> {
    match (obstacle(left), obstacle(right)) {
        (Some((span, what)), _) => {
            Err(Error::unsupported(span, format!("{what} cannot be compared exactly")))
        }
        (_, Some((_, what))) => Err(Error::new(
            polyrex_ir::ErrorKind::Unsupported,
            format!("the second pattern has {what}, which cannot be compared exactly"),
        )),
        (None, None) => Ok(()),
    }
}

fn obstacle(pattern: &Pattern) -> Option<(Span, &'static str)> {
    let backwards_atomic = |node: &Node| match node.kind() {
        Kind::Look(look) => (look.direction == Direction::Behind(BehindOrder::Backwards)
            && look.body.properties().has(Features::ATOMIC))
        .then(|| (node.span(), "an atomic group that runs backwards")),
        _ => None,
    };
    let root = &pattern.root;
    root.irregular_construct().or_else(|| root.descendants().find_map(backwards_atomic))
}
