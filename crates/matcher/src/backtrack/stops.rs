//! Finds the places where a run can usefully stop, without making a choice at each of the others.
//!
//! In `^(.+)\n[\s\S]*^\1$` the second run takes the rest of the text and gives it back. It is worth
//! stopping only where the group's text stands again, and a vector search finds those places.
//! Where case is ignored, or the run itself ends the group as in `(.+)\1`, the bytes that have to
//! come again are not all known. A [`Probe`] then looks for the first few of them.

use std::ops::Range;

use super::probe::{self, Probe};
use super::program::{Program, Repetition, Run};
use crate::Text;
use crate::tuning::{LAZY_WINDOW, LEAST_RUN_TO_SEARCH};

/// The bytes that a vector search passes in the time of one step.
pub(super) const BYTES_PER_STEP: usize = 32;
/// The positions that are compared at once. The compiler turns that loop into vector code.
const BLOCK: usize = 32;
/// The positions that are probed in the time of one step.
const PROBES_PER_STEP: usize = 4;

/// A forward run, and what must come after it.
pub(super) struct Stops<'a> {
    pub(super) program: &'a Program,
    pub(super) run: &'a Run,
    pub(super) text: &'a Text<'a>,
    /// The text up to where consuming must stop.
    pub(super) bytes: &'a [u8],
    /// The text of the group of [`Run::repetition`], or nothing. For a square, the text from the
    /// start of that group on.
    pub(super) repeated: &'a [u8],
}

impl Stops<'_> {
    /// Whether what follows the run might match at `at`.
    #[inline(always)]
    pub(super) fn allows(&self, at: usize) -> bool {
        let assertion = self.run.assertion.map(|index| &self.program.assertions[index as usize]);
        self.program.passes(self.run.guard, self.bytes, at)
            && assertion.is_none_or(|it| it.between_ascii(self.text.bytes, at) != Some(false))
    }

    /// The last stop from `at` back to `bound`.
    #[inline(always)]
    pub(super) fn last(&self, bound: usize, at: usize, steps: &mut usize) -> Option<usize> {
        if at - bound >= LEAST_RUN_TO_SEARCH && !self.repeated.is_empty() {
            return match self.probe() {
                Some(probe) => self.last_probed(probe, bound..at + 1, steps),
                None => self.last_repetition(bound, at, steps),
            };
        }
        let found = (bound..at + 1).rfind(|&at| self.allows(at) && self.text.is_boundary(at));
        *steps += (at - found.unwrap_or(bound)) / 2;
        found
    }

    /// Moves an endless lazy run from `at` over characters at which it is known not to stop.
    #[inline(always)]
    pub(super) fn pass_over(&self, at: usize, steps: &mut usize) -> usize {
        if self.run.max == u32::MAX && !self.repeated.is_empty() && at >= self.probed().start {
            return self.next_repetition(at, steps);
        }
        let Some(class) = self.run.passed_over else { return at };
        self.program.classes[class as usize].end_of_run(self.text, self.bytes, at, steps)
    }

    /// What finds the repetitions, unless vector search can.
    #[inline(always)]
    fn probe(&self) -> Option<Probe> {
        let repetition = self.run.repetition.filter(|it| it.is_square || !it.is_exact)?;
        Some(Probe::new(self.repeated, repetition.is_exact))
    }

    /// The stops for which the probe speaks. Before them a square's group is shorter than the probe,
    /// and after them there is no room for its second half.
    #[inline(always)]
    fn probed(&self) -> Range<usize> {
        let Some(Repetition { is_square: true, is_exact, .. }) = self.run.repetition else {
            return 0..usize::MAX;
        };
        let start = self.text.len() - self.repeated.len();
        start + probe::WIDTH..if is_exact {
            start.midpoint(self.bytes.len()) + 1
        } else {
            usize::MAX
        }
    }

    #[inline(never)]
    fn last_probed(&self, probe: Probe, stops: Range<usize>, steps: &mut usize) -> Option<usize> {
        let probed = self.probed();
        let end = stops.end.min(probed.end).max(stops.start);
        let found = (stops.start..end).rfind(|&at| {
            (probe.passes(&self.bytes[at..]) || at < probed.start) && self.is_repetition(at)
        });
        *steps += (end - found.unwrap_or(stops.start)) / PROBES_PER_STEP;
        found
    }

    #[inline(never)]
    fn last_repetition(&self, bound: usize, at: usize, steps: &mut usize) -> Option<usize> {
        let (firsts, lasts) = self.ends_of_repetitions(bound, at + 1);
        let mut blocks = firsts.rchunks(BLOCK).zip(lasts.rchunks(BLOCK));
        let mut end = bound + firsts.len();
        blocks.find_map(|(firsts, lasts)| {
            end -= firsts.len();
            self.candidates(firsts, lasts, steps)?
                .map(|index| end + index)
                .rfind(|&at| self.is_repetition(at))
        })
    }

    /// The next place where the group's text may stand, or else the end of the run.
    #[inline(never)]
    fn next_repetition(&self, mut at: usize, steps: &mut usize) -> usize {
        let (class, probe) = (&self.program.classes[self.run.class as usize], self.probe());
        loop {
            // Looking further than the run goes would make each short run cost a whole text.
            let window = self.text.unit_start(self.bytes.len().min(at + LAZY_WINDOW));
            let end = class.end_of_run(self.text, &self.bytes[..window], at, steps);
            let found = match probe {
                Some(probe) => self.first_probed(probe, at..end, steps),
                None => self.first_repetition(at..end, steps),
            };
            if found.is_some() || end < window || window == self.bytes.len() {
                return found.unwrap_or(end);
            }
            at = end;
        }
    }

    #[inline(always)]
    fn first_probed(&self, probe: Probe, stops: Range<usize>, steps: &mut usize) -> Option<usize> {
        let end = stops.end.min(self.probed().end).max(stops.start);
        let found = (stops.start..end)
            .find(|&at| probe.passes(&self.bytes[at..]) && self.is_repetition(at));
        *steps += (found.unwrap_or(end) - stops.start) / PROBES_PER_STEP;
        found
    }

    #[inline(always)]
    fn first_repetition(&self, stops: Range<usize>, steps: &mut usize) -> Option<usize> {
        let (firsts, lasts) = self.ends_of_repetitions(stops.start, stops.end);
        let mut blocks = stops.step_by(BLOCK).zip(firsts.chunks(BLOCK).zip(lasts.chunks(BLOCK)));
        blocks.find_map(|(start, (firsts, lasts))| {
            self.candidates(firsts, lasts, steps)?
                .map(|index| start + index)
                .find(|&at| self.is_repetition(at))
        })
    }

    /// The first and the last bytes that repetitions would have if they started in `from..to`.
    #[inline(always)]
    fn ends_of_repetitions(&self, from: usize, to: usize) -> (&[u8], &[u8]) {
        let lasts = self.bytes.get(from + self.repeated.len() - 1..).unwrap_or_default();
        let count = lasts.len().min(to - from);
        (&self.bytes[from..from + count], &lasts[..count])
    }

    /// The indices in a block at which both ends are right, or `None` if there are none.
    #[inline(always)]
    fn candidates(
        &self,
        firsts: &[u8],
        lasts: &[u8],
        steps: &mut usize,
    ) -> Option<impl DoubleEndedIterator<Item = usize>> {
        let (first, last) = (self.repeated[0], self.repeated[self.repeated.len() - 1]);
        let is_right = move |a: u8, b: u8| (a == first) & (b == last);
        *steps += 1;
        if let (Some(firsts), Some(lasts)) =
            (firsts.first_chunk::<BLOCK>(), lasts.first_chunk::<BLOCK>())
            && !(0..BLOCK).fold(false, |any, index| any | is_right(firsts[index], lasts[index]))
        {
            return None;
        }
        *steps += BLOCK / 4;
        Some((0..firsts.len()).filter(move |&index| is_right(firsts[index], lasts[index])))
    }

    #[inline(always)]
    fn is_repetition(&self, at: usize) -> bool {
        self.allows(at) && self.text.is_boundary(at)
    }
}
