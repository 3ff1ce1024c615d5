//! `polyrex.PatternSet`.

use polyrex::RegexSet;
use pyo3::exceptions::PyTypeError;
use pyo3::marker::Ungil;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyString, PyTuple};

use crate::error::Error;
use crate::found::{Match, Span};
use crate::gil::{LONG_TEXT, release_if};
use crate::options::Options;
use crate::pattern::Pattern;
use crate::text::{Str, Subject, utf8};

/// Tells which of many patterns match a text, for little more than the cost of those that might.
///
/// An item that is a `str` is compiled with the given flavor, flags and options. A `Pattern` keeps
/// its own.
#[pyclass(frozen, module = "polyrex")]
pub(crate) struct PatternSet {
    set: RegexSet,
    options: Options,
    /// For an item that was given as a `str`, this is compiled when a match needs it.
    patterns: Vec<PyOnceLock<Py<Pattern>>>,
}

#[pymethods]
impl PatternSet {
    #[new]
    #[pyo3(signature = (patterns, flavor = "java", flags = "", **options))]
    fn new(
        patterns: &Bound<'_, PyAny>,
        flavor: &str,
        flags: &str,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<PatternSet> {
        if patterns.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err("patterns must be an iterable of patterns, not one"));
        }
        let (py, options) = (patterns.py(), Options::new(flavor, flags, options)?);
        let (mut sources, mut builders, mut compiled) = (Vec::new(), Vec::new(), Vec::new());
        for item in patterns.try_iter()? {
            let (item, lazy) = (item?, PyOnceLock::new());
            let (source, options) = match item.cast::<Pattern>() {
                Ok(pattern) => {
                    lazy.get_or_init(py, || pattern.clone().unbind());
                    (pattern.get().regex.to_string(), &pattern.get().options)
                }
                Err(_) => (item.extract::<Str>()?.0, &options),
            };
            builders.push(options.builder(&source));
            sources.push(source);
            compiled.push(lazy);
        }
        let set = py.detach(|| RegexSet::mixed(builders)).map_err(|it| locate(&it, &sources))?;
        Ok(PatternSet { set, options, patterns: compiled })
    }

    /// Whether any pattern matches.
    fn is_match(&self, string: &Bound<'_, PyString>) -> PyResult<bool> {
        self.run(string, |text| self.set.is_match(text))
    }

    /// The indices of the patterns that match, in rising order.
    fn matches(&self, string: &Bound<'_, PyString>) -> PyResult<Vec<usize>> {
        Ok(self.run(string, |text| self.set.matches(text))?.iter().collect())
    }

    /// The index of the first pattern in the set that matches and its first match, or None.
    fn search(&self, string: &Bound<'_, PyString>) -> PyResult<Option<(usize, Match)>> {
        let Some((index, groups)) = self.run(string, |text| self.set.captures(text))? else {
            return Ok(None);
        };
        let (py, source) = (string.py(), &self.set.patterns()[index]);
        let compile = || Py::new(py, Pattern::new(py, source, self.options.clone())?);
        let pattern = self.patterns[index].get_or_try_init(py, compile)?.clone_ref(py);
        let subject = Subject::whole(string, utf8(string)?)?;
        Ok(Some((index, Match { pattern, subject, spans: Span::all(&groups) })))
    }

    fn __len__(&self) -> usize {
        self.set.len()
    }

    fn __repr__(&self) -> String {
        format!("<polyrex.PatternSet of {}>", self.set.len())
    }

    fn __getnewargs_ex__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let item = |(pattern, source): (&PyOnceLock<Py<Pattern>>, &String)| match pattern.get(py) {
            Some(pattern) if pattern.get().options != self.options => {
                pattern.bind(py).clone().into_any()
            }
            _ => PyString::new(py, source).into_any(),
        };
        let items: Vec<_> = self.patterns.iter().zip(self.set.patterns()).map(item).collect();
        let Options { flavor, flags, keywords } = &self.options;
        ((items, flavor.name(), flags), keywords).into_pyobject(py)
    }
}

impl PatternSet {
    /// Runs a search, and lets other threads run if the text is long.
    fn run<'a, T>(
        &self,
        string: &'a Bound<'_, PyString>,
        search: impl FnOnce(&'a str) -> Result<T, polyrex::Error> + Send,
    ) -> PyResult<T>
    where
        Result<T, polyrex::Error>: Ungil,
    {
        let text = utf8(string)?;
        let result = release_if(string.py(), text.len() >= LONG_TEXT, || search(text));
        Ok(result.map_err(|error| locate(&error, self.set.patterns()))?)
    }
}

fn locate(error: &polyrex::Error, sources: &[String]) -> Error {
    Error::new(error, error.pattern_index().map_or("", |index| &sources[index]))
}
