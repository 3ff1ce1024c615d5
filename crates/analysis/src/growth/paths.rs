//! The product of the NFA and its contexts, whose paths are those that a backtracker tries.
//!
//! A branch that is never tried, because an earlier one will match, has no edge here. A lookahead has
//! two: one into its body, and one past it.

use std::collections::hash_map::Entry;

use polyrex_ir::Span;
use rustc_hash::FxHashMap;

use super::circuit::Truth;
use super::contexts::{Contexts, Letter};
use super::graph::Graph;
use super::nfa::{Condition, Nfa, State, StateId};
use crate::budget::{Budget, Exhausted};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    state: StateId,
    pub(super) context: u32,
}

/// The label of an edge.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// Which of its context's transitions it takes. The edges of a place are in this order.
    pub(super) transition: u32,
    pub(super) char: char,
    /// The set that consumes the character, or `None` if the search skips it.
    pub(super) reader: Option<Span>,
}

/// Its first places are those in which a search starts.
pub(super) type Paths = Graph<Place, Step>;

/// For each way to consume a letter, the [`Step::reader`] and the state after it.
type Moves = Vec<(Option<Span>, StateId)>;

pub(super) fn paths(nfa: &Nfa, contexts: &Contexts, budget: &Budget) -> Result<Paths, Exhausted> {
    let starts = contexts.starts.iter().map(|&context| Place { state: nfa.entry, context });
    let mut known: FxHashMap<(StateId, u32), Moves> = FxHashMap::default();
    let mut visits = vec![0; nfa.states.len()];
    Graph::explore(starts, budget, |&Place { state, context }, found| {
        for (transition, it) in (0..).zip(&contexts.transitions[context as usize]) {
            let letter = &contexts.letters[it.letter as usize];
            budget.spend_steps(1)?;
            let moves = match known.entry((state, it.letter)) {
                Entry::Occupied(moves) => moves.into_mut(),
                Entry::Vacant(slot) => slot.insert(moves(nfa, state, letter, &mut visits, budget)?),
            };
            found.extend(moves.iter().map(|&(reader, state)| {
                (Step { transition, char: letter.char, reader }, Place { state, context: it.to })
            }));
        }
        Ok(())
    })
}

/// The ways to consume `letter` from a state. Of several ways to one set it lists two, which is all
/// that ambiguity needs. `visits` is scratch space, and all zeros.
fn moves(
    nfa: &Nfa,
    from: StateId,
    letter: &Letter,
    visits: &mut [u8],
    budget: &Budget,
) -> Result<Moves, Exhausted> {
    let (mut moves, mut pending, mut visited) = (Vec::new(), vec![from], Vec::new());
    while let Some(id) = pending.pop() {
        if visits[id as usize] == 2 {
            continue;
        }
        visits[id as usize] += 1;
        visited.push(id);
        let guard = letter.guards[id as usize];
        match nfa.state(id) {
            State::Char { set, span, next, .. } => {
                if nfa.sets[set as usize].contains(letter.char) {
                    moves.push(((nfa.next_start != Some(id)).then_some(span), next));
                }
            }
            State::Split(first, second) => {
                pending.extend((guard != Truth::Yes).then_some(second));
                pending.push(first);
            }
            State::Test { condition, yes, no } => {
                pending.extend((guard != Truth::Yes).then_some(no));
                pending.extend((guard != Truth::No).then_some(yes));
                if let Condition::Lookahead(body) = condition {
                    pending.push(body);
                }
            }
            state => pending.extend(state.epsilon_successors()),
        }
    }
    visited.iter().for_each(|&id| visits[id as usize] = 0);
    budget.spend_steps(visited.len())?;
    budget.spend_states(1)?;
    Ok(moves)
}
