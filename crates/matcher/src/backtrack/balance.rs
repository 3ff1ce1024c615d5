//! Stacks of captures, for balancing groups.
//!
//! The trail already keeps old values for as long as the path that replaced them stands, so a stack
//! is a linked list through it. A push writes four registers, which leaves their old values side by
//! side, and the link register says where. A pop writes those values back, through the trail like any
//! other change, so backtracking undoes both.

use super::machine::Stacks;
use super::program::{Register, Stack};
use crate::UNSET;

impl Stack {
    fn registers(&self) -> [usize; 4] {
        [2 * self.group, 2 * self.group + 1, self.link, self.depth].map(|it| it as usize)
    }
}

impl Stacks {
    #[inline(never)]
    pub(super) fn push_capture(&mut self, stack: &Stack) {
        let [start, end, _, depth] = stack.registers().map(|register| self.registers[register]);
        let values = [start, end, self.trail.len(), depth.wrapping_add(1)];
        for (register, value) in stack.registers().into_iter().zip(values) {
            self.set(register, value);
        }
    }

    /// `None` if the group is not set.
    #[inline(never)]
    pub(super) fn pop_capture(
        &mut self,
        stack: &Stack,
        between: Register,
        at: usize,
    ) -> Option<()> {
        let [start, end, link, _] = stack.registers().map(|register| self.registers[register]);
        if end == UNSET {
            return None;
        }
        for (register, entry) in stack.registers().into_iter().zip(link..) {
            self.set(register, self.trail[entry].1);
        }
        let opened = self.registers[between as usize];
        let (later_start, earlier_end) = (start.max(opened.min(at)), end.min(opened.max(at)));
        self.set(between as usize, later_start.min(earlier_end));
        self.set(between as usize + 1, later_start.max(earlier_end));
        Some(())
    }
}
