//! POSIX's groups for a match whose bounds are known, in linear time.
//!
//! POSIX wants each item as long as it can be, outer before inner and left before right. At a split,
//! the items that are already open have fixed starts, so the better way on is the one on which they
//! end later, outermost first; on a tie it is the first. That does not depend on how the split was
//! reached. So one pass from right to left can keep, for each state, the best path to the end.
//!
//! This costs a visit to every state for every character. Most matches do without it: the traced DFA
//! is right whenever only one path matches, or [`first_path_is_preferred`].

use std::cmp::Ordering;
use std::ops::Range;
use std::rc::Rc;

use polyrex_ir::{Kind, Node, Preference};

use crate::assertion::Evaluator;
use crate::nfa::{Nfa, Rule, State, StateId, Tag, Tagging, Test};
use crate::{Side, Text, UNSET};

/// A slot that a later iteration cleared. Earlier values must not fill it.
const CLEARED: usize = UNSET - 1;

/// A pattern, compiled with the bounds of its items.
#[derive(Debug)]
pub(crate) struct Resolver {
    nfa: Nfa,
    order: Vec<StateId>,
}

/// The best path from a state to the end of the match.
#[derive(Clone)]
struct Path {
    ends: Option<Rc<End>>,
    slots: Rc<[usize]>,
}

/// Where the innermost open item ends, and where those around it do.
struct End {
    at: usize,
    outer: Option<Rc<End>>,
}

impl Resolver {
    pub(crate) fn new(root: &Node, size_limit: usize) -> Option<Resolver> {
        let rule = Rule { root, preference: Preference::Longest };
        let nfa = Nfa::new(&[rule], Tagging::Structure, size_limit)?;
        Some(Resolver { order: nfa.graph.successors_first(), nfa })
    }

    /// Writes to `slots` the groups of the match over `range`.
    pub(crate) fn resolve(&self, text: Text<'_>, range: Range<usize>, slots: &mut [usize]) {
        let Nfa { graph, sets, tests, entries, .. } = &self.nfa;
        let mut evaluator = Evaluator::default();
        let (mut here, mut later) =
            (vec![None::<Path>; graph.states.len()], vec![None; graph.states.len()]);
        let (mut at, mut consumed) = (range.end, Side::Edge);
        slots.fill(UNSET);
        loop {
            for &id in &self.order {
                let path = |id: StateId| here[id as usize].as_ref();
                here[id as usize] = match graph.state(id) {
                    State::Accept(_) if at == range.end => Some(Path { ends: None, slots: (&*slots).into() }),
                    State::Char { set, next } if later[next as usize].is_some() => {
                        consumed.is_in(&sets[set as usize]).then(|| later[next as usize].clone()).flatten()
                    }
                    State::Split(first, second) => match (path(first), path(second)) {
                        (Some(first), Some(second)) if second.compare(first).is_gt() => Some(second),
                        (first, second) => first.or(second),
                    }
                    .cloned(),
                    State::Test { test, next, .. } => path(next).cloned().filter(|_| {
                        matches!(&tests[test as usize], Test::Assertion(a) if evaluator.holds(a, text, at))
                    }),
                    State::Tag(tag, next) => path(next).map(|path| path.through(tag, at)),
                    State::Accept(_) | State::Char { .. } | State::Fail => None,
                };
            }
            let Some(unit) = text.unit_before(at).filter(|_| at > range.start) else { break };
            (at, consumed) = (at - unit.len, Some(unit).into());
            std::mem::swap(&mut here, &mut later);
        }
        if let Some(best) = &here[entries[0] as usize] {
            for (group, found) in
                slots.as_chunks_mut::<2>().0.iter_mut().zip(best.slots.as_chunks::<2>().0)
            {
                *group = if found[1] == CLEARED { [UNSET; 2] } else { *found };
            }
        }
        (slots[0], slots[1]) = (range.start, range.end);
    }
}

impl Path {
    /// Which path lets the open items end later. Both are at the same state, so at the same depth.
    fn compare(&self, other: &Path) -> Ordering {
        let (mut mine, mut theirs, mut order) = (&self.ends, &other.ends, Ordering::Equal);
        while let (Some(a), Some(b)) = (mine, theirs)
            && !Rc::ptr_eq(a, b)
        {
            order = a.at.cmp(&b.at).then(order);
            (mine, theirs) = (&a.outer, &b.outer);
        }
        order
    }

    /// This path with `tag` passed at `at` before it.
    fn through(&self, tag: Tag, at: usize) -> Path {
        let mut path = self.clone();
        match tag {
            Tag::Leave => path.ends = Some(Rc::new(End { at, outer: path.ends })),
            Tag::Enter => path.ends = path.ends.and_then(|end| end.outer.clone()),
            Tag::Save(slot) | Tag::Clear(slot) if path.slots[slot as usize] != UNSET => {}
            Tag::Save(slot) => Rc::make_mut(&mut path.slots)[slot as usize] = at,
            Tag::Clear(slot) => Rc::make_mut(&mut path.slots)[slot as usize] = CLEARED,
        }
        path
    }
}

/// Whether, of the paths over any given range, the one that backtracking finds first is also the one
/// that POSIX prefers. It is for `(.*),(.*)` and not for `(a|ab)(c|bcd)(d*)`.
pub fn first_path_is_preferred(node: &Node) -> bool {
    match node.kind() {
        Kind::Concat(items) => {
            let last_variable = items.iter().rposition(|item| !has_fixed_length(item)).unwrap_or(0);
            items.iter().all(first_path_is_preferred)
                && items[..last_variable].iter().all(tries_longest_first)
        }
        Kind::Repeat(repeat) => {
            let body = &repeat.body;
            !body.properties().can_be_empty()
                && (has_fixed_length(body) || repeat.max == Some(1))
                && first_path_is_preferred(body)
        }
        kind => kind.children().all(first_path_is_preferred),
    }
}

/// Whether backtracking finds the ends of `node` from the latest to the earliest.
fn tries_longest_first(node: &Node) -> bool {
    match node.kind() {
        _ if has_fixed_length(node) => true,
        Kind::Backref(_) => true,
        Kind::Capture(_, body) => tries_longest_first(body),
        Kind::Repeat(repeat) if repeat.max == Some(1) => tries_longest_first(&repeat.body),
        Kind::Repeat(repeat) => has_fixed_length(&repeat.body),
        Kind::Concat(items) => {
            let mut variable = items.iter().filter(|item| !has_fixed_length(item));
            variable.next().is_none_or(tries_longest_first) && variable.next().is_none()
        }
        _ => false,
    }
}

pub(crate) fn has_fixed_length(node: &Node) -> bool {
    node.properties().max_len() == Some(node.properties().min_len())
}
