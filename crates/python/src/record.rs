//! Makes instances of the dataclasses in `polyrex._results`.

use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

pub(crate) type Record<'py> = PyResult<Bound<'py, PyAny>>;

pub(crate) fn record<'py>(
    py: Python<'py>,
    class: &str,
    fields: impl PyCallArgs<'py>,
) -> Record<'py> {
    py.import("polyrex._results")?.getattr(class)?.call1(fields)
}

pub(crate) fn tuple<'py, T>(
    py: Python<'py>,
    items: &[T],
    convert: impl Fn(&T) -> Record<'py>,
) -> Record<'py> {
    Ok(PyTuple::new(py, items.iter().map(convert).collect::<PyResult<Vec<_>>>()?)?.into_any())
}
