//! Every match of a text, for `finditer` and `findall`.
//!
//! Matches are found in batches. A thread that gives up the GIL may wait 5 ms to get it back, which
//! it cannot do for each match. The batches double in size, so a caller who stops early has paid for
//! at most twice as many matches as it took.

use std::sync::{Mutex, PoisonError};

use polyrex::{CaptureLocations, CaptureMatches, Regex};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use self_cell::self_cell;
use smallvec::SmallVec;

use crate::found::{Match, Span};
use crate::pattern::Pattern;
use crate::text::Subject;

/// The most spans in a batch, unless one match has more.
const BATCH: usize = 4096;

/// The matches of a text as one list of spans, with as many for each as the pattern has groups.
pub(crate) struct Batches<'a> {
    /// It is dropped at the end, which gives the pattern its cache back.
    matches: Option<CaptureMatches<'a, 'a>>,
    groups: CaptureLocations,
    pub(crate) spans: Vec<Span>,
    /// What ended the matches, which is raised only after those before it.
    pub(crate) error: Option<polyrex::Error>,
    size: usize,
}

impl<'a> Batches<'a> {
    /// The matches from `pos` on. There are none if that is past the end.
    pub(crate) fn new(regex: &'a Regex, text: &'a str, pos: usize) -> Batches<'a> {
        Batches {
            matches: (pos <= text.len()).then(|| regex.captures_iter_at(text, pos)),
            groups: regex.capture_locations(),
            spans: Vec::new(),
            error: None,
            size: 1,
        }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.matches.is_none()
    }

    /// Puts the next batch in the place of the last.
    pub(crate) fn refill(&mut self) {
        self.spans.clear();
        while self.spans.len() < self.size
            && let Some(matches) = &mut self.matches
        {
            match matches.read_next(&mut self.groups) {
                Ok(Some(_)) => self.spans.extend(self.groups.iter().map(Span::new)),
                end => (self.error, self.matches) = (end.err(), None),
            }
        }
        self.size = BATCH.min(2 * self.spans.len());
    }
}

self_cell! {
    struct Scan {
        owner: (Regex, PyBackedStr),
        #[not_covariant]
        dependent: Batches,
    }
}

/// The iterator of `Pattern.finditer`.
#[pyclass(module = "polyrex")]
pub(crate) struct Matches {
    pattern: Py<Pattern>,
    subject: Subject,
    /// It is never locked, and only makes the class `Sync`.
    scan: Mutex<Scan>,
    /// The spans of this batch that have been given out.
    taken: usize,
}

impl Matches {
    pub(crate) fn new(pattern: &Bound<'_, Pattern>, subject: Subject) -> PyResult<Matches> {
        let text = PyBackedStr::try_from(subject.string.bind(pattern.py()).clone())?;
        let scan = Scan::new((pattern.get().regex.clone(), text), |(regex, text)| {
            Batches::new(regex, &text[..subject.endpos], subject.pos)
        });
        Ok(Matches { pattern: pattern.clone().unbind(), subject, scan: Mutex::new(scan), taken: 0 })
    }
}

#[pymethods]
impl Matches {
    fn __iter__(this: Py<Matches>) -> Py<Matches> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Match>> {
        let Matches { pattern, subject, scan, taken } = self;
        let scan = scan.get_mut().unwrap_or_else(PoisonError::into_inner);
        scan.with_dependent_mut(|(regex, _), batches| {
            if *taken == batches.spans.len() && !batches.is_over() {
                pattern.get().run(py, subject.endpos - subject.pos, || batches.refill());
                *taken = 0;
            }
            let Some(spans) = batches.spans.get(*taken..*taken + regex.captures_len()) else {
                return batches.error.take().map_or(Ok(None), |it| Err(pattern.get().error(it)));
            };
            *taken += spans.len();
            let (pattern, subject) = (pattern.clone_ref(py), subject.clone_ref(py));
            Ok(Some(Match { pattern, subject, spans: SmallVec::from_slice(spans) }))
        })
    }
}
