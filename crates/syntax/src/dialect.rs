use polyrex_ir::{Error, Groups, Limits, Pattern, Template};

use crate::notation::Notation;
use crate::{Setting, Settings};

/// One flavor's syntax, as its crate exports it.
#[derive(Debug)]
pub struct Dialect {
    /// The name in case files and on the command line.
    pub name: &'static str,
    /// The engine or standard that it follows, in a few words.
    pub reference: &'static str,
    /// How that engine searches.
    pub engine: Engine,
    /// Its flags.
    pub flags: &'static [Flag],
    /// Whether the flags after a `-` are turned off, as they must be where some start on.
    pub negates_flags: bool,
    /// How much of a switch's effect it has, under these options, that the switch cannot take away.
    pub built_in: fn(Switch, &Options) -> BuiltIn,
    /// Its own settings. Giving any other is an error.
    pub settings: &'static [Setting],
    /// Whether it reads [`Options::single_byte`]. If not, setting that is an error.
    pub has_single_byte: bool,
    /// Turns pattern text into the IR. It rejects flags that it does not know.
    pub parse: fn(&str, &Options) -> Result<Pattern, Error>,
    /// Turns a replacement into the IR, for a pattern with these groups and options.
    pub parse_template: fn(&str, &Groups, &Options) -> Result<Template, Error>,
    /// Writes a pattern that matches the text literally.
    pub escape: fn(&str) -> String,
    /// Writes a template that expands to exactly the text.
    pub escape_template: fn(&str) -> String,
    /// How to write the IR in this flavor.
    pub notation: Notation,
}

/// How a flavor's own engine searches, which decides how slow it can be.
#[derive(Clone, Copy, Debug)]
pub enum Engine {
    /// It tries one path after another.
    Backtracking {
        /// What it does to avoid some of that work, as a sentence for users.
        defences: Option<&'static str>,
    },
    /// It runs an automaton, and one search takes linear time.
    Automaton,
    /// The flavor has engines of several kinds, and its rules are not those of backtracking.
    Various,
}

/// A flag of a flavor.
#[derive(Debug)]
pub struct Flag {
    /// How it is written.
    pub letters: &'static str,
    /// What it does, in a few words.
    pub meaning: &'static str,
    /// The typed builder method that sets it.
    pub switch: Option<Switch>,
}

impl Flag {
    /// A flag that only its letters set.
    pub const fn new(letters: &'static str, meaning: &'static str) -> Flag {
        Flag { letters, meaning, switch: None }
    }

    /// A flag that `switch` sets too.
    pub const fn with_switch(letters: &'static str, meaning: &'static str, switch: Switch) -> Flag {
        Flag { letters, meaning, switch: Some(switch) }
    }
}

/// A flag by its effect rather than its letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    /// Letters match in either case.
    CaseInsensitive,
    /// `^` and `$` match at line breaks.
    MultiLine,
    /// `.` matches line breaks.
    DotMatchesNewLine,
    /// Whitespace in the pattern is ignored.
    IgnoreWhitespace,
    /// `\w`, `\d` and their kin cover Unicode.
    Unicode,
    /// The pattern is plain text.
    Literal,
    /// Only a line feed ends a line.
    UnixLines,
    /// Case folding covers Unicode.
    UnicodeCase,
    /// Canonically equivalent texts match.
    CanonicalEquivalence,
    /// Repetitions prefer more.
    Greedy,
    /// The text does not start at the start of a line.
    NotLineStart,
    /// The text does not end at the end of a line.
    NotLineEnd,
}

/// How much of a [`Switch`]'s effect a flavor has without being asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    /// Not all of it. Turning the switch off leaves the flavor's default, and turning it on needs a
    /// [`Flag`].
    No,
    /// All of it. Turning the switch on succeeds, and turning it off fails.
    Yes,
}

/// All that a parser needs besides the text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The flavor's own letters.
    pub flags: String,
    /// The resources that the pattern may use.
    pub limits: Limits,
    /// The values of the flavor's own settings.
    pub settings: Settings,
    /// The C locale. Each character of the pattern is at most U+00FF and stands for that byte,
    /// and only ASCII has classes and case.
    pub single_byte: bool,
    /// Whether the pattern is a lexer's rule, whose groups nobody reads.
    pub lexing: bool,
    /// Whether a match must have no word character next to it. The library sees to this.
    pub whole_words: bool,
    /// Whether a match must span the text. The library sees to this too.
    pub whole_text: bool,
}
