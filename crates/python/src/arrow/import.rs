//! Takes an argument from Python. Arrays are borrowed through the C data interface, not copied.

#![allow(unsafe_code, reason = "the C data interface")]

use std::ffi::{CStr, c_int};
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi_and_data_type};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{
    Array, ArrayRef, GenericStringArray, Int64Array, LargeStringArray, NullArray, OffsetSizeTrait,
    StringArray, make_array, new_empty_array,
};
use arrow_schema::{ArrowError, DataType};
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyString};

use crate::error::Error;
use crate::text::utf8;

pub(super) enum Argument {
    /// One row, which stands for all.
    Scalar(ArrayRef),
    Array(ArrayRef),
    /// At least one chunk.
    Stream(Vec<ArrayRef>),
}

impl FromPyObject<'_, '_> for Argument {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Argument> {
        let py = object.py();
        if object.is_none() {
            Ok(Argument::Scalar(Arc::new(NullArray::new(1))))
        } else if let Ok(string) = object.cast::<PyString>() {
            Ok(Argument::Scalar(match utf8(&string)? {
                text if i32::try_from(text.len()).is_ok() => {
                    Arc::new(StringArray::from(vec![text]))
                }
                text => Arc::new(LargeStringArray::from(vec![text])),
            }))
        } else if let Some(export) = object.getattr_opt(intern!(py, "__arrow_c_array__"))? {
            let (schema, array) = export.call0()?.extract()?;
            Ok(Argument::Array(array_in(&schema, &array)?))
        } else if let Some(export) = object.getattr_opt(intern!(py, "__arrow_c_stream__"))? {
            Ok(Argument::Stream(chunks_in(export.call0()?.cast()?)?))
        } else if object.hasattr(intern!(py, "__index__"))? {
            let number = object.extract::<i64>();
            let number = number.map_err(|_| Error::input("an integer does not fit in 64 bits"))?;
            Ok(Argument::Scalar(Arc::new(Int64Array::from(vec![number]))))
        } else {
            let found = object.get_type().name()?;
            let message = format!("expected Arrow data, a str, an int or None, found {found}");
            Err(PyTypeError::new_err(message))
        }
    }
}

impl Argument {
    pub(super) fn chunks(&self) -> Option<&[ArrayRef]> {
        match self {
            Argument::Scalar(_) => None,
            Argument::Array(array) => Some(std::slice::from_ref(array)),
            Argument::Stream(chunks) => Some(chunks),
        }
    }
}

fn array_in(schema: &Bound<'_, PyCapsule>, array: &Bound<'_, PyCapsule>) -> PyResult<ArrayRef> {
    let schema = schema.pointer_checked(Some(c"arrow_schema"))?.cast::<FFI_ArrowSchema>();
    let array = array.pointer_checked(Some(c"arrow_array"))?.cast::<FFI_ArrowArray>();
    // SAFETY: capsules of these names hold these structs, and the consumer may move them out.
    let (schema, array) = unsafe {
        (FFI_ArrowSchema::from_raw(schema.as_ptr()), FFI_ArrowArray::from_raw(array.as_ptr()))
    };
    if array.is_released() || schema.release.is_none() {
        return Err(Error::input("the Arrow array has been consumed already").into());
    }
    Ok(import(array, data_type(&schema)?)?)
}

fn chunks_in(capsule: &Bound<'_, PyCapsule>) -> PyResult<Vec<ArrayRef>> {
    let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: a capsule of this name holds this struct, and the consumer may move it out.
    let stream = unsafe { FFI_ArrowArrayStream::from_raw(stream.cast().as_ptr()) };
    // The producer may be running a query, on threads that need the GIL.
    Ok(capsule.py().detach(|| read(stream))?)
}

/// Arrow's own reader takes only record batches, and a column is a stream of plain arrays.
fn read(mut stream: FFI_ArrowArrayStream) -> Result<Vec<ArrayRef>, Error> {
    let (Some(_), Some(get_schema), Some(get_next)) =
        (stream.release, stream.get_schema, stream.get_next)
    else {
        return Err(Error::input("the Arrow stream has been consumed already"));
    };
    let mut schema = FFI_ArrowSchema::empty();
    // SAFETY: the stream is live, and the callback is its own.
    let status = unsafe { get_schema(&mut stream, &mut schema) };
    succeeded(status, &mut stream)?;
    let (data_type, mut chunks) = (data_type(&schema)?, Vec::new());
    loop {
        let mut array = FFI_ArrowArray::empty();
        // SAFETY: as above.
        let status = unsafe { get_next(&mut stream, &mut array) };
        succeeded(status, &mut stream)?;
        if array.is_released() {
            break;
        }
        chunks.push(import(array, data_type.clone())?);
    }
    if chunks.is_empty() {
        chunks.push(only_column(new_empty_array(&data_type))?);
    }
    Ok(chunks)
}

fn succeeded(status: c_int, stream: &mut FFI_ArrowArrayStream) -> Result<(), Error> {
    if status == 0 {
        return Ok(());
    }
    // SAFETY: after a failure the callback gives null, or a C string that lasts until the next call.
    let reason = stream.get_last_error.and_then(|get| unsafe {
        let reason = get(stream);
        (!reason.is_null()).then(|| CStr::from_ptr(reason).to_string_lossy().into_owned())
    });
    let reason = reason.unwrap_or_else(|| format!("error {status}"));
    Err(Error::input(format!("the Arrow stream failed: {reason}")))
}

fn data_type(schema: &FFI_ArrowSchema) -> Result<DataType, Error> {
    DataType::try_from(schema).map_err(invalid)
}

fn import(array: FFI_ArrowArray, data_type: DataType) -> Result<ArrayRef, Error> {
    // Polars gives these a buffer, which the interface does not allow and Arrow refuses.
    if data_type == DataType::Null {
        return Ok(Arc::new(NullArray::new(array.len())));
    }
    // SAFETY: the producer vouches for the buffers' sizes. What they hold is left to `check`.
    let data = unsafe { from_ffi_and_data_type(array, data_type) }.map_err(invalid)?;
    data.validate().map_err(invalid)?;
    only_column(make_array(data))
}

/// A table or a query's result stands for its column, if it has just one.
fn only_column(array: ArrayRef) -> Result<ArrayRef, Error> {
    match array.as_struct_opt().map(|table| table.columns()) {
        None => Ok(array),
        Some([column]) if array.null_count() == 0 => Ok(column.clone()),
        Some(_) => Err(Error::input("expected one column, found a table or a struct")
            .with_hint("select the column to search")),
    }
}

/// Fails unless the strings are UTF-8. The kernels rely on that, and a producer may not have looked.
pub(super) fn check(array: &ArrayRef) -> Result<(), Error> {
    let is_valid = match array.data_type() {
        DataType::Utf8 => is_utf8(array.as_string::<i32>()),
        DataType::LargeUtf8 => is_utf8(array.as_string::<i64>()),
        _ => return array.to_data().validate_full().map_err(invalid),
    };
    if is_valid { Ok(()) } else { Err(Error::input("the Arrow array's strings are not UTF-8")) }
}

/// Arrow's own check reads the buffer from its start, which is quadratic over the slices of one array.
fn is_utf8<O: OffsetSizeTrait>(array: &GenericStringArray<O>) -> bool {
    let offsets = array.value_offsets();
    let (first, last) = (offsets[0].as_usize(), offsets[array.len()].as_usize());
    let text = array.value_data().get(first..last).and_then(|bytes| str::from_utf8(bytes).ok());
    offsets.is_sorted()
        && text.is_some_and(|text| {
            offsets.iter().all(|at| text.is_char_boundary(at.as_usize() - first))
        })
}

fn invalid(error: ArrowError) -> Error {
    Error::input(format!("the Arrow data cannot be read: {error}"))
}
