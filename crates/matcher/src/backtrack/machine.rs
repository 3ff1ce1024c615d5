//! The loop that runs one attempt.

use std::ops::Range;

use polyrex_ir::{Backref, Error, Folding, Limit, UnsetGroup};

use super::call::Frame;
use super::memo::{LOOKUP_COST, Memo};
use super::program::{GiveUp, Instruction as I, Label, Program, Register, When, fixed};
use super::search::{Budget, Ending, Job};
use super::stops::BYTES_PER_STEP;
use crate::assertion::Evaluator;
use crate::tuning::STEPS_BETWEEN_CHECKS;
use crate::{Text, UNSET};

/// Stacks that have grown beyond this are freed after the search.
const BYTES_KEPT: usize = 1 << 20;

#[derive(Debug, Default)]
pub(super) struct Stacks {
    pub(super) registers: Vec<usize>,
    choices: Vec<Choice>,
    pub(super) trail: Vec<(Register, usize)>,
    pub(super) frames: Vec<Frame>,
    /// The caller's registers for each frame, end to end.
    pub(super) saved_registers: Vec<usize>,
}

/// A way on that has not been tried.
#[derive(Clone, Copy, Debug)]
struct Choice {
    label: Label,
    /// Whether it belongs to the run at `label`, which can still go as far as `bound`.
    is_run: bool,
    at: usize,
    bound: usize,
    trail: usize,
}

pub(super) struct Machine<'a> {
    pub(super) program: &'a Program,
    pub(super) text: &'a Text<'a>,
    /// The text up to where consuming must stop.
    pub(super) bytes: &'a [u8],
    pub(super) stacks: &'a mut Stacks,
    pub(super) steps: usize,
    pub(super) uses_memo: bool,
    memo: &'a mut Memo,
    pub(super) job: &'a Job<'a>,
    pub(super) best: &'a mut Vec<usize>,
    evaluator: &'a mut Evaluator,
    budget: Budget,
    next_check: usize,
    scopes: usize,
    is_committed: bool,
}

/// Where the text of `captured` ends if it stands again at `at`, within `bytes`.
#[inline(always)]
pub(super) fn repeats(
    folding: &Folding,
    text: &Text<'_>,
    bytes: &[u8],
    captured: Range<usize>,
    at: usize,
    steps: &mut usize,
) -> Option<usize> {
    if let Folding::Exact = folding {
        let (here, captured) = (bytes.get(at..at + captured.len())?, &text.bytes[captured]);
        // Most comparisons fail at once, and are not worth a call.
        if captured.first() != here.first() {
            return None;
        }
        *steps += 1 + captured.len() / (2 * BYTES_PER_STEP);
        return (captured.len() <= 1 || captured == here).then_some(at + here.len());
    }
    // The same ASCII needs no folding.
    let pairs = text.bytes[captured.clone()].iter().zip(bytes.get(at..).unwrap_or_default());
    let same = pairs.take_while(|(first, here)| first == here && first.is_ascii()).count();
    let (captured, at) = (captured.start + same..captured.end, at + same);
    *steps += 1 + same / 4;
    if let (Some(&first), Some(&here)) = (text.bytes[captured.clone()].first(), bytes.get(at))
        && (first | here).is_ascii()
        && !folding.may_start_alike(first.into(), here.into())
    {
        return None;
    }
    let mut rest = text.chars(at, bytes.len());
    let matches = folding.consume(text.chars(captured.start, captured.end), &mut rest);
    *steps += 4 * (rest.at - at);
    matches.then_some(rest.at)
}

impl Stacks {
    pub(super) fn bytes_reserved(&self) -> usize {
        self.choices.capacity() * size_of::<Choice>()
            + self.trail.capacity() * size_of::<(Register, usize)>()
            + self.frames.capacity() * size_of::<Frame>()
            + self.saved_registers.capacity() * size_of::<usize>()
    }

    #[inline(always)]
    pub(super) fn set(&mut self, register: usize, value: usize) {
        self.trail
            .push((register as Register, std::mem::replace(&mut self.registers[register], value)));
    }

    #[inline(always)]
    pub(super) fn push(&mut self, label: Label, at: usize, run_bound: Option<usize>) {
        let (is_run, bound) = (run_bound.is_some(), run_bound.unwrap_or(0));
        self.choices.push(Choice { label, is_run, at, bound, trail: self.trail.len() });
    }

    #[inline(always)]
    fn unwind(&mut self, len: usize) {
        for &(register, value) in self.trail[len..].iter().rev() {
            self.registers[register as usize] = value;
        }
        self.trail.truncate(len);
    }
}

impl<'a> Machine<'a> {
    #[inline(always)]
    pub(super) fn new(
        program: &'a Program,
        job: &'a Job<'a>,
        stacks: &'a mut Stacks,
        memo: &'a mut Memo,
        best: &'a mut Vec<usize>,
        evaluator: &'a mut Evaluator,
        budget: Budget,
    ) -> Machine<'a> {
        stacks.registers.clear();
        stacks.registers.resize(program.registers, UNSET);
        stacks.registers[program.slots + fixed::FREE_FRAME] = 0;
        stacks.trail.clear();
        let (text, bytes) = (job.text, &job.text.bytes[..job.range.end]);
        Machine {
            program,
            text,
            bytes,
            stacks,
            steps: 0,
            uses_memo: job.is_retry && program.context.is_some() && program.backrefs.is_empty(),
            memo,
            job,
            best,
            evaluator,
            budget,
            next_check: STEPS_BETWEEN_CHECKS,
            scopes: 0,
            is_committed: false,
        }
    }

    /// Gives back the memory of a hard search, and returns the steps that it took.
    #[inline(always)]
    pub(super) fn finish(self) -> usize {
        if self.job.is_retry {
            self.memo.clear();
        }
        if self.stacks.bytes_reserved() > BYTES_KEPT {
            *self.stacks = Stacks::default();
        }
        self.steps
    }

    #[inline(always)]
    pub(super) fn attempt(&mut self, start: usize) -> Result<Ending, Error> {
        self.stacks.choices.clear();
        self.stacks.unwind(0);
        self.stacks.registers[0] = start;
        let (mut label, mut at) = (0, start);
        loop {
            self.steps += 1;
            if self.steps > self.next_check && self.check_limits(at)? {
                return Ok(Ending::OverBudget);
            }
            let instruction = &self.program.code[label as usize];
            let next = match *instruction {
                I::Match => match self.record_match(at) {
                    true => return Ok(Ending::Matched),
                    false => None,
                },
                I::MatchBehind => match self.record_match_behind(at) {
                    true => return Ok(Ending::Matched),
                    false => None,
                },
                I::GiveUp(how) => match self.give_up(how, at) {
                    Some(next_start) => return Ok(self.failed(next_start)),
                    None => None,
                },
                I::Call { group, entry } => {
                    Some((self.call(group, label + 1, at).map(|()| entry)?, at))
                }
                _ => self.execute(instruction, label, at),
            };
            (label, at) = match next.or_else(|| self.backtrack(at)) {
                Some(next) => next,
                None if self.best.is_empty() => return Ok(self.failed(0)),
                None => return Ok(Ending::Matched),
            };
        }
    }

    fn failed(&self, next_start: usize) -> Ending {
        Ending::Failed(if self.is_committed { self.text.len() + 1 } else { next_start })
    }

    /// The next instruction and position, or `None` to backtrack.
    #[inline(always)]
    fn execute(&mut self, instruction: &'a I, label: Label, at: usize) -> Option<(Label, usize)> {
        let (program, stacks) = (self.program, &mut *self.stacks);
        match *instruction {
            I::Char(class) => {
                return Some((label + 1, self.step(&program.classes[class as usize], at, false)?));
            }
            I::Run(ref run) => return Some((label + 1, self.run(run, label, at)?)),
            I::Fork([first, second]) => {
                let passes = |(_, guard)| program.passes(guard, self.bytes, at);
                return match (passes(first), passes(second)) {
                    (true, true) => self.is_new(label, at).then(|| {
                        self.stacks.push(second.0, at, None);
                        (first.0, at)
                    }),
                    (true, false) => Some((first.0, at)),
                    (false, may_pass) => may_pass.then_some((second.0, at)),
                };
            }
            I::Jump(target) => return Some((target, at)),
            I::JumpIf(when, target) => {
                return Some((if self.holds(when, at) { target } else { label + 1 }, at));
            }
            I::Assert(check) => {
                let holds = program.assertions[check as usize].holds(self.evaluator, self.text, at);
                return holds.then_some((label + 1, at));
            }
            I::Backref(backref) => {
                return Some((label + 1, self.backref(&program.backrefs[backref as usize], at)?));
            }
            I::BackrefBehind(backref) => {
                return Some((
                    label + 1,
                    self.backref_behind(&program.backrefs[backref as usize], at)?,
                ));
            }
            I::Restore(register) => return Some((label + 1, stacks.registers[register as usize])),
            I::Store(register) => stacks.set(register as usize, at),
            I::Set(register, value) => {
                stacks.set(register as usize, value.map_or(UNSET, |value| value as usize))
            }
            I::Copy { to, from } => stacks.set(to as usize, stacks.registers[from as usize]),
            I::Count(register, most) => stacks.set(
                register as usize,
                (stacks.registers[register as usize] + 1).min(most as usize),
            ),
            I::Close { group, opened } => {
                let opened = stacks.registers[opened as usize];
                stacks.set(2 * group as usize, opened.min(at));
                stacks.set(2 * group as usize + 1, opened.max(at));
            }
            I::Push(ref stack) => stacks.push_capture(stack),
            I::Pop { ref stack, between } => stacks.pop_capture(stack, between, at)?,
            I::Height(register) => stacks.set(register as usize, stacks.choices.len()),
            I::Cut(register) => stacks.choices.truncate(stacks.registers[register as usize]),
            I::NewScope => self.new_scope(),
            I::Commit => self.is_committed = true,
            I::Return => return Some((self.return_to_caller(), at)),
            I::Fail | I::Match | I::MatchBehind | I::GiveUp(_) | I::Call { .. } => return None,
        }
        Some((label + 1, at))
    }

    #[inline(always)]
    fn backtrack(&mut self, failed_at: usize) -> Option<(Label, usize)> {
        self.budget.reach(failed_at);
        loop {
            let choice = self.stacks.choices.pop()?;
            self.stacks.unwind(choice.trail);
            if !choice.is_run {
                return Some((choice.label, choice.at));
            }
            if let Some(at) = self.retry(choice.label, choice.at, choice.bound) {
                return Some((choice.label + 1, at));
            }
        }
    }

    /// Whether this is the first visit, as far as is known.
    #[inline(always)]
    pub(super) fn is_new(&mut self, label: Label, at: usize) -> bool {
        let (true, Some(context)) = (self.uses_memo, &self.program.context) else { return true };
        self.steps += LOOKUP_COST + context.len();
        self.memo.is_new(
            label,
            at,
            context,
            &self.stacks.registers,
            self.job.limits.backtrack_memory / 4,
        )
    }

    /// Fails if a limit is passed, and otherwise says whether the search is over its budget.
    #[cold]
    fn check_limits(&mut self, at: usize) -> Result<bool, Error> {
        self.next_check = self.steps + STEPS_BETWEEN_CHECKS;
        let memory = self.job.limits.backtrack_memory;
        let is_out_of_memory = self.stacks.bytes_reserved() > memory;
        if !self.job.is_retry {
            return Ok(is_out_of_memory || !self.budget.covers(self.steps, at));
        }
        self.budget.check(self.steps)?;
        let (now, is_on_trial) =
            (self.budget.earlier_steps + self.steps, !self.program.backrefs.is_empty());
        self.uses_memo = self.program.context.is_some() && self.memo.score.review(now, is_on_trial);
        let allowed = self.job.limits.state_steps_for(self.text.len());
        if self.memo.score.useful_steps as u64 > allowed {
            return Err(Error::limit(Limit::Steps, allowed));
        }
        if is_out_of_memory { Err(Error::limit(Limit::BacktrackMemory, memory)) } else { Ok(false) }
    }

    /// Notes a match that ends at `at`, and says whether no better one can come.
    fn record_match(&mut self, at: usize) -> bool {
        if !self.program.improves(self.job, self.best, at) {
            return false;
        }
        self.best.clear();
        self.best.extend_from_slice(&self.stacks.registers[..self.program.slots]);
        self.best[1] = at;
        self.program.is_best(self.job, at)
    }

    /// Where the next attempt may start, or `None` if only a lookaround's body or a call fails.
    fn give_up(&mut self, how: GiveUp, at: usize) -> Option<usize> {
        let height = self.stacks.registers[self.program.slots + fixed::LOOK_HEIGHT];
        self.stacks.choices.truncate(height);
        (height == UNSET).then_some(match how {
            GiveUp::Attempt => 0,
            GiveUp::UpToHere => at,
            GiveUp::Search => self.text.len() + 1,
        })
    }

    #[inline(always)]
    fn holds(&self, when: When, at: usize) -> bool {
        let value = |register: Register| self.stacks.registers[register as usize];
        match when {
            When::Below(register, bound) => value(register) < bound as usize,
            When::AtLeast(register, bound) => value(register) >= bound as usize,
            When::IsSet(register) => value(register) != UNSET,
            When::IsHere(register) => value(register) == at,
            When::IsElsewhere(register) => value(register) != at,
            When::Within(register) => at <= value(register),
            When::AtEnd => at == self.bytes.len(),
            When::MayEnd => {
                at == self.bytes.len() || self.job.search.extent != crate::Extent::ToEnd
            }
            When::InCall(wanted) => self
                .calls()
                .next()
                .is_some_and(|call| wanted.is_none_or(|wanted| wanted == call.group)),
        }
    }

    #[inline(always)]
    fn backref(&mut self, backref: &Backref, at: usize) -> Option<usize> {
        let Some(span) = backref.groups.iter().find_map(|&group| self.span_of(group)) else {
            return (backref.unset == UnsetGroup::MatchesEmpty && !backref.is_cut_short)
                .then_some(at);
        };
        if backref.is_cut_short {
            let mut rest = self.text.chars(at, self.text.len());
            let runs_out =
                backref.folding.runs_out(self.text.chars(span.start, span.end), &mut rest);
            self.steps += rest.at - at;
            return (runs_out && rest.at == self.text.len()).then_some(rest.at);
        }
        repeats(&backref.folding, self.text, self.bytes, span, at, &mut self.steps)
    }

    /// What `group` has captured, if it is set.
    #[inline(always)]
    pub(super) fn span_of(&self, group: u32) -> Option<Range<usize>> {
        let [start, end] = self.stacks.registers.as_chunks::<2>().0[group as usize];
        (end != UNSET).then_some(start..end)
    }

    pub(super) fn new_scope(&mut self) {
        self.scopes += 1;
        self.stacks.set(self.program.slots + fixed::SCOPE, self.scopes);
    }
}
