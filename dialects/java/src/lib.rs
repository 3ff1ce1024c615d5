//! The syntax of `java.util.regex`, as JDK 25 reads it.
//!
//! A pattern is read in two passes, as in Java: `source` expands `\Q..\E`, and then the grammar
//! that starts in `parser` builds the IR.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod anchor;
mod atom;
mod canonical;
mod case;
mod class;
mod composition;
mod escape;
mod flags;
mod group;
mod lookbehind;
mod names;
mod parser;
mod print;
mod property;
mod quantifier;
mod reference;
mod sets;
mod source;
mod template;
mod token;

use polyrex_syntax::{BuiltIn, Dialect, Engine, Options, Switch};

/// `java.util.regex`.
pub static JAVA: Dialect = Dialect {
    name: "java",
    reference: "java.util.regex, JDK 25",
    engine: Engine::Backtracking { defences: Some(DEFENCES) },
    flags: flags::FLAGS,
    negates_flags: false,
    built_in,
    settings: &[],
    has_single_byte: false,
    parse: parser::parse,
    parse_template: template::parse,
    escape: escape::quote,
    escape_template: template::quote,
    notation: print::NOTATION,
};

const DEFENCES: &str = "\
    Since version 9 the JDK remembers where a greedy loop over a group has failed, unless the \
    pattern has a backreference. That can turn exponential growth into polynomial.";

fn built_in(switch: Switch, _: &Options) -> BuiltIn {
    match switch {
        Switch::Greedy => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
