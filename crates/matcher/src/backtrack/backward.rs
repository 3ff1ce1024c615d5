//! The instructions that only run from right to left.

use polyrex_ir::{Backref, UnsetGroup};

use super::machine::Machine;
use crate::{Extent, Text};

/// The characters before `at`, the nearest first. `at` moves as they are taken.
fn chars_before(text: &Text<'_>, at: &mut usize, limit: usize) -> impl Iterator<Item = char> {
    std::iter::from_fn(move || {
        let unit = text.unit_before(*at).filter(|_| *at > limit)?;
        *at -= unit.len;
        unit.char
    })
}

impl Machine<'_> {
    /// Where `backref` starts if it ends at `at`.
    #[inline(never)]
    pub(super) fn backref_behind(&mut self, backref: &Backref, at: usize) -> Option<usize> {
        let Some(mut span) = backref.groups.iter().find_map(|&group| self.span_of(group)) else {
            return (backref.unset == UnsetGroup::MatchesEmpty).then_some(at);
        };
        let mut start = at;
        let captured = chars_before(self.text, &mut span.end, span.start);
        let matches = backref
            .folding
            .consume_backwards(captured, &mut chars_before(self.text, &mut start, 0));
        self.steps += at - start;
        matches.then_some(start)
    }

    /// Notes a match that starts at `at`, if the search accepts it.
    #[inline(never)]
    pub(super) fn record_match_behind(&mut self, at: usize) -> bool {
        let (search, registers) = (self.job.search, &self.stacks.registers);
        if search.must_advance && at == search.start || search.extent == Extent::ToEnd && at > 0 {
            return false;
        }
        self.best.extend([at, registers[0]]);
        self.best.extend_from_slice(&registers[2..self.program.slots]);
        true
    }
}
