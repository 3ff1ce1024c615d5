//! A lazy DFA whose states are columns, after Ukkonen's "Finding approximate patterns in strings".
//!
//! Costs are capped, so there are finitely many columns, and a text meets few of them. Once those
//! are known, a character takes one lookup, whatever the pattern and however many edits it allows.
//!
//! Every test but that for the start of the text is taken to pass. So for a pattern with tests, a
//! match here only may be one.

use std::sync::Arc;

use polyrex_ir::{Assertion, Error};
use rustc_hash::FxHashMap;

use super::column::{Pass, Thread};
use super::search::Simulation;
use crate::nfa::Test;

/// A state is the offset of its row. The first that is made is the one to start in.
type Row = usize;
const START: Row = 0;
/// In a row, a transition that has not been worked out.
const UNKNOWN: u32 = u32::MAX;
/// In a row, the cost of a column in which no match ends.
const UNMATCHED: u32 = u32::MAX;
/// What a state takes besides its row and its threads.
const BYTES_PER_STATE: usize = 64;
/// With more than this, an offset might not fit in a row.
const MOST_BYTES: usize = 1 << 30;

/// What the first pass has learnt.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lead {
    /// No match ends before this.
    pub(super) first_end: usize,
    /// No match costs less than this.
    pub(super) least_cost: u32,
    /// No match of that cost ends before this.
    pub(super) first_cheapest_end: usize,
}

#[derive(Default)]
pub(super) struct ColumnDfa {
    /// For each state, the cost of the match that ends there, and the next state for each class.
    rows: Vec<u32>,
    columns: Vec<Arc<[Thread]>>,
    known: FxHashMap<Arc<[Thread]>, Row>,
    bytes: usize,
}

struct Lenient<'a> {
    tests: &'a [Test],
    is_text_start: bool,
}

impl Pass for Lenient<'_> {
    fn allows(&mut self, test: u32, expected: bool) -> bool {
        let asks_for_start =
            matches!(self.tests[test as usize], Test::Assertion(Assertion::TextStart));
        !asks_for_start || self.is_text_start == expected
    }
}

impl ColumnDfa {
    /// Reads the text to its end, or to the first match that costs no more than `enough`.
    pub(super) fn scan(
        &mut self,
        simulation: &mut Simulation<'_>,
        enough: u32,
    ) -> Result<Option<Lead>, Error> {
        let (alphabet, text) = (&simulation.matcher.automaton.alphabet, simulation.text);
        if self.rows.is_empty() {
            self.restart(simulation);
        }
        let (mut state, mut at) = (START, 0);
        let (mut lead, mut least_cost) = (None::<Lead>, UNMATCHED);
        loop {
            if self.rows[state] < least_cost {
                least_cost = self.rows[state];
                let first_end = lead.map_or(at, |lead| lead.first_end);
                lead = Some(Lead { first_end, least_cost, first_cheapest_end: at });
                if least_cost <= enough {
                    return Ok(lead);
                }
            }
            if at == text.len() {
                return Ok(lead);
            }
            let (class, len) = alphabet.read::<false>(&text, at);
            state = match self.rows[state + 1 + class] {
                UNKNOWN => self.transition(simulation, state, class)?,
                next => next as Row,
            };
            at += len;
        }
    }

    #[cold]
    fn transition(
        &mut self,
        simulation: &mut Simulation<'_>,
        mut state: Row,
        class: usize,
    ) -> Result<Row, Error> {
        simulation.budget.check()?;
        let matcher = simulation.matcher;
        let (nfa, alphabet) = (&matcher.automaton.nfa, &matcher.automaton.alphabet);
        let threads = self.columns[state / (1 + alphabet.len())].clone();
        // The lookarounds have the rest of the cache.
        if self.bytes > (matcher.limits.cache / 4 * 3).min(MOST_BYTES) {
            let cost = self.rows[state];
            self.restart(simulation);
            state = self.intern(&threads, cost, alphabet.len());
        }
        simulation.column.threads.clear();
        simulation.column.threads.extend_from_slice(&threads);
        simulation.column.read(nfa, matcher.costs, alphabet.sample(class));
        let next = self.next_state(simulation, false);
        self.rows[state + 1 + class] = next as u32;
        Ok(next)
    }

    /// Forgets all states but the one to start in.
    fn restart(&mut self, simulation: &mut Simulation<'_>) {
        *self = ColumnDfa::default();
        simulation.column.clear();
        self.next_state(simulation, true);
    }

    /// The state of the threads that have been sent on, and of one that starts.
    fn next_state(&mut self, simulation: &mut Simulation<'_>, is_text_start: bool) -> Row {
        let Simulation { matcher, column, budget, .. } = simulation;
        let nfa = &matcher.automaton.nfa;
        column.start(nfa, 0);
        budget.spend(column.fill(
            nfa,
            matcher.costs,
            &mut Lenient { tests: &nfa.tests, is_text_start },
        ));
        column.threads.sort_unstable();
        let cost = column.accepted.map_or(UNMATCHED, |thread| thread.cost);
        self.intern(&column.threads, cost, matcher.automaton.alphabet.len())
    }

    fn intern(&mut self, threads: &[Thread], cost: u32, classes: usize) -> Row {
        if let Some(&state) = self.known.get(threads) {
            return state;
        }
        let (state, threads) = (self.rows.len(), Arc::<[Thread]>::from(threads));
        self.rows.push(cost);
        self.rows.resize(state + 1 + classes, UNKNOWN);
        self.bytes += BYTES_PER_STATE + size_of_val(&self.rows[state..]) + size_of_val(&*threads);
        self.columns.push(threads.clone());
        self.known.insert(threads, state);
        state
    }
}
