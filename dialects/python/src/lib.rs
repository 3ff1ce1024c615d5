//! The patterns of CPython's `re`, on `str`.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod atom;
mod class;
mod escape;
mod flags;
mod group;
mod lookbehind;
mod parser;
mod print;
mod reference;
mod sets;
mod template;

use polyrex_syntax::template::double_backslashes;
use polyrex_syntax::{BuiltIn, Dialect, Engine, Options, Switch};

/// `re` as in CPython 3.14.
pub static PYTHON: Dialect = Dialect {
    name: "python",
    reference: "re, CPython 3.14",
    engine: Engine::Backtracking { defences: None },
    flags: flags::FLAGS,
    negates_flags: false,
    built_in,
    settings: &[],
    has_single_byte: false,
    parse: parser::parse,
    parse_template: template::parse,
    escape: escape::quote,
    escape_template: double_backslashes,
    notation: print::NOTATION,
};

fn built_in(switch: Switch, options: &Options) -> BuiltIn {
    match switch {
        Switch::Unicode | Switch::UnicodeCase if !options.flags.contains('a') => BuiltIn::Yes,
        Switch::UnixLines | Switch::Greedy => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
