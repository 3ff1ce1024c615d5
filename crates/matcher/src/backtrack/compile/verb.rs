//! Backtracking verbs. One that acts when it is backtracked into is a choice that leads to its act.

use polyrex_ir::Verb;

use super::{Compiler, Place};
use crate::backtrack::program::{GiveUp, Instruction as I, Register, When};

impl Compiler<'_> {
    pub(super) fn verb(&mut self, verb: Verb, place: &Place) {
        let mark = |name: u32| self.program.marks.start as Register + name;
        let (give_up, from_mark) = match verb {
            Verb::Accept => {
                let (target, first) = place.accept;
                for index in (first..self.open_groups.len()).rev() {
                    let (group, opened) = self.open_groups[index];
                    self.close(group, opened);
                }
                return self.emit([I::Jump(target)]);
            }
            Verb::Mark(name) => return self.emit([I::Store(mark(name))]),
            Verb::Commit if !self.pattern.rules.verbs.commits_when_passed => (GiveUp::Search, None),
            Verb::Commit => {
                self.emit([I::Commit]);
                (GiveUp::Attempt, None)
            }
            Verb::Prune | Verb::Then => (GiveUp::Attempt, None),
            Verb::Skip => (GiveUp::UpToHere, None),
            Verb::SkipToMark(name) => (GiveUp::UpToHere, Some(mark(name))),
        };
        let onward = self.label();
        self.fork(onward, false);
        if let Some(mark) = from_mark {
            self.require(When::IsSet(mark));
            self.emit([I::Restore(mark)]);
        }
        match place.branch_height.filter(|_| verb == Verb::Then) {
            Some(height) => self.emit([I::Cut(height), I::Fail]),
            None => self.emit([I::GiveUp(give_up)]),
        }
        self.place(onward);
    }
}
