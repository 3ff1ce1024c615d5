//! Reads an argument by row, whatever its layout.

use arrow_array::cast::AsArray;
use arrow_array::types::{Int32Type, Int64Type};
use arrow_array::{
    Array, Datum, LargeStringArray, StringArray, StringViewArray, downcast_dictionary_array,
};
use arrow_buffer::ArrowNativeType;
use arrow_schema::DataType;

use crate::error::{Error, ErrorKind, Result};

/// An array of strings that is not a dictionary.
#[derive(Clone, Copy)]
pub(crate) enum Values<'a> {
    Utf8(&'a StringArray),
    LargeUtf8(&'a LargeStringArray),
    Utf8View(&'a StringViewArray),
    Null,
}

/// A dictionary's key in each row.
pub(crate) type Keys<'a> = Box<dyn Fn(usize) -> usize + 'a>;

/// Which of the values a row has.
pub(crate) enum Layout<'a> {
    Plain,
    Scalar(usize),
    Dictionary(Keys<'a>),
}

/// An argument of strings. Its null rows must not be read: their keys can be anything.
pub(crate) struct Strings<'a> {
    pub(crate) values: Values<'a>,
    pub(crate) layout: Layout<'a>,
}

impl<'a> Strings<'a> {
    pub(crate) fn new(datum: &'a dyn Datum) -> Result<Strings<'a>> {
        let (array, is_scalar) = datum.get();
        let (values, keys): (&dyn Array, Option<Keys<'a>>) = downcast_dictionary_array! {
            array => (array.values(), Some(Box::new(|row| array.keys().value(row).as_usize()))),
            _ => (array, None),
        };
        let values = match values.data_type() {
            DataType::Utf8 => Values::Utf8(values.as_string()),
            DataType::LargeUtf8 => Values::LargeUtf8(values.as_string()),
            DataType::Utf8View => Values::Utf8View(values.as_string_view()),
            DataType::Null => Values::Null,
            _ => return Err(wrong_type("strings", array)),
        };
        let layout = match keys {
            _ if is_scalar && array.is_empty() => return Err(empty_scalar()),
            Some(keys) if is_scalar => Layout::Scalar(keys(0)),
            None if is_scalar => Layout::Scalar(0),
            Some(keys) => Layout::Dictionary(keys),
            None => Layout::Plain,
        };
        Ok(Strings { values, layout })
    }

    /// Where in the values the string of `row` is.
    #[inline]
    pub(crate) fn index(&self, row: usize) -> usize {
        match &self.layout {
            Layout::Plain => row,
            Layout::Scalar(index) => *index,
            Layout::Dictionary(keys) => keys(row),
        }
    }

    #[inline]
    pub(crate) fn get(&self, row: usize) -> &'a str {
        let index = self.index(row);
        match self.values {
            Values::Utf8(array) => array.value(index),
            Values::LargeUtf8(array) => array.value(index),
            Values::Utf8View(array) => array.value(index),
            Values::Null => "",
        }
    }
}

/// An argument of integers.
#[derive(Clone, Copy)]
pub(crate) enum Integers<'a> {
    Scalar(i64),
    Int32(&'a [i32]),
    Int64(&'a [i64]),
}

impl<'a> Integers<'a> {
    pub(crate) fn new(datum: &'a dyn Datum) -> Result<Integers<'a>> {
        let (array, is_scalar) = datum.get();
        let integers = match array.data_type() {
            _ if is_scalar && array.is_empty() => return Err(empty_scalar()),
            DataType::Int32 => Integers::Int32(array.as_primitive::<Int32Type>().values()),
            DataType::Int64 => Integers::Int64(array.as_primitive::<Int64Type>().values()),
            DataType::Null => Integers::Scalar(0),
            _ => return Err(wrong_type("integers", array)),
        };
        Ok(if is_scalar { Integers::Scalar(integers.get(0)) } else { integers })
    }

    /// An argument that may be left out.
    pub(crate) fn or(datum: Option<&'a dyn Datum>, default: i64) -> Result<Integers<'a>> {
        datum.map_or(Ok(Integers::Scalar(default)), Integers::new)
    }

    #[inline]
    pub(crate) fn get(self, row: usize) -> i64 {
        match self {
            Integers::Scalar(value) => value,
            Integers::Int32(values) => values[row].into(),
            Integers::Int64(values) => values[row],
        }
    }
}

fn wrong_type(expected: &str, array: &dyn Array) -> Error {
    Error::new(ErrorKind::Argument, format!("expected {expected}, found {}", array.data_type()))
}

fn empty_scalar() -> Error {
    Error::new(ErrorKind::Argument, "a scalar has no value")
}
