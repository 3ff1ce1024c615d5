//! The kernels of `polyrex-arrow`, over the [Arrow PyCapsule interface].
//!
//! `polyrex.arrow` and `polyrex.spark` give them their signatures and their documentation.
//!
//! [Arrow PyCapsule interface]: https://arrow.apache.org/docs/format/CDataInterface/PyCapsuleInterface.html

mod call;
mod export;
mod import;

use pyo3::prelude::*;
use pyo3::types::PyDict;

use self::call::call;
pub(crate) use self::export::{Array, Stream};
use self::import::Argument;
use crate::options::Options;
use crate::text::Str;

/// Writes a method for each kernel, whose optional arguments are those in `Some`.
macro_rules! kernels {
    ($class:ident { $($items:tt)* } $($kernel:ident($($name:ident),* $(; Some($last:ident))?);)*) => {
        #[pymethods]
        impl $class {
            $($items)*

            $(fn $kernel(
                &self,
                py: Python<'_>,
                $($name: Argument,)*
                $($last: Argument)?
            ) -> PyResult<Py<PyAny>> {
                call(py, [$($name,)* $($last)?], |[$($name,)* $($last)?]| {
                    self.0.$kernel($($name,)* $(Some($last))?)
                })
            })*
        }
    };
}

#[pyclass(frozen, module = "polyrex._native")]
pub(crate) struct Kernels(polyrex_arrow::Kernels);

kernels! {
    Kernels {
        #[new]
        #[pyo3(signature = (flavor, flags, **options))]
        fn new(flavor: &str, flags: &str, options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
            let options = Options::new(flavor, flags, options)?;
            let compile = move |pattern: &str| options.builder(pattern).build();
            Ok(Kernels(polyrex_arrow::Kernels::with_compiler(compile)))
        }

        fn groups(&self, py: Python<'_>, text: Argument, pattern: Str) -> PyResult<Py<PyAny>> {
            call(py, [text], |[text]| self.0.groups(text, &pattern.0))
        }
    }
    is_match(text, pattern);
    count(text, pattern);
    position(text, pattern);
    extract(text, pattern, group);
    extract_all(text, pattern, group);
    replace(text, pattern, template);
    split(text, pattern);
}

#[pyclass(frozen, module = "polyrex._native")]
pub(crate) struct Spark(polyrex_arrow::Spark);

kernels! {
    Spark {
        #[new]
        fn new() -> Spark {
            Spark(polyrex_arrow::Spark::new())
        }
    }
    rlike(text, pattern);
    regexp_count(text, pattern);
    regexp_substr(text, pattern);
    regexp_instr(text, pattern; Some(group));
    regexp_extract(text, pattern; Some(group));
    regexp_extract_all(text, pattern; Some(group));
    regexp_replace(text, pattern, template; Some(position));
    split(text, pattern; Some(limit));
}
