//! Flags, given with the pattern or for a group as `(?i-s:...)`.

use nom::Parser as _;
use nom::bytes::complete::take_while;
use nom::combinator::opt;
use nom::sequence::{preceded, terminated};
use polyrex_ir::{Error, ErrorKind};
use polyrex_syntax::foreign::unknown_group;
use polyrex_syntax::{Flag, Parsed, Switch, char, required};

use crate::parser::Parser;

pub(crate) const FLAGS: &[Flag] = &[
    Flag::with_switch("i", "ignore case", Switch::CaseInsensitive),
    Flag::with_switch("m", "^ and $ match at line breaks", Switch::MultiLine),
    Flag::with_switch("s", ". matches a line break", Switch::DotMatchesNewLine),
    Flag::new("u", r"count characters, not UTF-16 units; allow \p; strict syntax"),
    Flag::new("v", "as u, with set operations and strings in classes"),
    Flag::new("y", "a match must start where the search does"),
    Flag::new("d", "no effect: groups always have offsets"),
    Flag::new("g", "no effect: the operation says whether all matches count"),
];

const ADVICE: &str =
    "a named group is (?<name>...), and the flags i m s can be set for a group, as in (?i:...)";

/// Which grammar applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    Legacy,
    /// `u`.
    Unicode,
    /// `v`.
    UnicodeSets,
}

/// The flags in force at one place in a pattern.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flags {
    pub ignore_case: bool,
    pub multi_line: bool,
    pub dot_all: bool,
    pub sticky: bool,
    pub syntax: Syntax,
}

impl Flags {
    /// The flags that are given with a pattern.
    pub fn from_letters(letters: &str) -> Result<Flags, Error> {
        let error = |message| Err(Error::new(ErrorKind::Flags, message));
        if let Some(unknown) = letters.chars().find(|&c| !"dgimsuvy".contains(c)) {
            return Err(Error::unknown_flag(unknown));
        } else if has_repeats(letters.chars()) {
            return error("a flag is given twice");
        }
        let syntax = match (letters.contains('u'), letters.contains('v')) {
            (false, false) => Syntax::Legacy,
            (true, false) => Syntax::Unicode,
            (false, true) => Syntax::UnicodeSets,
            (true, true) => return error("the flags u and v exclude each other"),
        };
        let [ignore_case, multi_line, dot_all, sticky] =
            ['i', 'm', 's', 'y'].map(|c| letters.contains(c));
        Ok(Flags { ignore_case, multi_line, dot_all, sticky, syntax })
    }

    pub fn is_legacy(self) -> bool {
        self.syntax == Syntax::Legacy
    }
}

/// Whether a letter comes twice. All are in lower case.
fn has_repeats(mut letters: impl Iterator<Item = char>) -> bool {
    let mut seen = [false; 26];
    letters.any(|c| std::mem::replace(&mut seen[c as usize - 'a' as usize], true))
}

impl<'a> Parser<'a> {
    /// Applies the modifiers after the `(?` at `start`, if there are any, and reads their `:`.
    pub fn modifiers(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, ()> {
        let letters = || take_while(|c| "ims".contains(c));
        let colon = required(char(':'), |at| unknown_group(self.cx, start, at, ADVICE));
        let (rest, (on, off)) =
            terminated((letters(), opt(preceded(char('-'), letters()))), colon).parse(input)?;
        if on.is_empty() && off == Some("") {
            return Err(self.cx.syntax_error(start, rest, "no flag is named"));
        }
        let off = off.unwrap_or("");
        if has_repeats(on.chars().chain(off.chars())) {
            return Err(self.cx.syntax_error(start, rest, "a flag is given twice"));
        }
        let Flags { ignore_case, multi_line, dot_all, .. } = &mut self.flags;
        for (letter, flag) in [('i', ignore_case), ('m', multi_line), ('s', dot_all)] {
            *flag = (*flag || on.contains(letter)) && !off.contains(letter);
        }
        Ok((rest, ()))
    }
}
