//! The flags, which TRegExpr calls modifiers, as `ModifierStr` and `(?..)` spell them.

use polyrex_ir::Error;
use polyrex_syntax::{Flag, Switch};

pub(crate) const FLAGS: &[Flag] = &[
    Flag::with_switch("i", "letters match in either case", Switch::CaseInsensitive),
    Flag::with_switch("m", "`^` and `$` match at line separators", Switch::MultiLine),
    Flag::with_switch(
        "s",
        "`.` matches line separators (on by default)",
        Switch::DotMatchesNewLine,
    ),
    Flag::with_switch("g", "quantifiers are greedy (on by default)", Switch::Greedy),
    Flag::with_switch("x", "blanks and `#` comments are ignored", Switch::IgnoreWhitespace),
    Flag::new("r", "Russian ranges include ё and Ё (on by default)"),
];

#[derive(Clone, Copy)]
pub(crate) struct Flags {
    pub ignore_case: bool,
    pub multi_line: bool,
    pub dot_all: bool,
    pub greedy: bool,
    pub extended: bool,
    pub russian: bool,
}

impl Flags {
    const DEFAULT: Flags = Flags {
        ignore_case: false,
        multi_line: false,
        dot_all: true,
        greedy: true,
        extended: false,
        russian: true,
    };

    pub fn from_letters(letters: &str) -> Result<Flags, Error> {
        Flags::DEFAULT.with(letters).map_err(|(_, letter)| Error::unknown_flag(letter))
    }

    /// Applies letters in either case. All after the first `-` are turned off. The error is the
    /// first unknown letter, with its offset.
    pub fn with(mut self, letters: &str) -> Result<Flags, (usize, char)> {
        let mut on = true;
        for (offset, letter) in letters.char_indices() {
            match letter.to_ascii_lowercase() {
                '-' => on = false,
                'i' => self.ignore_case = on,
                'm' => self.multi_line = on,
                's' => self.dot_all = on,
                'g' => self.greedy = on,
                'x' => self.extended = on,
                'r' => self.russian = on,
                _ => return Err((offset, letter)),
            }
        }
        Ok(self)
    }
}
