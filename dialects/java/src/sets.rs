//! The sets behind `.` and the shorthands, and those that several properties share.

use polyrex_ir::{CharSet, LineBreaks};
use polyrex_syntax::cached;
use polyrex_syntax::sets::{ASCII_WORD, NOT_LINE_FEED, VERTICAL_SPACE, unicode, unicode_word};

use crate::flags::Flags;

pub(crate) const ASCII_DIGIT: CharSet = CharSet::range('0', '9');
pub(crate) const ASCII_SPACE: CharSet = CharSet::from_table(&[('\t', '\r'), (' ', ' ')]);
pub(crate) const ASCII_ALNUM: CharSet = CharSet::from_table(&[('0', '9'), ('A', 'Z'), ('a', 'z')]);

/// U+180E is here although Unicode no longer calls it a space.
const HORIZONTAL_SPACE: CharSet = CharSet::from_table(&[
    ('\t', '\t'),
    (' ', ' '),
    ('\u{A0}', '\u{A0}'),
    ('\u{1680}', '\u{1680}'),
    ('\u{180E}', '\u{180E}'),
    ('\u{2000}', '\u{200A}'),
    ('\u{202F}', '\u{202F}'),
    ('\u{205F}', '\u{205F}'),
    ('\u{3000}', '\u{3000}'),
]);

const LINE_TERMINATORS: CharSet = CharSet::from_table(&[
    ('\n', '\n'),
    ('\r', '\r'),
    ('\u{85}', '\u{85}'),
    ('\u{2028}', '\u{2029}'),
]);

pub(crate) fn line_breaks(flags: Flags) -> LineBreaks {
    if flags.unix_lines {
        return LineBreaks::LINE_FEED;
    }
    LineBreaks { singles: LINE_TERMINATORS, pair: Some(('\r', '\n')) }
}

pub(crate) fn dot(flags: Flags) -> CharSet {
    match (flags.dot_all, flags.unix_lines) {
        (true, _) => CharSet::all(),
        (false, true) => NOT_LINE_FEED,
        (false, false) => cached!(LINE_TERMINATORS.complement()),
    }
}

pub(crate) fn nonspacing_marks() -> CharSet {
    cached!(unicode(&["Mn"]))
}

pub(crate) fn word(flags: Flags) -> CharSet {
    if flags.unicode_classes { unicode_word() } else { ASCII_WORD }
}

/// The set that `letter` stands for after a backslash. Case is never folded into it.
pub(crate) fn shorthand(letter: char, flags: Flags) -> Option<CharSet> {
    let set = match (letter, flags.unicode_classes) {
        ('d' | 'D', false) => ASCII_DIGIT,
        ('s' | 'S', false) => ASCII_SPACE,
        ('w' | 'W', false) => ASCII_WORD,
        ('d' | 'D', true) => cached!(unicode(&["Nd"])),
        ('s' | 'S', true) => cached!(unicode(&["White_Space"])),
        ('w', true) => unicode_word(),
        ('W', true) => return Some(cached!(unicode_word().complement())),
        ('h' | 'H', _) => HORIZONTAL_SPACE,
        ('v' | 'V', _) => VERTICAL_SPACE,
        _ => return None,
    };
    Some(set.negated_if(letter.is_ascii_uppercase()))
}
