//! The sets behind `\d`, `\s`, `\w` and `\p{...}`.

use polyrex_ir::CharSet;
use polyrex_syntax::cached;
use polyrex_syntax::sets::{ASCII_DIGIT, ASCII_WORD, unicode};
use polyrex_unicode::{NamedSet, general_categories, scripts};

/// `\s` lacks the vertical tab.
const SPACE: CharSet = CharSet::from_table(&[('\t', '\n'), ('\x0C', '\r'), (' ', ' ')]);

pub(crate) fn shorthand(letter: char) -> Option<CharSet> {
    match letter {
        'd' => Some(ASCII_DIGIT),
        's' => Some(SPACE),
        'w' => Some(ASCII_WORD),
        _ => None,
    }
}

/// A category by its short name, a script by its long one, or `Any`. RE2's tables list only
/// assigned characters.
pub(crate) fn property(name: &str) -> Option<CharSet> {
    match name {
        "Any" => Some(CharSet::all()),
        "C" => Some(cached!(unicode(&["Cc", "Cf", "Co"]))),
        "Cn" | "LC" | "Unknown" | "Katakana_Or_Hiragana" => None,
        _ => {
            let category = general_categories().iter().find(|it| it.short_name() == name);
            category
                .or_else(|| scripts().iter().find(|it| it.long_name() == name))
                .map(NamedSet::set)
        }
    }
}
