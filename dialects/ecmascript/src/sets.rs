//! The sets behind `.`, `\d`, `\s` and `\w`, and what it means to ignore case.

use polyrex_ir::{CharSet, LineBreaks, utf16};
use polyrex_syntax::cached;
use polyrex_syntax::case::Case;
use polyrex_syntax::class::Member;
use polyrex_syntax::sets::{ASCII_DIGIT, ASCII_WORD, unicode};
use polyrex_unicode::full_upper;

use crate::flags::Flags;

/// CR LF is two of them.
pub(crate) const LINE_BREAKS: LineBreaks = LineBreaks {
    singles: CharSet::from_table(&[('\n', '\n'), ('\r', '\r'), ('\u{2028}', '\u{2029}')]),
    pair: None,
};

pub(crate) const NOT_LINE_BREAK: CharSet = CharSet::from_table(&[
    ('\0', '\t'),
    ('\x0B', '\x0C'),
    ('\x0E', '\u{2027}'),
    ('\u{202A}', char::MAX),
]);

const LEGACY_CASE: Case = Case::new("upper in one code unit", |a, b| canonical(a) == canonical(b));

/// The upper case, unless that takes several code units or leads into ASCII.
fn canonical(c: char) -> char {
    match full_upper(c)[..] {
        [upper] if upper.len_utf16() == 1 && upper.is_ascii() == c.is_ascii() => upper,
        _ => c,
    }
}

impl Flags {
    pub fn case(self) -> Case {
        match (self.ignore_case, self.is_legacy()) {
            (false, _) => Case::EXACT,
            (true, true) => LEGACY_CASE,
            (true, false) => Case::SIMPLE,
        }
    }

    /// `\d`, `\s`, `\w`, or in upper case its complement.
    pub fn shorthand(self, letter: char) -> Option<CharSet> {
        let set = match letter.to_ascii_lowercase() {
            'd' => ASCII_DIGIT,
            's' => cached!(unicode(&["Z"]).union(&CharSet::of("\t\n\x0B\x0C\r\u{FEFF}"))),
            'w' => self.word_chars(),
            _ => return None,
        };
        Some(set.negated_if(letter.is_ascii_uppercase()))
    }

    /// Simple folding adds `ſ` and the Kelvin sign.
    pub fn word_chars(self) -> CharSet {
        match self.ignore_case && !self.is_legacy() {
            true => cached!(ASCII_WORD.union(&CharSet::of("\u{17F}\u{212A}"))),
            false => ASCII_WORD,
        }
    }

    /// The number of a character of the pattern, which in the legacy syntax is a code unit.
    pub fn code(self, c: char) -> u32 {
        if self.is_legacy() { utf16::to_unit(c) } else { c.into() }
    }

    pub fn range(self, first: u32, last: u32) -> CharSet {
        if self.is_legacy() {
            utf16::units(first, last)
        } else {
            CharSet::from_code_points(first, last)
        }
    }

    /// What `member` holds, before any folding.
    pub fn members(self, member: Member) -> CharSet {
        match member {
            Member::Code(code) => self.range(code, code),
            Member::Set(set) => set,
        }
    }
}
