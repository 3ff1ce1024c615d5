//! Runs a kernel on a dictionary's values instead of its rows.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use arrow_array::{Array, ArrayRef, BooleanArray, Int32Array, StructArray};
use arrow_buffer::{BooleanBufferBuilder, NullBuffer};
use arrow_schema::DataType;

use crate::argument::{Layout, Strings};
use crate::call::Call;
use crate::error::Result;
use crate::output::{ListWriter, StringWriter};

/// Runs `kernel` for a call whose text is a dictionary and whose other arguments are scalars.
pub(crate) fn once_per_value(
    mut call: Call<'_>,
    kernel: impl FnOnce(&Call<'_>) -> Result<ArrayRef>,
) -> Result<ArrayRef> {
    let layout = std::mem::replace(&mut call.texts.layout, Layout::Plain);
    let (texts, nulls) = (Strings { layout, ..call.texts }, call.nulls.take());
    let key = |row| nulls.as_ref().is_none_or(|it| it.is_valid(row)).then(|| texts.index(row));
    let keys = (0..call.len).map(key);

    // A value that no row has counts as null, so that it takes no time and causes no error.
    call.len = keys.clone().flatten().max().map_or(0, |last| last + 1);
    let mut in_use = BooleanBufferBuilder::new(call.len);
    in_use.append_n(call.len, false);
    keys.clone().flatten().for_each(|key| in_use.set_bit(key, true));
    call.nulls = Some(NullBuffer::new(in_use.finish())).filter(|it| it.null_count() > 0);

    let results = kernel(&call).map_err(|error| {
        let row = error.row().and_then(|value| keys.clone().position(|key| key == Some(value)));
        error.with_row(row)
    })?;
    take(&results, keys)
}

/// The result for each key. Unlike Arrow's `take`, it reports every overflow as an error.
fn take(
    results: &ArrayRef,
    keys: impl ExactSizeIterator<Item = Option<usize>> + Clone,
) -> Result<ArrayRef> {
    let valid_keys = keys.clone().map(|key| key.filter(|&key| results.is_valid(key)));
    match results.data_type() {
        DataType::Boolean => {
            let values = results.as_boolean();
            Ok(Arc::new(BooleanArray::from_iter(valid_keys.map(|key| Some(values.value(key?))))))
        }
        DataType::Int32 => {
            let values = results.as_primitive::<Int32Type>();
            Ok(Arc::new(Int32Array::from_iter(valid_keys.map(|key| Some(values.value(key?))))))
        }
        DataType::Struct(fields) => {
            let columns = results.as_struct().columns().iter();
            let columns = columns.map(|it| take(it, keys.clone())).collect::<Result<_>>()?;
            let nulls = valid_keys.map(|key| key.is_some()).collect();
            Ok(Arc::new(StructArray::new(fields.clone(), columns, Some(nulls))))
        }
        DataType::List(_) => {
            let lists = results.as_list::<i32>();
            let strings = Strings::new(lists.values())?;
            let mut out = ListWriter::new(&strings, keys.len());
            for key in valid_keys.clone() {
                let ends = key.map_or(&[0, 0][..], |key| &lists.value_offsets()[key..]);
                for index in ends[0] as usize..ends[1] as usize {
                    let item = lists.values().is_valid(index).then(|| strings.get(index));
                    out.items.push(index, item)?;
                }
                out.end_list()?;
            }
            Ok(out.finish(Some(valid_keys.map(|key| key.is_some()).collect())))
        }
        _ => {
            let strings = Strings::new(results)?;
            let mut out = StringWriter::new(&strings, keys.len());
            for key in valid_keys {
                out.push(key.unwrap_or_default(), key.map(|key| strings.get(key)))?;
            }
            Ok(out.finish())
        }
    }
}
