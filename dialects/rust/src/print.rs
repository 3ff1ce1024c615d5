//! How to write a pattern for the `regex` crate, 1.10 or later.

use polyrex_syntax::notation::{Characters, Flags, Mode, Names, Notation, Operators, Property};

pub(crate) const NOTATION: Notation = Notation {
    operators: Operators { names: Some(Names::ANGLED), ..Operators::COMMON },
    characters: Characters { subtraction: Some(("--[", "]")), ..Characters::COMMON },
    sets: &[".", "(?s:.)"],
    properties: &[
        Property::Category,
        Property::Binary(""),
        Property::Script(""),
        Property::ScriptExtensions("scx="),
    ],
    assertions: &[
        "^",
        "$",
        r"\A",
        r"\z",
        "(?m:^)",
        "(?m:$)",
        "(?mR:^)",
        "(?mR:$)",
        r"\b",
        r"\B",
        r"\<",
        r"\>",
        r"(?-u:\b)",
        r"(?-u:\B)",
        r"(?-u:\<)",
        r"(?-u:\>)",
    ],
    modes: &[Mode::PLAIN, Mode::prefix("(?i)")],
    flags: Flags::Inline("imsxRU"),
    ascii_caseless: Some("(?i-u:"),
    ..Notation::COMMON
};
