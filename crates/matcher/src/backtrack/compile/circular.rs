//! Loops that can come back to a fork without consuming, under `FailsOnRevisit`.
//!
//! Inside one, every fork has a register for where it was last passed, and counts are written out so
//! that each copy has its own. `(a*)*` on `ab`: the inner fork is passed at 0 and at 1, the outer fork
//! leads back to it at 1, that path fails, and so the loop is left with the group at `a`.

use polyrex_ir::{Error, Features, Greed, Repeat};

use super::{Compiler, Place};
use crate::backtrack::program::{Aspect, Instruction as I, When};

impl Compiler<'_> {
    /// The outermost such loop. A count or a call can run it again, as a copy with fresh forks.
    #[inline(never)]
    pub(super) fn circular_loop(&mut self, repeat: &Repeat, place: &Place) -> Result<(), Error> {
        let ([reset, body, end], first_fork) = ([(); 3].map(|()| self.label()), self.forks.len());
        self.emit([I::Jump(reset)]);
        self.place(body);
        self.unrolled(repeat, &Place { is_circular: true, ..*place })?;
        self.emit([I::Jump(end)]);
        self.place(reset);
        self.program.code.extend(self.forks.drain(first_fork..).map(|fork| I::Set(fork, None)));
        self.emit([I::Jump(body)]);
        self.place(end);
        Ok(())
    }

    /// Any loop from the outermost circular one inwards.
    #[inline(never)]
    pub(super) fn unrolled(&mut self, repeat: &Repeat, place: &Place) -> Result<(), Error> {
        let Repeat { ref body, min, max, greed } = *repeat;
        let (again, exit) = (self.guard(body.items(), place), (self.label(), place.follow));
        let inside = place.before(self.guards.either(again, place.follow));
        let has_one_fork = max.is_none() && min == 0 && !body.properties().can_be_empty();
        let mut last_copy = exit.0;
        for number in 1..=max.unwrap_or(min.max(1)) {
            last_copy = self.label();
            if has_one_fork {
                self.place(last_copy);
            }
            if number > min {
                self.pass_fork();
                self.guarded_fork(again, exit, greed != Greed::Lazy);
            }
            if !has_one_fork {
                self.place(last_copy);
            }
            self.clear_groups(repeat);
            self.node(body, &inside)?;
            self.check_size(body)?;
        }
        if max.is_none() {
            if !has_one_fork {
                self.pass_fork();
                self.guarded_fork(again, exit, greed != Greed::Lazy);
            }
            self.emit([I::Jump(last_copy)]);
        }
        self.place(exit.0);
        Ok(())
    }

    /// Fails if the path has been here before at this position.
    #[inline(never)]
    pub(super) fn pass_fork(&mut self) {
        // A depth-first search that skips every state it has seen still finds the first path without
        // a repeat. So the memo can ignore this register, as long as a state is just a fork and a place.
        let properties = self.pattern.root.properties();
        let is_plain = properties.is_regular() && !properties.has(Features::ATOMIC);
        let fork = self.register((!is_plain).then_some(Aspect::IsHere));
        self.forks.push(fork);
        self.require(When::IsElsewhere(fork));
        self.emit([I::Store(fork)]);
    }
}
