//! The flags, as letters given with the pattern or written inside it.

use polyrex_ir::Error;
use polyrex_syntax::{Flag, Switch};

const fn flag(letters: &'static str, meaning: &'static str, switch: Switch) -> Flag {
    Flag { letters, meaning, switch: Some(switch) }
}

pub(crate) const DESCRIPTIONS: &[Flag] = &[
    flag("i", "ASCII letters match in either case", Switch::CaseInsensitive),
    flag("d", "only a line feed ends a line", Switch::UnixLines),
    flag("m", "^ and $ match at line breaks", Switch::MultiLine),
    flag("s", ". matches line breaks", Switch::DotMatchesNewLine),
    flag("u", "i covers all of Unicode", Switch::UnicodeCase),
    flag("x", "whitespace and # comments are ignored", Switch::IgnoreWhitespace),
    flag("U", "\\w, \\d, \\s, \\b and POSIX names cover Unicode; implies u", Switch::Unicode),
    flag("c", "canonically equivalent texts match", Switch::CanonicalEquivalence),
    flag("L", "the pattern is plain text", Switch::Literal),
];

/// The flags in force, named after the constants of `Pattern`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flags {
    pub case_insensitive: bool,
    pub unix_lines: bool,
    pub multiline: bool,
    pub dotall: bool,
    pub unicode_case: bool,
    pub comments: bool,
    pub unicode_classes: bool,
    /// `CANON_EQ` for classes and properties, which `(?c)` and `(?-c)` switch.
    pub canonical_classes: bool,
    /// `CANON_EQ` for literal text, which no inline flag reaches.
    pub canonical_text: bool,
    pub literal: bool,
}

impl Flags {
    pub fn from_letters(letters: &str) -> Result<Flags, Error> {
        let mut flags = Flags::default();
        for letter in letters.chars() {
            if letter == 'L' {
                flags.literal = true;
            } else if !flags.switch(letter, true) {
                return Err(Error::unknown_flag(letter));
            }
        }
        flags.canonical_text = flags.canonical_classes;
        Ok(flags)
    }

    /// Turns an inline flag on or off, and says whether `letter` is one.
    pub fn switch(&mut self, letter: char, on: bool) -> bool {
        match letter {
            'i' => self.case_insensitive = on,
            'd' => self.unix_lines = on,
            'm' => self.multiline = on,
            's' => self.dotall = on,
            'u' => self.unicode_case = on,
            'x' => self.comments = on,
            'U' => (self.unicode_classes, self.unicode_case) = (on, on),
            'c' => self.canonical_classes = on,
            _ => return false,
        }
        true
    }
}
