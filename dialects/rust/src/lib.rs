//! The patterns of the `regex` crate, as its `Regex` for strings reads them.
//!
//! `regex-syntax` parses them. Its syntax tree has the spans that errors and explanations need, and
//! its own lowered form does not, so this crate lowers the former.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod class;
mod flags;
mod lower;
mod parser;
mod print;
mod template;

use polyrex_syntax::template::double_dollars;
use polyrex_syntax::{BuiltIn, Dialect, Engine, Options, Switch};

/// The `regex` crate.
pub static RUST: Dialect = Dialect {
    name: "rust",
    reference: "the regex crate",
    engine: Engine::Automaton,
    flags: flags::FLAGS,
    negates_flags: false,
    built_in,
    settings: &[],
    has_single_byte: false,
    parse: parser::parse,
    parse_template: template::parse,
    escape: quote,
    escape_template: double_dollars,
    notation: print::NOTATION,
};

fn built_in(switch: Switch, options: &Options) -> BuiltIn {
    match switch {
        Switch::Greedy if !options.flags.contains('U') => BuiltIn::Yes,
        Switch::UnixLines if !options.flags.contains('R') => BuiltIn::Yes,
        Switch::Unicode | Switch::UnicodeCase => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}

/// Writes a pattern that matches `text` literally, even under `x`.
fn quote(text: &str) -> String {
    let spell = |c: char| match c {
        _ if c == ' ' || regex_syntax::is_meta_character(c) => format!(r"\{c}"),
        _ if c.is_whitespace() => format!(r"\x{{{:X}}}", u32::from(c)),
        _ => c.to_string(),
    };
    text.chars().map(spell).collect()
}
