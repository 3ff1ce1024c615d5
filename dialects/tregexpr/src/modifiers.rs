//! Modifiers, as `ModifierStr` and `(?..)` spell them.

use polyrex_syntax::{Flag, Switch};

pub(crate) const FLAGS: &[Flag] = &[
    Flag {
        letters: "i",
        meaning: "letters match in either case",
        switch: Some(Switch::CaseInsensitive),
    },
    Flag {
        letters: "m",
        meaning: "`^` and `$` match at line separators",
        switch: Some(Switch::MultiLine),
    },
    Flag {
        letters: "s",
        meaning: "`.` matches line separators (on by default)",
        switch: Some(Switch::DotMatchesNewLine),
    },
    Flag {
        letters: "g",
        meaning: "quantifiers are greedy (on by default)",
        switch: Some(Switch::Greedy),
    },
    Flag {
        letters: "x",
        meaning: "blanks and `#` comments are ignored",
        switch: Some(Switch::IgnoreWhitespace),
    },
    Flag {
        letters: "r", meaning: "Russian ranges include ё and Ё (on by default)", switch: None
    },
];

#[derive(Clone, Copy)]
pub(crate) struct Modifiers {
    pub ignore_case: bool,
    pub multi_line: bool,
    pub dot_all: bool,
    pub greedy: bool,
    pub extended: bool,
    pub russian: bool,
}

impl Modifiers {
    pub(crate) const DEFAULT: Modifiers = Modifiers {
        ignore_case: false,
        multi_line: false,
        dot_all: true,
        greedy: true,
        extended: false,
        russian: true,
    };

    /// Applies letters in either case. All after the first `-` are turned off. The error is the
    /// first unknown letter, with its offset.
    pub(crate) fn with(mut self, letters: &str) -> Result<Modifiers, (usize, char)> {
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
