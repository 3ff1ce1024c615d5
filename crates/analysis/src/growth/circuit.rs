//! Which ways out of each state a backtracker takes at a position, as a Boolean circuit.
//!
//! A wire says "from this state, here, some path accepts". It follows from the wires of the states
//! that it leads to. Where a character lies between, the value comes through a latch: from the next
//! position, or in a lookbehind from the one before. For `ab|a`, the wire of the first branch is
//! "`a` is next, and the latch says that `b` accepts after it", and the second branch is tried
//! exactly where that wire is false.
//!
//! A state inside atomic groups has a further wire for each: "some path reaches the end of that
//! group". The innermost decides between its branches. The logic is Kleene's, with a third value for
//! what depends on captured text.

use rustc_hash::FxHashMap;

use super::nfa::{Condition, Nfa, State, StateId};
use crate::budget::{Budget, Exhausted};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Truth {
    No,
    Maybe,
    Yes,
}

impl From<bool> for Truth {
    fn from(is_true: bool) -> Truth {
        if is_true { Truth::Yes } else { Truth::No }
    }
}

type Wire = u32;

const NO: Wire = 0;
const MAYBE: Wire = 1;
const YES: Wire = 2;
const AT_START: Wire = 3;
const AT_END: Wire = 4;
/// From here on, one for each set: whether the next character is in it.
const READS: Wire = 5;

/// So many gates take about a step.
const GATES_PER_STEP: usize = 4;

/// `out` is `yes` if `condition`, and otherwise `no`.
struct Gate {
    out: Wire,
    condition: Wire,
    yes: Wire,
    no: Wire,
}

/// `out` is what `source` is at a neighbouring position.
struct Latch {
    out: Wire,
    source: Wire,
}

/// The values of latches or of guards.
pub(super) type Truths = Box<[Truth]>;

pub(super) struct Circuit {
    values: Vec<Truth>,
    gates: Vec<Gate>,
    from_ahead: Vec<Latch>,
    from_behind: Vec<Latch>,
    /// For each state, the wire that chooses its way out. That of a split is its first branch.
    guards: Vec<Wire>,
}

impl Circuit {
    pub(super) fn new(nfa: &Nfa, budget: &Budget) -> Result<Circuit, Exhausted> {
        let mut values = vec![Truth::No; READS as usize + nfa.sets.len()];
        (values[MAYBE as usize], values[YES as usize]) = (Truth::Maybe, Truth::Yes);
        let (gates, from_ahead, from_behind) = (Vec::new(), Vec::new(), Vec::new());
        let guards = vec![NO; nfa.states.len()];
        let mut circuit = Circuit { values, gates, from_ahead, from_behind, guards };

        // The wires of each state: to the end of its lookaround, and then of each atomic group.
        let mut wires: Vec<Vec<Wire>> = vec![Vec::new(); nfa.states.len()];
        let wire_in = |wires: &[Vec<Wire>], id: StateId, level: u32| {
            wires[id as usize].get(level as usize).copied().unwrap_or(NO)
        };
        let mut latches: FxHashMap<(StateId, u32, Option<u32>), Wire> = FxHashMap::default();
        for id in nfa.successors_first() {
            let (state, depth) = (nfa.state(id), nfa.depths[id as usize]);
            budget.spend_states(1 + depth as usize)?;
            let wire = |id, level| wire_in(&wires, id, level);
            let guard = match state {
                State::Split(first, _) => wire(first, depth),
                State::Test { condition, .. } => match condition {
                    Condition::TextStart => AT_START,
                    Condition::TextEnd => AT_END,
                    Condition::Lookahead(body) | Condition::Nearby(body) => wire(body, 0),
                    Condition::GroupSet(_) | Condition::Unknown => MAYBE,
                },
                _ => NO,
            };
            circuit.guards[id as usize] = guard;
            let own = (0..=depth).map(|level| match state {
                // No choice depends on whether a later start would match.
                State::Char { .. } if nfa.next_start == Some(id) => MAYBE,
                State::Char { set, is_backward, next, .. } => {
                    let key = (next, level, is_backward.then_some(set));
                    let latch = *latches.entry(key).or_insert_with(|| circuit.wire());
                    if is_backward { latch } else { circuit.gate(READS + set, latch, NO) }
                }
                State::Split(_, second) if level == depth => {
                    circuit.gate(guard, YES, wire(second, level))
                }
                State::Split(yes, no) | State::Test { yes, no, .. } => {
                    circuit.gate(guard, wire(yes, level), wire(no, level))
                }
                State::Cut(_) if level == depth => YES,
                State::Atomic(next)
                | State::Cut(next)
                | State::Capture(_, _, next)
                | State::Backref { stand_in: next, .. } => wire(next, level),
                State::Accept => YES,
                State::Fail => NO,
            });
            wires[id as usize] = own.collect();
        }
        for ((state, level, set_behind), out) in latches {
            let source = wire_in(&wires, state, level);
            if let Some(set) = set_behind {
                let source = circuit.gate(READS + set, source, NO);
                circuit.from_behind.push(Latch { out, source });
            } else {
                circuit.from_ahead.push(Latch { out, source });
            }
        }
        Ok(circuit)
    }

    fn wire(&mut self) -> Wire {
        self.values.push(Truth::No);
        self.values.len() as Wire - 1
    }

    fn gate(&mut self, condition: Wire, yes: Wire, no: Wire) -> Wire {
        if (yes, no) == (YES, NO) {
            return condition;
        }
        let out = self.wire();
        self.gates.push(Gate { out, condition, yes, no });
        out
    }

    /// Works out every wire at a position. `behind` is `None` at the start of the text, and `reads`
    /// at its end. Without `ahead`, nothing is known beyond the next character.
    pub(super) fn evaluate(
        &mut self,
        behind: Option<&[Truth]>,
        reads: Option<&[bool]>,
        ahead: Option<&[Truth]>,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        budget.spend_steps((self.values.len() + self.guards.len()) / GATES_PER_STEP)?;
        let values = &mut self.values[..];
        values[AT_START as usize] = behind.is_none().into();
        values[AT_END as usize] = reads.is_none().into();
        match reads {
            Some(reads) => (values[READS as usize..].iter_mut().zip(reads))
                .for_each(|(value, &is_read)| *value = is_read.into()),
            // Every wire but the constants is `No` or is written below.
            None => values[READS as usize..].fill(Truth::No),
        }
        for (n, latch) in self.from_behind.iter().enumerate() {
            values[latch.out as usize] = behind.map_or(Truth::No, |behind| behind[n]);
        }
        for (n, latch) in self.from_ahead.iter().enumerate() {
            values[latch.out as usize] = ahead.map_or(Truth::Maybe, |ahead| ahead[n]);
        }
        for gate in &self.gates {
            let (yes, no) = (values[gate.yes as usize], values[gate.no as usize]);
            values[gate.out as usize] = match values[gate.condition as usize] {
                Truth::Yes => yes,
                Truth::Maybe if yes != no => Truth::Maybe,
                Truth::Maybe | Truth::No => no,
            };
        }
        Ok(())
    }

    fn read(&self, wires: impl Iterator<Item = Wire>) -> Truths {
        wires.map(|wire| self.values[wire as usize]).collect()
    }

    /// What the next position will have from behind.
    pub(super) fn for_next_position(&self) -> Truths {
        self.read(self.from_behind.iter().map(|latch| latch.source))
    }

    /// What the position before has from ahead.
    pub(super) fn for_previous_position(&self) -> Truths {
        self.read(self.from_ahead.iter().map(|latch| latch.source))
    }

    /// The guard of each state.
    pub(super) fn guards(&self) -> Truths {
        self.read(self.guards.iter().copied())
    }
}
