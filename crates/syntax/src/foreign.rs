//! Names for what other flavors write, so that an error can say what the user was after.

use crate::text::past_next;
use crate::{Context, Rejection};

/// The construct that other flavors begin with `(?` and then `text`.
fn group_name(text: &str) -> Option<&'static str> {
    Some(match text.as_bytes() {
        [b'=' | b'!', ..] => "lookahead",
        [b'<', b'=' | b'!', ..] => "lookbehind",
        [b'P', b'<', ..] => "named groups of the form (?P<name>...)",
        [b'<', ..] => "named groups of the form (?<name>...)",
        [b'\'', ..] => "named groups of the form (?'name'...)",
        [b'P', b'=', ..] => "backreferences of the form (?P=name)",
        [b'>', ..] => "atomic groups",
        [b'#', ..] => "comments of the form (?#...)",
        [b'(', ..] => "conditionals",
        [b'|', ..] => "branch reset",
        [b'R', b')', ..] | [b'&' | b'0'..=b'9', ..] | [b'P', b'>', ..] => "recursion",
        [b'-' | b'+', b'0'..=b'9', ..] => "recursion",
        _ => return None,
    })
}

/// What other flavors mean by a backslash and `letter`, and what to write instead.
fn escape_hint(letter: char) -> Option<&'static str> {
    Some(match letter {
        'p' | 'P' => "this flavor has no Unicode properties",
        'Q' | 'E' => r"this flavor has no \Q...\E; escape each character",
        'h' => r"write [ \t] for a blank",
        'R' => r"write (?:\r\n|\n|\r) for a line break",
        'K' => r"this flavor has no \K; capture the part that you want",
        'X' => "this flavor has no grapheme clusters",
        'G' => "this flavor has no anchor at the end of the last match",
        'e' => r"write \x1B for an escape character",
        'k' | 'g' => "this flavor has no backreferences of this form",
        'A' => "write ^ for the start of the text",
        'Z' | 'z' => "write $ for the end of the text",
        _ => return None,
    })
}

/// The error for the group at `start`, of which the flavor understood no more than up to `at`.
/// `advice` says what the flavor does have.
#[cold]
pub fn unknown_group(cx: &Context<'_>, start: &str, at: &str, advice: &str) -> Rejection {
    if at.is_empty() {
        return cx.unclosed_group(start);
    }
    let hint = match start.strip_prefix("(?").and_then(group_name) {
        Some(name) if name.starts_with("named") => format!("this flavor has no {name}; {advice}"),
        Some(name) => format!("this flavor has no {name}"),
        None => advice.to_owned(),
    };
    cx.hinted_error(start, past_next(at), "unknown kind of group, or flag", hint)
}

/// The error for the escape at `start`, whose letter means nothing there.
#[cold]
pub fn unknown_escape(cx: &Context<'_>, start: &str) -> Rejection {
    let Some(letter) = past_next(start).chars().next() else {
        let hint = r"write \\ for a backslash";
        return cx.hinted_error(start, "", "the pattern ends in a backslash", hint);
    };
    let hint = escape_hint(letter).unwrap_or("without the backslash, it stands for itself");
    cx.hinted_error(start, past_next(past_next(start)), "unknown escape", hint)
}
