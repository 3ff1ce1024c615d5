//! Flags, given with the pattern, at its start as `(?i)`, or for a group as `(?i-s:...)`.

use nom::Parser as _;
use nom::bytes::complete::{is_a, take_while};
use nom::character::complete::one_of;
use nom::combinator::{opt, verify};
use nom::sequence::preceded;
use polyrex_ir::Error;
use polyrex_syntax::foreign::unknown_group;
use polyrex_syntax::{Flag, Parsed, Switch, char, required};

use crate::parser::Parser;

pub(crate) const FLAGS: &[Flag] = &[
    Flag::new("a", r"\d, \s, \w, \b and case are ASCII"),
    Flag::with_switch("i", "ignore case", Switch::CaseInsensitive),
    Flag::with_switch("m", "^ and $ match at line feeds", Switch::MultiLine),
    Flag::with_switch("s", ". matches a line feed", Switch::DotMatchesNewLine),
    Flag::with_switch("x", "ignore whitespace and # comments", Switch::IgnoreWhitespace),
];

const ADVICE: &str = "a named group is (?P<name>...), and the inline flags are a i m s u x";

/// The flags in force at one place in a pattern.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flags {
    pub ascii: bool,
    /// Whether `u` has been asked for, which is otherwise the default.
    unicode: bool,
    pub ignore_case: bool,
    pub multi_line: bool,
    pub dot_all: bool,
    pub verbose: bool,
}

/// How far inline flags reach.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    Pattern,
    Group,
}

impl Flags {
    /// The flags that are given with a pattern.
    pub fn from_letters(letters: &str) -> Result<Flags, Error> {
        if let Some(unknown) = letters.chars().find(|&c| !"aimsx".contains(c)) {
            return Err(Error::unknown_flag(unknown));
        }
        let mut flags = Flags::default();
        flags.switch(letters, true);
        Ok(flags)
    }

    fn switch(&mut self, letters: &str, on: bool) {
        for letter in letters.chars() {
            match letter {
                'a' => self.ascii = on,
                'u' => self.unicode = on,
                'i' => self.ignore_case = on,
                'm' => self.multi_line = on,
                's' => self.dot_all = on,
                _ => self.verbose = on,
            }
        }
    }
}

impl<'a> Parser<'a> {
    /// Applies the flags after the `(?` at `start`, and reads the `:` or `)` that ends them.
    pub fn inline_flags(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, Reach> {
        let (rest, (on, off)) =
            (take_while(|c| "aimsux".contains(c)), opt(preceded(char('-'), is_a("imsx"))))
                .parse(input)?;
        let end = verify(one_of(":)"), |&end| end == ':' || !on.is_empty());
        let (rest, end) =
            required(end, |at| unknown_group(self.cx, start, at, ADVICE)).parse(rest)?;
        let error = |message, hint| Err(self.cx.hinted_error(start, rest, message, hint));
        let reach = if end == ':' { Reach::Group } else { Reach::Pattern };
        let scoped = "write (?i:...) or (?-i:...) around the part that it is for";
        if reach == Reach::Pattern && off.is_some() {
            return error("a flag can be turned off only for a group", scoped);
        } else if reach == Reach::Pattern && !self.is_at_start {
            return error("flags for the whole pattern must be at its start", scoped);
        } else if off.is_some_and(|off| off.contains(|c| on.contains(c))) {
            return error("a flag is turned both on and off", "leave one of the two out");
        }
        if reach == Reach::Group && on.contains(['a', 'u']) {
            self.flags.switch("au", false);
        }
        self.flags.switch(on, true);
        self.flags.switch(off.unwrap_or(""), false);
        if self.flags.ascii && self.flags.unicode {
            return error("the flags a and u exclude each other", "u is the default");
        }
        Ok((rest, reach))
    }
}
