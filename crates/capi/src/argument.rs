//! Reads what C passes. A null pointer is an error; any other must be what the header says.

use std::ffi::{CStr, c_char};
use std::slice;

use crate::error::Error;

/// # Safety
///
/// `pointer` is null, or points to a value that lasts for `'a`.
pub(crate) unsafe fn object<'a, T>(pointer: *const T, name: &str) -> Result<&'a T, Error> {
    // SAFETY: the caller's promise.
    unsafe { pointer.as_ref() }.ok_or_else(|| Error::null(name))
}

/// # Safety
///
/// `pointer` is null, or points to `len` bytes that last for `'a`.
pub(crate) unsafe fn bytes<'a>(
    pointer: *const c_char,
    len: usize,
    name: &str,
) -> Result<&'a [u8], Error> {
    match len {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(Error::null(name)),
        _ if isize::try_from(len).is_err() => {
            Err(Error::input(&format!("{name} has a negative length")))
        }
        // SAFETY: the caller's promise.
        _ => Ok(unsafe { slice::from_raw_parts(pointer.cast(), len) }),
    }
}

/// # Safety
///
/// `pointer` is null, or points to a C string that lasts for `'a`.
pub(crate) unsafe fn string<'a>(pointer: *const c_char, name: &str) -> Result<&'a str, Error> {
    if pointer.is_null() {
        return Err(Error::null(name));
    }
    // SAFETY: the caller's promise.
    utf8(unsafe { CStr::from_ptr(pointer) }.to_bytes(), name)
}

pub(crate) fn utf8<'a>(bytes: &'a [u8], name: &str) -> Result<&'a str, Error> {
    str::from_utf8(bytes).map_err(|_| Error::input(&format!("{name} is not UTF-8")))
}

/// # Safety
///
/// `pointer` is null, or came from `Box::into_raw` and is not used again.
pub(crate) unsafe fn free<T>(pointer: *mut T) {
    if !pointer.is_null() {
        // SAFETY: the caller's promise.
        drop(unsafe { Box::from_raw(pointer) });
    }
}
