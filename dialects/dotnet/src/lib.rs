//! The patterns of .NET's `System.Text.RegularExpressions`, with the invariant culture.
//!
//! A pattern and its text are UTF-16 code units.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod atom;
mod class;
mod escape;
mod flags;
mod group;
mod numbering;
mod parser;
mod print;
mod reference;
mod sets;
mod template;

use polyrex_syntax::template::double_dollars;
use polyrex_syntax::{BuiltIn, Dialect, Engine, Options, Switch};

/// `Regex` as in .NET 8.
pub static DOTNET: Dialect = Dialect {
    name: "dotnet",
    reference: "Regex, .NET 8",
    engine: Engine::Backtracking { defences: Some(DEFENCES) },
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

const DEFENCES: &str = "\
    .NET makes some loops atomic, merges nested ones and skips some starts. That can hide the \
    growth. With RegexOptions.NonBacktracking it is linear.";

fn built_in(switch: Switch, options: &Options) -> BuiltIn {
    match switch {
        Switch::Unicode if !options.flags.contains('e') => BuiltIn::Yes,
        Switch::UnicodeCase | Switch::UnixLines | Switch::Greedy => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
