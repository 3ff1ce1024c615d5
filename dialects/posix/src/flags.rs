//! The flags of `regcomp` and `regexec`, and one for GNU grep.

use polyrex_ir::Error;
use polyrex_syntax::{Flag, Switch};

use crate::syntax::Syntax;

static ALL: [Flag; 5] = [
    Flag::with_switch("i", "letters match in either case (REG_ICASE)", Switch::CaseInsensitive),
    Flag::with_switch(
        "n",
        "^ and $ match at a newline, and . and [^a] refuse it (REG_NEWLINE)",
        Switch::MultiLine,
    ),
    Flag::with_switch(
        "b",
        "^ does not match at the start of the text (REG_NOTBOL)",
        Switch::NotLineStart,
    ),
    Flag::with_switch(
        "e",
        "$ does not match at the end of the text (REG_NOTEOL)",
        Switch::NotLineEnd,
    ),
    Flag::new("g", "read stray operators as GNU grep does"),
];

/// The flags that `syntax` has.
pub(crate) const fn of(syntax: Syntax) -> &'static [Flag] {
    if syntax.gnu { &ALL } else { ALL.split_at(ALL.len() - 1).0 }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Flags {
    pub ignore_case: bool,
    pub newline: bool,
    pub not_line_start: bool,
    pub not_line_end: bool,
    pub grep: bool,
}

impl Flags {
    pub fn from_letters(syntax: Syntax, letters: &str) -> Result<Flags, Error> {
        let mut flags = Flags::default();
        for letter in letters.chars() {
            match letter {
                'i' => flags.ignore_case = true,
                'n' => flags.newline = true,
                'b' => flags.not_line_start = true,
                'e' => flags.not_line_end = true,
                'g' if syntax.gnu => flags.grep = true,
                'g' => {
                    let hint = format!("{} has it", syntax.gnu().name());
                    return Err(Error::unknown_flag(letter).with_hint(hint));
                }
                'm' => {
                    let hint = "the flag `n` makes `^` and `$` match at every line";
                    return Err(Error::unknown_flag(letter).with_hint(hint));
                }
                _ => return Err(Error::unknown_flag(letter)),
            }
        }
        Ok(flags)
    }
}
