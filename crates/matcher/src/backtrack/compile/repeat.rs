//! Loops over anything but a single set.

use polyrex_ir::{EmptyIteration, Error, Features, Greed, Repeat};

use super::{Compiler, Order, Place};
use crate::backtrack::program::{Aspect, Guard, Instruction as I, Label, OPEN, Register, When};

struct Loop {
    counter: Option<Register>,
    /// Holds where the iteration began, if it can be empty and that matters.
    start: Option<Register>,
    /// Is set if one more iteration, an empty one, is to follow the one that reaches the loop's end.
    late: Option<Register>,
    head: Label,
    exit: Label,
}

impl Compiler<'_> {
    #[inline(never)]
    pub(super) fn repeat(&mut self, repeat: &Repeat, place: &Place) -> Result<(), Error> {
        if place.is_circular {
            return self.unrolled(repeat, place);
        }
        if self.pattern.rules.empty_iteration.is_circular(repeat) {
            return self.circular_loop(repeat, place);
        }
        let again = self.guard(repeat.body.items(), place);
        let shape = self.open_loop(repeat, again, place);
        let follow = match repeat.max {
            Some(1) => place.follow,
            _ => self.guards.either(again, place.follow),
        };
        match shape.late {
            None => self.compared_item(&repeat.body, &place.before(follow))?,
            late => self.item_with_given_end(&repeat.body, &place.before(follow), late)?,
        }
        self.close_loop(repeat, &shape);
        Ok(())
    }

    #[inline(never)]
    fn open_loop(&mut self, repeat: &Repeat, again: Guard, place: &Place) -> Loop {
        let follow = if place.backward { OPEN } else { place.follow };
        let Repeat { min, max, greed, body } = repeat;
        let may_be_empty = body.properties().can_be_empty()
            && match self.pattern.rules.empty_iteration {
                EmptyIteration::EndsUnboundedLoop | EmptyIteration::FailsOnRevisit => max.is_none(),
                _ => true,
            };
        let is_counted = *min > 1
            || max.is_some_and(|max| max != 1)
            || *min == 1 && may_be_empty && self.checks_only_optional_iterations()
            || self.order == Order::LongestItemFirst;
        let counter = is_counted.then(|| self.register(Some(Aspect::Value)));
        let start = may_be_empty.then(|| self.register(Some(Aspect::IsHere)));
        let may_need_late = self.order == Order::LongestItemFirst
            && start.is_some()
            && *max != Some(1)
            && self.pattern.root.properties().has(Features::BACKREF);
        let late = may_need_late.then(|| self.register(Some(Aspect::IsSet)));
        let [head, iteration, exit] = [(); 3].map(|()| self.label());
        match counter {
            Some(counter) => self.emit([I::Set(counter, Some(0))]),
            None if *min == 1 => self.emit([I::Jump(iteration)]),
            None => {}
        }
        self.place(head);
        if let Some(counter) = counter {
            self.emit([I::JumpIf(When::Below(counter, *min), iteration)]);
            self.program.code.extend(max.map(|max| I::JumpIf(When::AtLeast(counter, max), exit)));
            if self.order == Order::LongestItemFirst {
                // Only the first iteration is better empty than left out. A later one that can
                // consume loses nothing by this, since leaving early misses the loop's given end.
                let first = self.label();
                self.emit([I::JumpIf(When::Below(counter, 1), first)]);
                match late {
                    Some(late) => self.emit([
                        I::JumpIf(When::IsSet(late), iteration),
                        I::JumpIf(place.is_at_end(), exit),
                        I::Jump(iteration),
                    ]),
                    None => self.emit([I::Fork([(exit, follow), (iteration, again)])]),
                }
                self.place(first);
            }
        }
        self.guarded_fork(again, (exit, follow), *greed != Greed::Lazy);
        self.place(iteration);
        self.program.code.extend(start.map(I::Store));
        self.clear_groups(repeat);
        Loop { counter, start, late, head, exit }
    }

    fn checks_only_optional_iterations(&self) -> bool {
        matches!(
            self.pattern.rules.empty_iteration,
            EmptyIteration::EndsLoopIfOptional | EmptyIteration::FailsIfOptional
        )
    }

    #[inline(never)]
    pub(super) fn clear_groups(&mut self, repeat: &Repeat) {
        if self.pattern.rules.clears_groups {
            for group in repeat.groups_to_clear(!self.stacks.is_empty()) {
                self.emit([I::Set(2 * group + 1, None), I::Set(2 * group, None)]);
            }
        }
    }

    /// An empty iteration after the last that consumes serves only a backreference, and is worse than
    /// every way to match that last one. So it is chosen before that one runs: `\(\(a*\)*\)*\2` on
    /// `a` then gives it to the inner loop. The position is the end of the iteration from `start`.
    #[inline(never)]
    pub(super) fn offer_late_iteration(&mut self, late: Register, start: Register, place: &Place) {
        let [is_last, onward] = [(); 2].map(|()| self.label());
        self.emit([
            I::Set(late, None),
            I::JumpIf(When::IsHere(start), onward),
            I::JumpIf(place.is_at_end(), is_last),
            I::Jump(onward),
        ]);
        self.place(is_last);
        self.fork(onward, false);
        self.emit([I::Set(late, Some(0))]);
        self.place(onward);
    }

    #[inline(never)]
    fn close_loop(
        &mut self,
        repeat: &Repeat,
        &Loop { counter, mut start, late, head, exit }: &Loop,
    ) {
        let rule = self.pattern.rules.empty_iteration;
        if let Some(start) = start.take_if(|_| self.checks_only_optional_iterations()) {
            let checked = self.label();
            self.program.code.extend(
                counter.map(|counter| I::JumpIf(When::Below(counter, repeat.min), checked)),
            );
            match rule {
                EmptyIteration::FailsIfOptional => self.require(When::IsElsewhere(start)),
                _ => self.emit([I::JumpIf(When::IsHere(start), exit)]),
            }
            self.place(checked);
        }
        if let Some(counter) = counter {
            self.emit([I::Count(counter, repeat.max.unwrap_or(repeat.min).max(1))]);
            if start.is_some() && rule != EmptyIteration::EndsLoop {
                self.emit([I::JumpIf(When::Below(counter, repeat.min), head)]);
            }
        }
        if repeat.max != Some(1) {
            self.program.code.extend(start.map(|start| I::JumpIf(When::IsHere(start), exit)));
            self.emit([I::Jump(head)]);
        }
        self.place(exit);
        self.program.code.extend(counter.into_iter().chain(late).map(|it| I::Set(it, None)));
    }
}
