//! `polyrex.Pattern`, with the methods of `re`'s.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use polyrex::{Captures, Input, Regex};
use pyo3::exceptions::PyTypeError;
use pyo3::marker::Ungil;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyList, PyString, PyTuple};
use smallvec::SmallVec;

use crate::error::Error;
use crate::found::{Match, Span, Spans, slice};
use crate::fuzzy::FuzzyPattern;
use crate::gil::{LONG_FOR_BACKTRACKING, LONG_TEXT, release_if};
use crate::iter::{Batches, Matches};
use crate::options::{self, Options};
use crate::text::{Str, Subject, Window, utf8};

/// Where the match of `search`, `match` and `fullmatch` lies.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Anywhere,
    AtStart,
    Whole,
}

/// Compiles `pattern` in a flavor, with that flavor's own flag letters.
#[pyfunction]
#[pyo3(signature = (pattern, flavor = "java", flags = "", **options))]
pub(crate) fn compile(
    py: Python<'_>,
    pattern: Str,
    flavor: &str,
    flags: &str,
    options: Option<&Bound<'_, PyDict>>,
) -> PyResult<Pattern> {
    Pattern::new(py, &pattern.0, Options::new(flavor, flags, options)?)
}

/// A pattern that matches `text` literally in a flavor.
#[pyfunction]
#[pyo3(signature = (text, flavor = "java"))]
pub(crate) fn escape(text: Str, flavor: &str) -> PyResult<String> {
    Ok(polyrex::escape(options::flavor(flavor)?, &text.0))
}

/// A compiled pattern. Threads can share it, and it can be pickled.
#[pyclass(frozen, eq, hash, weakref, module = "polyrex")]
pub(crate) struct Pattern {
    pub(crate) regex: Regex,
    pub(crate) options: Options,
    /// Each name in order, and the groups that it stands for.
    pub(crate) names: Vec<(Py<PyString>, Vec<usize>)>,
    /// Where each name is in `names`.
    places: HashMap<String, usize>,
    is_linear: OnceLock<bool>,
}

#[pymethods]
impl Pattern {
    /// The flavor's usual test: whether the whole text matches in XML Schema, and any part elsewhere.
    fn is_match(&self, string: &Bound<'_, PyString>) -> PyResult<bool> {
        let text = utf8(string)?;
        self.run(string.py(), text.len(), || self.regex.is_match(text)).map_err(|it| self.error(it))
    }

    /// The first match, or None.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn search(
        this: &Bound<'_, Pattern>,
        string: &Bound<'_, PyString>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Option<Py<Match>>> {
        Pattern::first(this, string, pos, endpos, Extent::Anywhere)
    }

    /// The match that starts at `pos`, or None.
    #[pyo3(name = "match", signature = (string, pos = 0, endpos = None))]
    fn match_at_start(
        this: &Bound<'_, Pattern>,
        string: &Bound<'_, PyString>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Option<Py<Match>>> {
        Pattern::first(this, string, pos, endpos, Extent::AtStart)
    }

    /// The match that spans the text from `pos` to `endpos`, or None.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn fullmatch(
        this: &Bound<'_, Pattern>,
        string: &Bound<'_, PyString>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Option<Py<Match>>> {
        Pattern::first(this, string, pos, endpos, Extent::Whole)
    }

    /// An iterator over the matches, which steps past empty ones as the flavor does.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn finditer(
        this: &Bound<'_, Pattern>,
        string: &Bound<'_, PyString>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Matches> {
        let text = utf8(string)?;
        Matches::new(this, Subject::new(string, text, Window::new(string, text, pos, endpos)?)?)
    }

    /// The text of each match; with one group, of that; with several, a tuple of them.
    #[pyo3(signature = (string, pos = 0, endpos = None))]
    fn findall<'py>(
        &self,
        string: &Bound<'py, PyString>,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, text) = (string.py(), utf8(string)?);
        let Window { pos, endpos, .. } = Window::new(string, text, pos, endpos)?;
        let (mut batches, all) =
            (Batches::new(&self.regex, &text[..endpos], pos), PyList::empty(py));
        let or_empty = |span: &Span| slice(py, text, span.range().or(Some(0..0)), None);
        while !batches.is_over() {
            self.run(py, endpos - pos, || batches.refill());
            for spans in batches.spans.chunks(self.regex.captures_len()) {
                match spans {
                    [only] | [_, only] => all.append(or_empty(only))?,
                    _ => all.append(PyTuple::new(py, spans[1..].iter().map(or_empty))?)?,
                }
            }
        }
        batches.error.map_or(Ok(all), |error| Err(self.error(error)))
    }

    /// The text with its matches replaced, or only the first `count` of them.
    ///
    /// `repl` is a template in the flavor's own syntax, or a function from a match to its text.
    #[pyo3(signature = (repl, string, count = 0))]
    fn sub<'py>(
        this: &Bound<'py, Pattern>,
        repl: &Bound<'py, PyAny>,
        string: &Bound<'py, PyString>,
        count: isize,
    ) -> PyResult<Bound<'py, PyString>> {
        match (count.try_into(), repl.cast::<PyString>()) {
            (Err(_), _) => Ok(string.clone()),
            (Ok(limit), Ok(template)) => this.get().fill(utf8(template)?, string, limit),
            (Ok(limit), Err(_)) => Ok(Pattern::compute(this, repl, string, limit)?.0),
        }
    }

    /// As `sub`, with the number of replacements.
    #[pyo3(signature = (repl, string, count = 0))]
    fn subn<'py>(
        this: &Bound<'py, Pattern>,
        repl: &Bound<'py, PyAny>,
        string: &Bound<'py, PyString>,
        count: isize,
    ) -> PyResult<(Bound<'py, PyString>, usize)> {
        let (pattern, text) = (this.get(), utf8(string)?);
        let Ok(limit) = count.try_into() else { return Ok((string.clone(), 0)) };
        let Ok(template) = repl.cast::<PyString>() else {
            return Pattern::compute(this, repl, string, limit);
        };
        let replaced = pattern.fill(utf8(template)?, string, limit)?;
        let count = pattern.run(this.py(), text.len(), || {
            let most = if limit == 0 { usize::MAX } else { limit };
            let mut matches = pattern.regex.find_iter(text).take(most);
            matches.try_fold(0, |count, found| found.map(|_| count + 1))
        });
        Ok((replaced, count.map_err(|error| pattern.error(error))?))
    }

    /// The pieces between matches, by the flavor's rules. A positive `maxsplit` is the most cuts.
    #[pyo3(signature = (string, maxsplit = 0))]
    fn split<'py>(
        &self,
        string: &Bound<'py, PyString>,
        maxsplit: isize,
    ) -> PyResult<Bound<'py, PyList>> {
        let (text, mut pieces) = (utf8(string)?, SmallVec::<[_; 16]>::new());
        let result = self.run(string.py(), text.len(), || {
            let split = match maxsplit {
                0 => self.regex.split(text),
                cuts => self.regex.splitn(text, usize::try_from(cuts).unwrap_or(0) + 1),
            };
            split.with_unset_groups().try_for_each(|piece| piece.map(|it| pieces.push(it)))
        });
        result.map_err(|error| self.error(error))?;
        PyList::new(string.py(), pieces.iter().copied())
    }

    /// The same pattern, matching with edits that together cost up to `max_cost`.
    #[pyo3(signature = (max_cost, *, insertion = 1, deletion = 1, substitution = 1))]
    fn fuzzy(
        this: &Bound<'_, Pattern>,
        max_cost: i64,
        insertion: i64,
        deletion: i64,
        substitution: i64,
    ) -> PyResult<FuzzyPattern> {
        FuzzyPattern::new(this, max_cost, [insertion, deletion, substitution])
    }

    /// The pattern as it was given.
    #[getter]
    fn pattern(&self) -> &str {
        self.regex.as_str()
    }

    /// The name of its flavor.
    #[getter]
    fn flavor(&self) -> &str {
        self.regex.flavor().name()
    }

    /// The flag letters that it was given.
    #[getter]
    fn flags(&self) -> &str {
        &self.options.flags
    }

    /// The number of groups, without the whole match.
    #[getter]
    fn groups(&self) -> usize {
        self.regex.captures_len() - 1
    }

    /// The number of each named group; where several share a name, of the first.
    #[getter]
    fn groupindex<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let numbers = self.names.iter().map(|(name, indices)| (name, indices[0]));
        py.import("types")?.call_method1("MappingProxyType", (numbers.into_py_dict(py)?,))
    }

    /// Whether searches are sure to take time linear in the text.
    #[getter]
    fn is_linear(&self) -> bool {
        *self.is_linear.get_or_init(|| self.regex.is_linear())
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let source = PyString::new(py, self.pattern()).repr()?;
        let mut call = format!("polyrex.compile({:.200}, '{}'", source.to_str()?, self.flavor());
        if !self.flags().is_empty() {
            call += &format!(", '{}'", self.flags());
        }
        for (name, value) in &self.options.keywords {
            call += &format!(", {name}={}", value.into_pyobject(py)?.repr()?);
        }
        Ok(call + ")")
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let keywords = (&self.options.keywords).into_pyobject(py)?;
        let compile = partial(py.import("polyrex")?.getattr("compile")?, &keywords)?;
        (compile, (self.pattern(), self.flavor(), self.flags())).into_pyobject(py)
    }

    fn __copy__(this: Py<Pattern>) -> Py<Pattern> {
        this
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__(this: Py<Pattern>, _memo: &Bound<'_, PyAny>) -> Py<Pattern> {
        this
    }
}

impl Pattern {
    pub(crate) fn new(py: Python<'_>, source: &str, options: Options) -> PyResult<Pattern> {
        let builder = options.builder(source);
        let regex = py.detach(|| builder.build()).map_err(|error| Error::new(&error, source))?;
        let (mut names, mut places) = (Vec::<(_, Vec<_>)>::new(), HashMap::new());
        for (name, index) in regex.named_groups() {
            let place = *places.entry(name.to_owned()).or_insert_with(|| {
                names.push((PyString::new(py, name).unbind(), Vec::new()));
                names.len() - 1
            });
            names[place].1.push(index);
        }
        Ok(Pattern { regex, options, names, places, is_linear: OnceLock::new() })
    }

    /// The groups that `name` stands for, if any.
    pub(crate) fn named(&self, name: &Bound<'_, PyString>) -> Option<&[usize]> {
        Some(&self.names[*self.places.get(name.to_str().ok()?)?].1)
    }

    /// Runs a search of `len` bytes, and lets other threads run if it may take long.
    #[inline]
    pub(crate) fn run<T: Ungil>(
        &self,
        py: Python<'_>,
        len: usize,
        search: impl FnOnce() -> T + Ungil,
    ) -> T {
        release_if(py, self.is_long(len), search)
    }

    #[inline]
    fn is_long(&self, len: usize) -> bool {
        len >= LONG_TEXT || len >= LONG_FOR_BACKTRACKING && !self.is_linear()
    }

    #[cold]
    pub(crate) fn error(&self, error: polyrex::Error) -> PyErr {
        Error::new(&error, self.regex.as_str()).into()
    }

    /// On a short text the search is a small part of this, so each method has a copy to itself.
    #[inline(always)]
    fn first(
        this: &Bound<'_, Pattern>,
        string: &Bound<'_, PyString>,
        pos: isize,
        endpos: Option<isize>,
        extent: Extent,
    ) -> PyResult<Option<Py<Match>>> {
        let (py, pattern, text) = (this.py(), this.get(), utf8(string)?);
        let window = Window::new(string, text, pos, endpos)?;
        let Some(len) = window.len() else { return Ok(None) };
        // A lexer's loop cannot wait for the GIL after each token.
        let is_lexing = extent == Extent::AtStart && window.pos > 0 && pattern.is_linear();
        let (visible, start) = (&text[..window.endpos], window.pos);
        let found = match pattern.is_long(len) && !is_lexing {
            true => py.detach(|| pattern.find(visible, start, extent)),
            false => pattern.find(visible, start, extent),
        };
        let Some(spans) = found.map_err(|error| pattern.error(error))? else { return Ok(None) };
        let subject = Subject::new(string, text, window)?;
        Py::new(py, Match { pattern: this.clone().unbind(), subject, spans }).map(Some)
    }

    #[inline(always)]
    fn find(
        &self,
        text: &str,
        pos: usize,
        extent: Extent,
    ) -> Result<Option<Spans>, polyrex::Error> {
        // As in `re`, anchors and lookbehind see the text before `pos`.
        let input = || {
            let input = Input::new(text).range(pos..).anchored(true).full(extent == Extent::Whole);
            input.anchors_see_beyond(true).lookaround_sees_beyond(true)
        };
        if self.regex.captures_len() == 1 {
            let found = match extent {
                Extent::Anywhere => self.regex.find_at(text, pos)?,
                _ => self.regex.search(&input())?,
            };
            return Ok(found.map(|it| Spans::from_buf_and_len([Span::new(Some(it.range())); _], 1)));
        }
        let mut groups = self.regex.capture_locations();
        let found = match extent {
            Extent::Anywhere => self.regex.captures_read_at(&mut groups, text, pos)?,
            _ => self.regex.search_read(&mut groups, &input())?,
        };
        Ok(found.map(|_| Span::read(&groups)))
    }

    /// Replaces by a template. A `limit` of 0 is none.
    fn fill<'py>(
        &self,
        template: &str,
        string: &Bound<'py, PyString>,
        limit: usize,
    ) -> PyResult<Bound<'py, PyString>> {
        let text = utf8(string)?;
        let result =
            self.run(string.py(), text.len(), || self.regex.replacen(text, limit, template));
        let result = result.map_err(|it| Error::in_either(&it, self.regex.as_str(), template))?;
        Ok(or_unchanged(string, result))
    }

    /// Replaces by what `function` returns, and counts its calls.
    fn compute<'py>(
        this: &Bound<'py, Pattern>,
        function: &Bound<'py, PyAny>,
        string: &Bound<'py, PyString>,
        limit: usize,
    ) -> PyResult<(Bound<'py, PyString>, usize)> {
        if !function.is_callable() {
            return Err(PyTypeError::new_err("repl must be a str or a function"));
        }
        let (py, text) = (this.py(), utf8(string)?);
        let subject = Subject::whole(string, text)?;
        let call = |groups: &Captures<'_>| -> PyResult<String> {
            let (pattern, subject) = (this.clone().unbind(), subject.clone_ref(py));
            let result = function.call1((Match { pattern, subject, spans: Span::all(groups) },))?;
            Ok(result.extract::<Option<Str>>()?.map_or_else(String::new, |it| it.0))
        };
        // The library cannot be stopped, so after an exception it goes on without the function.
        let (mut count, mut exception) = (0, None);
        let result = this.get().regex.replacen(text, limit, |groups: &Captures<'_>| {
            count += 1;
            match exception {
                None => call(groups).map_err(|error| exception = Some(error)).unwrap_or_default(),
                Some(_) => String::new(),
            }
        });
        exception.map_or(Ok(()), Err)?;
        Ok((or_unchanged(string, result.map_err(|error| this.get().error(error))?), count))
    }
}

/// `function` with these keywords, which `__reduce__` has no other way to pass.
pub(crate) fn partial<'py>(
    function: Bound<'py, PyAny>,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<Bound<'py, PyAny>> {
    function.py().import("functools")?.call_method("partial", (function,), Some(keywords))
}

fn or_unchanged<'py>(string: &Bound<'py, PyString>, result: Cow<'_, str>) -> Bound<'py, PyString> {
    match result {
        Cow::Borrowed(_) if string.is_exact_instance_of::<PyString>() => string.clone(),
        _ => PyString::new(string.py(), &result),
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Pattern) -> bool {
        (self.pattern(), &self.options) == (other.pattern(), &other.options)
    }
}

impl Hash for Pattern {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.pattern(), &self.options).hash(state);
    }
}
