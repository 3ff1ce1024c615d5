//! The readings, and what each has answered so far.

use std::cell::RefCell;
use std::ops::Range;

use polyrex_ir::{CharSet, Error, Pattern, Preference, Rules, Scope, Span};
use polyrex_matcher::Extent;
use rustc_hash::FxHashMap;

use super::Readings;
use super::rarity::{self, Rarity};
use crate::Question;
use crate::budget::Budget;
use crate::run::{Runner, Spans};

pub(super) struct Panel<'a> {
    pub(super) readings: &'a Readings<'a>,
    /// The readings in their [canonical](super::canonical) form.
    pub(super) exact: Vec<&'a Pattern>,
    /// The same, but [over characters](super::code_units) in every flavor. Causes are sought in these.
    pub(super) patterns: Vec<&'a Pattern>,
    /// These run the readings as they were given.
    pub(super) runners: Vec<Runner<'a>>,
    pub(super) question: &'a Question,
    pub(super) budget: &'a Budget,
    pub(super) everyday: CharSet,
    /// Every text that has been run, in order. One that told two readings apart may well do so for others.
    trials: RefCell<Vec<Trial>>,
}

struct Trial {
    text: String,
    /// By the reading, and whether it had to match the whole text.
    answers: FxHashMap<(usize, bool), Spans>,
}

impl<'a> Panel<'a> {
    pub(super) fn new(
        readings: &'a Readings<'a>,
        exact: Vec<&'a Pattern>,
        patterns: Vec<&'a Pattern>,
        question: &'a Question,
    ) -> Panel<'a> {
        let budget = &question.budget;
        Panel {
            readings,
            exact,
            patterns,
            runners: readings.patterns.iter().map(|pattern| Runner::new(pattern, budget)).collect(),
            question,
            budget,
            everyday: rarity::everyday(readings.source),
            trials: RefCell::default(),
        }
    }

    /// The place of every reading.
    pub(super) fn all(&self) -> Range<usize> {
        0..self.patterns.len()
    }

    pub(super) fn rules(&self, reading: usize) -> &'a Rules {
        &self.patterns[reading].rules
    }

    pub(super) fn searches(&self, reading: usize) -> bool {
        self.rules(reading).scope == Scope::Anywhere
    }

    pub(super) fn wants_longest(&self, reading: usize) -> bool {
        self.rules(reading).preference == Preference::Longest
    }

    /// Whether it can show in this pattern that the reading counts code units.
    pub(super) fn counts_code_units(&self, reading: usize) -> bool {
        self.exact[reading].rules.counts_code_units
            || self.exact[reading].root != self.patterns[reading].root
    }

    /// The pattern text at `span`.
    pub(super) fn written(&self, span: Span) -> &'a str {
        self.readings.source.get(span.range()).unwrap_or_default()
    }

    pub(super) fn rarity(&self, text: &str) -> Rarity {
        rarity::of(text, &self.everyday)
    }

    /// The same question, about only those of its texts that are made of `chars`.
    pub(super) fn question_on(&self, chars: &CharSet) -> Question {
        Question {
            alphabet: self.question.alphabet.intersection(chars),
            budget: self.budget.clone(),
        }
    }

    pub(super) fn texts(&self) -> Vec<String> {
        self.trials.borrow().iter().map(|trial| trial.text.clone()).collect()
    }

    /// The first match of `reading` in `text`, or with `as_a_whole` its match of all of it.
    pub(super) fn answer(
        &self,
        reading: usize,
        text: &str,
        as_a_whole: bool,
    ) -> Result<Spans, Error> {
        let mut trials = self.trials.borrow_mut();
        let place = trials.iter().position(|trial| trial.text == text).unwrap_or_else(|| {
            trials.push(Trial { text: text.into(), answers: FxHashMap::default() });
            trials.len() - 1
        });
        let answers = &mut trials[place].answers;
        if let Some(known) = answers.get(&(reading, as_a_whole)) {
            return Ok(known.clone());
        }
        let extent = if as_a_whole { Extent::ToEnd } else { Extent::Anywhere };
        // A reading that backtracks for long must leave something for the others.
        let spans = self.budget.with_share(2, || self.runners[reading].spans(text, extent))?;
        self.question.within_limit(self.budget.spend_states(spans.as_ref().map_or(1, Vec::len)))?;
        answers.insert((reading, as_a_whole), spans.clone());
        Ok(spans)
    }
}
