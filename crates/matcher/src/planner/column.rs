//! Searches many values that lie end to end in one buffer, as in a column of a table.
//!
//! The prefilter runs over the buffer without regard to where values end, and only the values in
//! which it finds a needle are searched. Where that is most of them, or there is no prefilter, the
//! values are taken a chunk at a time, and several are tested at once by `dfa::column`.

use std::ops::Range;

use polyrex_ir::Error;

use super::Matcher;
use super::plan::Engine;
use crate::dfa::CHUNK;
use crate::{Search, Text};

/// The values of a column: the buffer, and where each starts and the last ends.
#[derive(Clone, Copy, Debug)]
pub struct Column<'h, O> {
    /// The buffer.
    pub text: Text<'h>,
    /// In ascending order, and on character boundaries of the buffer. There is at least one.
    pub offsets: &'h [O],
}

/// What an offset into a column's buffer can be.
pub trait Offset: Copy {
    /// Its value, or for one that no buffer can have, [`usize::MAX`].
    fn get(self) -> usize;
}

macro_rules! offsets {
    ($($integer:ty),*) => {$(
        impl Offset for $integer {
            #[inline(always)]
            fn get(self) -> usize {
                usize::try_from(self).unwrap_or(usize::MAX)
            }
        }
    )*};
}

offsets!(i32, i64, u32, u64, usize);

/// A hit costs about what a row does. The prefilter may have this many more hits than it has passed
/// over rows.
const HEAD_START: usize = 32;
/// Stopping at a candidate costs about as much as testing this many rows without the prefilter.
const CANDIDATE_COST: usize = 3;
/// The chunks that go without the prefilter once it has cost more than it saved.
const REST: usize = 8;

impl<'h, O: Offset> Column<'h, O> {
    /// The value in `row`.
    #[inline(always)]
    pub fn value(&self, row: usize) -> Text<'h> {
        Text {
            bytes: &self.text.bytes[self.offsets[row].get()..self.offsets[row + 1].get()],
            ..self.text
        }
    }

    fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The row, from `first` on, that holds the byte at `at`. It gallops, since it is usually near.
    #[inline]
    fn row_of(&self, at: usize, first: usize) -> usize {
        let ends = &self.offsets[first + 1..];
        let mut reach = 8;
        while ends.get(reach).is_some_and(|end| end.get() <= at) {
            reach *= 4;
        }
        first + ends[..reach.min(ends.len())].partition_point(|end| end.get() <= at)
    }
}

impl Matcher {
    /// Calls `matched` with each row that has a match, in order. An error comes with its row.
    pub fn test_column<O: Offset>(
        &self,
        column: Column<'_, O>,
        mut matched: impl FnMut(usize),
    ) -> Result<(), (usize, Error)> {
        self.each_candidate(column, |rows| {
            let mut verdicts = [None; CHUNK];
            if let (Engine::LazyDfa(automaton), 2..) = (&self.plan.engine, rows.len()) {
                let values = rows.clone().map(|row| {
                    let (bytes, mut search) = (column.value(row).bytes, Search::from(0));
                    self.plan.admission.admits(bytes, &mut search).then_some(bytes)
                });
                let search = self.plan.admission.narrowed(Search::from(0));
                self.caches.peek(|cache| {
                    automaton.cached_are_matches(
                        cache.dfa.as_ref()?,
                        &search,
                        values,
                        &mut verdicts,
                    )
                });
            }
            for (row, verdict) in rows.zip(verdicts) {
                let ask = || self.test(column.value(row)).map_err(|error| (row, error));
                if verdict.map_or_else(ask, Ok)? {
                    matched(row);
                }
            }
            Ok(())
        })
    }

    /// Shows `visit`, in order, runs of at most a chunk of rows. No other row has a match.
    pub fn each_candidate<O: Offset, E>(
        &self,
        column: Column<'_, O>,
        mut visit: impl FnMut(Range<usize>) -> Result<(), E>,
    ) -> Result<(), E> {
        let bytes = &column.text.bytes[..column.offsets[column.len()].get()];
        let (mut row, mut saved) = (0, HEAD_START);
        while row < column.len() {
            let from = column.offsets[row].get();
            let needle = match (&self.plan.engine, saved) {
                (_, 0) => None,
                (Engine::Substring(finder), _) => {
                    Some(finder.find(&bytes[from..]).map(|at| from + at))
                }
                _ => self.prefilter.get().map(|prefilter| prefilter.next_needle(bytes, from)),
            };
            match needle {
                Some(None) => break,
                Some(Some(at)) => {
                    let candidate = column.row_of(at, row);
                    saved =
                        (saved + (candidate - row)).saturating_sub(CANDIDATE_COST).min(HEAD_START);
                    visit(candidate..candidate + 1)?;
                    row = candidate + 1;
                }
                None => {
                    let end = column.len().min(row + REST * CHUNK);
                    (row..end)
                        .step_by(CHUNK)
                        .try_for_each(|start| visit(start..end.min(start + CHUNK)))?;
                    (row, saved) = (end, HEAD_START);
                }
            }
        }
        Ok(())
    }
}
