use std::collections::BTreeMap;

use polyrex_ir::{Error, Groups, Limits, Pattern, Template};

use crate::notation::Notation;

/// One flavor's syntax, as its crate exports it.
#[derive(Debug)]
pub struct Dialect {
    /// The name in case files and on the command line.
    pub name: &'static str,
    /// The engine or standard that it follows, in a few words.
    pub reference: &'static str,
    /// Its flags.
    pub flags: &'static [Flag],
    /// Whether the flags after a `-` are turned off, as they must be where some start on.
    pub negates_flags: bool,
    /// The effects that it has with no flag, and that no switch turns off.
    pub always_on: &'static [Switch],
    /// The [`Options`] other than flags and limits that it reads. Setting any other is an error.
    pub settings: &'static [Setting],
    /// Turns pattern text into the IR. It rejects flags that it does not know.
    pub parse: fn(&str, &Options) -> Result<Pattern, Error>,
    /// Turns a replacement into the IR, for a pattern with these groups and options.
    pub parse_template: fn(&str, &Groups, &Options) -> Result<Template, Error>,
    /// Writes a pattern that matches the text literally.
    pub escape: fn(&str) -> String,
    /// How to write the IR in this flavor.
    pub notation: Notation,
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

/// An option that only some flavors have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    /// [`Options::macros`].
    Macros,
    /// [`Options::word_chars`].
    WordChars,
    /// [`Options::space_chars`].
    SpaceChars,
    /// [`Options::line_separators`].
    LineSeparators,
    /// [`Options::line_paired_separator`].
    LinePairedSeparator,
    /// [`Options::single_byte`].
    SingleByte,
}

/// All that a parser needs besides the text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The flavor's own letters.
    pub flags: String,
    /// The resources that the pattern may use.
    pub limits: Limits,
    /// Patterns by name.
    pub macros: BTreeMap<String, String>,
    /// Replaces the word characters.
    pub word_chars: Option<String>,
    /// Replaces the space characters.
    pub space_chars: Option<String>,
    /// Replaces the characters that end a line.
    pub line_separators: Option<String>,
    /// Replaces the two characters that make one line break; empty for none.
    pub line_paired_separator: Option<String>,
    /// The C locale. Each character of the pattern is at most U+00FF and stands for that byte,
    /// and only ASCII has classes and case.
    pub single_byte: bool,
    /// Whether the pattern is a lexer's rule, whose groups nobody reads.
    pub lexing: bool,
}
