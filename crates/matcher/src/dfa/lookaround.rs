//! Answers the tests that the two neighbouring characters leave open.
//!
//! A lookaround is answered by running its own DFA from the position. That is quickest while it is
//! asked seldom or answers soon, but could take quadratic time. So once those runs have covered as
//! much as the whole text, one pass in the other direction records the answer for every position.
//! The table is that of Mamouras and Chattopadhyay; making it only when runs stop paying is ours.
//!
//! `,(?=[^"]*$)` on a line of a thousand commas: the runs from the first two commas read to the end,
//! which is more than the text. At the third, `[^"]*$` is scanned once from right to left, and from
//! then on each answer is one bit. Lines tend to be alike, so if the table was asked often enough to
//! pay for itself, the next text gets one at once.

use std::cell::Cell;

use super::budget::Budget;
use super::key::flag;
use super::rows::Rows;
use super::scan::Visitor;
use super::step::Scratch;
use super::table::{Dfa, Kind, mark};
use super::{Automaton, Env};
use crate::assertion::Evaluator;
use crate::nfa::{Lookaround, Test};
use crate::tuning::{LOOKAROUND_ALLOWANCE, SHORT_TEXT};
use crate::{Search, Text};

/// What starting a run costs, in bytes scanned.
const RUN_COST: usize = 16;
/// Of a long text, the bytes that are read without starting a scan, which could be accelerated.
const NEARBY: usize = SHORT_TEXT / 6;
/// Few lookarounds ever run, so each may count on this share of their room, however many there are.
const LEAST_SHARE: usize = 256;
/// Memory up to this size is never worth giving back.
const NEGLIGIBLE_BYTES: usize = 1 << 20;

/// One thread's means of answering tests.
#[derive(Debug, Default)]
pub(crate) struct LookEvaluator {
    pub(super) budget: Budget,
    evaluator: Evaluator,
    caches: Vec<Option<Box<LookCache>>>,
    /// Counts the texts and the searches, and says at which count this text began.
    epoch: u64,
    text_epoch: u64,
    table_bytes: usize,
    dfa_bytes: usize,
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
    /// What the two DFAs add to [`LookEvaluator::dfa_bytes`].
    dfa_bytes: usize,
    /// Whether it holds `\G`, so that what it learns lasts for one search rather than one text.
    depends_on_search: bool,
    epoch: u64,
    /// The bytes that runs have covered, or the maximum if a table is to be made without any.
    work: usize,
    /// A bit for each position, or nothing if the pass has not been made.
    table: Vec<u64>,
    /// The answers that were wanted since the last renewal.
    questions: usize,
}

impl LookCache {
    /// Forgets what was learnt before the search, or before the text.
    #[inline(always)]
    fn renew(&mut self, search_epoch: u64, text_epoch: u64) {
        let epoch = if self.depends_on_search { search_epoch } else { text_epoch };
        if self.epoch != epoch {
            let has_paid = (1..=self.questions * RUN_COST / 64).contains(&self.table.len());
            self.work = if has_paid && !self.depends_on_search { usize::MAX } else { 0 };
            (self.epoch, self.questions) = (epoch, 0);
            self.table.clear();
        }
    }

    #[inline(always)]
    fn tabulated(&self, at: usize) -> Option<bool> {
        self.table.get(at / 64).map(|word| word >> (at % 64) & 1 == 1)
    }
}

#[derive(Clone, Copy)]
struct Tabulator<'a>(&'a [Cell<u64>]);

impl Visitor for Tabulator<'_> {
    const ACCELERATES: bool = false;

    #[inline(always)]
    fn enter(&mut self, _: Rows<'_>, from: usize, _: usize, state: u32) {
        self.0[from / 64].update(|word| word | u64::from(state & mark::MATCH != 0) << (from % 64));
    }
}

impl LookEvaluator {
    #[inline(always)]
    pub(super) fn reset(&mut self) {
        self.epoch += 1;
        self.text_epoch = self.epoch;
        self.budget = Budget::default();
        self.evaluator.reset();
    }

    /// Says where `\G` holds from now on.
    #[inline(always)]
    pub(super) fn begin_search<'a>(
        &'a mut self,
        automaton: &'a Automaton,
        text: &'a Text<'a>,
        search: &Search,
    ) -> Env<'a> {
        self.evaluator.begin_search(search);
        self.epoch += 1;
        Env { automaton, text, looks: self }
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.table_bytes + self.dfa_bytes + self.scratches.iter().map(|it| it.size()).sum::<usize>()
    }

    pub(super) fn take_scratch(&mut self) -> Box<Scratch> {
        self.scratches.pop().unwrap_or_default()
    }

    /// Of large ones, only enough for a pattern and one level of lookaround are kept.
    pub(super) fn return_scratch(&mut self, scratch: Box<Scratch>) {
        if self.scratches.len() < 2 || scratch.size() <= NEGLIGIBLE_BYTES {
            self.scratches.push(scratch);
        }
    }
}

impl Env<'_> {
    #[inline(always)]
    pub(super) fn gave_up(&self) -> bool {
        self.looks.budget.is_spent()
    }

    /// Counts `bytes` that were scanned apart from the one pass over the text.
    #[inline(always)]
    pub(super) fn rescan(&mut self, bytes: usize) {
        self.looks.budget.rescan(bytes, &self.automaton.limits, self.text.len());
    }

    /// The outcome of `test` at `at`.
    #[inline]
    pub(super) fn holds(&mut self, test: u32, at: usize) -> bool {
        self.cached_outcome(test, at).unwrap_or_else(|| self.work_out(test, at))
    }

    /// Where the nearest, or else the farthest, match of a lookbehind that ends at `at` starts.
    pub(super) fn start_of_lookbehind(
        &mut self,
        test: u32,
        at: usize,
        nearest: bool,
    ) -> Option<usize> {
        let Test::Lookaround(look) = &self.automaton.nfa.tests[test as usize] else { return None };
        let mut cache = self.take_cache(test, look);
        let dfa = cache.outward.get_or_insert_with(|| self.new_dfa(look, Kind::Backward));
        let (start, stopped_at) = dfa.last_match::<true>(self, flag::EVERY, at, 0, nearest);
        self.rescan(at - stopped_at);
        self.return_cache(test, cache);
        start
    }

    /// The outcome of a lookaround that has a table, or a warm DFA that answers soon.
    #[inline(always)]
    fn cached_outcome(&mut self, test: u32, at: usize) -> Option<bool> {
        let cache = self.looks.caches.get_mut(test as usize)?.as_deref_mut()?;
        cache.renew(self.looks.epoch, self.looks.text_epoch);
        cache.questions += 1;
        if let Some(holds) = cache.tabulated(at) {
            return Some(holds);
        }
        let (dfa, rest) = (cache.outward.as_deref()?, &self.text.bytes[at..]);
        if dfa.kind.is_backward() || cache.work > self.text.len() + LOOKAROUND_ALLOWANCE {
            return None;
        }
        let state =
            dfa.known_start(flag::EVERY, self.automaton.class_behind::<false>(self.text, at))?;
        let near = if rest.len() < SHORT_TEXT { rest } else { &rest[..NEARBY] };
        let (holds, read) = dfa
            .cached_is_match(self.automaton, state, near)
            .filter(|&(_, read)| read < near.len() || read == rest.len())?;
        cache.work += read + RUN_COST;
        Some(holds)
    }

    #[inline(never)]
    fn work_out(&mut self, test: u32, at: usize) -> bool {
        let look = match &self.automaton.nfa.tests[test as usize] {
            Test::Assertion(it) => return self.looks.evaluator.holds(it, *self.text, at),
            _ if self.gave_up() => return false,
            Test::Lookaround(look) => look,
        };
        let mut cache = self.take_cache(test, look);
        if cache.work > self.text.len() + LOOKAROUND_ALLOWANCE && cache.table.is_empty() {
            self.tabulate(look, &mut cache);
        }
        let holds = cache.tabulated(at).unwrap_or_else(|| self.run_outward(look, &mut cache, at));
        self.return_cache(test, cache);
        holds
    }

    /// No lookaround depends on itself, so its cache can be out while those inside it run.
    #[inline]
    fn take_cache(&mut self, test: u32, look: &Lookaround) -> Box<LookCache> {
        let looks = &mut *self.looks;
        if looks.caches.is_empty() {
            looks.caches.resize_with(self.automaton.nfa.tests.len(), || None);
        }
        let mut cache = looks.caches[test as usize].take().unwrap_or_default();
        cache.depends_on_search = look.depends_on_search;
        cache.renew(looks.epoch, looks.text_epoch);
        cache
    }

    /// Puts a cache back. If the lookarounds' DFAs together have outgrown their room, all are dropped.
    #[inline(never)]
    fn return_cache(&mut self, test: u32, mut cache: Box<LookCache>) {
        let looks = &mut *self.looks;
        let dfas = [&cache.outward, &cache.inward].into_iter().flatten();
        let bytes = dfas.map(|dfa| dfa.memory_usage()).sum();
        looks.dfa_bytes = looks.dfa_bytes + bytes - std::mem::replace(&mut cache.dfa_bytes, bytes);
        looks.caches[test as usize] = Some(cache);
        if looks.dfa_bytes > self.automaton.eighths(2).max(NEGLIGIBLE_BYTES) {
            for cache in looks.caches.iter_mut().flatten() {
                looks.dfa_bytes -= std::mem::take(&mut cache.dfa_bytes);
                (cache.outward, cache.inward) = (None, None);
            }
        }
    }

    fn run_outward(&mut self, look: &Lookaround, cache: &mut LookCache, at: usize) -> bool {
        let kind = if look.behind { Kind::Backward } else { Kind::Forward };
        let dfa = cache.outward.get_or_insert_with(|| self.new_dfa(look, kind));
        let (found, stopped_at) = match look.behind {
            true => dfa.last_match::<true>(self, flag::EVERY, at, 0, true),
            false => dfa.last_match::<false>(self, flag::EVERY, at, self.text.len(), true),
        };
        let cost = stopped_at.abs_diff(at) + RUN_COST;
        cache.work += cost;
        self.rescan(cost);
        found.is_some()
    }

    #[inline(never)]
    fn tabulate(&mut self, look: &Lookaround, cache: &mut LookCache) {
        let words = self.text.len() / 64 + 1;
        let growth = size_of::<u64>() * words.saturating_sub(cache.table.capacity());
        if self.looks.table_bytes + growth > self.automaton.limits.backtrack_memory {
            // Without room for the table the runs go on, until the budget is spent.
            return cache.work = 0;
        }
        self.looks.table_bytes += growth;
        cache.table.reserve_exact(words);
        cache.table.resize(words, 0);
        self.rescan(self.text.len());
        let kind = if look.behind { Kind::Forward } else { Kind::Backward };
        let dfa = cache.inward.get_or_insert_with(|| self.new_dfa(look, kind));
        let tabulator = &mut Tabulator(Cell::from_mut(&mut cache.table[..]).as_slice_of_cells());
        match look.behind {
            true => dfa.visit_all::<false>(self, flag::EVERY | flag::SEARCHING, tabulator),
            false => dfa.visit_all::<true>(self, flag::EVERY | flag::SEARCHING, tabulator),
        }
    }

    #[cold]
    fn new_dfa(&mut self, look: &Lookaround, kind: Kind) -> Box<Dfa> {
        let (automaton, nfa) = (self.automaton, &self.automaton.nfa);
        let room = automaton.eighths(1) / nfa.tests.len().min(LEAST_SHARE);
        if kind == Kind::Forward {
            return Box::new(Dfa::new(automaton, nfa.graph.clone(), &[look.entry], kind, room));
        }
        let graph = look.reversed(&nfa.graph.states);
        self.looks.budget.build(graph.states.len(), &automaton.limits, self.text.len());
        Box::new(Dfa::new(automaton, graph, &[0], kind, room))
    }
}
