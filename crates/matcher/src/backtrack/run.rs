//! Runs of one class, which leave one choice however long they are.

use polyrex_ir::Greed;

use super::class::Class;
use super::machine::Machine;
use super::program::{Instruction, Label, Repetition, Run};
use super::stops::Stops;

impl<'a> Machine<'a> {
    /// The position after one character of `class`.
    #[inline(always)]
    pub(super) fn step(&self, class: &Class, at: usize, backward: bool) -> Option<usize> {
        class.step(self.text, self.bytes, at, backward)
    }

    /// The first place where the run at `label` can end.
    #[inline(always)]
    pub(super) fn run(&mut self, run: &'a Run, label: Label, mut at: usize) -> Option<usize> {
        let class = &self.program.classes[run.class as usize];
        for _ in 0..run.min {
            at = self.step(class, at, run.backward)?;
            self.steps += 1;
        }
        let optional = run.optional();
        if run.greed == Greed::Lazy {
            return self.extend(run, label, at, optional);
        }
        let end = match run.max == u32::MAX && !run.backward && !self.uses_memo {
            true => class.end_of_run(self.text, self.bytes, at, &mut self.steps),
            false => self.end_of_counted_run(run, label, at, optional)?,
        };
        if run.gives_back { self.give_back(run, label, end, at) } else { Some(end) }
    }

    /// The next place where a run can end, after it failed at `at` and could still go to `bound`.
    #[inline(always)]
    pub(super) fn retry(&mut self, label: Label, at: usize, bound: usize) -> Option<usize> {
        let Instruction::Run(run) = &self.program.code[label as usize] else { return None };
        match run.greed {
            Greed::Lazy => {
                let at = self.step(&self.program.classes[run.class as usize], at, run.backward)?;
                self.extend(run, label, at, bound - 1)
            }
            _ => self.give_back(run, label, self.step_back(run, at), bound),
        }
    }

    /// With the memo, an endless run stops short of where it has been before: everything from there
    /// on has been tried. If that is its very start, or it cannot give back, it fails.
    #[inline(never)]
    fn end_of_counted_run(
        &mut self,
        run: &Run,
        label: Label,
        mut at: usize,
        optional: usize,
    ) -> Option<usize> {
        let (class, is_endless) = (&self.program.classes[run.class as usize], run.max == u32::MAX);
        if optional > 0 && !self.is_new(label, at) {
            return None;
        }
        for _ in 0..optional {
            let Some(next) = self.step(class, at, run.backward) else { break };
            if is_endless && !self.is_new(label, next) {
                return run.gives_back.then_some(at);
            }
            (at, self.steps) = (next, self.steps + 1);
        }
        Some(at)
    }

    /// The last place from `at` back to `bound` where what follows can start.
    #[inline(always)]
    fn give_back(&mut self, run: &'a Run, label: Label, at: usize, bound: usize) -> Option<usize> {
        let at =
            if run.backward { at } else { self.stops(run).last(bound, at, &mut self.steps)? };
        if at != bound {
            self.stacks.push(label, at, Some(bound));
        }
        Some(at)
    }

    /// The first place within `optional` characters of `at` where what follows can start.
    #[inline(always)]
    fn extend(
        &mut self,
        run: &'a Run,
        label: Label,
        mut at: usize,
        mut optional: usize,
    ) -> Option<usize> {
        let (class, stops) = (&self.program.classes[run.class as usize], self.stops(run));
        loop {
            if run.max == u32::MAX && !self.is_new(label, at) {
                return None;
            }
            if !self.uses_memo {
                at = stops.pass_over(at, &mut self.steps);
            }
            if stops.allows(at) {
                break;
            }
            optional = optional.checked_sub(1)?;
            (at, self.steps) = (self.step(class, at, run.backward)?, self.steps + 1);
        }
        if optional > 0 {
            self.stacks.push(label, at, Some(optional));
        }
        Some(at)
    }

    #[inline(always)]
    fn stops(&self, run: &'a Run) -> Stops<'a> {
        let (program, text, bytes) = (self.program, self.text, self.bytes);
        let repeated =
            run.repetition.and_then(|Repetition { group, is_square, .. }| match is_square {
                true => text.bytes.get(self.stacks.registers[program.opened(group) as usize]..),
                false => Some(&text.bytes[self.span_of(group)?]),
            });
        Stops { program, run, text, bytes, repeated: repeated.unwrap_or_default() }
    }

    #[inline(always)]
    fn step_back(&self, run: &Run, at: usize) -> usize {
        match run.backward {
            true => at + self.text.unit_after(at).map_or(1, |unit| unit.len),
            false => self.text.unit_start(at - 1),
        }
    }
}
