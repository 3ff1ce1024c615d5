//! Calls to groups, and the returns from them.

use polyrex_ir::{Error, ErrorKind, Limit};

use super::machine::Machine;
use super::program::{Label, Program, fixed};
use crate::UNSET;

/// A call in progress, or one that has returned and may be backtracked into.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) group: u32,
    return_to: Label,
    at: usize,
    /// The index of the caller's frame.
    caller: Option<usize>,
}

impl Machine<'_> {
    fn innermost_frame(&self) -> Option<usize> {
        Some(self.stacks.registers[self.program.slots + fixed::FRAME]).filter(|&it| it != UNSET)
    }

    /// The calls in progress, innermost first.
    pub(super) fn calls(&self) -> impl Iterator<Item = Frame> {
        let frames = &self.stacks.frames;
        std::iter::successors(self.innermost_frame(), |&index| frames[index].caller)
            .map(|index| frames[index])
    }

    pub(super) fn call(&mut self, group: u32, return_to: Label, at: usize) -> Result<(), Error> {
        if self.calls().take_while(|call| call.at == at).any(|call| call.group == group) {
            let message =
                format!("endless recursion: group {group} calls itself without consuming");
            return Err(Error::new(ErrorKind::Limit(Limit::Steps), message));
        }
        let frame = Frame { group, return_to, at, caller: self.innermost_frame() };
        let (stacks, slots) = (&mut *self.stacks, self.program.slots);
        let index = stacks.registers[slots + fixed::FREE_FRAME];
        stacks.frames.truncate(index);
        stacks.frames.push(frame);
        stacks.saved_registers.truncate(index * stacks.registers.len());
        stacks.saved_registers.extend_from_slice(&stacks.registers);
        stacks.set(slots + fixed::FRAME, index);
        stacks.set(slots + fixed::FREE_FRAME, index + 1);
        self.steps += stacks.registers.len();
        self.new_scope();
        Ok(())
    }

    pub(super) fn return_to_caller(&mut self) -> Label {
        let (stacks, Program { slots, marks, .. }) = (&mut *self.stacks, self.program);
        let (index, count) = (stacks.registers[slots + fixed::FRAME], stacks.registers.len());
        // A choice inside the call may still need its frame, so that stays taken.
        let is_restored = |it: &usize| *it != slots + fixed::FREE_FRAME && !marks.contains(it);
        for register in (1..count).filter(is_restored) {
            let callers = stacks.saved_registers[index * count + register];
            if stacks.registers[register] != callers {
                stacks.set(register, callers);
            }
        }
        self.steps += count;
        stacks.frames[index].return_to
    }
}
