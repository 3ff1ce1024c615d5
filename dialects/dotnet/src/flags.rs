//! `RegexOptions`, given with the pattern or inline.

use polyrex_ir::{Error, ErrorKind};
use polyrex_syntax::{Flag, Switch};

pub(crate) const FLAGS: &[Flag] = &[
    Flag::with_switch("i", "ignore case", Switch::CaseInsensitive),
    Flag::with_switch("m", "^ and $ match at line feeds", Switch::MultiLine),
    Flag::with_switch("s", ". matches a line feed", Switch::DotMatchesNewLine),
    Flag::with_switch("x", "ignore whitespace and # comments", Switch::IgnoreWhitespace),
    Flag::new("n", "only named groups capture"),
    Flag::new("r", "match and search from right to left"),
    Flag::new("e", r"ECMAScript: \d, \s, \w and \b are ASCII"),
];

/// What may stand in `(?i-s)`. Case does not matter there.
pub(crate) const INLINE: &str = "imnsxIMNSX+-";

/// The flags in force at one place in a pattern.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flags {
    pub ignore_case: bool,
    pub multi_line: bool,
    pub dot_all: bool,
    pub extended: bool,
    pub named_only: bool,
    /// A lookaround sets this for its body.
    pub right_to_left: bool,
    pub ecmascript: bool,
}

impl Flags {
    /// The flags that are given with a pattern.
    pub fn from_letters(letters: &str) -> Result<Flags, Error> {
        if let Some(unknown) = letters.chars().find(|&c| !"imsxnre".contains(c)) {
            return Err(Error::unknown_flag(unknown));
        } else if letters.contains('e') && letters.contains(['s', 'x', 'n', 'r']) {
            return Err(Error::new(ErrorKind::Flags, "the flag e goes only with i and m"));
        }
        let (right_to_left, ecmascript) = (letters.contains('r'), letters.contains('e'));
        let mut flags = Flags { right_to_left, ecmascript, ..Flags::default() };
        flags.apply(letters);
        Ok(flags)
    }

    /// Turns letters on, and those between a `-` and a `+` off.
    pub fn apply(&mut self, letters: &str) {
        let mut on = true;
        for letter in letters.chars() {
            match letter.to_ascii_lowercase() {
                '+' | '-' => on = letter == '+',
                'i' => self.ignore_case = on,
                'm' => self.multi_line = on,
                's' => self.dot_all = on,
                'x' => self.extended = on,
                'n' => self.named_only = on,
                _ => {}
            }
        }
    }
}
