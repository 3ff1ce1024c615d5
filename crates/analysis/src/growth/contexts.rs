//! All that a backtracker's choices at a position depend on, as a finite graph.
//!
//! A context is a state of a DFA that has read the text before the position, with a state of one
//! that has read the text after it backwards: a bimachine (Schützenberger, 1961). The states are the
//! latches of the [`Circuit`]. Each text has exactly one path of contexts, from a start to an end,
//! so a product with this graph adds no ambiguity.

use polyrex_ir::CharSet;

use super::circuit::{Circuit, Truths};
use super::graph::{Graph, Numbering};
use super::nfa::Nfa;
use crate::budget::{Budget, Exhausted};

/// How much of the text after a position its context knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Foresight {
    /// The next character. That is cheap, and overestimates the paths.
    OneCharacter,
    WholeText,
}

/// A character, with the way that each state goes before it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Letter {
    pub(super) char: char,
    pub(super) guards: Truths,
}

/// An edge between the contexts on either side of a character.
#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub(super) letter: u32,
    pub(super) to: u32,
}

/// A state of the DFA that reads forwards.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Past {
    /// The latches, or `None` at the start of the text.
    behind: Option<Truths>,
    is_inside_pair: bool,
}

pub(super) struct Contexts {
    pub(super) letters: Vec<Letter>,
    /// The contexts in which a text can start.
    pub(super) starts: Vec<u32>,
    /// The transitions out of each context. Unless a text can end there, the first leads towards
    /// one where it can.
    pub(super) transitions: Vec<Vec<Transition>>,
    /// The contexts below this are those in which a text can end.
    ends: u32,
}

impl Contexts {
    /// `chars` stand for the minterms of the NFA's sets. With `pair`, only those texts count in which
    /// the members of these two sets come in pairs.
    pub(super) fn new(
        nfa: &Nfa,
        chars: &[char],
        pair: Option<&[CharSet; 2]>,
        foresight: Foresight,
        budget: &Budget,
    ) -> Result<Contexts, Exhausted> {
        let mut circuit = Circuit::new(nfa, budget)?;
        budget.spend_steps(chars.len().saturating_mul(nfa.sets.len()))?;
        let reads: Vec<Vec<bool>> =
            chars.iter().map(|&c| nfa.sets.iter().map(|set| set.contains(c)).collect()).collect();

        let is_half = |half: usize, c: char| pair.is_some_and(|pair| pair[half].contains(c));
        let start = Past { behind: None, is_inside_pair: false };
        let pasts = Graph::explore([start], budget, |past, found| {
            for (class, (&c, reads)) in chars.iter().zip(&reads).enumerate() {
                if is_half(1, c) == past.is_inside_pair {
                    circuit.evaluate(past.behind.as_deref(), Some(reads), None, budget)?;
                    let behind = Some(circuit.for_next_position());
                    found.push((class, Past { behind, is_inside_pair: is_half(0, c) }));
                }
            }
            Ok(())
        })?;
        let mut ways_into = vec![Vec::new(); pasts.nodes.len()];
        for from in pasts.ids() {
            for &(class, to) in pasts.edges_from(from) {
                ways_into[to as usize].push((class, from));
            }
        }
        ways_into.iter_mut().for_each(|ways| ways.sort_unstable());

        let future = |circuit: &Circuit| {
            (foresight == Foresight::WholeText).then(|| circuit.for_previous_position())
        };
        let mut ends = Vec::new();
        for (id, past) in (0..).zip(&pasts.nodes).filter(|(_, past)| !past.is_inside_pair) {
            circuit.evaluate(past.behind.as_deref(), None, None, budget)?;
            ends.push((id, future(&circuit)));
        }
        let end_count = ends.len() as u32;
        let mut letters = Numbering::new();
        let backwards = Graph::explore(ends, budget, |(past, ahead), found| {
            for &(class, earlier) in &ways_into[*past as usize] {
                let behind = pasts.nodes[earlier as usize].behind.as_deref();
                circuit.evaluate(behind, Some(&reads[class]), ahead.as_deref(), budget)?;
                let letter = letters.id(Letter { char: chars[class], guards: circuit.guards() });
                found.push((letter, (earlier, future(&circuit))));
            }
            Ok(())
        })?;

        let mut transitions = vec![Vec::new(); backwards.nodes.len()];
        for to in backwards.ids() {
            for &(letter, from) in backwards.edges_from(to) {
                transitions[from as usize].push(Transition { letter, to });
            }
        }
        let starts = backwards.ids().filter(|&id| backwards.nodes[id as usize].0 == 0).collect();
        Ok(Contexts { letters: letters.values, starts, transitions, ends: end_count })
    }

    /// A shortest rest of a text, for a position that has this context.
    pub(super) fn rest_of_text(&self, mut context: u32) -> Vec<char> {
        let mut rest = Vec::new();
        while context >= self.ends {
            let Transition { letter, to } = self.transitions[context as usize][0];
            rest.push(self.letters[letter as usize].char);
            context = to;
        }
        rest
    }
}
