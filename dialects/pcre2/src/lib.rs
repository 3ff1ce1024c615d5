//! The patterns of PCRE2 in UTF mode, with the line feed as its newline.
//!
//! What it has in common with Perl is in `polyrex_syntax::perl`.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod atom;
mod class;
mod condition;
mod escape;
mod flags;
mod group;
mod lookbehind;
mod parser;
mod print;
mod property;
mod reference;
mod sets;
mod template;

use polyrex_syntax::template::double_dollars;
use polyrex_syntax::{BuiltIn, Dialect, Engine, Options, Switch, perl};

/// PCRE2 10.47.
pub static PCRE2: Dialect = Dialect {
    name: "pcre2",
    reference: "PCRE2 10.47, UTF mode",
    engine: Engine::Backtracking { defences: Some(DEFENCES) },
    flags: flags::FLAGS,
    negates_flags: false,
    built_in,
    settings: &[],
    has_single_byte: false,
    parse: parser::parse,
    parse_template: template::parse,
    escape: perl::quote,
    escape_template: double_dollars,
    notation: print::NOTATION,
};

const DEFENCES: &str = "\
    PCRE2 makes some loops possessive, looks first for a character that a match needs, skips some \
    starts, and gives up at its match limit. That can hide the growth.";

fn built_in(switch: Switch, options: &Options) -> BuiltIn {
    match switch {
        Switch::Greedy if !options.flags.contains('U') => BuiltIn::Yes,
        Switch::UnicodeCase | Switch::UnixLines => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
