//! Runs of one class, which leave one choice however long they are.

use polyrex_ir::Greed;

use super::machine::{Choice, Machine};
use super::program::{Class, Instruction, Label, Run};
use crate::Encoding;

/// The bytes that are looked at one by one before a vector search takes over.
const SHORT_RUN: usize = 16;

impl Machine<'_> {
    /// The position after one character of `class`.
    #[inline(always)]
    pub(super) fn step(&self, class: &Class, at: usize, backward: bool) -> Option<usize> {
        let &byte = self.bytes.get(if backward { at.wrapping_sub(1) } else { at })?;
        if class.narrow[usize::from(byte)] {
            return Some(if backward { at - 1 } else { at + 1 });
        }
        if byte.is_ascii() || self.text.encoding == Encoding::SingleByte {
            return None;
        }
        self.step_wide(class, at, backward)
    }

    #[inline(never)]
    fn step_wide(&self, class: &Class, at: usize, backward: bool) -> Option<usize> {
        let unit = if backward { self.text.unit_before(at) } else { self.text.unit_after(at) }?;
        class.set.contains(unit.char?).then(|| if backward { at - unit.len } else { at + unit.len })
    }

    /// The first place where the run at `label` can end.
    #[inline(always)]
    pub(super) fn run(&mut self, run: &Run, label: Label, mut at: usize) -> Option<usize> {
        let class = &self.program.classes[run.class as usize];
        for _ in 0..run.min {
            at = self.step(class, at, run.backward)?;
            self.fuel -= 1;
        }
        let optional =
            if run.max == u32::MAX { usize::MAX - 1 } else { (run.max - run.min) as usize };
        if run.greed == Greed::Lazy {
            return self.extend(run, label, at, optional);
        }
        let end = match run.max == u32::MAX && !run.backward && self.memo.is_none() {
            true => self.end_of_run(class, at),
            false => self.end_of_counted_run(run, label, at, optional)?,
        };
        if run.gives_back { self.give_back(run, label, end, at) } else { Some(end) }
    }

    /// The next place where a run can end, after it failed at the one in `choice`.
    #[inline(always)]
    pub(super) fn retry(&mut self, choice: Choice) -> Option<usize> {
        let Instruction::Run(run) = &self.program.code[choice.label as usize] else { return None };
        match run.greed {
            Greed::Lazy => {
                let at =
                    self.step(&self.program.classes[run.class as usize], choice.at, run.backward)?;
                self.extend(run, choice.label, at, choice.bound - 1)
            }
            _ => self.give_back(run, choice.label, self.step_back(run, choice.at), choice.bound),
        }
    }

    #[inline(always)]
    fn end_of_run(&mut self, class: &Class, start: usize) -> usize {
        let mut at = start;
        loop {
            let rest = &self.bytes[at..];
            let short =
                rest.iter().take(SHORT_RUN).position(|&byte| !class.narrow[usize::from(byte)]);
            at += short.or_else(|| class.stops.find(rest)).unwrap_or(rest.len());
            self.fuel -= 1;
            match self.step(class, at, false) {
                Some(next) => at = next,
                None => break,
            }
        }
        self.fuel -= ((at - start) / 32) as i64;
        at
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
            (at, self.fuel) = (next, self.fuel - 1);
        }
        Some(at)
    }

    /// The last place from `at` back to `bound` where what follows can start.
    #[inline(always)]
    fn give_back(&mut self, run: &Run, label: Label, mut at: usize, bound: usize) -> Option<usize> {
        while !self.program.passes(run.guard, self.bytes, at) {
            if at == bound {
                return None;
            }
            (at, self.fuel) = (self.step_back(run, at), self.fuel - 1);
        }
        if at != bound {
            self.stacks.push(label, at, bound);
        }
        Some(at)
    }

    /// The first place within `optional` characters of `at` where what follows can start.
    #[inline(always)]
    fn extend(
        &mut self,
        run: &Run,
        label: Label,
        mut at: usize,
        mut optional: usize,
    ) -> Option<usize> {
        let class = &self.program.classes[run.class as usize];
        loop {
            if run.max == u32::MAX && !self.is_new(label, at) {
                return None;
            }
            if self.program.passes(run.guard, self.bytes, at) {
                break;
            }
            optional = optional.checked_sub(1)?;
            (at, self.fuel) = (self.step(class, at, run.backward)?, self.fuel - 1);
        }
        if optional > 0 {
            self.stacks.push(label, at, optional);
        }
        Some(at)
    }

    #[inline(always)]
    fn step_back(&self, run: &Run, at: usize) -> usize {
        match run.backward {
            true => at + self.text.unit_after(at).map_or(1, |unit| unit.len),
            false => self.text.unit_start(at - 1),
        }
    }
}
