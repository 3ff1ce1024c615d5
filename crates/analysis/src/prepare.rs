//! What is settled on the trees, before any automaton is built.

use std::borrow::Cow;

use polyrex_ir::utf16::{BMP, Ends};
use polyrex_ir::{
    Assertion, CharSet, Error, Features, Kind, Node, Pattern, Rules, Scope, Span, Words,
};

use crate::budget::Exhausted;
use crate::{Aspect, Question};

/// The patterns without what cannot show in `aspect` of a first match, on the texts in question.
pub(crate) fn narrow<const N: usize>(
    patterns: [&Pattern; N],
    aspect: Aspect,
    question: &Question,
) -> Result<[Pattern; N], Exhausted> {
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
        let pattern = in_characters(pattern, &question.alphabet);
        // The sets of code units are no sets of the alphabet's characters.
        let all = CharSet::all();
        let alphabet = if pattern.rules.counts_code_units { &all } else { &question.alphabet };
        let keeps_groups = aspect == Aspect::Groups || !pattern.root.properties().is_regular();
        let root = Narrowing { alphabet, keeps_groups }.node(&pattern.root);
        Pattern::new(root, pattern.groups.clone(), pattern.rules)
    }))
}

/// `pattern` over characters rather than code units, if that is the same on `alphabet`.
fn in_characters<'a>(pattern: &'a Pattern, alphabet: &CharSet) -> Cow<'a, Pattern> {
    let ends = if pattern.rules.scope == Scope::Anywhere { Ends::Widened } else { Ends::Exact };
    if !pattern.rules.counts_code_units {
        Cow::Borrowed(pattern)
    } else if alphabet.is_subset(&BMP) {
        Cow::Owned(Pattern {
            rules: Rules { counts_code_units: false, ..pattern.rules },
            ..pattern.clone()
        })
    } else {
        pattern.in_whole_characters(ends).map_or(Cow::Borrowed(pattern), Cow::Owned)
    }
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
    let (root, a, b) = (&left.root, left.rules, right.rules);
    let is_regular = root.properties().is_regular();
    let groups_show = aspect == Aspect::Groups || !is_regular;
    (a.scope, a.is_right_to_left) == (b.scope, b.is_right_to_left)
        && a.counts_code_units == b.counts_code_units
        && *root == right.root
        && (a.preference == b.preference || aspect == Aspect::Match && is_regular)
        && (a.verbs == b.verbs || !root.properties().has(Features::VERB))
        && (a.clears_groups == b.clears_groups
            || !groups_show
            || root.first_loop_with_groups_to_clear().is_none())
        && a.empty_iteration.first_difference(b.empty_iteration, root).is_none()
}

/// Refuses the first construct of two [narrowed](narrow) patterns that no automaton can serve as far
/// as `aspect`. Only `left`'s has a span.
pub(crate) fn require_regular(
    left: &Pattern,
    right: &Pattern,
    aspect: Aspect,
) -> Result<(), Error> {
    match (obstacle(left, aspect), obstacle(right, aspect)) {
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

fn obstacle(pattern: &Pattern, aspect: Aspect) -> Option<(Span, &'static str)> {
    // Which texts match does not depend on the paths that such a loop cuts off.
    let circular_loop = |node: &Node| match node.kind() {
        Kind::Repeat(it)
            if aspect != Aspect::Match && pattern.rules.empty_iteration.is_circular(it) =>
        {
            Some((node.span(), "the order of matches in a loop that can be empty"))
        }
        _ => None,
    };
    let cut_pair = || {
        let obstacle =
            || pattern.in_whole_characters(Ends::Exact).err().unwrap_or(pattern.root.span());
        let span = pattern.rules.counts_code_units.then(obstacle)?;
        Some((span, "a construct that can stop inside a surrogate pair"))
    };
    (pattern.irregular_construct())
        .or_else(|| pattern.root.descendants().find_map(circular_loop))
        .or_else(cut_pair)
}
