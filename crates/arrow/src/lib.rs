//! Arrow kernels for every flavor of [`polyrex`], and Spark SQL's regex functions.
//!
//! [`Kernels`] follows a flavor's own rules, and [`Spark`] adds Spark's to Java's.
//!
//! ```
//! use arrow_array::{Int32Array, StringArray, cast::AsArray};
//! use polyrex_arrow::Spark;
//!
//! let texts = StringArray::from(vec![Some("100-200"), Some("none"), None]);
//! let (pattern, group) = (StringArray::new_scalar(r"(\d++)-(\d++)"), Int32Array::new_scalar(2));
//! let ends = Spark::new().regexp_extract(&texts, &pattern, Some(&group))?;
//! assert_eq!(ends.as_string(), &StringArray::from(vec![Some("200"), Some(""), None]));
//! # Ok::<(), polyrex_arrow::Error>(())
//! ```
//!
//! # Arguments
//!
//! Each argument is an array or a [`Scalar`](arrow_array::Scalar). The arrays of one call must have
//! the same length, which is that of the result; if all arguments are scalars, it has one row. A row
//! in which any argument is null gives null, and nothing else about it is checked.
//!
//! | argument | types |
//! | --- | --- |
//! | text, pattern, template | `Utf8`, `LargeUtf8`, `Utf8View`, a dictionary of one of them, `Null` |
//! | group, position, limit | `Int32`, `Int64`, `Null` |
//!
//! Strings in a result have the type of the text, or of its dictionary's values. Views share the
//! text's buffers. Where the text is a dictionary and the other arguments are scalars, each value
//! in use is searched once.

mod argument;
mod block;
mod cache;
mod call;
mod dictionary;
mod error;
mod kernels;
mod output;
mod search;
mod spark;

pub use crate::error::{Error, ErrorKind};
pub use crate::kernels::Kernels;
pub use crate::spark::Spark;
