//! The search over starts, and the count of its steps.

use std::ops::Range;

use polyrex_ir::{Error, Limit, Limits};

use super::chain::{Bound, Chain, Walker};
use super::machine::{Machine, Stacks};
use super::memo::Memo;
use super::program::Program;
use crate::assertion::Evaluator;
use crate::prefilter::{Effectiveness, LazyPrefilter};
use crate::{Extent, Search, Text};

/// The steps that a search may take before it counts as struggling: at first, and for each byte that
/// it covers. Tests reach the memo with short texts.
const EASY_STEPS: (usize, usize) = if cfg!(test) { (32, 2) } else { (4096, 48) };
/// The same for a chain that stands in for a DFA, which is never very slow.
const STAND_IN_STEPS: (usize, usize) = (64, 2);

/// One thread's working memory.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    stacks: Stacks,
    bounds: Vec<Bound>,
    memo: Memo,
    best: Vec<usize>,
    evaluator: Evaluator,
    effectiveness: Effectiveness,
    /// The steps taken on this text.
    steps: usize,
}

/// One run of a search.
pub(crate) struct Job<'a> {
    pub(crate) text: &'a Text<'a>,
    pub(crate) search: &'a Search,
    /// From the first start to try, up to where consuming must stop.
    pub(crate) range: Range<usize>,
    /// Whether it has struggled before, and now uses the memo and goes on to an answer or a limit.
    pub(crate) is_retry: bool,
    pub(crate) prefilter: &'a LazyPrefilter,
    pub(crate) limits: &'a Limits,
}

/// How a search ended.
pub(crate) enum Outcome {
    Found(Range<usize>),
    NotFound,
    /// It was taking many steps. No match starts before this position.
    OverBudget(usize),
}

/// How an attempt ended.
pub(super) enum Ending {
    Matched,
    /// The next attempt starts here or later.
    Failed(usize),
    OverBudget,
}

/// Says when a search has taken too many steps.
pub(super) struct Budget {
    start: usize,
    furthest: usize,
    /// The steps that are left under the limit.
    left: usize,
}

impl Budget {
    /// Whether `steps` are few for a search that has got as far as `at`.
    #[inline(always)]
    pub(super) fn is_easy(&mut self, steps: usize, at: usize) -> bool {
        steps < EASY_STEPS.0 || {
            self.reach(at);
            steps <= self.left && steps - EASY_STEPS.0 < EASY_STEPS.1 * (self.furthest - self.start)
        }
    }

    #[inline(always)]
    pub(super) fn reach(&mut self, at: usize) {
        self.furthest = self.furthest.max(at);
    }

    pub(super) fn check(&self, steps: usize, job: &Job<'_>) -> Result<(), Error> {
        if steps > self.left {
            Err(Error::limit(Limit::Steps, job.limits.steps_for(job.text.len())))
        } else {
            Ok(())
        }
    }
}

impl Cache {
    /// Forgets the last text.
    #[inline]
    pub(crate) fn reset(&mut self) {
        self.steps = 0;
        self.effectiveness = Effectiveness::default();
        self.evaluator.reset();
    }

    /// The slots of the match that was just found.
    #[inline]
    pub(crate) fn slots(&self) -> &[usize] {
        &self.best
    }
}

impl Program {
    pub(crate) fn search(&self, cache: &mut Cache, job: &Job<'_>) -> Result<Outcome, Error> {
        let allowed = usize::try_from(job.limits.steps_for(job.text.len())).unwrap_or(usize::MAX);
        let budget = Budget {
            start: job.search.start,
            furthest: job.range.start,
            left: allowed.saturating_sub(cache.steps),
        };
        budget.check(cache.steps.saturating_sub(allowed), job)?;
        cache.evaluator.previous_end = job.search.previous_end;
        cache.best.clear();
        let outcome = match &self.chain {
            Some(chain) if !job.is_retry => self.search_by_chain(chain, cache, job, budget),
            _ => self.search_by_machine(cache, job, budget),
        }?;
        Ok(outcome
            .unwrap_or_else(|| Outcome::Found(cache.best[0].min(cache.best[1])..cache.best[1])))
    }

    /// Whether `search` accepts a path from its start within `end`; the first one's groups go to
    /// `slots`. `None` if this is no chain, or if it took too long.
    #[inline]
    pub(crate) fn first_path(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
        end: usize,
        slots: &mut [usize],
    ) -> Option<bool> {
        let Cache { bounds, evaluator, .. } = cache;
        evaluator.previous_end = search.previous_end;
        let mut walker = self.walker(self.chain.as_ref()?, bounds, evaluator, text, end);
        let allowed = STAND_IN_STEPS.0 + STAND_IN_STEPS.1 * (end - search.start);
        let found = walker.walk(
            search.start,
            |_, at| search.accepts_end(at, end),
            |steps, _| steps < allowed,
        )?;
        if found {
            walker.write_groups(slots);
        }
        Some(found)
    }

    #[inline(always)]
    fn walker<'a>(
        &'a self,
        chain: &'a Chain,
        bounds: &'a mut Vec<Bound>,
        evaluator: &'a mut Evaluator,
        text: &'a Text<'a>,
        end: usize,
    ) -> Walker<'a> {
        bounds.resize(chain.bounds(), Bound::default());
        Walker {
            program: self,
            chain,
            text,
            bytes: &text.bytes[..end],
            bounds,
            evaluator,
            steps: 0,
        }
    }

    #[inline(never)]
    fn search_by_chain(
        &self,
        chain: &Chain,
        cache: &mut Cache,
        job: &Job<'_>,
        mut budget: Budget,
    ) -> Result<Option<Outcome>, Error> {
        let Cache { bounds, best, evaluator, effectiveness, steps, .. } = cache;
        let mut walker = self.walker(chain, bounds, evaluator, job.text, job.range.end);
        let outcome = self.attempts(job, effectiveness, |start| {
            let accept = |walker: &Walker<'_>, end| {
                self.improves(job, best, end) && {
                    best.resize(self.slots, 0);
                    walker.write_groups(best);
                    self.is_best(job, end)
                }
            };
            Ok(match walker.walk(start, accept, |steps, at| budget.is_easy(steps, at)) {
                None => Ending::OverBudget,
                Some(_) if best.is_empty() => Ending::Failed(0),
                Some(_) => Ending::Matched,
            })
        });
        *steps += walker.steps;
        outcome
    }

    #[inline(never)]
    fn search_by_machine(
        &self,
        cache: &mut Cache,
        job: &Job<'_>,
        budget: Budget,
    ) -> Result<Option<Outcome>, Error> {
        let Cache { stacks, memo, best, evaluator, effectiveness, steps, .. } = cache;
        let uses_memo = job.is_retry && self.context.is_some();
        let mut machine =
            Machine::new(self, job, stacks, uses_memo.then_some(memo), best, evaluator, budget);
        let outcome = self.attempts(job, effectiveness, |start| machine.attempt(start));
        *steps += machine.finish();
        outcome
    }

    /// Whether a match that ends at `end` is acceptable, and better than the one in `best`.
    #[inline(always)]
    pub(super) fn improves(&self, job: &Job<'_>, best: &[usize], end: usize) -> bool {
        job.search.accepts_end(end, job.range.end) && best.get(1).is_none_or(|&best| best < end)
    }

    /// Whether no match can be better than one that ends at `end`.
    #[inline(always)]
    pub(super) fn is_best(&self, job: &Job<'_>, end: usize) -> bool {
        !self.wants_longest || end == job.range.end
    }

    /// Makes an attempt at each start that might match. `None` means that one did.
    #[inline(always)]
    fn attempts(
        &self,
        job: &Job<'_>,
        effectiveness: &mut Effectiveness,
        mut attempt: impl FnMut(usize) -> Result<Ending, Error>,
    ) -> Result<Option<Outcome>, Error> {
        let (text, mut start) = (job.text, job.range.start);
        let check = self.start_check.map(|check| &self.assertions[check as usize]);
        let may_start = |&at: &usize| {
            let passes = self.passes(self.start_guard, text.bytes, at);
            passes & check.and_then(|check| check.glance(text.bytes, at)).unwrap_or(true)
                && text.is_boundary(at)
        };
        while let Some(boundary) = (start..text.len() + 1).find(|&at| text.is_boundary(at)) {
            let mut last =
                if job.search.extent == Extent::Anywhere { text.len() } else { boundary };
            start = boundary;
            if job.search.extent == Extent::Anywhere
                && let Some(prefilter) = effectiveness.admit(job.prefilter, text, start)
            {
                let Some(candidate) = effectiveness.find(prefilter, text, start) else { break };
                (start, last) = (candidate.earliest_start, candidate.needle);
            }
            while let Some(viable) = (start..last + 1).find(may_start) {
                match attempt(viable)? {
                    Ending::Matched => return Ok(None),
                    Ending::OverBudget => return Ok(Some(Outcome::OverBudget(viable))),
                    Ending::Failed(next) => {
                        start = next
                            .max(check.map_or(viable + 1, |check| check.next_chance(text, viable)))
                    }
                }
            }
            if job.search.extent != Extent::Anywhere {
                break;
            }
            start = start.max(last + 1);
        }
        Ok(Some(Outcome::NotFound))
    }
}
