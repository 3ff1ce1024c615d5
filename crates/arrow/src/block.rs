//! Hands some rows of any layout to the library's column search.

use std::ops::Range;

use arrow_array::{GenericStringArray, OffsetSizeTrait};
use arrow_buffer::NullBuffer;
use polyrex::{Column, ColumnOffset, Regex};

use crate::argument::{Layout, Strings, Values};
use crate::error::{Error, Result};

/// Copying stops at this many bytes, so that they are still in the processor's cache when searched.
const COPIED_BYTES: usize = 32 * 1024;

/// Room to lay strings end to end where the array does not have them so.
#[derive(Default)]
pub(crate) struct Block {
    bytes: Vec<u8>,
    offsets: Vec<usize>,
    rows: Vec<usize>,
}

impl Block {
    /// Calls `matched`, in order, with each of `rows` that is valid and matches.
    pub(crate) fn test(
        &mut self,
        regex: &Regex,
        texts: &Strings<'_>,
        nulls: Option<&NullBuffer>,
        rows: Range<usize>,
        mut matched: impl FnMut(usize),
    ) -> Result<()> {
        // A null row can hold any text, and a limit in that text must not fail the call.
        match (texts.values, &texts.layout, nulls) {
            (Values::Utf8(array), Layout::Plain, None) => in_place(regex, array, rows, matched),
            (Values::LargeUtf8(array), Layout::Plain, None) => {
                in_place(regex, array, rows, matched)
            }
            _ => {
                let mut rows = rows.filter(|&row| nulls.is_none_or(|nulls| nulls.is_valid(row)));
                while self.refill(texts, &mut rows) {
                    let row_of = |index: usize| self.rows[index];
                    test(regex, &self.bytes, &self.offsets, row_of, &mut matched)?;
                }
                Ok(())
            }
        }
    }

    /// Copies the next of `rows`, and says whether there were any.
    fn refill(&mut self, texts: &Strings<'_>, rows: &mut impl Iterator<Item = usize>) -> bool {
        self.bytes.clear();
        self.rows.clear();
        self.offsets.clear();
        self.offsets.push(0);
        // Empty strings take room too.
        while self.bytes.len() + self.rows.len() < COPIED_BYTES
            && let Some(row) = rows.next()
        {
            self.bytes.extend_from_slice(texts.get(row).as_bytes());
            self.offsets.push(self.bytes.len());
            self.rows.push(row);
        }
        !self.rows.is_empty()
    }
}

fn in_place<O: OffsetSizeTrait + ColumnOffset>(
    regex: &Regex,
    array: &GenericStringArray<O>,
    rows: Range<usize>,
    matched: impl FnMut(usize),
) -> Result<()> {
    let offsets = &array.value_offsets()[rows.start..=rows.end];
    test(regex, array.value_data(), offsets, |index| rows.start + index, matched)
}

/// Takes bytes, since Arrow has checked that they are UTF-8 and making a `str` would do so again.
fn test<O: ColumnOffset>(
    regex: &Regex,
    bytes: &[u8],
    offsets: &[O],
    row_of: impl Fn(usize) -> usize,
    mut matched: impl FnMut(usize),
) -> Result<()> {
    regex
        .test_column(&Column::new(bytes, offsets)?, |index| matched(row_of(index)))
        .map_err(|failure| Error::from(failure.error).with_row(Some(row_of(failure.row))))
}
