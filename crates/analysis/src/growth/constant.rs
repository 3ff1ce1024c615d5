//! The constant factor of a linear pattern, which can make "linear" a hollow promise.
//!
//! `^(a|a){50}b` has no loop, and takes 2^50 steps. So the steps of one attempt are estimated, with
//! every loop taken once and with the worst character at each turn.

use super::graph::postorder;
use super::nfa::{FAIL, Nfa, State};
use crate::budget::{Budget, Exhausted};

/// From so many steps for one attempt, a pattern is not called linear.
pub(super) const TOO_MANY_STEPS: f32 = 1e6;

pub(super) fn steps_of_attempt(
    nfa: &Nfa,
    chars: &[char],
    budget: &Budget,
) -> Result<f32, Exhausted> {
    budget.spend_steps(nfa.states.len().saturating_mul(chars.len()))?;
    let successors = |id| {
        let state = nfa.state(id);
        let after = if let State::Char { next, .. } = state { Some(next) } else { None };
        state.epsilon_successors().chain(after)
    };
    // For each state, by the next character. An edge that closes a loop finds nothing yet.
    let mut steps: Vec<Vec<f32>> = vec![Vec::new(); nfa.states.len()];
    let worst = |steps: &[f32]| steps.iter().copied().fold(0.0, f32::max);
    for id in postorder([nfa.entry], nfa.states.len(), successors) {
        let mut own = vec![f32::from(id != FAIL); chars.len()];
        if let State::Char { set, next, .. } = nfa.state(id) {
            let (set, rest) = (&nfa.sets[set as usize], worst(&steps[next as usize]));
            let read = own.iter_mut().zip(chars).filter(|&(_, &c)| set.contains(c));
            read.for_each(|(own, _)| *own += rest);
        }
        for next in nfa.state(id).epsilon_successors() {
            own.iter_mut().zip(&steps[next as usize]).for_each(|(own, more)| *own += more);
        }
        steps[id as usize] = own;
    }
    Ok(worst(&steps[nfa.entry as usize]))
}
