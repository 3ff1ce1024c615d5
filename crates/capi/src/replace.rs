//! Replacing, and the strings that it gives.

use std::ffi::c_char;
use std::ptr;

use crate::argument::{bytes, object, utf8};
use crate::error::{Error, guard};
use crate::regex::Regex;

/// Replaces the first `limit` matches, or all if that is 0, by a template in the flavor's own syntax.
///
/// Returns the new text with a NUL after it, for `polyrex_string_free`, or NULL on an error. Its
/// length goes to `result_len`, unless that is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polyrex_replace(
    regex: *const Regex,
    text: *const c_char,
    text_len: usize,
    replacement: *const c_char,
    replacement_len: usize,
    limit: usize,
    result_len: *mut usize,
    error: *mut *mut Error,
) -> *mut c_char {
    // SAFETY: the pointers are what the header asks for, and the copy has the room that it is given.
    unsafe {
        guard(error, ptr::null_mut(), || {
            let (Regex(regex), text) = (object(regex, "regex")?, bytes(text, text_len, "text")?);
            let template =
                utf8(bytes(replacement, replacement_len, "replacement")?, "replacement")?;
            let result = regex.replacen(text, limit, template)?;
            // The text can hold NULs, so only `malloc` can free it without being told its length.
            let copy = libc::malloc(result.len() + 1).cast::<u8>();
            if copy.is_null() {
                return Err(Error::limit("out of memory"));
            }
            copy.copy_from_nonoverlapping(result.as_ptr(), result.len());
            copy.add(result.len()).write(0);
            if !result_len.is_null() {
                result_len.write(result.len());
            }
            Ok(copy.cast())
        })
    }
}

/// Frees a result of `polyrex_replace`. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polyrex_string_free(string: *mut c_char) {
    // SAFETY: it came from `malloc`, and the caller gives it up.
    unsafe { libc::free(string.cast()) }
}
