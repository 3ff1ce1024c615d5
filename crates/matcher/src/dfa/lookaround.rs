//! Answers the tests that the two neighbouring characters leave open.
//!
//! A lookaround is answered by running its own DFA from the position. That is quickest while it is
//! asked seldom or answers soon, but could take quadratic time. So once those runs have covered as
//! much as the whole text, one pass in the other direction records the answer for every position.

use super::key::flag;
use super::scan::Visitor;
use super::step::Scratch;
use super::table::{Dfa, mark};
use super::{Automaton, Env, SHORT_TEXT};
use crate::Text;
use crate::assertion::Evaluator;
use crate::nfa::{Lookaround, Test};

/// What starting a run costs, in bytes scanned.
const RUN_COST: usize = 16;
/// The bytes that runs may cover beyond the length of the text, which spares short texts a table.
const ALLOWANCE: usize = if cfg!(test) { 0 } else { 8 * RUN_COST };

const GAVE_UP: u64 = u64::MAX;

/// One thread's means of answering tests.
#[derive(Debug, Default)]
pub(crate) struct LookEvaluator {
    evaluator: Evaluator,
    lookarounds: Vec<Option<Box<LookCache>>>,
    /// Changes whenever what is known about the text stops being true.
    epoch: u64,
    table_bytes: usize,
    /// The NFA states that were visited to build transitions for this text, or `GAVE_UP`.
    work: u64,
    /// One for each level of lookaround that is being built at once.
    #[expect(clippy::vec_box, reason = "it is moved on a recursive path, where stack is scarce")]
    scratches: Vec<Box<Scratch>>,
}

#[derive(Debug, Default)]
struct LookCache {
    /// Runs from the position outwards.
    outward: Option<Box<Dfa>>,
    /// Runs over the whole text the other way.
    inward: Option<Box<Dfa>>,
    epoch: u64,
    work: usize,
    /// A bit for each position, or nothing if the pass has not been made.
    table: Positions,
}

#[derive(Debug, Default)]
struct Positions(Vec<u64>);

impl LookCache {
    #[inline(always)]
    fn renew(&mut self, epoch: u64) {
        if self.epoch != epoch {
            (self.epoch, self.work) = (epoch, 0);
            self.table.0.clear();
        }
    }
}

impl Positions {
    #[inline(always)]
    fn get(&self, at: usize) -> Option<bool> {
        self.0.get(at / 64).map(|word| word >> (at % 64) & 1 == 1)
    }
}

impl Visitor for Positions {
    const SKIPS: bool = false;

    #[inline(always)]
    fn enter(&mut self, from: usize, _: usize, state: u32) {
        self.0[from / 64] |= u64::from(state & mark::MATCH) << (from % 64);
    }
}

impl LookEvaluator {
    #[inline]
    pub(super) fn reset(&mut self) {
        self.epoch += 1;
        self.work = 0;
        self.evaluator.reset();
    }

    /// Counts the work on a transition, and says whether the total is still `allowed`.
    pub(super) fn spend(&mut self, work: usize, allowed: u64) -> bool {
        self.work = Some(self.work.saturating_add(work as u64))
            .filter(|&total| total <= allowed)
            .unwrap_or(GAVE_UP);
        !self.gave_up()
    }

    #[inline(always)]
    pub(super) fn gave_up(&self) -> bool {
        self.work == GAVE_UP
    }

    /// Says where `\G` holds from now on.
    #[inline]
    pub(super) fn begin_search(&mut self, automaton: &Automaton, previous_end: usize) {
        self.evaluator.previous_end = previous_end;
        self.epoch += u64::from(automaton.looks_at_search_start);
    }

    pub(super) fn take_scratch(&mut self) -> Box<Scratch> {
        self.scratches.pop().unwrap_or_default()
    }

    pub(super) fn return_scratch(&mut self, scratch: Box<Scratch>) {
        self.scratches.push(scratch);
    }

    /// Where the nearest, or else the farthest, match of a lookbehind that ends at `at` starts.
    pub(super) fn start_of_lookbehind(
        &mut self,
        automaton: &Automaton,
        text: &Text<'_>,
        test: u32,
        at: usize,
        nearest: bool,
    ) -> Option<usize> {
        let Test::Lookaround(lookaround) = &automaton.nfa.tests[test as usize] else { return None };
        let mut cache = self.take_cache(automaton, test);
        let dfa = cache.outward.get_or_insert_with(|| new_dfa(automaton, lookaround, true));
        let env = &mut Env { automaton, text, looks: self };
        let (start, _) = dfa.last_match::<true>(env, flag::EVERY, at, 0, nearest);
        self.lookarounds[test as usize] = Some(cache);
        start
    }

    /// No lookaround depends on itself, so its cache can be out while the lookarounds inside it run.
    #[inline]
    fn take_cache(&mut self, automaton: &Automaton, test: u32) -> Box<LookCache> {
        if self.lookarounds.is_empty() {
            self.lookarounds.resize_with(automaton.nfa.tests.len(), || None);
        }
        let mut cache = self.lookarounds[test as usize].take().unwrap_or_default();
        cache.renew(self.epoch);
        cache
    }
}

impl Env<'_> {
    /// The outcome of `test` at `at`.
    #[inline]
    pub(super) fn holds(&mut self, test: u32, at: usize) -> bool {
        self.knows(test, at).unwrap_or_else(|| self.work_out(test, at))
    }

    /// The outcome of a lookaround that has a table, or a warm DFA that answers soon.
    #[inline(always)]
    fn knows(&mut self, test: u32, at: usize) -> Option<bool> {
        let cache = self.looks.lookarounds.get_mut(test as usize)?.as_deref_mut()?;
        cache.renew(self.looks.epoch);
        if let Some(holds) = cache.table.get(at) {
            return Some(holds);
        }
        let (dfa, rest) = (cache.outward.as_deref()?, &self.text.bytes[at..]);
        if dfa.backward || cache.work > self.text.len() + ALLOWANCE {
            return None;
        }
        let state =
            dfa.known_start(flag::EVERY, self.automaton.class_behind::<false>(self.text, at))?;
        // In a long text, a run that goes on for long is better left to a scan that can skip.
        let near = if rest.len() < SHORT_TEXT { rest } else { &rest[..SHORT_TEXT / 6] };
        let (holds, read) = dfa
            .knows_match(self.automaton, state, near)
            .filter(|&(_, read)| read < near.len() || read == rest.len())?;
        cache.work += read + RUN_COST;
        Some(holds)
    }

    #[inline(never)]
    fn work_out(&mut self, test: u32, at: usize) -> bool {
        let lookaround = match &self.automaton.nfa.tests[test as usize] {
            Test::Assertion(assertion) => {
                return self.looks.evaluator.holds(assertion, *self.text, at);
            }
            Test::Lookaround(lookaround) => lookaround,
        };
        let mut cache = self.looks.take_cache(self.automaton, test);
        if cache.work > self.text.len() + ALLOWANCE && cache.table.0.is_empty() {
            self.tabulate(lookaround, &mut cache);
        }
        let holds =
            cache.table.get(at).unwrap_or_else(|| self.run_outward(lookaround, &mut cache, at));
        self.looks.lookarounds[test as usize] = Some(cache);
        holds
    }

    fn run_outward(&mut self, lookaround: &Lookaround, cache: &mut LookCache, at: usize) -> bool {
        let dfa = cache
            .outward
            .get_or_insert_with(|| new_dfa(self.automaton, lookaround, lookaround.behind));
        let (found, stop) = match lookaround.behind {
            true => dfa.last_match::<true>(self, flag::EVERY, at, 0, true),
            false => dfa.last_match::<false>(self, flag::EVERY, at, self.text.len(), true),
        };
        cache.work += stop.abs_diff(at) + RUN_COST;
        found.is_some()
    }

    #[inline(never)]
    fn tabulate(&mut self, lookaround: &Lookaround, cache: &mut LookCache) {
        let words = self.text.len() / 64 + 1;
        let growth = 8 * words.saturating_sub(cache.table.0.capacity());
        if self.looks.table_bytes + growth > self.automaton.limits.backtrack_memory {
            // Without room for the table the answers stay right, and only take longer.
            return cache.work = 0;
        }
        self.looks.table_bytes += growth;
        cache.table.0.reserve_exact(words);
        cache.table.0.resize(words, 0);
        let dfa = cache
            .inward
            .get_or_insert_with(|| new_dfa(self.automaton, lookaround, !lookaround.behind));
        match lookaround.behind {
            true => dfa.visit_all::<false>(self, flag::EVERY | flag::SEARCHING, &mut cache.table),
            false => dfa.visit_all::<true>(self, flag::EVERY | flag::SEARCHING, &mut cache.table),
        }
    }
}

#[cold]
fn new_dfa(automaton: &Automaton, lookaround: &Lookaround, backward: bool) -> Box<Dfa> {
    let nfa = &automaton.nfa;
    // The lookarounds share an eighth of the cache. Few ever run, so each may count on some room.
    let budget = automaton.limits.cache / 8 / nfa.tests.len().min(256);
    Box::new(match backward {
        true => {
            Dfa::new(automaton, lookaround.reversed(&nfa.graph.states).clone(), &[0], true, budget)
        }
        false => Dfa::new(automaton, nfa.graph.clone(), &[lookaround.entry], false, budget),
    })
}
