//! `polyrex.FuzzyPattern`.

use std::ops::Range;

use polyrex::{EditCosts, FuzzyRegex};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyString, PyTuple};

use crate::error::{Error, variant_name};
use crate::gil::{LONG_FOR_EDITS, release_if};
use crate::pattern::{Pattern, partial};
use crate::record::{record, tuple};
use crate::text::{Offsets, utf8};

/// A pattern that also matches texts which are a few edits away. `Pattern.fuzzy` makes one.
#[pyclass(frozen, module = "polyrex")]
pub(crate) struct FuzzyPattern {
    regex: FuzzyRegex,
    pattern: Py<Pattern>,
    max_cost: u32,
    /// Of an insertion, a deletion and a substitution.
    costs: [u32; 3],
}

#[pymethods]
impl FuzzyPattern {
    /// Whether there is a match within the edits allowed.
    fn is_match(&self, string: &Bound<'_, PyString>) -> PyResult<bool> {
        let text = utf8(string)?;
        let found =
            release_if(string.py(), text.len() >= LONG_FOR_EDITS, || self.regex.is_match(text));
        found.map_err(|error| self.pattern.get().error(error))
    }

    /// The match whose edits cost least, or None. Of several it is the leftmost, and then the longest.
    fn search<'py>(&self, string: &Bound<'py, PyString>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (py, text) = (string.py(), utf8(string)?);
        let found = release_if(py, text.len() >= LONG_FOR_EDITS, || self.regex.find(text));
        let Some(found) = found.map_err(|error| self.pattern.get().error(error))? else {
            return Ok(None);
        };
        let offsets = Offsets::new(string, text)?;
        let span =
            |it: &Range<usize>| (offsets.to_chars(text, it.start), offsets.to_chars(text, it.end));
        let edits = tuple(py, found.edits(), |it| {
            record(py, "Edit", (variant_name(&it.kind), span(&it.range)))
        })?;
        let whole = found.get_match();
        record(py, "FuzzyMatch", (whole.as_str(), span(&whole.range()), found.cost(), edits))
            .map(Some)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let costs = self.keywords().map(|(name, cost)| format!(", {name}={cost}"));
        Ok(format!(
            "{}.fuzzy({}{})",
            self.pattern.bind(py).repr()?,
            self.max_cost,
            costs.collect::<String>()
        ))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let fuzzy =
            partial(self.pattern.bind(py).getattr("fuzzy")?, &self.keywords().into_py_dict(py)?)?;
        (fuzzy, (self.max_cost,)).into_pyobject(py)
    }
}

impl FuzzyPattern {
    pub(crate) fn new(
        pattern: &Bound<'_, Pattern>,
        max_cost: i64,
        costs: [i64; 3],
    ) -> PyResult<Self> {
        let cost =
            |it: i64| u32::try_from(it).map_err(|_| Error::input(format!("a cost cannot be {it}")));
        let (max_cost, [insertion, deletion, substitution]) = (cost(max_cost)?, costs.map(cost));
        let costs @ [insertion, deletion, substitution] = [insertion?, deletion?, substitution?];
        let each =
            EditCosts::new().insertion(insertion).deletion(deletion).substitution(substitution);
        let (py, exact) = (pattern.py(), pattern.get());
        let regex = py.detach(|| exact.regex.fuzzy_with_costs(max_cost, each));
        let regex = regex.map_err(|error| exact.error(error))?;
        Ok(FuzzyPattern { regex, pattern: pattern.clone().unbind(), max_cost, costs })
    }

    /// The costs that are not the default.
    fn keywords(&self) -> impl Iterator<Item = (&'static str, u32)> {
        ["insertion", "deletion", "substitution"].into_iter().zip(self.costs).filter(|it| it.1 != 1)
    }
}
