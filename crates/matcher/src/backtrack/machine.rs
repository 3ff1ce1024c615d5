//! The search over starts, and the loop that runs one attempt.

use std::ops::Range;

use polyrex_ir::{Backref, Error, ErrorKind, Folding, Limit, Limits, UnsetGroup};

use super::memo::Memo;
use super::program::{GiveUp, Instruction as I, Label, Program, Register, When, fixed};
use crate::assertion::Evaluator;
use crate::prefilter::{Gauge, LazyPrefilter};
use crate::{Extent, Search, Text, UNSET};

/// The steps between two looks at the limits. Tests reach the memo with short texts.
const STRIDE: i64 = if cfg!(test) { 64 } else { 1 << 12 };
/// The steps for each byte covered, beyond which a search counts as struggling.
const EASY_STEPS_PER_BYTE: u64 = if cfg!(test) { 4 } else { 48 };
/// What a look in the memo costs, in steps.
const MEMO_COST: i64 = 24;

/// One thread's working memory.
#[derive(Debug)]
pub(crate) struct Cache {
    stacks: Stacks,
    memo: Memo,
    best: Vec<usize>,
    evaluator: Evaluator,
    gauge: Gauge,
    /// The steps taken on this text.
    steps: u64,
}

#[derive(Debug, Default)]
pub(super) struct Stacks {
    registers: Vec<usize>,
    pub(super) choices: Vec<Choice>,
    trail: Vec<(Register, usize)>,
    /// For each call: where it returns to, its group, its position, and the caller's registers.
    frames: Vec<usize>,
}

/// A way on that has not been tried.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub(super) label: Label,
    pub(super) at: usize,
    /// For a run, how far it can still go. `UNSET` for a plain choice.
    pub(super) bound: usize,
    trail: usize,
}

/// How a search ended.
pub(crate) enum Outcome {
    Found(Range<usize>),
    NotFound,
    /// It was taking many steps. No match starts before this position.
    Struggling(usize),
}

/// How an attempt ended.
enum Ending {
    Matched,
    /// The next attempt starts here or later.
    Failed(usize),
    Struggling,
}

pub(super) struct Machine<'a> {
    pub(super) program: &'a Program,
    pub(super) text: Text<'a>,
    /// The text up to where consuming must stop.
    pub(super) bytes: &'a [u8],
    pub(super) stacks: &'a mut Stacks,
    /// The steps until the next look at the limits.
    pub(super) fuel: i64,
    pub(super) memo: Option<&'a mut Memo>,
    best: &'a mut Vec<usize>,
    evaluator: &'a mut Evaluator,
    steps: &'a mut u64,
    limits: &'a Limits,
    search: Search,
    /// Until the search has struggled once, the steps that had been taken before it.
    easy_since: Option<u64>,
    furthest: usize,
    scopes: usize,
    is_committed: bool,
}

impl Cache {
    pub(crate) fn new(program: &Program) -> Cache {
        let gauge = Gauge::new(program.len());
        Cache {
            stacks: Stacks::default(),
            memo: Memo::default(),
            best: Vec::new(),
            evaluator: Evaluator::default(),
            gauge,
            steps: 0,
        }
    }

    /// Forgets the last text.
    #[inline]
    pub(crate) fn reset(&mut self) {
        self.steps = 0;
        self.evaluator.reset();
    }

    /// The slots of the match that was just found.
    #[inline]
    pub(crate) fn slots(&self) -> &[usize] {
        &self.best
    }
}

impl Program {
    /// Runs `search` over the text up to `end`, with attempts from `first_start` on. With
    /// `is_retry` it uses the memo, and goes on to an answer or a limit.
    #[expect(clippy::too_many_arguments)]
    pub(crate) fn search(
        &self,
        cache: &mut Cache,
        text: Text<'_>,
        search: Search,
        starts: Range<usize>,
        is_retry: bool,
        prefilter: &LazyPrefilter,
        limits: &Limits,
    ) -> Result<Outcome, Error> {
        let Cache { stacks, memo, best, evaluator, gauge, steps } = cache;
        evaluator.previous_end = search.previous_end;
        stacks.registers.clear();
        stacks.registers.resize(self.registers, UNSET);
        stacks.registers[self.slots + fixed::FREE_FRAME] = 0;
        stacks.trail.clear();
        best.clear();
        let mut machine = Machine {
            program: self,
            text,
            bytes: &text.bytes[..starts.end],
            stacks,
            fuel: STRIDE,
            memo: (is_retry && self.context.is_some()).then_some(&mut *memo),
            best,
            evaluator,
            easy_since: (!is_retry).then_some(*steps),
            steps,
            limits,
            search,
            furthest: starts.start,
            scopes: 0,
            is_committed: false,
        };
        let outcome = machine.attempts(starts.start, prefilter, gauge);
        *machine.steps += (STRIDE - machine.fuel) as u64;
        if is_retry {
            memo.clear();
        }
        if stacks.bytes_reserved() > 1 << 20 {
            *stacks = Stacks::default();
        }
        outcome
    }
}

impl Stacks {
    fn bytes_reserved(&self) -> usize {
        self.choices.capacity() * size_of::<Choice>()
            + self.trail.capacity() * 16
            + self.frames.capacity() * 8
    }

    #[inline(always)]
    fn set(&mut self, register: usize, value: usize) {
        self.trail
            .push((register as Register, std::mem::replace(&mut self.registers[register], value)));
    }

    #[inline(always)]
    pub(super) fn push(&mut self, label: Label, at: usize, bound: usize) {
        self.choices.push(Choice { label, at, bound, trail: self.trail.len() });
    }

    #[inline(always)]
    fn unwind(&mut self, len: usize) {
        for &(register, value) in self.trail[len..].iter().rev() {
            self.registers[register as usize] = value;
        }
        self.trail.truncate(len);
    }
}

impl Machine<'_> {
    fn attempts(
        &mut self,
        mut start: usize,
        prefilter: &LazyPrefilter,
        gauge: &mut Gauge,
    ) -> Result<Outcome, Error> {
        let (text, is_anchored) = (self.text, self.search.extent != Extent::Anywhere);
        // The last start that the prefilter has vouched for.
        let mut last = if is_anchored { Some(start) } else { None };
        loop {
            if last.is_none_or(|last| start > last) {
                if is_anchored || start > text.len() {
                    return Ok(Outcome::NotFound);
                }
                start = (start..).find(|&at| text.is_boundary(at)).unwrap_or(start);
                last = Some(text.len());
                if let Some(prefilter) = gauge.admit(prefilter, &text, start) {
                    let Some(candidate) = gauge.find(prefilter, &text, start) else {
                        return Ok(Outcome::NotFound);
                    };
                    (start, last) = (candidate.earliest_start, Some(candidate.needle));
                }
            }
            let last = last.unwrap_or(start);
            let Some(viable) = (start..last + 1).find(|&at| self.may_start(at)) else {
                start = last + 1;
                continue;
            };
            match self.attempt(viable)? {
                Ending::Matched => {
                    return Ok(Outcome::Found(self.best[0].min(self.best[1])..self.best[1]));
                }
                Ending::Struggling => return Ok(Outcome::Struggling(viable)),
                Ending::Failed(_) if self.is_committed => return Ok(Outcome::NotFound),
                Ending::Failed(next) => start = next.max(viable + 1),
            }
        }
    }

    #[inline(always)]
    fn may_start(&self, at: usize) -> bool {
        let (program, bytes) = (self.program, self.text.bytes);
        let check = || program.assertions[program.start_check? as usize].glance(bytes, at);
        program.passes(program.start_guard, bytes, at) & check().unwrap_or(true)
            && self.text.is_boundary(at)
    }

    #[inline(always)]
    fn attempt(&mut self, start: usize) -> Result<Ending, Error> {
        self.stacks.choices.clear();
        self.stacks.unwind(0);
        self.stacks.registers[0] = start;
        let (mut label, mut at) = (0, start);
        loop {
            self.fuel -= 1;
            if self.fuel < 0 && self.check_limits(at)? {
                return Ok(Ending::Struggling);
            }
            let instruction = &self.program.code[label as usize];
            let next = match *instruction {
                I::Match => match self.record_match(at) {
                    true => return Ok(Ending::Matched),
                    false => None,
                },
                I::GiveUp(how) => match self.give_up(how, at) {
                    Some(next_start) => return Ok(Ending::Failed(next_start)),
                    None => None,
                },
                I::Call { group, entry } => {
                    Some((self.call(group, label + 1, at).map(|()| entry)?, at))
                }
                _ => self.execute(instruction, label, at),
            };
            (label, at) = match next.or_else(|| self.backtrack(at)) {
                Some(next) => next,
                None if self.best.is_empty() => return Ok(Ending::Failed(0)),
                None => return Ok(Ending::Matched),
            };
        }
    }

    /// The next instruction and position, or `None` to backtrack.
    #[inline(always)]
    fn execute(&mut self, instruction: &I, label: Label, at: usize) -> Option<(Label, usize)> {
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
                        self.stacks.push(second.0, at, UNSET);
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
                let check = &program.assertions[check as usize];
                let holds = check
                    .glance(self.text.bytes, at)
                    .unwrap_or_else(|| self.evaluator.holds(&check.assertion, self.text, at));
                return holds.then_some((label + 1, at));
            }
            I::Backref(backref) => {
                return Some((label + 1, self.backref(&program.backrefs[backref as usize], at)?));
            }
            I::Capture { group, is_final, .. } if self.memo.is_none() => {
                let end = match &program.code[label as usize + 1] {
                    I::Run(run) => self.run(run, label + 1, at)?,
                    I::Char(class) => self.step(&program.classes[*class as usize], at, false)?,
                    _ => return None,
                };
                let slot = 2 * group as usize;
                if is_final {
                    self.stacks.registers[slot..slot + 2].copy_from_slice(&[at, end]);
                } else {
                    self.stacks.set(slot, at);
                    self.stacks.set(slot + 1, end);
                }
                return Some((label + 3, end));
            }
            I::Restore(register) => return Some((label + 1, stacks.registers[register as usize])),
            I::Store(register) | I::Capture { opened: register, .. } => {
                stacks.set(register as usize, at)
            }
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
            I::Height(register) => stacks.set(register as usize, stacks.choices.len()),
            I::Cut(register) => stacks.choices.truncate(stacks.registers[register as usize]),
            I::NewScope => self.new_scope(),
            I::Commit => self.is_committed = true,
            I::Return => return Some((self.return_to_caller(), at)),
            I::Fail | I::Match | I::GiveUp(_) | I::Call { .. } => return None,
        }
        Some((label + 1, at))
    }

    #[inline(always)]
    fn backtrack(&mut self, failed_at: usize) -> Option<(Label, usize)> {
        self.furthest = self.furthest.max(failed_at);
        loop {
            let choice = self.stacks.choices.pop()?;
            self.stacks.unwind(choice.trail);
            if choice.bound == UNSET {
                return Some((choice.label, choice.at));
            }
            if let Some(at) = self.retry(choice) {
                return Some((choice.label + 1, at));
            }
        }
    }

    /// Whether this is the first visit, as far as is known.
    #[inline(always)]
    pub(super) fn is_new(&mut self, label: Label, at: usize) -> bool {
        let (Some(memo), Some(context)) = (&mut self.memo, &self.program.context) else {
            return true;
        };
        self.fuel -= MEMO_COST + context.len() as i64;
        memo.is_new(label, at, context, &self.stacks.registers, self.limits.backtrack_memory / 4)
    }

    /// Fails if a limit is passed, and otherwise says whether the search is struggling.
    #[cold]
    fn check_limits(&mut self, at: usize) -> Result<bool, Error> {
        *self.steps += (STRIDE - std::mem::replace(&mut self.fuel, STRIDE)) as u64;
        self.furthest = self.furthest.max(at);
        let allowed = self.limits.steps_for(self.text.len());
        let is_out_of_memory = self.stacks.bytes_reserved() > self.limits.backtrack_memory;
        if let Some(before) = self.easy_since {
            let easy = EASY_STEPS_PER_BYTE * (self.furthest - self.search.start) as u64;
            return Ok(*self.steps - before > easy || *self.steps > allowed || is_out_of_memory);
        }
        if *self.steps > allowed {
            return Err(Error::limit(Limit::Steps, allowed));
        }
        if is_out_of_memory {
            return Err(Error::limit(Limit::BacktrackMemory, self.limits.backtrack_memory));
        }
        Ok(false)
    }

    /// Notes a match that ends at `at`, and says whether no better one can come.
    fn record_match(&mut self, at: usize) -> bool {
        if !self.search.accepts_end(at, self.bytes.len())
            || self.best.get(1).is_some_and(|&end| end >= at)
        {
            return false;
        }
        self.best.clear();
        self.best.extend_from_slice(&self.stacks.registers[..self.program.slots]);
        self.best[1] = at;
        !self.program.wants_longest || at == self.bytes.len()
    }

    /// Where the next attempt may start, or `None` if only a lookaround's body fails.
    fn give_up(&mut self, how: GiveUp, at: usize) -> Option<usize> {
        let height = self.stacks.registers[self.program.slots + fixed::LOOK_HEIGHT];
        self.stacks.choices.truncate(height);
        (height == UNSET).then_some(match how {
            GiveUp::Attempt => 0,
            GiveUp::UpToHere => at,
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
            When::Within(register) => at <= value(register),
            When::InCall(wanted) => self
                .calls()
                .next()
                .is_some_and(|(group, _)| wanted.is_none_or(|wanted| wanted == group)),
        }
    }

    #[inline(always)]
    fn backref(&mut self, backref: &Backref, at: usize) -> Option<usize> {
        let slots = self.stacks.registers.as_chunks::<2>().0;
        let mut spans = backref.groups.iter().map(|&group| slots[group as usize]);
        let Some([start, end]) = spans.find(|span| span[1] != UNSET) else {
            return (backref.unset == UnsetGroup::MatchesEmpty).then_some(at);
        };
        if let Folding::Exact = backref.folding {
            let (captured, here) =
                (&self.text.bytes[start..end], self.bytes.get(at..at + end - start)?);
            // Most comparisons fail at once, and are not worth a call.
            if captured.first() != here.first() {
                return None;
            }
            self.fuel -= captured.len() as i64 / 32;
            return (captured.len() <= 1 || captured == here).then_some(at + here.len());
        }
        let mut rest = self.text.chars(at, self.bytes.len());
        let matches = backref.folding.consume(self.text.chars(start, end), &mut rest);
        self.fuel -= 4 * (rest.at - at) as i64;
        matches.then_some(rest.at)
    }

    fn new_scope(&mut self) {
        self.scopes += 1;
        self.stacks.set(self.program.slots + fixed::SCOPE, self.scopes);
    }

    /// The group and the position of each call in progress, innermost first.
    fn calls(&self) -> impl Iterator<Item = (u32, usize)> {
        let (frames, register) = (&self.stacks.frames, self.program.slots + fixed::FRAME);
        let exists = |frame: usize| (frame != UNSET).then_some(frame);
        std::iter::successors(exists(self.stacks.registers[register]), move |frame| {
            exists(frames[frame + 3 + register])
        })
        .map(|frame| (frames[frame + 1] as u32, frames[frame + 2]))
    }

    fn call(&mut self, group: u32, back: Label, at: usize) -> Result<(), Error> {
        if self.calls().take_while(|call| call.1 == at).any(|call| call.0 == group) {
            let message =
                format!("endless recursion: group {group} calls itself without consuming");
            return Err(Error::new(ErrorKind::Limit(Limit::Steps), message));
        }
        let (stacks, slots) = (&mut *self.stacks, self.program.slots);
        let frame = stacks.registers[slots + fixed::FREE_FRAME];
        stacks.frames.truncate(frame);
        stacks.frames.extend([back as usize, group as usize, at]);
        stacks.frames.extend_from_slice(&stacks.registers);
        stacks.set(slots + fixed::FRAME, frame);
        stacks.set(slots + fixed::FREE_FRAME, stacks.frames.len());
        self.fuel -= stacks.registers.len() as i64;
        self.new_scope();
        Ok(())
    }

    fn return_to_caller(&mut self) -> Label {
        let (stacks, Program { slots, marks, .. }) = (&mut *self.stacks, self.program);
        let frame = stacks.registers[slots + fixed::FRAME];
        // A choice inside the call may still need its frame, so that stays taken.
        for register in (1..stacks.registers.len())
            .filter(|r| *r != slots + fixed::FREE_FRAME && !marks.contains(r))
        {
            let callers = stacks.frames[frame + 3 + register];
            if stacks.registers[register] != callers {
                stacks.set(register, callers);
            }
        }
        self.fuel -= stacks.registers.len() as i64;
        stacks.frames[frame] as Label
    }
}
