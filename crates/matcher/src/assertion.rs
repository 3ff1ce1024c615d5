//! Shows the IR's evaluator of assertions the text around a position.

use std::ops::Range;

use polyrex_ir::{Assertion, AttachedMarks, Surroundings, Symbol};

use crate::{Search, Text};

/// Evaluates assertions at any position of one text.
#[derive(Debug, Default)]
pub(crate) struct Evaluator {
    /// Where [`Assertion::SearchStart`] holds.
    previous_end: usize,
    /// What [`Assertion::Range`] asks about.
    range: (usize, usize),
    /// The positions last found to lie in one run of marks, and whether it follows a base. Without
    /// this, a long run would be walked again from each of its positions.
    mark_run: (Range<usize>, bool),
}

struct Position<'a> {
    evaluator: &'a mut Evaluator,
    text: Text<'a>,
    at: usize,
}

impl Evaluator {
    /// Forgets what was learnt about the last text.
    #[inline]
    pub(crate) fn reset(&mut self) {
        self.mark_run.0 = 0..0;
    }

    #[inline]
    pub(crate) fn begin_search(&mut self, search: &Search) {
        (self.previous_end, self.range) = (search.previous_end, search.range);
    }

    pub(crate) fn holds(&mut self, assertion: &Assertion, text: Text<'_>, at: usize) -> bool {
        assertion.evaluate(&mut Position { evaluator: self, text, at }) == Some(true)
    }
}

impl Surroundings for Position<'_> {
    #[inline]
    fn before(&self, distance: usize) -> Option<Symbol> {
        let at = (0..distance).try_fold(self.at, |at, _| Some(at - self.text.unit_before(at)?.len));
        Some(at.and_then(|at| self.text.unit_before(at)).map_or(Symbol::Edge, Symbol::from))
    }

    #[inline]
    fn after(&self, distance: usize) -> Option<Symbol> {
        let at = (0..distance).try_fold(self.at, |at, _| Some(at + self.text.unit_after(at)?.len));
        Some(at.and_then(|at| self.text.unit_after(at)).map_or(Symbol::Edge, Symbol::from))
    }

    fn is_search_start(&self) -> Option<bool> {
        Some(self.at == self.evaluator.previous_end)
    }

    fn holds_in_range(&mut self, inner: Option<&Assertion>) -> Option<bool> {
        let (start, end) = (self.evaluator.range.0, self.evaluator.range.1.min(self.text.len()));
        let text = Text { bytes: &self.text.bytes[start..end], ..self.text };
        let holds = |inner| self.evaluator.holds(inner, text, self.at - start);
        Some((start..=end).contains(&self.at) && inner.is_none_or(holds))
    }

    fn follows_base(&mut self, attached: &AttachedMarks) -> Option<bool> {
        let (known, verdict) = &mut self.evaluator.mark_run;
        let mut start = self.at;
        while !known.contains(&start) {
            match self.text.unit_before(start) {
                Some(unit) if Symbol::from(unit).is_in(&attached.marks) => start -= unit.len,
                other => {
                    *verdict = other.is_some_and(|unit| Symbol::from(unit).is_in(&attached.bases));
                    *known = start..start + 1;
                }
            }
        }
        known.end = known.end.max(self.at + 1);
        Some(*verdict)
    }
}
