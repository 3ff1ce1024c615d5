//! glibc's `regex_t`, and how to tell ours from glibc's.
//!
//! GNU sed and grep fill one with `re_compile_pattern`, and then pass it to `regfree`. glibc keeps its
//! automaton in `buffer`, so one with a null `buffer` and [`MARK`] in `syntax` is ours. If glibc
//! compiles into one of ours, it sees that nothing is allocated, and overwrites both.

use std::ffi::{c_char, c_uint, c_ulong, c_void};
use std::ptr;

use crate::compile::Compiled;

/// No syntax has these bits: glibc's last is bit 25.
const MARK: c_ulong = 0xFC70_7278;

/// `struct re_pattern_buffer`. Of a pattern that `regcomp` made, a program may read only `re_nsub`.
#[derive(Clone)]
#[repr(C)]
pub struct PatternBuffer {
    buffer: *mut c_void,
    allocated: c_ulong,
    /// In glibc's, an `unsigned long`.
    used: *mut Compiled,
    syntax: c_ulong,
    fastmap: *mut c_char,
    translate: *mut u8,
    re_nsub: usize,
    pub(crate) bit_fields: c_uint,
}

const _: () = assert!(size_of::<PatternBuffer>() == size_of::<libc::regex_t>());

impl PatternBuffer {
    /// What glibc's `regfree` does nothing to.
    pub(crate) const EMPTY: PatternBuffer = PatternBuffer {
        buffer: ptr::null_mut(),
        allocated: 0,
        used: ptr::null_mut(),
        syntax: 0,
        fastmap: ptr::null_mut(),
        translate: ptr::null_mut(),
        re_nsub: 0,
        bit_fields: 0,
    };

    pub(crate) fn new(compiled: Compiled) -> PatternBuffer {
        PatternBuffer {
            re_nsub: compiled.regex.captures_len() - 1,
            used: Box::into_raw(Box::new(compiled)),
            syntax: MARK,
            ..PatternBuffer::EMPTY
        }
    }

    /// The pattern, if it is ours.
    ///
    /// # Safety
    ///
    /// One of the two libraries has filled `this`, and it is not freed during `'a`.
    pub(crate) unsafe fn compiled<'a>(this: *const PatternBuffer) -> Option<&'a Compiled> {
        // SAFETY: the caller's promise. Under the mark, `used` is the box that `new` made.
        unsafe { ((*this).buffer.is_null() && (*this).syntax == MARK).then(|| &*(*this).used) }
    }

    /// Frees the pattern if it is ours, and says whether it was.
    ///
    /// # Safety
    ///
    /// One of the two libraries has filled `this`, and nothing else is using it.
    pub(crate) unsafe fn free(this: *mut PatternBuffer) -> bool {
        // SAFETY: the caller's promise. Without its mark, the box cannot be freed again.
        unsafe {
            let is_ours = PatternBuffer::compiled(this).is_some();
            if is_ours {
                drop(Box::from_raw((*this).used));
                ((*this).used, (*this).syntax) = (ptr::null_mut(), 0);
            }
            is_ours
        }
    }
}
