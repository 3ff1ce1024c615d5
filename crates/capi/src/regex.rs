//! Compiling, and single searches.

use std::ffi::{c_char, c_int};
use std::ptr;

use polyrex::RegexBuilder;

use crate::argument::{self, bytes, object, string};
use crate::error::{Error, guard};
use crate::span::{Groups, Span};

/// A compiled pattern. Threads can share one.
pub struct Regex(pub(crate) polyrex::Regex);

/// Compiles a pattern in a flavor such as "java", with that flavor's own flag letters or NULL.
///
/// Returns NULL on an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polyrex_compile(
    flavor: *const c_char,
    pattern: *const c_char,
    pattern_len: usize,
    flags: *const c_char,
    error: *mut *mut Error,
) -> *mut Regex {
    // SAFETY: the pointers are what the header asks for.
    unsafe {
        guard(error, ptr::null_mut(), || {
            let flavor = string(flavor, "flavor")?.parse()?;
            let flags = if flags.is_null() { "" } else { string(flags, "flags")? };
            let pattern = bytes(pattern, pattern_len, "pattern")?;
            let regex = RegexBuilder::from_bytes(flavor, pattern).flags(flags).build()?;
            Ok(Box::into_raw(Box::new(Regex(regex))))
        })
    }
}

/// Frees a regex, after its iterators. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polyrex_free(regex: *mut Regex) {
    // SAFETY: `polyrex_compile` boxed it, and the caller gives it up.
    unsafe { argument::free(regex) }
}

/// The number of groups, with group 0, which is the whole match.
#[unsafe(no_mangle)]
pub extern "C" fn polyrex_group_count(regex: Option<&Regex>) -> usize {
    regex.map_or(0, |regex| regex.0.captures_len())
}

/// The index of the first group of this name, or -1 if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polyrex_group_index(regex: *const Regex, name: *const c_char) -> isize {
    // SAFETY: the pointers are what the header asks for.
    unsafe {
        guard(ptr::null_mut(), -1, || {
            let (mut groups, name) =
                (object(regex, "regex")?.0.named_groups(), string(name, "name")?);
            Ok(groups.find(|group| group.0 == name).map_or(-1, |(_, index)| index as isize))
        })
    }
}

/// Finds the first match that starts at `start` or later. Anchors and lookbehind see the whole text.
/// In XML Schema, only the whole text can match.
///
/// Returns 1 for a match, 0 for none and -1 on an error. A match fills all `groups_len` items of
/// `groups`, from group 0 on; those that the pattern lacks are unset. Asking for fewer is quicker.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polyrex_search(
    regex: *const Regex,
    text: *const c_char,
    text_len: usize,
    start: usize,
    groups: *mut Span,
    groups_len: usize,
    error: *mut *mut Error,
) -> c_int {
    // SAFETY: the pointers are what the header asks for.
    unsafe {
        guard(error, -1, || {
            let (Regex(regex), text) = (object(regex, "regex")?, bytes(text, text_len, "text")?);
            let groups = Groups::new(groups, groups_len)?;
            Ok(match groups_len {
                0 => regex.is_match_at(text, start)?.into(),
                1 => groups.report(regex.find_at(text, start)?.map(|it| [Some(it.range())])),
                _ => {
                    let mut locations = regex.capture_locations();
                    let found = regex.captures_read_at(&mut locations, text, start)?;
                    groups.report(found.map(|_| locations.iter()))
                }
            })
        })
    }
}

/// As `polyrex_search`, for a match that spans the whole text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polyrex_full_match(
    regex: *const Regex,
    text: *const c_char,
    text_len: usize,
    groups: *mut Span,
    groups_len: usize,
    error: *mut *mut Error,
) -> c_int {
    // SAFETY: the pointers are what the header asks for.
    unsafe {
        guard(error, -1, || {
            let (Regex(regex), text) = (object(regex, "regex")?, bytes(text, text_len, "text")?);
            if groups_len == 0 {
                return Ok(regex.is_full_match(text)?.into());
            }
            let (groups, found) = (Groups::new(groups, groups_len)?, regex.full_match(text)?);
            Ok(groups.report(found.as_ref().map(|it| it.iter().map(|group| Some(group?.range())))))
        })
    }
}
