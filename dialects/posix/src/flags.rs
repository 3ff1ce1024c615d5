//! The flags of `regcomp` and `regexec`, and one for each tool that reads patterns in its own way.

use polyrex_ir::{Error, ErrorKind};
use polyrex_syntax::{Flag, Switch};

use crate::syntax::Syntax;

const I: Flag =
    Flag::with_switch("i", "letters match in either case (REG_ICASE)", Switch::CaseInsensitive);
const N: Flag = Flag::with_switch(
    "n",
    "^ and $ match at a newline, and . and [^a] refuse it (REG_NEWLINE)",
    Switch::MultiLine,
);
const B: Flag = Flag::with_switch(
    "b",
    "^ does not match at the start of the text (REG_NOTBOL)",
    Switch::NotLineStart,
);
const E: Flag = Flag::with_switch(
    "e",
    "$ does not match at the end of the text (REG_NOTEOL)",
    Switch::NotLineEnd,
);
const GREP: Flag = Flag::new("g", "read stray operators as GNU grep does");
const SED: Flag = Flag::new("s", r"read as GNU sed does, with \t, \n and \xHH, in brackets too");
const AWK: Flag = Flag::new("a", "read as GNU awk does: escapes in brackets, no backreferences");
const EXPR: Flag = Flag::new("x", "read as expr does, and match only at the start of the text");

/// The flags that `syntax` has.
pub(crate) const fn of(syntax: Syntax) -> &'static [Flag] {
    match syntax {
        Syntax::Bre | Syntax::Ere => &[I, N, B, E],
        Syntax::GnuBre => &[I, N, B, E, GREP, SED, EXPR],
        Syntax::GnuEre => &[I, N, B, E, GREP, SED, AWK],
        Syntax::Emacs | Syntax::Sre => &[I],
    }
}

/// A program that does not pass its patterns to `regcomp` as they are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tool {
    Grep,
    Sed,
    Awk,
    Expr,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Flags {
    pub ignore_case: bool,
    pub newline: bool,
    pub not_line_start: bool,
    pub not_line_end: bool,
    pub tool: Option<Tool>,
}

impl Flags {
    pub fn from_letters(syntax: Syntax, letters: &str) -> Result<Flags, Error> {
        let mut flags = Flags::default();
        for letter in letters.chars() {
            match letter {
                _ if !has(syntax, letter) => return Err(unknown(syntax, letter)),
                'i' => flags.ignore_case = true,
                'n' => flags.newline = true,
                'b' => flags.not_line_start = true,
                'e' => flags.not_line_end = true,
                'g' => flags.read_as(Tool::Grep)?,
                's' => flags.read_as(Tool::Sed)?,
                'a' => flags.read_as(Tool::Awk)?,
                _ => flags.read_as(Tool::Expr)?,
            }
        }
        Ok(flags)
    }

    /// Whether the pattern is read as `tool` reads it.
    pub fn is(self, tool: Tool) -> bool {
        self.tool == Some(tool)
    }

    fn read_as(&mut self, tool: Tool) -> Result<(), Error> {
        if self.tool.replace(tool).is_some_and(|other| other != tool) {
            let error = Error::new(ErrorKind::Flags, "the flags name two tools");
            return Err(error.with_hint("keep one of `g`, `s`, `a` and `x`"));
        }
        Ok(())
    }
}

fn has(syntax: Syntax, letter: char) -> bool {
    of(syntax).iter().any(|flag| flag.letters.starts_with(letter))
}

#[cold]
fn unknown(syntax: Syntax, letter: char) -> Error {
    let error = Error::unknown_flag(letter);
    match [syntax.gnu(), Syntax::GnuBre, Syntax::GnuEre].into_iter().find(|&it| has(it, letter)) {
        Some(other) => error.with_hint(format!("{} has it", other.name())),
        None if letter == 'm' && has(syntax, 'n') => {
            error.with_hint("the flag `n` makes `^` and `$` match at every line")
        }
        None => error,
    }
}
