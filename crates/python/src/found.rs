//! `polyrex.Match`.

use std::array;
use std::ops::Range;

use polyrex::CaptureLocations;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};
use smallvec::SmallVec;

use crate::error::Error;
use crate::pattern::Pattern;
use crate::text::{Str, Subject};

/// The bytes of a group, in half the room of an `Option<Range<usize>>`.
#[derive(Clone, Copy)]
pub(crate) struct Span(usize, usize);

/// So many groups take no allocation.
const INLINE: usize = 4;

pub(crate) type Spans = SmallVec<[Span; INLINE]>;

impl Span {
    const UNSET: usize = usize::MAX;

    #[inline]
    pub(crate) fn new(range: Option<Range<usize>>) -> Span {
        range.map_or(Span(Span::UNSET, Span::UNSET), |range| Span(range.start, range.end))
    }

    #[inline]
    pub(crate) fn range(self) -> Option<Range<usize>> {
        (self.0 != Span::UNSET).then_some(self.0..self.1)
    }

    #[inline]
    pub(crate) fn read(groups: &CaptureLocations) -> Spans {
        if groups.len() > INLINE {
            return Spans::from_vec(groups.iter().map(Span::new).collect());
        }
        // Filling a whole array takes no loop, which shows on a short text.
        let spans = array::from_fn(|index| Span::new(groups.get(index).map(|(from, to)| from..to)));
        Spans::from_buf_and_len(spans, groups.len())
    }

    pub(crate) fn all(groups: &polyrex::Captures<'_>) -> Spans {
        groups.iter().map(|group| Span::new(group.map(|group| group.range()))).collect()
    }
}

/// A match and its groups, as in `re`. Offsets count code points.
#[pyclass(frozen, mapping, module = "polyrex")]
pub(crate) struct Match {
    pub(crate) pattern: Py<Pattern>,
    pub(crate) subject: Subject,
    pub(crate) spans: Spans,
}

/// A group's number or name. Without one it is the whole match.
pub(crate) enum Group<'py> {
    Whole,
    Given(Bound<'py, PyAny>),
}

impl<'py> FromPyObject<'_, 'py> for Group<'py> {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Group<'py>> {
        Ok(Group::Given(object.to_owned()))
    }
}

#[pymethods]
impl Match {
    /// The text of a group, or a tuple for several. It is None if the group took no part.
    #[pyo3(signature = (group = Group::Whole, /, *others), text_signature = "($self, group=0, /, *others)")]
    fn group<'py>(
        &self,
        group: Group<'py>,
        others: &Bound<'py, PyTuple>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = others.py();
        let first = self.__getitem__(py, group)?;
        if others.is_empty() {
            return Ok(first);
        }
        let others = others.iter().map(|group| self.__getitem__(py, Group::Given(group)));
        let texts: PyResult<Vec<_>> = [Ok(first)].into_iter().chain(others).collect();
        Ok(PyTuple::new(py, texts?)?.into_any())
    }

    fn __getitem__<'py>(&self, py: Python<'py>, group: Group<'py>) -> PyResult<Bound<'py, PyAny>> {
        Ok(slice(py, self.subject.text(py)?, self.find(&group)?, None))
    }

    /// The text of each group from 1 on, with `default` for those that took no part.
    #[pyo3(signature = (default = None))]
    fn groups<'py>(
        &self,
        py: Python<'py>,
        default: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let text = self.subject.text(py)?;
        PyTuple::new(py, self.spans[1..].iter().map(|span| slice(py, text, span.range(), default)))
    }

    /// The text of each named group, with `default` for those that took no part.
    #[pyo3(signature = (default = None))]
    fn groupdict<'py>(
        &self,
        py: Python<'py>,
        default: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (text, groups) = (self.subject.text(py)?, PyDict::new(py));
        for (name, indices) in &self.pattern.get().names {
            groups.set_item(name, slice(py, text, self.first_set(indices), default))?;
        }
        Ok(groups)
    }

    /// Where a group starts and ends, or (-1, -1) if it took no part.
    #[pyo3(signature = (group = Group::Whole, /), text_signature = "($self, group=0, /)")]
    fn span(&self, py: Python<'_>, group: Group<'_>) -> PyResult<(isize, isize)> {
        let Some(range) = self.find(&group)? else { return Ok((-1, -1)) };
        Ok((self.offset(py, range.start)?, self.offset(py, range.end)?))
    }

    /// Where a group starts, or -1 if it took no part.
    #[pyo3(signature = (group = Group::Whole, /), text_signature = "($self, group=0, /)")]
    fn start(&self, py: Python<'_>, group: Group<'_>) -> PyResult<isize> {
        self.find(&group)?.map_or(Ok(-1), |range| self.offset(py, range.start))
    }

    /// Where a group ends, or -1 if it took no part.
    #[pyo3(signature = (group = Group::Whole, /), text_signature = "($self, group=0, /)")]
    fn end(&self, py: Python<'_>, group: Group<'_>) -> PyResult<isize> {
        self.find(&group)?.map_or(Ok(-1), |range| self.offset(py, range.end))
    }

    /// What a template in the flavor's own syntax gives for this match.
    fn expand(&self, py: Python<'_>, template: Str) -> PyResult<String> {
        let (regex, text) = (&self.pattern.get().regex, self.subject.text(py)?);
        let (group, mut out) = (|index: usize| self.spans.get(index)?.range(), Vec::new());
        (regex.template(&template.0))
            .and_then(|it| it.expand_into(text.as_bytes(), group, &mut out, |_, _| {}))
            .map_err(|error| Error::in_either(&error, regex.as_str(), &template.0))?;
        Ok(String::from_utf8(out).map_err(|_| Error::input("the result is not Unicode"))?)
    }

    /// The pattern that was matched.
    #[getter]
    fn re(&self) -> &Py<Pattern> {
        &self.pattern
    }

    /// The text that was searched.
    #[getter]
    fn string(&self) -> &Py<PyString> {
        &self.subject.string
    }

    /// Where the search started.
    #[getter]
    fn pos(&self, py: Python<'_>) -> PyResult<isize> {
        self.offset(py, self.subject.pos)
    }

    /// Where the text was taken to end.
    #[getter]
    fn endpos(&self, py: Python<'_>) -> PyResult<isize> {
        self.offset(py, self.subject.endpos)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let (span, text) = (self.span(py, Group::Whole)?, self.__getitem__(py, Group::Whole)?);
        Ok(format!("<polyrex.Match object; span={span:?}, match={:.50}>", text.repr()?.to_str()?))
    }

    fn __copy__(this: Py<Match>) -> Py<Match> {
        this
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__(this: Py<Match>, _memo: &Bound<'_, PyAny>) -> Py<Match> {
        this
    }
}

impl Match {
    /// The bytes of `group`, or `None` if it took no part.
    #[inline]
    fn find(&self, group: &Group<'_>) -> PyResult<Option<Range<usize>>> {
        let Group::Given(group) = group else { return Ok(self.spans[0].range()) };
        let found = match group.cast::<PyString>() {
            Ok(name) => self.pattern.get().named(name).map(|indices| self.first_set(indices)),
            Err(_) => group.extract().ok().and_then(|it: usize| Some(self.spans.get(it)?.range())),
        };
        found.ok_or_else(|| Error::input("no such group").raise_as("NoSuchGroup"))
    }

    /// Where groups share a name, it stands for the first that took part.
    fn first_set(&self, indices: &[usize]) -> Option<Range<usize>> {
        indices.iter().find_map(|&index| self.spans[index].range())
    }

    #[inline]
    fn offset(&self, py: Python<'_>, at: usize) -> PyResult<isize> {
        Ok(self.subject.offsets.to_chars(self.subject.text(py)?, at) as isize)
    }
}

/// Those bytes of `text`, or else `default` or None.
#[inline]
pub(crate) fn slice<'py>(
    py: Python<'py>,
    text: &str,
    range: Option<Range<usize>>,
    default: Option<&Bound<'py, PyAny>>,
) -> Bound<'py, PyAny> {
    match range {
        Some(range) => PyString::new(py, &text[range]).into_any(),
        None => default.map_or_else(|| py.None().into_bound(py), Bound::clone),
    }
}
