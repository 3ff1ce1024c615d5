//! The passes that work out every column, and ask the tests.

use std::ops::Range;

use polyrex_ir::{Error, Limit, Symbol};

use super::column::{Column, Pass};
use super::trails::Trails;
use super::{Alignment, Costs, EditKind, FuzzyMatcher};
use crate::dfa::{self, Automaton};
use crate::tuning::count_work;
use crate::{Budget, Text};

/// One search of one text.
pub(super) struct Simulation<'a> {
    pub(super) matcher: &'a FuzzyMatcher,
    pub(super) text: Text<'a>,
    pub(super) column: &'a mut Column,
    pub(super) lookarounds: &'a mut Option<dfa::Cache>,
    pub(super) budget: Budget,
}

struct Position<'a> {
    automaton: &'a Automaton,
    lookarounds: &'a mut Option<dfa::Cache>,
    text: Text<'a>,
    at: usize,
    /// Without these, a trail is where its path started.
    trails: Option<&'a mut Trails>,
}

impl Pass for Position<'_> {
    fn allows(&mut self, test: u32, expected: bool) -> bool {
        let Position { automaton, text, at, .. } = *self;
        let [before, after] = [text.unit_before(at), text.unit_after(at)]
            .map(|unit| unit.map_or(Symbol::Edge, Symbol::from));
        let outcome = automaton.nfa.tests[test as usize]
            .decide(&automaton.nfa.sets, before, after)
            .or_else(|| Some(self.lookarounds.as_mut()?.holds(automaton, &text, test, at)));
        outcome == Some(expected)
    }

    fn extend(&mut self, trail: usize, edit: EditKind) -> usize {
        self.trails.as_mut().map_or(trail, |trails| trails.extend(trail, edit, self.at))
    }
}

impl Simulation<'_> {
    /// The span and the cost of the best match, which ends at `first_end` or later and costs at
    /// least `least_cost`. Without that, any match will do.
    pub(super) fn best_match(
        &mut self,
        first_end: usize,
        least_cost: Option<u32>,
    ) -> Result<Option<(Range<usize>, u32)>, Error> {
        let (nfa, mut costs) = (&self.matcher.automaton.nfa, self.matcher.costs);
        let mut at = self.text.unit_start(first_end.saturating_sub(self.matcher.longest));
        let mut best: Option<(Range<usize>, u32)> = None;
        self.column.clear();
        loop {
            self.column.start(nfa, at);
            self.fill(at, costs, None)?;
            if let Some(end) = self.column.accepted
                && best.as_ref().is_none_or(|it| (end.cost, end.trail) <= (it.1, it.0.start))
            {
                best = Some((end.trail..at, end.cost));
                costs.max = end.cost;
            }
            // A match that starts later would have to be cheaper.
            let is_final = |(range, cost): &(Range<usize>, u32)| {
                let has_rival = || self.column.threads.iter().any(|it| it.trail <= range.start);
                least_cost.is_none_or(|least| *cost == least && !has_rival())
            };
            if best.as_ref().is_some_and(is_final) || !self.read(&mut at, costs) {
                return Ok(best);
            }
        }
    }

    /// Finds edits of this `cost` that make a match of `range`.
    pub(super) fn align(&mut self, range: Range<usize>, cost: u32) -> Result<Alignment, Error> {
        let (mut trails, mut at) = (Trails::default(), range.start);
        let costs = Costs { max: cost, ..self.matcher.costs };
        let mut last = Trails::EMPTY;
        if cost > 0 {
            self.column.clear();
            self.column.start(&self.matcher.automaton.nfa, Trails::EMPTY);
            self.fill(at, costs, Some(&mut trails))?;
            while at < range.end {
                trails.tidy(&mut self.column.threads, self.matcher.limits.backtrack_memory)?;
                self.read(&mut at, costs);
                self.fill(at, costs, Some(&mut trails))?;
            }
            last = self.column.accepted.expect("the second pass found this match").trail;
        }
        let text = self.text;
        let located = |(kind, end): (EditKind, usize)| {
            let unit = text.unit_before(end).filter(|_| kind != EditKind::Deletion);
            (kind, text.widen(end - unit.map_or(0, |unit| unit.len)..end))
        };
        let mut edits: Vec<_> = trails.backwards(last).map(located).collect();
        edits.reverse();
        Ok(Alignment { range: text.widen(range), cost, edits })
    }

    /// Moves past the character at `at`, if there is one.
    fn read(&mut self, at: &mut usize, costs: Costs) -> bool {
        let Some(unit) = self.text.unit_after(*at) else { return false };
        self.column.read(&self.matcher.automaton.nfa, costs, unit.into());
        *at += unit.len;
        true
    }

    fn fill(&mut self, at: usize, costs: Costs, trails: Option<&mut Trails>) -> Result<(), Error> {
        let Simulation { matcher, text, column, lookarounds, budget } = self;
        let automaton = &matcher.automaton;
        let mut position = Position { automaton, lookarounds, text: *text, at, trails };
        let steps = column.fill(&automaton.nfa, costs, &mut position);
        count_work(steps as usize);
        budget.spend(steps);
        if lookarounds.as_ref().is_some_and(dfa::Cache::gave_up) {
            return Err(Error::limit(Limit::Steps, matcher.limits.state_steps_for(text.len())));
        }
        budget.check()
    }
}
