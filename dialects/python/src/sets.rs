//! The sets behind `\d`, `\s` and `\w`, and what it means to ignore case.

use polyrex_ir::{CharSet, Folding};
use polyrex_syntax::cached;
use polyrex_syntax::case::Case;
use polyrex_syntax::sets::{ASCII_DIGIT, ASCII_SPACE, ASCII_WORD, unicode};
use polyrex_unicode::{full_upper, simple_lower};

use crate::flags::Flags;

/// The lower cases are the same, or have the same upper case, as `s` and `ſ` do.
const UNICODE_CASE: Case =
    Case::new("upper of lower", |a, b| full_upper(simple_lower(a)) == full_upper(simple_lower(b)));

/// A backreference goes by lower cases alone.
const LOWER_CASE: Folding =
    Folding::Pairwise { name: "lower", alike: |a, b| simple_lower(a) == simple_lower(b) };

impl Flags {
    pub fn case(self) -> Case {
        match (self.ignore_case, self.ascii) {
            (false, _) => Case::EXACT,
            (true, true) => Case::ASCII,
            (true, false) => UNICODE_CASE,
        }
    }

    pub fn folding(self) -> Folding {
        if self.ignore_case && !self.ascii { LOWER_CASE } else { self.case().folding() }
    }

    /// `\d`, `\s`, `\w`, or in upper case its complement.
    pub fn shorthand(self, letter: char) -> Option<CharSet> {
        Some(match (letter, self.ascii) {
            ('d', true) => ASCII_DIGIT,
            ('s', true) => ASCII_SPACE,
            ('d', false) => cached!(unicode(&["Nd"])),
            ('s', false) => {
                cached!(unicode(&["White_Space"]).union(&CharSet::range('\x1C', '\x1F')))
            }
            ('w', _) => self.word_chars(),
            ('W', false) => cached!(Flags::default().word_chars().complement()),
            ('D' | 'S' | 'W', _) => self.shorthand(letter.to_ascii_lowercase())?.complement(),
            _ => return None,
        })
    }

    /// `str.isalnum` and `_`, which leaves out marks.
    pub fn word_chars(self) -> CharSet {
        if self.ascii { ASCII_WORD } else { cached!(unicode(&["L", "N"]).union(&ASCII_WORD)) }
    }
}
