//! The patterns of JavaScript's `RegExp`: ES2025 with Annex B.
//!
//! There are three syntaxes. Without the flag `u` or `v`, which this crate calls *legacy*, a pattern
//! and its text are UTF-16 code units, and Annex B gives a meaning to most of what would be an error.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod atom;
mod class;
mod class_set;
mod escape;
mod flags;
mod group;
mod parser;
mod print;
mod property;
mod reference;
mod sets;
mod template;

use polyrex_syntax::template::double_dollars;
use polyrex_syntax::{BuiltIn, Dialect, Engine, Options, Switch};

/// ES2025 with Annex B, as V8 has it.
pub static ECMASCRIPT: Dialect = Dialect {
    name: "ecmascript",
    reference: "JavaScript, ES2025",
    engine: Engine::Backtracking { defences: None },
    flags: flags::FLAGS,
    negates_flags: false,
    built_in,
    settings: &[],
    has_single_byte: false,
    parse: parser::parse,
    parse_template: template::parse,
    escape: escape::quote,
    escape_template: double_dollars,
    notation: print::NOTATION,
};

fn built_in(switch: Switch, _: &Options) -> BuiltIn {
    match switch {
        Switch::UnicodeCase | Switch::Greedy => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
