//! The patterns of Actipro SyntaxEditor's lexers and of its find and replace. The language looks
//! like .NET's, but ignores whitespace and has quoted strings and macros.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod atom;
mod case;
mod class;
mod escape;
mod flags;
mod group;
mod macros;
mod parser;
mod print;
mod quantifier;
mod sets;
mod template;
mod token;

use polyrex_syntax::{BuiltIn, Dialect, Engine, Options, Setting, Switch};

/// The language of SyntaxEditor's lexer patterns.
pub static DOTNET_LEXER: Dialect = Dialect {
    name: "dotnet-lexer",
    reference: "Actipro SyntaxEditor's lexer and find/replace patterns",
    engine: Engine::Backtracking { defences: Some(DEFENCES) },
    flags: flags::FLAGS,
    negates_flags: false,
    built_in,
    settings: &[Setting::Table(macros::SETTING)],
    has_single_byte: false,
    parse: parser::parse,
    parse_template: template::parse,
    escape: escape::quote,
    escape_template: template::quote,
    notation: print::NOTATION,
};

const DEFENCES: &str = "\
    The vendor does not describe its engine. This holds if it backtracks.";

fn built_in(switch: Switch, _: &Options) -> BuiltIn {
    match switch {
        Switch::MultiLine
        | Switch::IgnoreWhitespace
        | Switch::Unicode
        | Switch::UnicodeCase
        | Switch::UnixLines
        | Switch::Greedy => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
