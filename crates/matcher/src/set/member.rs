//! The members that keep their trees, and the matchers that a thread has compiled for them.
//!
//! A member is compiled when a text first makes it a candidate. Its matcher belongs to the thread's
//! cache, so one bound covers all compiled forms and all their states: past it they are dropped,
//! and compiled again as they are needed.

use polyrex_ir::{Error, Limits, Pattern};

use crate::Budget;
use crate::size::compiled_size;
use crate::{Encoding, Matcher, Searcher, Text};

#[derive(Debug)]
pub(super) struct Member {
    /// Its place in the set.
    pub(super) index: u32,
    pub(super) pattern: Pattern,
    pub(super) limits: Limits,
    pub(super) single_byte: bool,
}

/// One thread's matchers, by the places of their members.
#[derive(Debug, Default)]
pub(super) struct Matchers {
    compiled: Vec<Option<Box<Compiled>>>,
    bytes: usize,
}

#[derive(Debug)]
struct Compiled {
    matcher: Matcher,
    bytes_of_caches: usize,
}

/// `text` as a pattern with this setting reads it.
pub(super) fn read_as(text: Text<'_>, single_byte: bool) -> Text<'_> {
    if single_byte { Text { encoding: Encoding::SingleByte, ..text } } else { text }
}

impl Member {
    pub(super) fn compile(&self) -> Result<Matcher, Error> {
        Matcher::new(self.pattern.clone(), self.limits, self.single_byte)
            .map_err(|error| self.blame(error))
    }

    pub(super) fn fits_in(&self, text: &Text<'_>) -> bool {
        self.pattern.root.properties().min_len() <= text.len()
    }

    pub(super) fn blame(&self, error: Error) -> Error {
        error.in_pattern(self.index as usize)
    }
}

impl Matchers {
    pub(super) fn memory_usage(&self) -> usize {
        self.bytes
    }

    /// Drops every matcher if they take more than `room` together.
    pub(super) fn keep_within(&mut self, room: usize) {
        if self.bytes > room {
            *self = Matchers::default();
        }
    }

    /// Makes sure that `member`, which is at `place`, has a matcher.
    #[inline]
    pub(super) fn compile(
        &mut self,
        place: usize,
        member: &Member,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        budget.check()?;
        if matches!(self.compiled.get(place), Some(Some(_))) {
            return Ok(());
        }
        let (matcher, size) = (member.compile()?, compiled_size(&member.pattern, &member.limits));
        budget.spend_on_bytes(size);
        self.bytes += size;
        self.compiled.resize_with(self.compiled.len().max(place + 1), || None);
        self.compiled[place] = Some(Box::new(Compiled { matcher, bytes_of_caches: 0 }));
        Ok(())
    }

    /// A searcher for a member that has been [compiled](Self::compile).
    #[inline]
    pub(super) fn searcher<'h>(&self, place: usize, text: Text<'h>) -> Searcher<'_, 'h> {
        self.compiled[place].as_ref().expect("it has been compiled").matcher.searcher(text)
    }

    /// Notes what [`Searcher::memory_usage`] said after a search.
    #[inline]
    pub(super) fn note_caches(&mut self, place: usize, bytes: Option<usize>) {
        if let (Some(compiled), Some(bytes)) = (&mut self.compiled[place], bytes) {
            self.bytes += bytes;
            self.bytes -= std::mem::replace(&mut compiled.bytes_of_caches, bytes);
        }
    }

    /// Runs `search` for one member, and charges for all that it took.
    #[inline]
    pub(super) fn search<R>(
        &mut self,
        (place, member): (usize, &Member),
        text: Text<'_>,
        budget: &mut Budget,
        search: impl FnOnce(&mut Searcher<'_, '_>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        self.compile(place, member, budget)?;
        let mut searcher = self.searcher(place, read_as(text, member.single_byte));
        let outcome = budget.run(&mut searcher, search);
        budget.spend_on_bytes(text.len());
        let bytes = searcher.memory_usage();
        drop(searcher);
        self.note_caches(place, bytes);
        outcome.map_err(|error| member.blame(error))
    }
}
