//! `regcomp`, `regexec`, `regerror` and `regfree`, with the layout and the flags of glibc's `<regex.h>`.
//!
//! What polyrex cannot answer goes on to glibc: a pattern in another encoding than the C locale's or
//! UTF-8, and a `regex_t` that glibc has filled. With any other C library this crate is empty.

#![cfg(all(target_os = "linux", target_env = "gnu"))]
#![allow(unsafe_code, reason = "the C boundary")]

mod buffer;
mod compile;
mod glibc;
mod gnu;
mod search;

use std::ffi::{CStr, c_char, c_int};
use std::panic::{self, AssertUnwindSafe};
use std::slice;

use libc::{REG_BADPAT, REG_ESPACE, REG_NOMATCH, REG_NOTBOL, REG_NOTEOL, REG_STARTEND, regmatch_t};

use crate::buffer::PatternBuffer;
use crate::compile::{Compiled, Encoding, LAST_CODE};
use crate::search::UNSET;

/// Compiles `pattern` in the locale of the calling thread.
///
/// # Safety
///
/// As for glibc's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn regcomp(
    preg: *mut PatternBuffer,
    pattern: *const c_char,
    cflags: c_int,
) -> c_int {
    // SAFETY: the pattern is a C string.
    let source = unsafe { CStr::from_ptr(pattern) };
    let Some(encoding) = Encoding::of(source.to_bytes()) else {
        // SAFETY: the arguments are passed on as they came.
        return unsafe { glibc::regcomp(preg, pattern, cflags) };
    };
    let (buffer, code) = match guard(|| Compiled::new(source, encoding, cflags)) {
        Ok(compiled) => (PatternBuffer::new(compiled), 0),
        // Programs free a pattern that did not compile, and glibc lets them.
        Err(code) => (PatternBuffer::EMPTY, code),
    };
    // SAFETY: `preg` has room for a `regex_t`.
    unsafe { preg.write(buffer) };
    code
}

/// Searches `string`. A limit is `REG_ESPACE`.
///
/// # Safety
///
/// As for glibc's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn regexec(
    preg: *const PatternBuffer,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: c_int,
) -> c_int {
    // SAFETY: `preg` has been compiled.
    let Some(compiled) = (unsafe { PatternBuffer::compiled(preg) }) else {
        // SAFETY: the arguments are passed on as they came.
        return unsafe { glibc::regexec(preg, string, nmatch, pmatch, eflags) };
    };
    if eflags & !(REG_NOTBOL | REG_NOTEOL | REG_STARTEND) != 0 {
        return REG_BADPAT;
    }
    let (text, start) = if eflags & REG_STARTEND == 0 {
        // SAFETY: without the flag, the text is a C string.
        (unsafe { CStr::from_ptr(string) }.to_bytes(), 0)
    } else {
        // SAFETY: with it, `pmatch[0]` is set, whatever `nmatch` is.
        let regmatch_t { rm_so, rm_eo } = unsafe { pmatch.read() };
        match rm_eo {
            _ if rm_so < 0 || rm_so > rm_eo => return REG_NOMATCH,
            0 => (&[][..], 0),
            // SAFETY: the text has so many bytes.
            _ => (unsafe { slice::from_raw_parts(string.cast(), rm_eo as usize) }, rm_so as usize),
        }
    };
    let wanted = if compiled.reports_groups() { nmatch } else { 0 };
    let report = |groups: &mut dyn Iterator<Item = regmatch_t>| {
        for index in 0..wanted {
            // SAFETY: `pmatch` has room for `nmatch`.
            unsafe { pmatch.add(index).write(groups.next().unwrap_or(UNSET)) };
        }
    };
    guard(|| search::search(&compiled.regex, text, start, eflags, wanted, report))
        .err()
        .unwrap_or(0)
}

/// Describes a code in glibc's words, which follow the user's language.
///
/// # Safety
///
/// As for glibc's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn regerror(
    errcode: c_int,
    preg: *const PatternBuffer,
    errbuf: *mut c_char,
    errbuf_size: usize,
) -> usize {
    // glibc aborts on a code that it does not know.
    let errcode = if (0..=LAST_CODE).contains(&errcode) { errcode } else { REG_BADPAT };
    // SAFETY: the arguments are passed on as they came, and glibc does not read `preg`.
    unsafe { glibc::regerror(errcode, preg, errbuf, errbuf_size) }
}

/// Frees a pattern, whichever library compiled it.
///
/// # Safety
///
/// As for glibc's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn regfree(preg: *mut PatternBuffer) {
    // SAFETY: `preg` has been compiled, and nothing is searching with it.
    unsafe {
        if !PatternBuffer::free(preg) {
            glibc::regfree(preg);
        }
    }
}

/// Keeps a panic from crossing into C.
fn guard<T>(call: impl FnOnce() -> Result<T, c_int>) -> Result<T, c_int> {
    panic::catch_unwind(AssertUnwindSafe(call)).unwrap_or(Err(REG_ESPACE))
}
