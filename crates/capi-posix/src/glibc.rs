//! The functions that ours hide.

use std::ffi::{CString, c_char, c_int, c_void};

use libc::{REG_ESPACE, RTLD_NEXT, regmatch_t};

use crate::buffer::PatternBuffer;

/// The next definition of `name` after this library's, or null.
pub(crate) fn symbol(name: &str) -> *mut c_void {
    let name = CString::new(name).unwrap_or_default();
    // Before glibc 2.36, `dlsym` finds the oldest version, whose `regexec` ignores REG_STARTEND.
    // SAFETY: the names are C strings.
    unsafe {
        let newer = libc::dlvsym(RTLD_NEXT, name.as_ptr(), c"GLIBC_2.3.4".as_ptr());
        if newer.is_null() { libc::dlsym(RTLD_NEXT, name.as_ptr()) } else { newer }
    }
}

/// glibc's function of this name and type, which is looked up once.
macro_rules! next {
    ($name:ident: $type:ty) => {{
        static NEXT: std::sync::LazyLock<Option<$type>> = std::sync::LazyLock::new(|| {
            let symbol = $crate::glibc::symbol(stringify!($name));
            // SAFETY: the symbol has this type, and null becomes `None`.
            unsafe { std::mem::transmute::<*mut std::ffi::c_void, Option<$type>>(symbol) }
        });
        *NEXT
    }};
}

pub(crate) use next;

macro_rules! import {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty, or $missing:expr;)*) => {$(
        pub(crate) unsafe fn $name($($argument: $type),*) -> $result {
            let next = next!($name: unsafe extern "C" fn($($type),*) -> $result);
            // SAFETY: the caller keeps to glibc's rules.
            next.map_or($missing, |next| unsafe { next($($argument),*) })
        }
    )*};
}

import! {
    fn regcomp(preg: *mut PatternBuffer, pattern: *const c_char, cflags: c_int) -> c_int,
        or REG_ESPACE;
    fn regexec(
        preg: *const PatternBuffer, string: *const c_char, nmatch: usize, pmatch: *mut regmatch_t,
        eflags: c_int
    ) -> c_int, or REG_ESPACE;
    fn regerror(code: c_int, preg: *const PatternBuffer, out: *mut c_char, size: usize) -> usize,
        or 0;
    fn regfree(preg: *mut PatternBuffer) -> (), or ();
}
