//! `polyrex._native`, the compiled half of the Python package. It converts and calls, and has no
//! matching logic of its own. The other half, with the type stubs, is in `python/polyrex`.

#![allow(clippy::result_large_err, reason = "an `Error` becomes an exception at once")]

mod analysis;
mod arrow;
mod error;
mod found;
mod fuzzy;
mod gil;
mod iter;
mod options;
mod pattern;
mod record;
mod set;
mod text;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;
    use pyo3::types::PyTuple;

    #[pymodule_export]
    use crate::{
        analysis::{backtracking, compare, explain, linear_rewrite, relate, translate},
        arrow::{Array, Kernels, Spark, Stream},
        found::Match,
        fuzzy::FuzzyPattern,
        pattern::{Pattern, compile, escape},
        set::PatternSet,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        let names = polyrex::Flavor::ALL.iter().map(|flavor| flavor.name());
        module.add("FLAVORS", PyTuple::new(module.py(), names)?)
    }
}
