//! From the locale and the flags of `regcomp` to a regex, or to an error's code.

use std::ffi::{CStr, CString, c_int};
use std::sync::OnceLock;

use libc::{REG_EXTENDED, REG_ICASE, REG_NEWLINE, REG_NOSUB};
use polyrex::{ErrorKind, Flavor, Regex, RegexBuilder};

use crate::gnu::Twin;

/// GNU's code for a count that is too large.
const REG_ESIZE: c_int = 15;
/// `REG_ERPAREN`, the last that `regerror` knows.
pub(crate) const LAST_CODE: c_int = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// The C locale's, in which every byte is a character.
    Bytes,
    Utf8,
}

impl Encoding {
    /// That of the calling thread's locale, if polyrex can read `pattern` in it.
    pub(crate) fn of(pattern: &[u8]) -> Option<Encoding> {
        // SAFETY: it gives a C string that lasts until the locale changes.
        match unsafe { CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) }.to_bytes() {
            b"ANSI_X3.4-1968" => Some(Encoding::Bytes),
            // glibc lets a stray byte of a pattern match itself.
            b"UTF-8" if str::from_utf8(pattern).is_ok() => Some(Encoding::Utf8),
            _ => None,
        }
    }
}

pub(crate) struct Compiled {
    pub(crate) regex: Regex,
    pattern: CString,
    cflags: c_int,
    twin: OnceLock<Option<Twin>>,
}

impl Compiled {
    pub(crate) fn new(
        pattern: &CStr,
        encoding: Encoding,
        cflags: c_int,
    ) -> Result<Compiled, c_int> {
        let has = |flag| cflags & flag != 0;
        let flavor = if has(REG_EXTENDED) { Flavor::GnuEre } else { Flavor::GnuBre };
        let regex = RegexBuilder::from_bytes(flavor, pattern.to_bytes())
            .case_insensitive(has(REG_ICASE))
            .multi_line(has(REG_NEWLINE))
            .single_byte(encoding == Encoding::Bytes)
            .build()
            .map_err(|error| code(&error))?;
        Ok(Compiled { regex, pattern: pattern.into(), cflags, twin: OnceLock::new() })
    }

    pub(crate) fn reports_groups(&self) -> bool {
        self.cflags & REG_NOSUB == 0
    }

    /// `None` if glibc refuses the pattern.
    pub(crate) fn twin(&self) -> Option<&Twin> {
        self.twin.get_or_init(|| Twin::new(&self.pattern, self.cflags)).as_ref()
    }
}

fn code(error: &polyrex::Error) -> c_int {
    match error.code() {
        Some("REG_ECOLLATE") => libc::REG_ECOLLATE,
        Some("REG_ECTYPE") => libc::REG_ECTYPE,
        Some("REG_EESCAPE") => libc::REG_EESCAPE,
        Some("REG_ESUBREG") => libc::REG_ESUBREG,
        Some("REG_EBRACK") => libc::REG_EBRACK,
        Some("REG_EPAREN") => libc::REG_EPAREN,
        Some("REG_EBRACE") => libc::REG_EBRACE,
        Some("REG_BADBR") => libc::REG_BADBR,
        Some("REG_ERANGE") => libc::REG_ERANGE,
        Some("REG_BADRPT") => libc::REG_BADRPT,
        Some("REG_ESIZE") => REG_ESIZE,
        _ if matches!(error.kind(), ErrorKind::Limit(_)) => libc::REG_ESPACE,
        _ => libc::REG_BADPAT,
    }
}
