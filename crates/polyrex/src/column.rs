use std::fmt;

use polyrex_matcher::{self as matcher, Search};

use crate::haystack::engine_text;
use crate::{CaptureLocations, Error, Haystack, Regex, Text};

/// Many values that lie end to end in one buffer, as in an Arrow array of strings.
///
/// Searching a column is quicker than searching each value, since the prefilter runs across the
/// values and several are tested at once. The answers are the same: each value is a text of its own.
///
/// ```
/// use polyrex::{Column, Flavor, Regex};
///
/// let column = Column::new("a1bc22d", &[0, 2, 3, 6, 7])?;
/// let number = Regex::new(Flavor::Java, r"(\d+)$")?;
///
/// let mut rows = Vec::new();
/// number.test_column(&column, |row| rows.push(row))?;
/// assert_eq!(rows, [0, 2]);
///
/// let mut spans = Vec::new();
/// number.search_column(&column, |row, groups| spans.push((row, groups.get(1))))?;
/// assert_eq!(spans, [(0, Some((1, 2))), (2, Some((1, 3)))]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Column<'h, T: Text + ?Sized = str, O: ColumnOffset = i32> {
    buffer: &'h T,
    offsets: &'h [O],
}

/// The integer types that the offsets of a [`Column`] can have: `i32`, `i64`, `u32`, `u64`
/// and `usize`.
pub trait ColumnOffset: matcher::Offset {}

impl<O: matcher::Offset> ColumnOffset for O {}

/// Why the search of a [`Column`] stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnError {
    /// The row whose search failed. The rows before it have been reported.
    pub row: usize,
    /// What went wrong.
    pub error: Error,
}

impl<'h, T: Text + ?Sized, O: ColumnOffset> Column<'h, T, O> {
    /// The values of `buffer`, of which the one in row `n` runs from `offsets[n]` to `offsets[n + 1]`.
    ///
    /// It is an [`ErrorKind::Input`](crate::ErrorKind::Input) if there are no offsets, or if one is
    /// below the one before it, outside the buffer, or inside a character of a `str`.
    pub fn new<H: Haystack<Text = T> + ?Sized>(
        buffer: &'h H,
        offsets: &'h [O],
    ) -> Result<Self, Error> {
        let (buffer, mut least) = (buffer.as_text(), 0);
        // In bytes, a value may end anywhere.
        let text = engine_text(buffer, !T::IS_STR);
        let is_sound = |offset: &O| {
            let offset = offset.get();
            std::mem::replace(&mut least, offset) <= offset && text.is_boundary(offset)
        };
        match offsets.iter().map(is_sound).position(|is_sound| !is_sound) {
            _ if offsets.is_empty() => Err(Error::input("a column needs at least one offset")),
            Some(index) => Err(Error::input(format!(
                "offset {index} of the column is out of order, outside the buffer or inside a character"
            ))),
            None => Ok(Column { buffer, offsets }),
        }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value in `row`, if there is such a row.
    #[inline]
    pub fn get(&self, row: usize) -> Option<&'h T> {
        let [start, end] = self.offsets.get(row..)?.first_chunk()?;
        Some(&self.buffer[start.get()..end.get()])
    }
}

impl Regex {
    /// Calls `matched`, in order, with each row for which [`is_match`](Regex::is_match) holds.
    pub fn test_column<T: Text + ?Sized, O: ColumnOffset>(
        &self,
        column: &Column<'_, T, O>,
        matched: impl FnMut(usize),
    ) -> Result<(), ColumnError> {
        let outcome = self.0.matcher.test_column(self.engine_column(column), matched);
        outcome.map_err(|(row, error)| ColumnError { row, error: error.into() })
    }

    /// Calls `found`, in order, with each row that has a match, and with the groups of its first
    /// match. Their offsets count from the start of the row's value.
    pub fn search_column<T: Text + ?Sized, O: ColumnOffset>(
        &self,
        column: &Column<'_, T, O>,
        mut found: impl FnMut(usize, &CaptureLocations),
    ) -> Result<(), ColumnError> {
        let (values, mut groups) = (self.engine_column(column), self.capture_locations());
        let mut search = |row: usize| {
            column.get(row).map_or(Ok(()), |value| self.check_text(value, 0))?;
            let mut searcher = self.0.matcher.searcher(values.value(row));
            if searcher.captures(Search::from(0), groups.slots_for(groups.len()))?.is_some() {
                found(row, &groups);
            }
            Ok(())
        };
        self.0.matcher.each_candidate(values, |mut rows| {
            rows.try_for_each(|row| search(row).map_err(|error| ColumnError { row, error }))
        })
    }

    fn engine_column<'h, T: Text + ?Sized, O: ColumnOffset>(
        &self,
        column: &Column<'h, T, O>,
    ) -> matcher::Column<'h, O> {
        matcher::Column { text: self.engine_text(column.buffer), offsets: column.offsets }
    }
}

impl<T: Text + ?Sized, O: ColumnOffset> Clone for Column<'_, T, O> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Text + ?Sized, O: ColumnOffset> Copy for Column<'_, T, O> {}

impl<T: Text + ?Sized, O: ColumnOffset> fmt::Debug for Column<'_, T, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Column").field("rows", &self.len()).finish_non_exhaustive()
    }
}

impl fmt::Display for ColumnError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "row {}: {}", self.row, self.error)
    }
}

impl std::error::Error for ColumnError {}
