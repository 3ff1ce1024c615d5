//! The search over starts, and the count of its steps.

use std::ops::Range;

use polyrex_ir::{Error, ErrorKind, Limit, Limits};

use super::chain::{Chain, Position, Walker};
use super::machine::{Machine, Stacks};
use super::memo::{Memo, Score};
use super::program::Program;
use crate::assertion::Evaluator;
use crate::prefilter::{Effectiveness, LazyPrefilter};
use crate::tuning::{BUDGET_STEPS, BUDGET_STEPS_PER_BYTE, count_work};
use crate::{Extent, Search, Text};

/// One thread's working memory.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    stacks: Stacks,
    positions: Vec<Position>,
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
    /// Whether it was over its budget before, and now goes on, with the memo, to an answer or a limit.
    pub(crate) is_retry: bool,
    pub(crate) prefilter: &'a LazyPrefilter,
    pub(crate) limits: &'a Limits,
}

/// How a search ended.
pub(crate) enum Outcome {
    /// There is a match, whose groups are in [`Cache::slots`].
    Matched,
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
    /// The steps that earlier searches took on this text.
    pub(super) earlier_steps: usize,
    /// The steps that the limit allows on this text.
    allowed: usize,
}

impl Budget {
    /// Whether `steps` are few for a search that has got as far as `at`.
    #[inline(always)]
    pub(super) fn covers(&mut self, steps: usize, at: usize) -> bool {
        steps < BUDGET_STEPS || {
            self.reach(at);
            self.allows(steps)
                && steps - BUDGET_STEPS < BUDGET_STEPS_PER_BYTE * (self.furthest - self.start)
        }
    }

    #[inline(always)]
    pub(super) fn reach(&mut self, at: usize) {
        self.furthest = self.furthest.max(at);
    }

    /// Whether `steps` more are within the limit.
    #[inline(always)]
    fn allows(&self, steps: usize) -> bool {
        self.earlier_steps + steps <= self.allowed
    }

    #[inline]
    pub(super) fn check(&self, steps: usize) -> Result<(), Error> {
        if self.allows(steps) { Ok(()) } else { Err(self.exceeded()) }
    }

    fn exceeded(&self) -> Error {
        Error::limit(Limit::Steps, self.allowed)
    }
}

impl Cache {
    /// Forgets the last text.
    #[inline]
    pub(crate) fn reset(&mut self) {
        self.steps = 0;
        self.memo.score = Score::default();
        self.effectiveness.reset();
        self.evaluator.reset();
    }

    /// The steps taken on this text.
    pub(crate) fn steps(&self) -> u64 {
        self.steps as u64
    }

    pub(crate) fn memo_steps(&self) -> u64 {
        self.memo.score.useful_steps as u64
    }

    /// About the bytes that it holds between searches.
    pub(crate) fn memory_usage(&self) -> usize {
        self.stacks.bytes_reserved() + size_of_val(&self.stacks.registers[..])
    }

    /// The slots of the match that was just found.
    #[inline]
    pub(crate) fn slots(&self) -> &[usize] {
        &self.best
    }

    /// The span of the match that `search` just found. `\K` inside a lookaround can make one that
    /// starts after its end, or in text that earlier matches have used up, and that is an error.
    #[inline]
    pub(crate) fn span(&self, search: &Search) -> Result<Range<usize>, Error> {
        let (start, end) = (self.best[0], self.best[1]);
        if (search.start..=end).contains(&start) {
            return Ok(start..end);
        }
        let place = if start > end { "after its end" } else { "before the search" };
        let message = format!(r"\K inside a lookaround makes the match start {place}");
        Err(Error::new(ErrorKind::Unsupported, message))
    }
}

impl Program {
    pub(crate) fn search(&self, cache: &mut Cache, job: &Job<'_>) -> Result<Outcome, Error> {
        let budget = Budget {
            start: job.search.start,
            furthest: job.range.start,
            earlier_steps: cache.steps,
            allowed: usize::try_from(job.limits.steps_for(job.text.len())).unwrap_or(usize::MAX),
        };
        budget.check(0)?;
        cache.evaluator.begin_search(job.search);
        cache.best.clear();
        let earlier_steps = cache.steps;
        let outcome = match &self.chain {
            Some(chain) if !job.is_retry || chain.needs_no_memo => {
                self.search_by_chain(chain, cache, job, budget)
            }
            _ => self.search_by_machine(cache, job, budget),
        };
        count_work(cache.steps - earlier_steps);
        outcome
    }

    #[inline(never)]
    fn search_by_chain(
        &self,
        chain: &Chain,
        cache: &mut Cache,
        job: &Job<'_>,
        mut budget: Budget,
    ) -> Result<Outcome, Error> {
        let Cache { positions, best, evaluator, effectiveness, steps, .. } = cache;
        positions.resize(chain.positions(), Position::default());
        let (text, bytes) = (job.text, &job.text.bytes[..job.range.end]);
        let mut walker = Walker {
            program: self,
            chain,
            text,
            bytes,
            positions,
            evaluator,
            steps: 0,
            last_attempt: (0, 0),
        };
        let outcome = self.attempts(
            job,
            effectiveness,
            |at| chain.may_start(text.bytes, at),
            |start| {
                let accept = |walker: &Walker<'_>, end| {
                    self.improves(job, best, end) && {
                        best.resize(self.slots, 0);
                        walker.write_groups(best);
                        self.is_best(job, end)
                    }
                };
                let may_go_on = |steps, at| {
                    if job.is_retry { budget.allows(steps) } else { budget.covers(steps, at) }
                };
                Ok(match walker.walk(start, accept, may_go_on) {
                    None if job.is_retry => return Err(budget.exceeded()),
                    None => Ending::OverBudget,
                    Some(_) if best.is_empty() => Ending::Failed(walker.next_start()),
                    Some(_) => Ending::Matched,
                })
            },
        );
        *steps += walker.steps;
        outcome
    }

    #[inline(never)]
    fn search_by_machine(
        &self,
        cache: &mut Cache,
        job: &Job<'_>,
        budget: Budget,
    ) -> Result<Outcome, Error> {
        let Cache { stacks, memo, best, evaluator, effectiveness, steps, .. } = cache;
        let mut machine = Machine::new(self, job, stacks, memo, best, evaluator, budget);
        let outcome = self.attempts(job, effectiveness, |_| true, |start| machine.attempt(start));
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

    /// Makes an attempt at each start that might match.
    #[inline(always)]
    fn attempts(
        &self,
        job: &Job<'_>,
        effectiveness: &mut Effectiveness,
        is_worth_trying: impl Fn(usize) -> bool,
        mut attempt: impl FnMut(usize) -> Result<Ending, Error>,
    ) -> Result<Outcome, Error> {
        let (text, mut start) = (job.text, job.range.start);
        let assertion = self.start_assertion.map(|index| &self.assertions[index as usize]);
        let may_start = |&at: &usize| {
            let passes = self.passes(self.start_guard, text.bytes, at) & is_worth_trying(at);
            passes & assertion.and_then(|it| it.between_ascii(text.bytes, at)).unwrap_or(true)
                && text.is_boundary(at)
        };
        let is_anchored = job.search.extent != Extent::Anywhere;
        while let Some(boundary) = (start..text.len() + 1).find(|&at| text.is_boundary(at)) {
            let mut last = if is_anchored { boundary } else { text.len() };
            start = boundary;
            if !is_anchored && let Some(prefilter) = effectiveness.admit(job.prefilter, text, start)
            {
                let Some(candidate) = effectiveness.find(prefilter, text, start) else { break };
                (start, last) = (candidate.earliest_start, candidate.needle);
            } else if !is_anchored && let Some(doubled_word) = &self.doubled_word {
                let Some(candidate) = doubled_word.find(text.bytes, start) else { break };
                (start, last) = (candidate.earliest_start, candidate.needle);
            }
            while let Some(viable) = (start..last + 1).find(may_start) {
                start = match attempt(viable)? {
                    Ending::Matched => return Ok(Outcome::Matched),
                    Ending::OverBudget => return Ok(Outcome::OverBudget(viable)),
                    Ending::Failed(next) => {
                        next.max(assertion.map_or(viable + 1, |it| it.next_chance(text, viable)))
                    }
                }
            }
            if is_anchored {
                break;
            }
            start = start.max(last + 1);
        }
        Ok(Outcome::NotFound)
    }
}
