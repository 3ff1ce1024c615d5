use arrow_array::{ArrayRef, Datum};
use polyrex::Flavor;

use crate::argument::{Integers, Strings};
use crate::call::{Call, Row};
use crate::error::{Error, ErrorKind};
use crate::output::ListWriter;
use crate::{Kernels, search};

/// The regex functions of Spark SQL 4.3 with its default settings, whose patterns are Java's.
///
/// The [crate's page](crate#arguments) says what arguments they take; `None` is one that is left
/// out. Like [`Kernels`], it keeps patterns compiled, and threads can share it.
#[derive(Debug)]
pub struct Spark(Kernels);

impl Spark {
    /// The functions, with the default limits.
    pub fn new() -> Spark {
        Spark(Kernels::new(Flavor::Java))
    }

    /// Whether any part of the text matches.
    pub fn rlike(&self, text: &dyn Datum, pattern: &dyn Datum) -> Result<ArrayRef, Error> {
        self.call(text, pattern, &[], search::is_match)
    }

    /// The number of matches.
    pub fn regexp_count(&self, text: &dyn Datum, pattern: &dyn Datum) -> Result<ArrayRef, Error> {
        self.call(text, pattern, &[], search::count)
    }

    /// The first match, or null if there is none or it is empty.
    pub fn regexp_substr(&self, text: &dyn Datum, pattern: &dyn Datum) -> Result<ArrayRef, Error> {
        let whole = Integers::Scalar(0);
        self.call(text, pattern, &[], |call| search::extract(call, whole, null_if_empty))
    }

    /// Where the first match starts, in code points from 1, or 0 if there is none.
    ///
    /// As in Spark, `group` has no effect unless it is null.
    pub fn regexp_instr(
        &self,
        text: &dyn Datum,
        pattern: &dyn Datum,
        group: Option<&dyn Datum>,
    ) -> Result<ArrayRef, Error> {
        Integers::or(group, 0)?;
        self.call(text, pattern, &[group], search::position)
    }

    /// A group of the first match, by default group 1. It is empty if there is no match or the group
    /// took no part.
    pub fn regexp_extract(
        &self,
        text: &dyn Datum,
        pattern: &dyn Datum,
        group: Option<&dyn Datum>,
    ) -> Result<ArrayRef, Error> {
        let groups = Integers::or(group, 1)?;
        self.call(text, pattern, &[group], |call| search::extract(call, groups, empty_if_unset))
    }

    /// A group of every match, by default group 1. An item is empty where the group took no part.
    pub fn regexp_extract_all(
        &self,
        text: &dyn Datum,
        pattern: &dyn Datum,
        group: Option<&dyn Datum>,
    ) -> Result<ArrayRef, Error> {
        let groups = Integers::or(group, 1)?;
        self.call(text, pattern, &[group], |call| search::extract_all(call, groups, empty_if_unset))
    }

    /// The text with every match replaced, from the code point at `position` on, by default 1.
    ///
    /// The pattern sees the text as starting there. A position past the last character changes
    /// nothing, and one below 1 is an error.
    pub fn regexp_replace(
        &self,
        text: &dyn Datum,
        pattern: &dyn Datum,
        template: &dyn Datum,
        position: Option<&dyn Datum>,
    ) -> Result<ArrayRef, Error> {
        let (templates, positions) = (Strings::new(template)?, Integers::or(position, 1)?);
        // Spark checks a constant position before it reads any row, even a null one.
        if let (Some(position), Integers::Scalar(value)) = (position, positions)
            && position.get().0.logical_null_count() == 0
        {
            search::byte_offset("", value)?;
        }
        self.call(text, pattern, &[Some(template), position], |call| {
            search::replace(call, &templates, positions)
        })
    }

    /// The pieces between matches, with the empty ones. A positive `limit` is the most there can be.
    pub fn split(
        &self,
        text: &dyn Datum,
        pattern: &dyn Datum,
        limit: Option<&dyn Datum>,
    ) -> Result<ArrayRef, Error> {
        let limits = Integers::or(limit, -1)?;
        let result = self.0.call(text, pattern, &[limit], |call| {
            search::split(call, |row, out| split(row, limits.get(row.index), out))
        });
        // Here alone Spark lets Java's exception through.
        result.map_err(|error| match error.kind() {
            ErrorKind::Pattern => error.with_spark_class("IllegalArgumentException"),
            _ => error,
        })
    }

    fn call(
        &self,
        text: &dyn Datum,
        pattern: &dyn Datum,
        others: &[Option<&dyn Datum>],
        kernel: impl FnOnce(&Call<'_>) -> Result<ArrayRef, Error>,
    ) -> Result<ArrayRef, Error> {
        self.0.call(text, pattern, others, kernel).map_err(classify)
    }
}

impl Default for Spark {
    fn default() -> Spark {
        Spark::new()
    }
}

fn split(row: Row<'_, '_>, limit: i64, out: &mut ListWriter<'_>) -> Result<bool, Error> {
    let Row { index, regex, text } = row;
    let limit = usize::try_from(limit).ok().filter(|&limit| limit > 0).unwrap_or(usize::MAX);
    // Spark cuts between the characters itself, so there is no empty piece at the end as in Java.
    let limit =
        if regex.as_str().is_empty() { text.chars().count().clamp(1, limit) } else { limit };
    out.push(index, regex.splitn(text, limit).map(|piece| Ok(Some(piece?))))
}

fn empty_if_unset(group: Option<&str>) -> Option<&str> {
    group.or(Some(""))
}

fn null_if_empty(group: Option<&str>) -> Option<&str> {
    group.filter(|text| !text.is_empty())
}

fn classify(error: Error) -> Error {
    let class = match error.kind() {
        ErrorKind::Pattern => "INVALID_PARAMETER_VALUE.PATTERN",
        ErrorKind::Group => "INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX",
        ErrorKind::Template => "INVALID_REGEXP_REPLACE",
        ErrorKind::Argument | ErrorKind::Limit | ErrorKind::Overflow => return error,
    };
    error.with_spark_class(class)
}
