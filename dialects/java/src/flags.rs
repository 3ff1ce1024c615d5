//! The flags, as letters given with the pattern or written inside it.

use polyrex_ir::Error;
use polyrex_syntax::{Flag, Switch};

pub(crate) const FLAGS: &[Flag] = &[
    Flag::with_switch("i", "ASCII letters match in either case", Switch::CaseInsensitive),
    Flag::with_switch("d", "only a line feed ends a line", Switch::UnixLines),
    Flag::with_switch("m", "^ and $ match at line breaks", Switch::MultiLine),
    Flag::with_switch("s", ". matches line breaks", Switch::DotMatchesNewLine),
    Flag::with_switch("u", "i covers all of Unicode", Switch::UnicodeCase),
    Flag::with_switch("x", "whitespace and # comments are ignored", Switch::IgnoreWhitespace),
    Flag::with_switch(
        "U",
        "\\w, \\d, \\s, \\b and POSIX names cover Unicode; implies u",
        Switch::Unicode,
    ),
    Flag::with_switch("c", "canonically equivalent texts match", Switch::CanonicalEquivalence),
    Flag::with_switch("L", "the pattern is plain text", Switch::Literal),
];

/// The flags in force.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flags {
    pub ignore_case: bool,
    pub unix_lines: bool,
    pub multi_line: bool,
    pub dot_all: bool,
    pub unicode_case: bool,
    pub extended: bool,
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
            'i' => self.ignore_case = on,
            'd' => self.unix_lines = on,
            'm' => self.multi_line = on,
            's' => self.dot_all = on,
            'u' => self.unicode_case = on,
            'x' => self.extended = on,
            'U' => (self.unicode_classes, self.unicode_case) = (on, on),
            'c' => self.canonical_classes = on,
            _ => return false,
        }
        true
    }
}
