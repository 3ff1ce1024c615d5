//! Two regular patterns as one alternating automaton, whose states are Boolean formulas about the
//! rest of the text (the Boolean automata of Brzozowski and Leiss, 1980).
//!
//! A [`Variable`] speaks of one state of the patterns' NFA. At its simplest it says "some path from
//! here matches". Reading a character takes the derivative: each variable is replaced by a formula
//! about what follows that character. The end of the text makes every variable a constant. So a
//! lookahead is a conjunction, a negative one a negation, and the preferred of two paths an
//! if-then-else.
//!
//! Write `[p]` for "the rest of the text starts with a match of `p`". For `^(?!ab)a.` on `ac`:
//!
//! ```text
//! at the start   not [ab] and [a.]
//! after a        not [b] and [.]
//! after c        not false and true, which is true
//! ```
//!
//! Lookbehinds run forwards beside the formula, as a [`LookbehindState`]. That, and the comparing of
//! offsets by marks, are our own.

mod derivative;
mod lookbehind;
mod variable;

use std::collections::VecDeque;

use polyrex_ir::{
    Assertion, CharSet, Direction, EmptyIteration, Features, Greed, Kind, Node, Pattern,
    Preference, Rules, Scope, Span,
};
use polyrex_matcher::nfa::{Nfa, Rule, State, StateId, Tagging, Test};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::lookbehind::{Context, LookbehindState};
use self::lookbehind::{ContextFacts, Lookbehinds};
use self::variable::{Goal, Variable};
pub(crate) use self::variable::{Mark, Marks};
use crate::bdd::{Bdd, BddManager, NEVER};
use crate::budget::{Budget, Exhausted};
use crate::minterms::{Minterm, minterms};
use crate::{Aspect, Question};

/// The size limit that lets an NFA have one state, as the matcher counts.
const BYTES_PER_NFA_STATE: usize = 64;
/// The NFA may take this part of the budget, since its states are still to be explored.
const NFA_SHARE: usize = 8;

/// The automaton, as far as it has been explored.
pub(crate) struct Automaton {
    pub(crate) bdds: BddManager,
    pub(crate) minterms: Vec<Minterm>,
    nfa: Nfa,
    /// Where each pattern starts, and whether it wants the longest match.
    patterns: [(StateId, bool); 2],
    /// What each of the graph's tests asks.
    conditions: Vec<Condition>,
    lookaheads_capture: bool,
    lookbehinds: Lookbehinds,
    contexts: Vec<ContextFacts>,
    variable_derivatives: FxHashMap<(Variable, Context, Marks), Bdd>,
    derivatives: FxHashMap<(Bdd, Context, Marks), Bdd>,
}

#[derive(Clone, Copy)]
enum Condition {
    TextStart,
    TextEnd,
    /// A path from this state starts here.
    Ahead(StateId),
    /// The lookbehind with this number has a path that ends here.
    Behind(usize),
}

impl Automaton {
    /// Takes patterns that are regular and [narrowed](crate::prepare::narrow).
    pub(crate) fn new(
        patterns: [&Pattern; 2],
        aspect: Aspect,
        question: &Question,
    ) -> Result<Automaton, Exhausted> {
        let definitions = definitions(patterns);
        let searches = patterns.map(whole_search);
        // The definitions come first, so that a lookbehind's number is above those inside it.
        let rules: Vec<Rule<'_>> = (definitions
            .iter()
            .map(|(_, root)| Rule { root, rules: Rules::BACKTRACKING }))
        .chain(
            (0..2).map(|n| Rule { root: &searches[n], rules: without_cycles(patterns[n].rules) }),
        )
        .collect();
        let groups = patterns[0].groups.count().max(patterns[1].groups.count()) as usize + 1;
        let tagging =
            if aspect == Aspect::Match { Tagging::Plain } else { Tagging::Groups(groups) };
        let budget = &question.budget;
        let nfa = compile(&rules, tagging, budget)?;

        let defined: FxHashMap<&Assertion, StateId> =
            definitions.iter().map(|&(assertion, _)| assertion).zip(nfa.entries.clone()).collect();
        let mut lookbehinds = Lookbehinds::new();
        let condition = |test: &Test| match test {
            Test::Assertion(Assertion::TextStart | Assertion::SearchStart) => Condition::TextStart,
            Test::Assertion(Assertion::TextEnd) => Condition::TextEnd,
            Test::Assertion(assertion) => Condition::Ahead(defined[assertion]),
            Test::Lookaround(probe) if probe.behind => {
                Condition::Behind(lookbehinds.add(probe.entry))
            }
            Test::Lookaround(probe) => Condition::Ahead(probe.entry),
        };
        let conditions = nfa.tests.iter().map(condition).collect();
        let start = |n: usize| {
            (
                nfa.entries[definitions.len() + n],
                patterns[n].rules.preference == Preference::Longest,
            )
        };
        Ok(Automaton {
            bdds: BddManager::new(least_lengths(&nfa), Variable::PER_STATE, budget.clone()),
            minterms: minterms(&nfa.sets, question)?,
            patterns: [start(0), start(1)],
            conditions,
            lookaheads_capture: patterns.iter().any(|pattern| has_capturing_lookahead(pattern)),
            lookbehinds,
            contexts: Vec::new(),
            variable_derivatives: FxHashMap::default(),
            derivatives: FxHashMap::default(),
            nfa,
        })
    }

    /// Whether each pattern matches the text.
    pub(crate) fn matches(&mut self) -> Result<[Bdd; 2], Exhausted> {
        let [left, right] = self.patterns.map(|(entry, _)| self.variable(entry, Goal::Matches));
        Ok([left?, right?])
    }

    /// Whether [`Automaton::slot_differs`] is exact for `slot`. It is not for the groups of a
    /// longest match, where it takes any path of that length for the one that POSIX prefers.
    pub(crate) fn is_exact(&self, slot: u32) -> bool {
        slot < 2 || self.patterns.iter().all(|&(_, wants_longest)| !wants_longest)
    }

    /// Whether both patterns match, and only one has `slot` at the mark.
    pub(crate) fn slot_differs(&mut self, slot: u32) -> Result<Bdd, Exhausted> {
        let (left, right) = (self.slot_cases(0, slot)?, self.slot_cases(1, slot)?);
        let only_left = self.bdds.and(left.0, right.1)?;
        let only_right = self.bdds.and(left.1, right.0)?;
        self.bdds.or(only_left, only_right)
    }

    /// Whether a pattern can match with `slot` at the mark, and whether with `slot` elsewhere.
    fn slot_cases(&mut self, side: usize, slot: u32) -> Result<(Bdd, Bdd), Exhausted> {
        let (entry, wants_longest) = self.patterns[side];
        let marked = match wants_longest && slot > 0 {
            true => self.variable(entry, Goal::Longest { wanted: true })?,
            false => self.variable(entry, Goal::Preferred { marked: false })?,
        };
        if wants_longest && slot > 1 {
            return Ok((marked, self.variable(entry, Goal::Longest { wanted: false })?));
        }
        let matches = self.variable(entry, Goal::Matches)?;
        Ok((marked, self.bdds.and_not(matches, marked)?))
    }

    fn variable(&mut self, state: StateId, goal: Goal) -> Result<Bdd, Exhausted> {
        self.bdds.variable(Variable::new(state, goal).0)
    }
}

fn compile(rules: &[Rule<'_>], tagging: Tagging, budget: &Budget) -> Result<Nfa, Exhausted> {
    let most_states = budget.states_left() / NFA_SHARE;
    let size_limit = most_states.saturating_mul(BYTES_PER_NFA_STATE);
    if !rules.iter().all(|rule| Nfa::may_fit(rule.root, size_limit)) {
        return Err(Exhausted);
    }
    let nfa = Nfa::new(rules, tagging, size_limit);
    budget.spend_states(nfa.as_ref().map_or(most_states, |nfa| nfa.graph.states.len()))?;
    nfa.ok_or(Exhausted)
}

/// Each distinct assertion that has a definition, with that definition.
fn definitions(patterns: [&Pattern; 2]) -> Vec<(&Assertion, Node)> {
    let mut seen = FxHashSet::default();
    let nodes = patterns.into_iter().flat_map(|pattern| pattern.root.descendants());
    nodes
        .filter_map(|node| match node.kind() {
            Kind::Assertion(assertion) if seen.insert(assertion) => {
                Some((&**assertion, assertion.definition(node.span())?))
            }
            _ => None,
        })
        .collect()
}

/// What matches from the start of the text, with the pattern's first match as group 0.
fn whole_search(pattern: &Pattern) -> Node {
    let span = Span::default();
    let found = Node::capture(0, pattern.root.clone(), span);
    let skipped = Node::repeat(Node::set(CharSet::all(), span), 0, None, Greed::Lazy, span);
    let items = match pattern.rules.scope {
        Scope::Anywhere => vec![skipped, found],
        Scope::WholeText => vec![found, Node::assertion(Assertion::TextEnd, span)],
    };
    Node::concat(items, span)
}

fn has_capturing_lookahead(pattern: &Pattern) -> bool {
    pattern.root.descendants().any(|node| match node.kind() {
        Kind::Look(look) if look.direction == Direction::Ahead => {
            look.body.properties().has(Features::CAPTURE | Features::RESET_START)
        }
        _ => false,
    })
}

/// For each state, the fewest characters on a path to the end, if every test lets it pass.
fn least_lengths(nfa: &Nfa) -> Vec<u32> {
    let states = &nfa.graph.states;
    let mut edges: Vec<(StateId, StateId)> = (states.iter().zip(0..))
        .flat_map(|(state, from)| state.successors().map(move |to| (to, from)))
        .collect();
    edges.sort_unstable();
    let ends = states.iter().zip(0..).filter(|(state, _)| matches!(state, State::Accept(_)));
    let mut pending: VecDeque<(StateId, u32)> = ends.map(|(_, id)| (id, 0)).collect();
    let mut lengths = vec![NEVER; states.len()];
    while let Some((id, length)) = pending.pop_front() {
        if lengths[id as usize] != NEVER {
            continue;
        }
        lengths[id as usize] = length;
        let incoming = &edges[edges.partition_point(|&(to, _)| to < id)..];
        for &(_, from) in incoming.iter().take_while(|&&(to, _)| to == id) {
            match states[from as usize] {
                State::Char { set, .. } if nfa.sets[set as usize].is_empty() => {}
                State::Char { .. } => pending.push_back((from, length + 1)),
                _ => pending.push_front((from, length)),
            }
        }
    }
    lengths
}

/// Rules whose graph has no cycle that consumes nothing. They match the same texts, and differ in
/// more only for the loops that [`require_regular`](crate::prepare::require_regular) refuses.
fn without_cycles(rules: Rules) -> Rules {
    match rules.empty_iteration {
        EmptyIteration::FailsOnRevisit => {
            Rules { empty_iteration: EmptyIteration::EndsUnboundedLoop, ..rules }
        }
        _ => rules,
    }
}
