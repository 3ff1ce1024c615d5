//! The sets behind `\s`, `\i`, `\c`, `\d` and `\w`.

use polyrex_ir::CharSet;
use polyrex_syntax::cached;
use polyrex_syntax::sets::unicode;

const SPACE: CharSet = CharSet::from_table(&[('\t', '\n'), ('\r', '\r'), (' ', ' ')]);

/// `NameStartChar` of XML 1.0, fifth edition.
const NAME_START: CharSet = CharSet::from_table(&[
    (':', ':'),
    ('A', 'Z'),
    ('_', '_'),
    ('a', 'z'),
    ('\u{C0}', '\u{D6}'),
    ('\u{D8}', '\u{F6}'),
    ('\u{F8}', '\u{2FF}'),
    ('\u{370}', '\u{37D}'),
    ('\u{37F}', '\u{1FFF}'),
    ('\u{200C}', '\u{200D}'),
    ('\u{2070}', '\u{218F}'),
    ('\u{2C00}', '\u{2FEF}'),
    ('\u{3001}', '\u{D7FF}'),
    ('\u{F900}', '\u{FDCF}'),
    ('\u{FDF0}', '\u{FFFD}'),
    ('\u{10000}', '\u{EFFFF}'),
]);

/// What `NameChar` adds to it.
const NAME_REST: CharSet = CharSet::from_table(&[
    ('-', '.'),
    ('0', '9'),
    ('\u{B7}', '\u{B7}'),
    ('\u{300}', '\u{36F}'),
    ('\u{203F}', '\u{2040}'),
]);

/// `MultiCharEsc`: the set that `letter` stands for after a backslash.
pub(crate) fn shorthand(letter: char) -> Option<CharSet> {
    let set = match letter.to_ascii_lowercase() {
        's' => SPACE,
        'i' => NAME_START,
        'c' => cached!(NAME_START.union(&NAME_REST)),
        'd' => cached!(unicode(&["Nd"])),
        // All but punctuation, separators and others. So it has `+` and `$`, and lacks `_`.
        'w' => cached!(unicode(&["L", "M", "N", "S"])),
        _ => return None,
    };
    Some(set.negated_if(letter.is_ascii_uppercase()))
}
