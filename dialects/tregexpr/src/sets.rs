//! The sets behind `\d`, `\w`, `\s`, `\h` and `\v`.

use polyrex_ir::CharSet;
use polyrex_syntax::sets::VERTICAL_SPACE;

use crate::settings::Settings;

const HORIZONTAL_SPACE: CharSet = CharSet::from_table(&[
    ('\t', '\t'),
    (' ', ' '),
    ('\u{A0}', '\u{A0}'),
    ('\u{1680}', '\u{1680}'),
    ('\u{2000}', '\u{200A}'),
    ('\u{202F}', '\u{202F}'),
    ('\u{205F}', '\u{205F}'),
    ('\u{3000}', '\u{3000}'),
]);

/// The set that `letter` stands for after a backslash. No setting changes `\v`.
pub(crate) fn shorthand(letter: char, settings: &Settings) -> Option<CharSet> {
    let set = match letter.to_ascii_lowercase() {
        'd' => CharSet::range('0', '9'),
        'w' => settings.word.clone(),
        's' => settings.space.clone(),
        'h' => HORIZONTAL_SPACE,
        'v' => VERTICAL_SPACE,
        _ => return None,
    };
    Some(set.negated_if(letter.is_ascii_uppercase()))
}
