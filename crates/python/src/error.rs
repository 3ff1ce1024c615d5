//! Makes instances of `polyrex.Error`, which is written in Python.

use std::fmt::Debug;
use std::ops::Range;

use polyrex::ErrorKind;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::text::char_span;

/// An exception that is yet to be made.
#[derive(Default, IntoPyObject)]
pub(crate) struct Error {
    pub(crate) message: String,
    pub(crate) kind: String,
    pub(crate) span: Option<(usize, usize)>,
    pub(crate) hint: Option<String>,
    pub(crate) code: Option<String>,
    pub(crate) pattern_index: Option<usize>,
    pub(crate) row: Option<usize>,
}

impl Error {
    /// `source` is what the error's span points into: a pattern or a template.
    #[cold]
    pub(crate) fn new(error: &polyrex::Error, source: &str) -> Error {
        Error {
            message: error.message().to_owned(),
            kind: variant_name(&error.kind()),
            span: error.span().map(|span| char_span(source, span)),
            hint: error.hint().map(String::from),
            code: error.code().map(String::from),
            pattern_index: error.pattern_index(),
            row: None,
        }
    }

    /// For a call that has both a pattern and a template.
    pub(crate) fn in_either(error: &polyrex::Error, pattern: &str, template: &str) -> Error {
        Error::new(error, if error.kind() == ErrorKind::Template { template } else { pattern })
    }

    #[cold]
    pub(crate) fn input(message: impl Into<String>) -> Error {
        Error { message: message.into(), kind: "input".into(), ..Error::default() }
    }

    pub(crate) fn at(self, span: Range<usize>) -> Error {
        Error { span: Some((span.start, span.end)), ..self }
    }

    pub(crate) fn with_hint(self, hint: impl Into<String>) -> Error {
        Error { hint: Some(hint.into()), ..self }
    }

    /// The exception as a value.
    pub(crate) fn instance(self, py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
        self.instance_of(py, "Error")
    }

    /// The exception as one of the subclasses in `polyrex._error`.
    pub(crate) fn raise_as(self, class: &str) -> PyErr {
        Python::attach(|py| self.instance_of(py, class).map_or_else(|it| it, PyErr::from_value))
    }

    fn instance_of<'py>(self, py: Python<'py>, class: &str) -> PyResult<Bound<'py, PyAny>> {
        let fields: Bound<'py, PyDict> = self.into_pyobject(py)?;
        py.import("polyrex._error")?.getattr(class)?.call((), Some(&fields))
    }
}

impl From<Error> for PyErr {
    #[cold]
    fn from(error: Error) -> PyErr {
        error.raise_as("Error")
    }
}

/// The name of an enum's variant in snake case, as the command's JSON has it. The library's enums are
/// not exhaustive, so a `match` would have no name for a new variant.
pub(crate) fn variant_name(value: &impl Debug) -> String {
    let mut name = String::new();
    for letter in format!("{value:?}").chars().take_while(char::is_ascii_alphanumeric) {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
