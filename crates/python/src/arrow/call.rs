//! Runs a kernel on arguments whose chunks need not end in the same rows.

use std::error::Error as _;

use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, Datum, Scalar};
use arrow_schema::DataType;
use polyrex_arrow::ErrorKind;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::export::{Array, Stream};
use super::import::{Argument, check};
use crate::error::Error;

/// The result is a [`Stream`] if some argument is one, and otherwise an [`Array`].
pub(super) fn call<const N: usize>(
    py: Python<'_>,
    arguments: [Argument; N],
    kernel: impl Fn([&dyn Datum; N]) -> Result<ArrayRef, polyrex_arrow::Error> + Sync,
) -> PyResult<Py<PyAny>> {
    let mut chunks = py.detach(|| -> Result<Vec<ArrayRef>, Error> {
        let columns = || arguments.iter().filter_map(Argument::chunks);
        columns().flatten().try_for_each(check)?;
        let mut cursors =
            arguments.each_ref().map(|argument| Cursor { argument, chunk: 0, row: 0 });
        let (mut results, mut start) = (Vec::new(), 0);
        for end in chunk_ends(columns())? {
            let slices = cursors.each_mut().map(|cursor| cursor.take(end - start));
            let result = kernel(slices.each_ref().map(|slice| &**slice));
            results.push(result.map_err(|error| convert(&error, start, &arguments))?);
            start = end;
        }
        Ok(results)
    })?;
    match arguments.iter().any(|argument| matches!(argument, Argument::Stream(_))) {
        true => Stream(chunks).into_py_any(py),
        false => Array(chunks.remove(0)).into_py_any(py),
    }
}

/// The rows at which a chunk of some column ends. There is at least one, so that the result has a type.
fn chunk_ends<'a>(columns: impl Iterator<Item = &'a [ArrayRef]>) -> Result<Vec<usize>, Error> {
    let (mut ends, mut len) = (Vec::new(), None);
    for chunks in columns {
        let mut end = 0;
        for chunk in chunks {
            end += chunk.len();
            ends.push(end);
        }
        let expected = *len.get_or_insert(end);
        if end != expected {
            return Err(Error::input(format!("an argument has {end} rows instead of {expected}")));
        }
    }
    ends.retain(|&end| end > 0);
    ends.push(len.unwrap_or(1));
    ends.sort_unstable();
    ends.dedup();
    Ok(ends)
}

struct Cursor<'a> {
    argument: &'a Argument,
    chunk: usize,
    row: usize,
}

impl Cursor<'_> {
    /// The next `len` rows, which lie in one chunk.
    fn take(&mut self, len: usize) -> Box<dyn Datum> {
        let chunks = match self.argument {
            Argument::Scalar(value) => return Box::new(Scalar::new(value.clone())),
            Argument::Array(array) => std::slice::from_ref(array),
            Argument::Stream(chunks) => chunks,
        };
        while self.row + len > chunks[self.chunk].len() {
            (self.chunk, self.row) = (self.chunk + 1, 0);
        }
        self.row += len;
        Box::new(chunks[self.chunk].slice(self.row - len, len))
    }
}

/// `start` is the first row of the slices that the kernel was given.
fn convert(error: &polyrex_arrow::Error, start: usize, arguments: &[Argument]) -> Error {
    let mut converted = match error.source().and_then(|source| source.downcast_ref()) {
        // Wherever there is a template, it follows the text and the pattern.
        Some(source) if error.kind() == ErrorKind::Template => match &arguments[2] {
            Argument::Scalar(template) if *template.data_type() == DataType::Utf8 => {
                Error::new(source, template.as_string::<i32>().value(0))
            }
            _ => Error { span: None, ..Error::new(source, "") },
        },
        Some(source) => Error::new(source, error.pattern().unwrap_or("")),
        None if error.kind() == ErrorKind::Overflow => {
            Error { kind: "limit".into(), ..Error::input(error.message()) }
        }
        None => Error::input(error.message()),
    };
    converted.code = error.spark_class().map(String::from).or(converted.code);
    converted.row = error.row().map(|row| start + row);
    converted
}
