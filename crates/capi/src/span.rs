//! The spans that a search writes for its caller.

use std::ffi::c_int;
use std::ops::Range;

use crate::error::Error;

/// Both ends of a group that took no part.
pub const POLYREX_UNSET: isize = -1;

/// The bytes from `start` up to `end`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Span {
    start: isize,
    end: isize,
}

impl Span {
    pub(crate) fn new(range: Option<Range<usize>>) -> Span {
        match range {
            Some(Range { start, end }) => Span { start: start as isize, end: end as isize },
            None => Span { start: POLYREX_UNSET, end: POLYREX_UNSET },
        }
    }
}

/// The caller's array, which need not be initialised.
pub(crate) struct Groups {
    spans: *mut Span,
    len: usize,
}

impl Groups {
    /// # Safety
    ///
    /// `spans` is null, or has room for `len` for as long as this lives.
    pub(crate) unsafe fn new(spans: *mut Span, len: usize) -> Result<Groups, Error> {
        if spans.is_null() && len > 0 {
            Err(Error::null("groups"))
        } else {
            Ok(Groups { spans, len })
        }
    }

    /// Writes the groups of a match, if there is one, and gives the result of the search.
    pub(crate) fn report(
        self,
        found: Option<impl IntoIterator<Item = Option<Range<usize>>>>,
    ) -> c_int {
        let Some(mut found) = found.map(IntoIterator::into_iter) else { return 0 };
        for index in 0..self.len {
            // SAFETY: the promise made to `new`.
            unsafe { self.spans.add(index).write(Span::new(found.next().flatten())) };
        }
        1
    }
}
