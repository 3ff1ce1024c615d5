//! Errors, and the guard that turns a failure or a panic into one.

use std::ffi::{CString, c_char, c_int};
use std::panic::{self, AssertUnwindSafe};
use std::ptr;

use polyrex::ErrorKind;

use crate::argument;
use crate::span::Span;

/// The flavor rejects the pattern. Later releases may add kinds of error.
pub const POLYREX_ERROR_SYNTAX: c_int = 1;
/// The flavor lacks a flag.
pub const POLYREX_ERROR_FLAGS: c_int = 2;
/// The flavor rejects the replacement template.
pub const POLYREX_ERROR_TEMPLATE: c_int = 3;
/// The request is valid, but polyrex cannot answer it exactly.
pub const POLYREX_ERROR_UNSUPPORTED: c_int = 4;
/// Another argument is wrong: a pointer, a name or an offset.
pub const POLYREX_ERROR_INPUT: c_int = 5;
/// Compiling or searching ran into a limit.
pub const POLYREX_ERROR_LIMIT: c_int = 6;
/// A bug in polyrex.
pub const POLYREX_ERROR_INTERNAL: c_int = 7;

/// Why a call failed.
pub struct Error {
    kind: c_int,
    message: CString,
    hint: Option<CString>,
    span: Span,
}

impl Error {
    fn new(kind: c_int, message: &str) -> Error {
        Error { kind, message: c_string(message), hint: None, span: Span::new(None) }
    }

    pub(crate) fn input(message: &str) -> Error {
        Error::new(POLYREX_ERROR_INPUT, message)
    }

    pub(crate) fn null(name: &str) -> Error {
        Error::input(&format!("{name} is NULL"))
    }

    pub(crate) fn limit(message: &str) -> Error {
        Error::new(POLYREX_ERROR_LIMIT, message)
    }
}

impl From<polyrex::Error> for Error {
    fn from(error: polyrex::Error) -> Error {
        let kind = match error.kind() {
            ErrorKind::Syntax => POLYREX_ERROR_SYNTAX,
            ErrorKind::Flags => POLYREX_ERROR_FLAGS,
            ErrorKind::Template => POLYREX_ERROR_TEMPLATE,
            ErrorKind::Input => POLYREX_ERROR_INPUT,
            ErrorKind::Limit(_) => POLYREX_ERROR_LIMIT,
            _ => POLYREX_ERROR_UNSUPPORTED,
        };
        // A limit's hint names an option that only Rust can set.
        let hint = error.hint().filter(|_| kind != POLYREX_ERROR_LIMIT).map(c_string);
        Error { hint, span: Span::new(error.span()), ..Error::new(kind, error.message()) }
    }
}

/// A message can quote a pattern, which can have a NUL.
fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// Runs `call`. If it fails or panics, this stores the error in `out` and gives `failure`.
///
/// # Safety
///
/// `out` is null or can be written to.
pub(crate) unsafe fn guard<T>(
    out: *mut *mut Error,
    failure: T,
    call: impl FnOnce() -> Result<T, Error>,
) -> T {
    let result = panic::catch_unwind(AssertUnwindSafe(call));
    let result =
        result.unwrap_or_else(|_| Err(Error::new(POLYREX_ERROR_INTERNAL, "polyrex panicked")));
    result.unwrap_or_else(|error| {
        if !out.is_null() {
            // SAFETY: the caller's promise.
            unsafe { out.write(Box::into_raw(Box::new(error))) };
        }
        failure
    })
}

/// One of the `POLYREX_ERROR_` constants, or 0 if `error` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn polyrex_error_kind(error: Option<&Error>) -> c_int {
    error.map_or(0, |error| error.kind)
}

/// The problem in plain words, which may change between releases. It lasts as long as the error.
#[unsafe(no_mangle)]
pub extern "C" fn polyrex_error_message(error: Option<&Error>) -> *const c_char {
    error.map_or(ptr::null(), |error| error.message.as_ptr())
}

/// What was probably meant, or NULL. It lasts as long as the error.
#[unsafe(no_mangle)]
pub extern "C" fn polyrex_error_hint(error: Option<&Error>) -> *const c_char {
    error.and_then(|error| error.hint.as_ref()).map_or(ptr::null(), |hint| hint.as_ptr())
}

/// The bytes at fault, of the template or else of the pattern. It is unset if there are none.
#[unsafe(no_mangle)]
pub extern "C" fn polyrex_error_span(error: Option<&Error>) -> Span {
    error.map_or(Span::new(None), |error| error.span)
}

/// Frees an error. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polyrex_error_free(error: *mut Error) {
    // SAFETY: `guard` boxed it, and the caller gives it up.
    unsafe { argument::free(error) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error() {
        let mut error = ptr::null_mut();
        // SAFETY: `error` can be written to, and is then ours to free.
        unsafe {
            assert_eq!(guard(&mut error, -1, || panic!("a bug")), -1);
            assert_eq!(polyrex_error_kind(error.as_ref()), POLYREX_ERROR_INTERNAL);
            polyrex_error_free(error);
        }
    }
}
