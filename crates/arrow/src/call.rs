//! Lines up the arguments of one call, and walks its rows.

use std::ops::Range;

use arrow_array::{ArrayRef, Datum};
use arrow_buffer::NullBuffer;
use polyrex::Regex;

use crate::argument::{Layout, Strings};
use crate::block::Block;
use crate::error::{Error, ErrorKind, Result};
use crate::{Kernels, dictionary};

/// How many rows are tested before those that matched are searched.
const BLOCK_ROWS: usize = 512;

pub(crate) struct Call<'a> {
    kernels: &'a Kernels,
    pub(crate) texts: Strings<'a>,
    patterns: Strings<'a>,
    pub(crate) len: usize,
    /// The rows in which some argument is null, if there are any.
    pub(crate) nulls: Option<NullBuffer>,
}

/// A row in which no argument is null.
#[derive(Clone, Copy)]
pub(crate) struct Row<'r, 'a> {
    pub(crate) index: usize,
    pub(crate) regex: &'r Regex,
    pub(crate) text: &'a str,
}

impl Kernels {
    /// Runs `kernel`. The `others` are the further arguments that it reads, or whose nulls count.
    pub(crate) fn call(
        &self,
        text: &dyn Datum,
        pattern: &dyn Datum,
        others: &[Option<&dyn Datum>],
        kernel: impl FnOnce(&Call<'_>) -> Result<ArrayRef>,
    ) -> Result<ArrayRef> {
        let mut arguments = vec![text, pattern];
        arguments.extend(others.iter().flatten());
        let (len, nulls) = line_up(&arguments)?;
        let (texts, patterns) = (Strings::new(text)?, Strings::new(pattern)?);
        let call = Call { kernels: self, texts, patterns, len, nulls };

        let only_text_varies = arguments[1..].iter().all(|argument| argument.get().1);
        if only_text_varies && matches!(call.texts.layout, Layout::Dictionary(_)) {
            return dictionary::once_per_value(call, kernel);
        }
        kernel(&call)
    }
}

/// The number of rows, and those in which some argument is null.
fn line_up(arguments: &[&dyn Datum]) -> Result<(usize, Option<NullBuffer>)> {
    let arguments = arguments.iter().map(|argument| argument.get());
    let first_array = arguments.clone().find(|(_, is_scalar)| !is_scalar);
    let (len, mut nulls) = (first_array.map_or(1, |(array, _)| array.len()), None);
    for (array, is_scalar) in arguments {
        let expected = if is_scalar { 1 } else { len };
        if array.len() != expected {
            let message = format!("an argument has {} rows instead of {expected}", array.len());
            return Err(Error::new(ErrorKind::Argument, message));
        }
        if !is_scalar {
            nulls = NullBuffer::union(nulls.as_ref(), array.logical_nulls().as_ref());
        } else if array.logical_null_count() > 0 {
            nulls = Some(NullBuffer::new_null(len));
        }
    }
    Ok((len, nulls.filter(|nulls| nulls.null_count() > 0)))
}

impl<'a> Call<'a> {
    #[inline]
    pub(crate) fn is_valid(&self, row: usize) -> bool {
        self.nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row))
    }

    /// Calls `matched` with each row that matches.
    pub(crate) fn each_match(&self, mut matched: impl FnMut(usize)) -> Result<()> {
        let mut block = Block::default();
        self.each_run(|regex, rows| {
            block.test(regex, &self.texts, self.nulls.as_ref(), rows, &mut matched)
        })
    }

    /// Visits the valid rows in order.
    pub(crate) fn each_row(&self, mut visit: impl FnMut(Row<'_, 'a>) -> Result<()>) -> Result<()> {
        self.each_run(|regex, rows| {
            let mut valid = rows.filter(|&row| self.is_valid(row));
            valid.try_for_each(|row| self.visit(regex, row, &mut visit))
        })
    }

    /// Visits in order the rows that match, and perhaps other valid ones. `visit` says which it was.
    ///
    /// Testing a block is much quicker than searching its rows one by one, but it is wasted on the
    /// rows that match. So it is left out after a block in which most did.
    pub(crate) fn each_candidate(
        &self,
        mut visit: impl FnMut(Row<'_, 'a>) -> Result<bool>,
    ) -> Result<()> {
        let (mut block, mut candidates, mut most_match) = (Block::default(), Vec::new(), false);
        self.each_run(|regex, run| {
            for start in run.clone().step_by(BLOCK_ROWS) {
                let rows = start..run.end.min(start + BLOCK_ROWS);
                candidates.clear();
                if most_match {
                    candidates.extend(rows.clone().filter(|&row| self.is_valid(row)));
                } else {
                    let keep = |row| candidates.push(row);
                    block.test(regex, &self.texts, self.nulls.as_ref(), rows.clone(), keep)?;
                }
                let mut matches = 0;
                for &row in &candidates {
                    matches += usize::from(self.visit(regex, row, &mut visit)?);
                }
                most_match = matches > rows.len() / 2;
            }
            Ok(())
        })
    }

    #[inline]
    fn visit<T>(
        &self,
        regex: &Regex,
        index: usize,
        visit: &mut impl FnMut(Row<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let row = Row { index, regex, text: self.texts.get(index) };
        visit(row).map_err(|error| error.with_row(Some(index)))
    }

    /// Visits each run of rows that have the same pattern, or are null. A run starts at a valid row,
    /// so the pattern of a null row is never compiled.
    fn each_run(&self, mut visit: impl FnMut(&Regex, Range<usize>) -> Result<()>) -> Result<()> {
        let valid_from = |start: usize| (start..self.len).filter(|&row| self.is_valid(row));
        let is_column = !matches!(self.patterns.layout, Layout::Scalar(_));
        let mut next = valid_from(0).next();
        while let Some(start) = next {
            let pattern = self.patterns.get(start);
            let own_row = is_column.then_some(start);
            let regex = self.kernels.compile(pattern).map_err(|error| error.with_row(own_row))?;
            next = own_row
                .and_then(|row| valid_from(row).find(|&row| self.patterns.get(row) != pattern));
            visit(&regex, start..next.unwrap_or(self.len))
                .map_err(|error| error.with_pattern(pattern))?;
        }
        Ok(())
    }
}
