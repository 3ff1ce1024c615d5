//! Repetitions. Counts are unrolled, and an unbounded loop shares its last required iteration.
//!
//! A body that can be empty is entered through a copy of its opening, the part that comes before
//! any character. Reaching the end of the body within that copy means that the iteration was empty,
//! so that edge can lead elsewhere than back to the loop.

use polyrex_ir::{AfterEmpty, Features, Greed, Repeat};

use super::compile::{Compiler, FAIL};
use super::{State, StateId, Tag, Tagging};

impl Compiler {
    #[inline(never)]
    pub(super) fn repeat(&mut self, repeat: &Repeat, exit: StateId) -> Option<StateId> {
        let (mut next, unrolled) = match repeat.max {
            Some(max) => (exit, max),
            None => (self.endless(repeat, exit)?, repeat.min.saturating_sub(1)),
        };
        for number in (1..=unrolled).rev() {
            // A state of its own marks the end of the body, which `exit` may not.
            let end = match repeat.body.properties().can_be_empty() {
                true => self.push(State::Split(next, FAIL))?,
                false => next,
            };
            let body = self.iteration(repeat, end)?;
            next = self.entrance(repeat, number, body, end, exit)?;
        }
        Some(next)
    }

    /// The last required iteration, if there is one, and all that follow it.
    fn endless(&mut self, repeat: &Repeat, exit: StateId) -> Option<StateId> {
        let head = self.push(State::Fail)?;
        let body = self.iteration(repeat, head)?;
        let first = repeat.min.max(1);
        let again = self.entrance(repeat, first.saturating_add(1), body, head, exit)?;
        self.states[head as usize] = self.states[again as usize];
        let has_own_entrance =
            self.tagging == Tagging::Structure || self.rules.empty_iteration.is_circular(repeat);
        if repeat.min == 0 && !has_own_entrance {
            return Some(head);
        }
        self.entrance(repeat, first, body, head, exit)
    }

    fn iteration(&mut self, repeat: &Repeat, end: StateId) -> Option<StateId> {
        let entry = self.compared_item(&repeat.body, end)?;
        if self.rules.clears_groups && self.tagging != Tagging::Plain {
            return self.clear_inner_groups(repeat, entry);
        }
        Some(entry)
    }

    #[inline(never)]
    fn clear_inner_groups(&mut self, repeat: &Repeat, mut entry: StateId) -> Option<StateId> {
        for group in repeat.groups_to_clear(false) {
            if !self.open_groups.contains(&group) {
                entry = self.tag(Tag::Clear(2 * group + 1), entry)?;
            }
        }
        // The groups of a lookaround are found afterwards, from where it was last passed.
        if repeat.max != Some(1) && repeat.body.properties().has(Features::LOOK) {
            for node in repeat.body.descendants() {
                if let Some(slot) = self.slot_of_look(node) {
                    entry = self.tag(Tag::Clear(slot), entry)?;
                }
            }
        }
        Some(entry)
    }

    /// The way into iteration `number`, counted from 1, whose states run from `body` to `end`.
    #[inline(never)]
    fn entrance(
        &mut self,
        repeat: &Repeat,
        number: u32,
        mut body: StateId,
        end: StateId,
        exit: StateId,
    ) -> Option<StateId> {
        let is_optional = number > repeat.min;
        let after_empty = match self.rules.empty_iteration.outcome(repeat, number) {
            _ if self.tagging == Tagging::Structure && is_optional && number > 1 => Some(FAIL),
            AfterEmpty::GoesOn => None,
            AfterEmpty::Ends => Some(exit),
            AfterEmpty::Fails => Some(FAIL),
        };
        if let (Some(target), true) = (after_empty, repeat.body.properties().can_be_empty()) {
            body = self.copy(body, end, target, |state| !matches!(state, State::Char { .. }))?.0;
        }
        match repeat.greed {
            _ if !is_optional => Some(body),
            Greed::Lazy => self.push(State::Split(exit, body)),
            Greed::Greedy | Greed::Possessive => self.push(State::Split(body, exit)),
        }
    }
}
