//! GNU's own search functions, which all go on to glibc.
//!
//! They are here because a program may call them on a pattern from `regcomp`, and glibc
//! would crash on one of ours. So such a pattern is compiled again, by glibc, when one is first called.

use std::ffi::{CStr, c_char, c_int, c_void};

use libc::regoff_t;

use crate::buffer::PatternBuffer;
use crate::glibc;

/// What these functions return for an internal error.
const FAILURE: c_int = -2;

/// The same pattern as glibc has compiled it.
pub(crate) struct Twin(PatternBuffer);

// SAFETY: it is only copied, and glibc locks the automaton that the copies share.
unsafe impl Sync for Twin {}
// SAFETY: glibc's memory belongs to no thread.
unsafe impl Send for Twin {}

impl Twin {
    pub(crate) fn new(pattern: &CStr, cflags: c_int) -> Option<Twin> {
        let mut twin = Twin(PatternBuffer::EMPTY);
        // SAFETY: the buffer and the C string are ours.
        (unsafe { glibc::regcomp(&mut twin.0, pattern.as_ptr(), cflags) } == 0).then_some(twin)
    }
}

impl Drop for Twin {
    fn drop(&mut self) {
        // SAFETY: glibc has filled it, or it is empty.
        unsafe { glibc::regfree(&mut self.0) }
    }
}

/// Calls `search` with `buffer`, or with its twin if it is ours.
///
/// # Safety
///
/// One of the two libraries has filled `buffer`.
unsafe fn as_glibcs(
    buffer: *mut PatternBuffer,
    search: impl Fn(*mut PatternBuffer) -> c_int,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        let Some(compiled) = PatternBuffer::compiled(buffer) else { return search(buffer) };
        let Some(Twin(twin)) = compiled.twin() else { return FAILURE };
        // The program sets `not_bol` and its kin in our buffer, and glibc notes there who owns the registers.
        let mut copy = twin.clone();
        copy.bit_fields |= (*buffer).bit_fields;
        let result = search(&mut copy);
        (*buffer).bit_fields = copy.bit_fields & !twin.bit_fields;
        result
    }
}

macro_rules! export {
    ($(fn $name:ident($($argument:ident: $type:ty),*);)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(buffer: *mut PatternBuffer, $($argument: $type),*) -> regoff_t {
            type Function = unsafe extern "C" fn(*mut PatternBuffer, $($type),*) -> regoff_t;
            let Some(next) = glibc::next!($name: Function) else { return FAILURE };
            // SAFETY: the caller keeps to glibc's rules.
            unsafe { as_glibcs(buffer, |buffer| next(buffer, $($argument),*)) }
        }
    )*};
}

type Text = *const c_char;
type Registers = *mut c_void;

export! {
    fn re_compile_fastmap();
    fn re_match(text: Text, len: regoff_t, start: regoff_t, registers: Registers);
    fn re_search(text: Text, len: regoff_t, start: regoff_t, range: regoff_t, registers: Registers);
    fn re_match_2(
        first: Text, first_len: regoff_t, second: Text, second_len: regoff_t,
        start: regoff_t, registers: Registers, stop: regoff_t
    );
    fn re_search_2(
        first: Text, first_len: regoff_t, second: Text, second_len: regoff_t,
        start: regoff_t, range: regoff_t, registers: Registers, stop: regoff_t
    );
}
