//! From the flags of `regexec` to a search.

use std::ffi::c_int;
use std::ops::Range;

use libc::{REG_ESPACE, REG_NOMATCH, REG_NOTBOL, REG_NOTEOL, regmatch_t, regoff_t};
use polyrex::{ErrorKind, Input, Regex};

pub(crate) const UNSET: regmatch_t = regmatch_t { rm_so: -1, rm_eo: -1 };

/// Searches `text` from `start`, and passes the groups of a match to `report` if any are `wanted`.
///
/// As in glibc, and not in the BSDs, the text before `start` counts for `^` and for word boundaries.
pub(crate) fn search(
    regex: &Regex,
    text: &[u8],
    mut start: usize,
    eflags: c_int,
    wanted: usize,
    report: impl Fn(&mut dyn Iterator<Item = regmatch_t>),
) -> Result<(), c_int> {
    if wanted > 0 && regoff_t::try_from(text.len()).is_err() {
        return Err(REG_ESPACE);
    }
    let input = Input::new(text)
        .anchors_see_beyond(true)
        .lookaround_sees_beyond(true)
        .not_line_start(eflags & REG_NOTBOL != 0)
        .not_line_end(eflags & REG_NOTEOL != 0);
    loop {
        let found = match wanted {
            0 if eflags & (REG_NOTBOL | REG_NOTEOL) == 0 => regex.is_match_at(text, start),
            0 | 1 => (regex.search(&input.range(start..))).map(|found| {
                found.inspect(|&it| report(&mut [offsets(Some(it.range()))].into_iter())).is_some()
            }),
            _ => {
                let mut groups = regex.capture_locations();
                let found = regex.search_read(&mut groups, &input.range(start..));
                found.map(|it| it.inspect(|_| report(&mut groups.iter().map(offsets))).is_some())
            }
        };
        match found {
            Ok(true) => return Ok(()),
            Ok(false) => return Err(REG_NOMATCH),
            // A caller that steps past an empty match by one byte can land inside a character.
            Err(error) if error.kind() == ErrorKind::Input && start < text.len() => start += 1,
            Err(_) => return Err(REG_ESPACE),
        }
    }
}

fn offsets(group: Option<Range<usize>>) -> regmatch_t {
    group.map_or(UNSET, |it| regmatch_t { rm_so: it.start as regoff_t, rm_eo: it.end as regoff_t })
}
