//! The patterns of Perl 5.36, as Perl reads one that is built at run time: nothing is
//! interpolated, and code is refused.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod atom;
mod case;
mod character;
mod class;
mod condition;
mod escape;
mod flags;
mod group;
mod lookbehind;
mod names;
mod numeric;
mod parser;
mod posix_class;
mod print;
mod property;
mod quantifier;
mod reference;
mod set_expression;
mod sets;
mod template;
mod token;

use polyrex_syntax::{BuiltIn, Dialect, Engine, Options, Switch};

/// Perl 5.36, on decoded strings with `unicode_strings`.
pub static PERL: Dialect = Dialect {
    name: "perl",
    reference: "Perl 5.36",
    engine: Engine::Backtracking { defences: Some(DEFENCES) },
    flags: flags::FLAGS,
    negates_flags: false,
    built_in,
    settings: &[],
    has_single_byte: false,
    parse: parser::parse,
    parse_template: template::parse,
    escape: polyrex_syntax::perl::quote,
    escape_template: template::quote,
    notation: print::NOTATION,
};

const DEFENCES: &str = "\
    Perl remembers where a loop over a group has failed, looks first for fixed text that a match \
    needs, and skips some starts. That can hide the growth.";

fn built_in(switch: Switch, _: &Options) -> BuiltIn {
    match switch {
        Switch::Unicode | Switch::UnicodeCase | Switch::UnixLines | Switch::Greedy => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
