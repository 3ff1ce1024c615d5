//! The text of literals and classes.

use polyrex_ir::CharSet;
use polyrex_ir::utf16::{BMP, SURROGATES};
use polyrex_syntax::notation::{Brackets, Characters, Notation};
use polyrex_unicode::category_of;

use crate::vocabulary::names_new_script;

/// The most characters beyond ASCII that a POSIX class lists one by one.
const MOST_LISTED: usize = 2048;

/// In a class of up to so many ranges, the letters up to the end of Cyrillic stand as themselves.
const SHORT_LIST: usize = 12;
const LAST_CYRILLIC: char = '\u{52F}';

/// Up to so many marks of punctuation are listed one by one, rather than as a range.
const FEW_MARKS: usize = 4;

pub(super) const ASCII: CharSet = CharSet::range('\0', '\x7F');
const ALPHANUMERIC: [(char, char); 3] = [('0', '9'), ('A', 'Z'), ('a', 'z')];

/// What a class is made of.
pub(super) struct Members<'a> {
    pub names: Vec<&'a str>,
    pub ranges: CharSet,
}

/// `c` outside a class.
pub(super) fn literal(style: &Characters, c: char) -> String {
    let is_visible = category_of(c).starts_with(['L', 'N', 'P', 'S']);
    character(style, c, style.special, is_visible)
}

fn character(style: &Characters, c: char, special: &str, is_legible: bool) -> String {
    match style.escapes.iter().find(|escape| escape.0 == c) {
        Some((_, escape)) => (*escape).to_owned(),
        None if special.contains(c) => format!("\\{c}"),
        None if is_legible || (' '..='~').contains(&c) => c.to_string(),
        None => (style.by_number)(c).unwrap_or_else(|| c.to_string()),
    }
}

/// About how long `ranges` is in a class.
pub(super) fn estimate(style: &Characters, ranges: &CharSet) -> usize {
    // An escape by number is like `\xE9` or `\u0416`.
    let end =
        |c: char| if (' '..='~').contains(&c) { 1 } else { 4 + 2 * usize::from(c > '\u{FF}') };
    let each = ranges.ranges().iter().map(|&(first, last)| match style.brackets {
        Brackets::Posix if !last.is_ascii() => 1 + last as usize - first as usize,
        _ if first == last => end(first),
        _ => end(first) + 1 + end(last),
    });
    each.sum()
}

/// A whole class.
pub(super) fn bracketed(style: &Characters, all: &Members<'_>, negated: bool) -> Option<String> {
    let mut inside = members(style, all)?;
    // As the last member a hyphen needs no backslash.
    if style.brackets != Brackets::Posix && inside.ends_with(r"\-") && !inside.ends_with(r"-\-") {
        inside.remove(inside.len() - 2);
    }
    Some(format!("[{}{inside}]", if negated { "^" } else { "" }))
}

/// What goes between the brackets.
pub(super) fn members(style: &Characters, all: &Members<'_>) -> Option<String> {
    if style.brackets == Brackets::Posix {
        return posix_members(all);
    }
    // In a long list, or among letters that run from right to left, numbers are easier to read.
    let is_short = all.ranges.ranges().len() <= SHORT_LIST;
    let end = |c: char| {
        character(
            style,
            c,
            r"\[]^-",
            is_short && c <= LAST_CYRILLIC && category_of(c).starts_with('L'),
        )
    };
    let mut text = all.names.concat();
    let ranges = match style.brackets {
        Brackets::CodeUnits => &all.ranges.intersection(&BMP.union(&SURROGATES)),
        _ => &all.ranges,
    };
    for (first, last) in arranged(ranges) {
        let across_surrogates =
            style.brackets != Brackets::Escaped && first < '\u{E000}' && last >= '\u{E000}';
        text += &match across_surrogates {
            true => range(first, '\u{D7FF}', end) + &range('\u{E000}', last, end),
            false => range(first, last, end),
        };
    }
    Some(text)
}

fn range(first: char, last: char, end: impl Fn(char) -> String) -> String {
    match last as u32 - first as u32 {
        0 => end(first),
        1 => end(first) + &end(last),
        _ => format!("{}-{}", end(first), end(last)),
    }
}

/// The ranges as a person would list them: digits and letters first, a few marks of punctuation
/// one by one, and a hyphen last.
fn arranged(set: &CharSet) -> Vec<(char, char)> {
    let mut ranges = Vec::new();
    for &(first, last) in set.ranges() {
        let whole = CharSet::range(first, last);
        let plain = whole.intersection(&CharSet::from_ranges(ALPHANUMERIC));
        let marks = whole.difference(&plain);
        if first >= ' ' && last <= '~' && marks.len() <= FEW_MARKS {
            ranges.extend(plain.ranges());
            ranges.extend(marks.chars().map(|c| (c, c)));
        } else {
            ranges.push((first, last));
        }
    }
    ranges.sort_by_key(|&(first, last)| {
        ((first, last) == ('-', '-'), !first.is_ascii_alphanumeric())
    });
    ranges
}

fn posix_members(all: &Members<'_>) -> Option<String> {
    let beyond_ascii = all.ranges.difference(&ASCII);
    if all.ranges.contains('\0') || beyond_ascii.len() > MOST_LISTED {
        return None;
    }
    // These four are literal only in their places, so none may end a range.
    let (mut placed, mut middle) = (String::new(), all.names.concat());
    for (first, last) in arranged(&all.ranges.intersection(&ASCII)) {
        let whole: String = (first..=last).collect();
        let is_special = |c| "][^-".contains(c);
        let inner = whole.trim_matches(is_special);
        placed.extend(whole.chars().filter(|&c| !inner.contains(c)));
        if let Some((first, last)) = inner.chars().next().zip(inner.chars().last()) {
            middle += &range(first, last, String::from);
        }
    }
    middle.extend(beyond_ascii.chars());
    let if_placed = |text: &'static str| if placed.contains(text) { text } else { "" };
    let text = [if_placed("]"), &middle, if_placed("["), if_placed("^"), if_placed("-")].concat();
    Some(if text == "^-" { "-^".to_owned() } else { text })
}

/// Whether the target's real engines can be trusted to read `text` as its parser here does.
pub(crate) fn is_portable(text: &str, notation: &Notation, ignores_case: bool) -> bool {
    // Neither a C string nor XML can hold NUL.
    !text.contains('\0') && !names_new_script(text) && (notation.is_portable)(text, ignores_case)
}
