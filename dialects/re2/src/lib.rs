//! The patterns of RE2, with its default options.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod atom;
mod class;
mod escape;
mod flags;
mod group;
mod parser;
mod print;
mod quantifier;
mod sets;
mod template;

use polyrex_syntax::template::double_backslashes;
use polyrex_syntax::{BuiltIn, Dialect, Engine, Options, Switch};

/// RE2 as released on 2025-11-05.
pub static RE2: Dialect = Dialect {
    name: "re2",
    reference: "RE2 2025-11-05",
    engine: Engine::Automaton,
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
        Switch::Greedy if !options.flags.contains('U') => BuiltIn::Yes,
        Switch::UnicodeCase | Switch::UnixLines => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
