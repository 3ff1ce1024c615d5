//! The regular expressions of TRegExpr 0.987, the `uregexpr` unit of Free Pascal 3.2.2.
//!
//! Where the unit has a bug, this follows its manual. This crate is internal to polyrex and
//! promises no stable API.

#![forbid(unsafe_code)]

mod atom;
mod case;
mod class;
mod escape;
mod flags;
mod group;
mod parser;
mod print;
mod quantifier;
mod reference;
mod sets;
mod settings;
mod template;
mod token;

use polyrex_syntax::{BuiltIn, Dialect, Engine, Options, Switch};

/// TRegExpr 0.987, in its Unicode build.
pub static TREGEXPR: Dialect = Dialect {
    name: "tregexpr",
    reference: "TRegExpr 0.987 (uregexpr in Free Pascal 3.2.2)",
    engine: Engine::Backtracking { defences: None },
    flags: flags::FLAGS,
    negates_flags: true,
    built_in,
    settings: settings::DECLARED,
    has_single_byte: false,
    parse: parser::parse,
    parse_template: template::parse,
    escape: escape::quote,
    escape_template: template::quote,
    notation: print::NOTATION,
};

fn built_in(switch: Switch, _: &Options) -> BuiltIn {
    match switch {
        Switch::UnicodeCase => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
