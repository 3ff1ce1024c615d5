//! When a search lets other threads run. That costs as much as a short search does, and if another
//! thread takes the GIL, getting it back can take 5 ms.

use pyo3::Python;
use pyo3::marker::Ungil;

/// The bytes from which a search in linear time is long.
pub(crate) const LONG_TEXT: usize = 4096;
/// The same for a fuzzy search, in which a byte costs more.
pub(crate) const LONG_FOR_EDITS: usize = 256;
/// The same for a pattern that is not linear, which can take seconds on a short text.
pub(crate) const LONG_FOR_BACKTRACKING: usize = 24;

#[inline(always)]
pub(crate) fn release_if<T: Ungil>(
    py: Python<'_>,
    is_long: bool,
    search: impl FnOnce() -> T + Ungil,
) -> T {
    if is_long { py.detach(search) } else { search() }
}
