//! The flags, which are the same given with the pattern and inline.

use polyrex_ir::Error;
use polyrex_syntax::case::Case;
use polyrex_syntax::{Flag, Switch};

pub(crate) const FLAGS: &[Flag] = &[
    Flag::with_switch("i", "ignore case, with simple case folding", Switch::CaseInsensitive),
    Flag::with_switch("m", "^ and $ match at line feeds", Switch::MultiLine),
    Flag::with_switch("s", ". matches a line feed", Switch::DotMatchesNewLine),
    Flag::new("U", "swap greedy and lazy"),
];

pub(crate) const LETTERS: &str = "imsU";

/// The flags in force at one place in a pattern.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flags {
    ignore_case: bool,
    pub multi_line: bool,
    pub dot_all: bool,
    pub ungreedy: bool,
}

impl Flags {
    /// The flags that are given with a pattern.
    pub fn from_letters(letters: &str) -> Result<Flags, Error> {
        if let Some(unknown) = letters.chars().find(|&c| !LETTERS.contains(c)) {
            return Err(Error::unknown_flag(unknown));
        }
        let mut flags = Flags::default();
        flags.switch(letters, true);
        Ok(flags)
    }

    pub fn switch(&mut self, letters: &str, on: bool) {
        for letter in letters.chars() {
            match letter {
                'i' => self.ignore_case = on,
                'm' => self.multi_line = on,
                's' => self.dot_all = on,
                _ => self.ungreedy = on,
            }
        }
    }

    pub fn case(self) -> Case {
        if self.ignore_case { Case::SIMPLE } else { Case::EXACT }
    }
}
