//! Capturing and balancing groups.

use polyrex_ir::{Balance, Error, Features, Kind, Node};

use super::{Compiler, Place};
use crate::backtrack::program::{Aspect, Instruction as I, Register, Stack};

impl Compiler<'_> {
    /// Gives a stack to each group that is popped.
    pub(super) fn add_stacks(&mut self) {
        let root = &self.pattern.root;
        if !root.properties().has(Features::BALANCE) {
            return;
        }
        for node in root.descendants() {
            if let Kind::Balance(balance) = node.kind()
                && !self.stacks.contains_key(&balance.popped)
            {
                let (link, depth) = (self.register(None), self.register(Some(Aspect::Value)));
                self.stacks.insert(balance.popped, Stack { group: balance.popped, link, depth });
            }
        }
    }

    /// Whether what follows can depend on more of a stack than its depth, which is all the memo sees.
    pub(super) fn reads_stacks(&self) -> bool {
        !self.stacks.is_empty()
            && (self.pattern.root.properties().has(Features::BACKREF)
                || self.pattern.rules.clears_groups)
    }

    #[inline(never)]
    pub(super) fn capture(&mut self, group: u32, body: &Node, place: &Place) -> Result<(), Error> {
        let opened = match self.open_groups.iter().any(|&(outer, _)| outer == group) {
            true => self.register(Some(Aspect::Value)),
            false => self.program.opened(group),
        };
        self.emit([I::Store(opened)]);
        self.open_groups.push((group, opened));
        self.node(body, place)?;
        self.open_groups.pop();
        self.close(group, opened);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn close(&mut self, group: u32, opened: Register) {
        self.keep_capture(group);
        self.emit([I::Close { group, opened }]);
    }

    fn keep_capture(&mut self, group: u32) {
        self.program.code.extend(self.stacks.get(&group).copied().map(I::Push));
    }

    #[inline(never)]
    pub(super) fn balance(&mut self, balance: &Balance, place: &Place) -> Result<(), Error> {
        let [start, end] = [(); 2].map(|()| self.register(None));
        self.emit([I::Store(start)]);
        self.node(&balance.body, place)?;
        self.emit([I::Pop { stack: self.stacks[&balance.popped], between: start }]);
        if let Some(group) = balance.pushed {
            self.keep_capture(group);
            self.emit([
                I::Copy { to: 2 * group, from: start },
                I::Copy { to: 2 * group + 1, from: end },
            ]);
        }
        Ok(())
    }
}
