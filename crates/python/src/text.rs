//! A `str` as the library reads it, and its offsets, which are bytes there and code points here.
//!
//! CPython lends an ASCII string's own bytes, and keeps the UTF-8 of any other once it has been asked
//! for. So only the offsets need work, and only beyond ASCII. A short text is counted from its start.
//! A long one gets an [`Index`], without which a loop over its matches would be quadratic.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use pyo3::exceptions::PyUnicodeEncodeError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::error::Error;

/// Up to so many bytes, counting from the start costs less than an index does.
const SHORT: usize = 1024;
/// The bytes from one checkpoint of an index to the next.
const STRIDE: usize = 64;
/// How many texts keep their index from one call to the next.
const REMEMBERED: usize = 4;

/// The UTF-8 of `string`.
#[inline]
pub(crate) fn utf8<'a>(string: &'a Bound<'_, PyString>) -> PyResult<&'a str> {
    string.to_str().map_err(|error| explain_surrogate(string.py(), error))
}

#[cold]
fn explain_surrogate(py: Python<'_>, error: PyErr) -> PyErr {
    let start = error.value(py).getattr("start").and_then(|start| start.extract::<usize>());
    match start {
        Ok(start) if error.is_instance_of::<PyUnicodeEncodeError>(py) => {
            Error::input("the string has a lone surrogate")
                .at(start..start + 1)
                .with_hint("it is no character; decode with errors=\"replace\"")
                .into()
        }
        _ => error,
    }
}

/// An argument that must be a `str` without lone surrogates.
pub(crate) struct Str(pub(crate) String);

impl FromPyObject<'_, '_> for Str {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Str> {
        Ok(Str(utf8(&*object.cast::<PyString>()?)?.to_owned()))
    }
}

/// Bytes of a pattern or a template as code points.
pub(crate) fn char_span(text: &str, span: Range<usize>) -> (usize, usize) {
    let offset = |at: usize| count_chars(&text.as_bytes()[..at.min(text.len())]);
    (offset(span.start), offset(span.end))
}

#[inline]
fn count_chars(bytes: &[u8]) -> usize {
    // Sums in a byte let the compiler count a whole vector at a time.
    let count = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(starts_char(byte))).sum::<u8>();
    bytes.chunks(128).map(|chunk| usize::from(count(chunk))).sum()
}

#[inline]
fn starts_char(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

/// For each multiple of [`STRIDE`] bytes, the characters that start before it. It is filled when it
/// is first read.
#[derive(Default)]
struct Index(OnceLock<Vec<usize>>);

impl Index {
    fn checkpoints(&self, text: &str) -> &[usize] {
        self.0.get_or_init(|| {
            let sums = text.as_bytes().chunks(STRIDE).scan(0, |sum, chunk| {
                *sum += count_chars(chunk);
                Some(*sum)
            });
            [0].into_iter().chain(sums).collect()
        })
    }

    /// The index that `string` had in the last calls, so that `match(text, pos)` in a loop is linear.
    ///
    /// A string is known by its identity, so it is kept alive until others take its place.
    fn remembered(string: &Bound<'_, PyString>) -> Arc<Index> {
        static RECENT: Mutex<Vec<(Py<PyString>, Arc<Index>)>> = Mutex::new(Vec::new());
        let mut recent = RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(place) = recent.iter().position(|(known, _)| known.is(string)) {
            recent[..=place].rotate_right(1);
            return recent[0].1.clone();
        }
        let index = Arc::<Index>::default();
        recent.insert(0, (string.clone().unbind(), index.clone()));
        let oldest = (recent.len() > REMEMBERED).then(|| recent.pop());
        // Dropping a string can run Python code, which may come back here.
        drop(recent);
        drop(oldest);
        index
    }
}

/// Converts the offsets of one text, which each method is given again.
#[derive(Clone)]
pub(crate) struct Offsets {
    chars: usize,
    index: Option<Arc<Index>>,
}

impl Offsets {
    #[inline]
    pub(crate) fn new(string: &Bound<'_, PyString>, text: &str) -> PyResult<Offsets> {
        Offsets::with_index(string, text, Arc::default)
    }

    /// For a call with an offset, which is likely to be one of many on this text.
    #[inline]
    pub(crate) fn remembered(string: &Bound<'_, PyString>, text: &str) -> PyResult<Offsets> {
        Offsets::with_index(string, text, || Index::remembered(string))
    }

    #[inline]
    fn with_index(
        string: &Bound<'_, PyString>,
        text: &str,
        index: impl FnOnce() -> Arc<Index>,
    ) -> PyResult<Offsets> {
        let chars = string.code_point_len()?;
        Ok(Offsets { chars, index: (chars < text.len() && text.len() > SHORT).then(index) })
    }

    /// The code points before byte `at`.
    #[inline]
    pub(crate) fn to_chars(&self, text: &str, at: usize) -> usize {
        match &self.index {
            _ if self.chars == text.len() => at,
            _ if at == text.len() => self.chars,
            Some(index) if at > STRIDE => {
                let rest = &text.as_bytes()[at - at % STRIDE..at];
                index.checkpoints(text)[at / STRIDE] + count_chars(rest)
            }
            _ => count_chars(&text.as_bytes()[..at]),
        }
    }

    /// The byte at which code point `at` starts, or else the end.
    #[inline]
    pub(crate) fn to_bytes(&self, text: &str, at: usize) -> usize {
        match at {
            _ if at >= self.chars => text.len(),
            _ if self.chars == text.len() => at,
            _ => self.find_char(text, at),
        }
    }

    fn find_char(&self, text: &str, at: usize) -> usize {
        let (start, before) = match &self.index {
            Some(index) if at > STRIDE => {
                let checkpoints = index.checkpoints(text);
                let place = checkpoints.partition_point(|&before| before <= at) - 1;
                (place * STRIDE, checkpoints[place])
            }
            _ => (0, 0),
        };
        let mut starts = (start..text.len()).filter(|&at| starts_char(text.as_bytes()[at]));
        starts.nth(at - before).unwrap_or(text.len())
    }
}

/// The part of a text that `pos` and `endpos` select, in bytes.
#[derive(Clone)]
pub(crate) struct Window {
    pub(crate) pos: usize,
    pub(crate) endpos: usize,
    /// They are there if they were needed to find the window.
    offsets: Option<Offsets>,
}

impl Window {
    /// As in `re`, an offset outside the text stands for the nearest end.
    #[inline(always)]
    pub(crate) fn new(
        string: &Bound<'_, PyString>,
        text: &str,
        pos: isize,
        endpos: Option<isize>,
    ) -> PyResult<Window> {
        if pos <= 0 && endpos.is_none() {
            return Ok(Window { pos: 0, endpos: text.len(), offsets: None });
        }
        let offsets = Offsets::remembered(string, text)?;
        let [pos, endpos] = [pos, endpos.unwrap_or(isize::MAX)]
            .map(|at| offsets.to_bytes(text, at.try_into().unwrap_or(0)));
        Ok(Window { pos, endpos, offsets: Some(offsets) })
    }

    /// Its length, or `None` if it ends before it starts, and so has no match.
    #[inline]
    pub(crate) fn len(&self) -> Option<usize> {
        self.endpos.checked_sub(self.pos)
    }
}

/// A text in which something was found.
pub(crate) struct Subject {
    pub(crate) string: Py<PyString>,
    pub(crate) pos: usize,
    pub(crate) endpos: usize,
    pub(crate) offsets: Offsets,
}

impl Subject {
    #[inline]
    pub(crate) fn new(string: &Bound<'_, PyString>, text: &str, window: Window) -> PyResult<Self> {
        let Window { pos, endpos, offsets } = window;
        let offsets = offsets.map_or_else(|| Offsets::new(string, text), Ok)?;
        Ok(Subject { string: string.clone().unbind(), pos, endpos, offsets })
    }

    pub(crate) fn whole(string: &Bound<'_, PyString>, text: &str) -> PyResult<Subject> {
        Subject::new(string, text, Window::new(string, text, 0, None)?)
    }

    #[inline]
    pub(crate) fn clone_ref(&self, py: Python<'_>) -> Subject {
        Subject { string: self.string.clone_ref(py), offsets: self.offsets.clone(), ..*self }
    }

    #[inline]
    pub(crate) fn text<'a>(&'a self, py: Python<'a>) -> PyResult<&'a str> {
        self.string.to_str(py)
    }
}
