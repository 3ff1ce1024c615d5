//! The sets behind shorthands such as `\w`, and POSIX classes such as `[:alpha:]`.

use polyrex_ir::CharSet;
use polyrex_syntax::cached;
use polyrex_syntax::sets::{
    ASCII_DIGIT, ASCII_SPACE, ASCII_WORD, VERTICAL_SPACE, ascii_class, unicode,
};

use crate::flags::Flags;

/// It was a space until Unicode 6.3, and still is to PCRE2.
const MONGOLIAN_VOWEL_SEPARATOR: CharSet = CharSet::single('\u{180E}');

pub(crate) fn alphanumeric() -> CharSet {
    cached!(unicode(&["L", "N"]))
}

pub(crate) fn space() -> CharSet {
    cached!(blank().union(&VERTICAL_SPACE))
}

pub(crate) fn word() -> CharSet {
    cached!(unicode(&["L", "N", "Mn", "Pc"]))
}

fn blank() -> CharSet {
    cached!(unicode(&["Zs"]).union(&CharSet::single('\t')).union(&MONGOLIAN_VOWEL_SEPARATOR))
}

/// What marks the page. That leaves out the Arabic letter mark and the isolates.
fn graphic() -> CharSet {
    cached!({
        let invisible = CharSet::of("\u{61C}\u{180E}\u{2066}\u{2067}\u{2068}\u{2069}");
        unicode(&["L", "M", "N", "P", "S", "Cf"]).difference(&invisible)
    })
}

impl Flags {
    /// `\d`, `\s`, `\w`, `\h`, `\v`, or in upper case its complement.
    pub fn shorthand(self, letter: char) -> Option<CharSet> {
        let set = match letter.to_ascii_lowercase() {
            'd' if self.unicode && !self.ascii.digit => cached!(unicode(&["Nd"])),
            'd' => ASCII_DIGIT,
            's' if self.unicode && !self.ascii.space => space(),
            's' => ASCII_SPACE,
            'w' => self.word_chars(),
            'h' => blank(),
            'v' => VERTICAL_SPACE,
            _ => return None,
        };
        Some(set.negated_if(letter.is_ascii_uppercase()))
    }

    pub fn word_chars(self) -> CharSet {
        if self.unicode && !self.ascii.word { word() } else { ASCII_WORD }
    }

    /// Under `i`, `upper` and `lower` are `alpha`, but only where they are ASCII.
    pub fn posix_class(self, name: &str) -> Option<CharSet> {
        let is_digits = matches!(name, "digit" | "xdigit");
        if !self.unicode || self.ascii.posix || (is_digits && self.ascii.posix_digit) {
            let is_folded = self.ignore_case && matches!(name, "upper" | "lower");
            return ascii_class(if is_folded { "alpha" } else { name });
        }
        Some(match name {
            "alnum" => alphanumeric(),
            "alpha" => cached!(unicode(&["L"])),
            "blank" => blank(),
            "cntrl" => cached!(unicode(&["Cc"])),
            "digit" => cached!(unicode(&["Nd"])),
            "graph" => graphic(),
            "lower" => cached!(unicode(&["Ll"])),
            "print" => {
                cached!(graphic().union(&unicode(&["Zs"])).union(&MONGOLIAN_VOWEL_SEPARATOR))
            }
            "punct" => cached!(unicode(&["P"]).union(&CharSet::of("$+<=>^`|~"))),
            "space" => space(),
            "upper" => cached!(unicode(&["Lu"])),
            "word" => word(),
            "xdigit" => cached!(unicode(&["Hex_Digit"])),
            _ => return ascii_class(name),
        })
    }
}
