//! Makes arrays of every layout, and reads results as JSON.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use arrow_array::{
    Array, ArrayRef, DictionaryArray, LargeStringArray, StringArray, StringViewArray, UInt16Array,
};
use arrow_schema::DataType;
use serde_json::Value;

pub const LAYOUTS: usize = 6;

/// `values` in one of the string types, or from layout 3 on in a dictionary of one. It is a slice of
/// a longer array.
pub fn strings(layout: usize, values: &[Option<&str>]) -> ArrayRef {
    let padded = [&[Some("( what comes before")], values, &[Some("( after")]].concat();
    let array: ArrayRef = match layout {
        0 => Arc::new(StringArray::from(padded)),
        1 => Arc::new(LargeStringArray::from(padded)),
        2 => Arc::new(StringViewArray::from(padded)),
        _ => {
            let mut distinct = padded.clone();
            distinct.sort_unstable();
            distinct.dedup();
            // A null is a null key in the odd rows, and a null value in the even ones.
            let keys = padded.iter().enumerate().map(|(row, value)| {
                let key = distinct.binary_search(value).unwrap() as u16;
                (value.is_some() || row % 2 == 0).then_some(key)
            });
            let keys = UInt16Array::from_iter(keys);
            Arc::new(DictionaryArray::new(keys, strings(layout - 3, &distinct)))
        }
    };
    array.slice(1, values.len())
}

pub fn json(array: &dyn Array) -> Value {
    array.to_data().validate_full().unwrap();
    let value = |row| match array.data_type() {
        _ if array.is_null(row) => Value::Null,
        DataType::Boolean => array.as_boolean().value(row).into(),
        DataType::Int32 => array.as_primitive::<Int32Type>().value(row).into(),
        DataType::Utf8 => array.as_string::<i32>().value(row).into(),
        DataType::LargeUtf8 => array.as_string::<i64>().value(row).into(),
        DataType::Utf8View => array.as_string_view().value(row).into(),
        DataType::List(_) => json(&array.as_list::<i32>().value(row)),
        DataType::Struct(fields) => (fields.iter().zip(array.as_struct().columns()))
            .map(|(field, column)| (field.name().clone(), json(&column.slice(row, 1))[0].take()))
            .collect(),
        other => panic!("no kernel gives {other}"),
    };
    (0..array.len()).map(value).collect()
}
