//! Every match of a text.

use std::ffi::{c_char, c_int};
use std::ptr;

use polyrex::{CaptureLocations, CaptureMatches};

use crate::argument::{self, bytes, object};
use crate::error::{Error, guard};
use crate::regex::Regex;
use crate::span::{Groups, Span};

/// The matches of one text. One thread at a time may use it.
pub struct Iter {
    matches: CaptureMatches<'static, 'static, [u8]>,
    locations: CaptureLocations,
}

/// Starts on the matches of `text`, which steps past empty ones as the flavor does. The regex and the
/// text must last, unchanged, until the iterator is freed.
///
/// Returns NULL on an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polyrex_iter_new(
    regex: *const Regex,
    text: *const c_char,
    text_len: usize,
    error: *mut *mut Error,
) -> *mut Iter {
    // SAFETY: the pointers are what the header asks for, so they outlast the iterator.
    unsafe {
        guard(error, ptr::null_mut(), || {
            let (Regex(regex), text) = (object(regex, "regex")?, bytes(text, text_len, "text")?);
            let iter =
                Iter { matches: regex.captures_iter(text), locations: regex.capture_locations() };
            Ok(Box::into_raw(Box::new(iter)))
        })
    }
}

/// Finds the next match, and answers as `polyrex_search` does. There is none after an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polyrex_iter_next(
    iter: *mut Iter,
    groups: *mut Span,
    groups_len: usize,
    error: *mut *mut Error,
) -> c_int {
    // SAFETY: the pointers are what the header asks for.
    unsafe {
        guard(error, -1, || {
            let Iter { matches, locations } = iter.as_mut().ok_or_else(|| Error::null("iter"))?;
            let groups = Groups::new(groups, groups_len)?;
            Ok(groups.report(matches.read_next(locations)?.map(|_| locations.iter())))
        })
    }
}

/// Frees an iterator. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polyrex_iter_free(iter: *mut Iter) {
    // SAFETY: `polyrex_iter_new` boxed it, and the caller gives it up.
    unsafe { argument::free(iter) }
}
