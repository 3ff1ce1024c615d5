//! The regular expressions of TRegExpr 0.987, the `uregexpr` unit of Free Pascal 3.2.2.
//!
//! Where the unit has a bug, this follows its manual. This crate is internal to polyrex and
//! promises no stable API.

#![forbid(unsafe_code)]

mod case;
mod class;
mod escape;
mod group;
mod modifiers;
mod parser;
mod print;
mod quantifier;
mod settings;
mod template;

use polyrex_syntax::{Dialect, Setting, Switch};

/// TRegExpr 0.987, in its Unicode build.
pub static TREGEXPR: Dialect = Dialect {
    name: "tregexpr",
    reference: "TRegExpr 0.987 (uregexpr in Free Pascal 3.2.2)",
    flags: modifiers::FLAGS,
    negates_flags: true,
    always_on: &[Switch::UnicodeCase],
    settings: &[
        Setting::WordChars,
        Setting::SpaceChars,
        Setting::LineSeparators,
        Setting::LinePairedSeparator,
    ],
    parse: parser::parse,
    parse_template: template::parse,
    escape: escape::quote,
    notation: print::NOTATION,
};
