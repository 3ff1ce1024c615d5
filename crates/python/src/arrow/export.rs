//! The results, which any Arrow library can take without a copy.

#![allow(unsafe_code, reason = "the C data interface")]

use std::ffi::{c_char, c_int};
use std::{ptr, vec};

use arrow_array::ArrayRef;
use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_schema::{ArrowError, DataType, Field};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::error::Error;

type Capsule<'py> = Bound<'py, PyCapsule>;

/// The value of `EINVAL` on every platform.
const INVALID_ARGUMENT: c_int = 22;

/// One Arrow array. Pass it to `pyarrow.array`, `polars.Series` or their like.
#[pyclass(frozen, module = "polyrex.arrow")]
pub(crate) struct Array(pub(super) ArrayRef);

/// A column in chunks. Pass it to `pyarrow.chunked_array`, `polars.Series` or their like.
#[pyclass(frozen, module = "polyrex.arrow")]
pub(crate) struct Stream(pub(super) Vec<ArrayRef>);

// The interface lets a producer ignore `requested_schema`, and leave the cast to the consumer.
#[pymethods]
impl Array {
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<(Capsule<'py>, Capsule<'py>)> {
        let _ = requested_schema;
        let schema = schema(self.0.data_type()).map_err(|error| Error::input(error.to_string()))?;
        let array = FFI_ArrowArray::new(&self.0.to_data());
        Ok((
            PyCapsule::new_with_value(py, schema, c"arrow_schema")?,
            PyCapsule::new_with_value(py, array, c"arrow_array")?,
        ))
    }

    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Capsule<'py>> {
        Stream(vec![self.0.clone()]).__arrow_c_stream__(py, requested_schema)
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __repr__(&self) -> String {
        format!("<polyrex.arrow.Array of {} {}>", self.0.len(), self.0.data_type())
    }
}

#[pymethods]
impl Stream {
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Capsule<'py>> {
        let _ = requested_schema;
        let (data_type, chunks) = (self.0[0].data_type().clone(), self.0.clone().into_iter());
        let stream = FFI_ArrowArrayStream {
            get_schema: Some(get_schema),
            get_next: Some(get_next),
            get_last_error: Some(get_last_error),
            release: Some(release),
            private_data: Box::into_raw(Box::new(Reading { data_type, chunks })).cast(),
        };
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }

    fn __len__(&self) -> usize {
        self.0.iter().map(|chunk| chunk.len()).sum()
    }

    fn __repr__(&self) -> String {
        format!("<polyrex.arrow.Stream of {} {}>", self.__len__(), self.0[0].data_type())
    }
}

fn schema(data_type: &DataType) -> Result<FFI_ArrowSchema, ArrowError> {
    Field::new("", data_type.clone(), true).try_into()
}

/// The private data of an exported stream. Arrow's own exporter takes only record batches.
struct Reading {
    data_type: DataType,
    chunks: vec::IntoIter<ArrayRef>,
}

unsafe extern "C" fn get_schema(
    stream: *mut FFI_ArrowArrayStream,
    out: *mut FFI_ArrowSchema,
) -> c_int {
    // SAFETY: the consumer passes a stream of ours that it has not released.
    let reading = unsafe { &*(*stream).private_data.cast::<Reading>() };
    let Ok(schema) = schema(&reading.data_type) else { return INVALID_ARGUMENT };
    // SAFETY: the consumer gives room for the result.
    unsafe { out.write(schema) };
    0
}

unsafe extern "C" fn get_next(
    stream: *mut FFI_ArrowArrayStream,
    out: *mut FFI_ArrowArray,
) -> c_int {
    // SAFETY: as in `get_schema`, and calls on one stream do not overlap.
    let chunk = unsafe { &mut *(*stream).private_data.cast::<Reading>() }.chunks.next();
    let array = chunk.map_or_else(FFI_ArrowArray::empty, |it| FFI_ArrowArray::new(&it.to_data()));
    // SAFETY: the consumer gives room for the result.
    unsafe { out.write(array) };
    0
}

extern "C" fn get_last_error(_: *mut FFI_ArrowArrayStream) -> *const c_char {
    ptr::null()
}

unsafe extern "C" fn release(stream: *mut FFI_ArrowArrayStream) {
    // SAFETY: the stream is ours, and clearing `release` keeps this from being called again.
    unsafe {
        drop(Box::from_raw((*stream).private_data.cast::<Reading>()));
        (*stream).release = None;
    }
}
