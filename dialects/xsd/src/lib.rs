//! The regular expressions of XML Schema 1.0 and 1.1, and XPath 3.1's extension of them.
//!
//! The comments on the rules quote the W3C's grammar. This crate is internal to polyrex and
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
mod property;
mod quantifier;
mod reference;
mod sets;
mod template;
mod token;

use polyrex_syntax::{BuiltIn, Dialect, Engine, Options, Switch};

use crate::parser::Language;

/// The pattern facet of XML Schema 1.1.
pub static XSD: Dialect = Dialect {
    name: "xsd",
    reference: "XML Schema 1.1 pattern facet",
    parse: |source, options| parser::parse(Language::Xsd11, source, options),
    ..SCHEMA
};

/// The pattern facet of XML Schema 1.0, second edition.
pub static XSD_1_0: Dialect = SCHEMA;

/// The patterns of XPath 3.1's `fn:matches`, `fn:replace` and `fn:tokenize`.
pub static XPATH: Dialect = Dialect {
    name: "xpath",
    reference: "XPath 3.1 fn:matches, fn:replace and fn:tokenize",
    flags: flags::FLAGS,
    parse: |source, options| parser::parse(Language::XPath, source, options),
    escape: |text| escape::quote(Language::XPath, text),
    notation: print::XPATH,
    ..SCHEMA
};

const SCHEMA: Dialect = Dialect {
    name: "xsd-1.0",
    reference: "XML Schema 1.0 (second edition) pattern facet",
    engine: Engine::Backtracking { defences: Some(DEFENCES) },
    flags: &[],
    negates_flags: false,
    built_in,
    settings: &[],
    has_single_byte: false,
    parse: |source, options| parser::parse(Language::Xsd10, source, options),
    parse_template: template::parse,
    escape: |text| escape::quote(Language::Xsd10, text),
    escape_template: template::quote,
    notation: print::SCHEMA,
};

const DEFENCES: &str = "\
    The standard leaves the engine open. This holds for those that backtrack, as Xerces and Saxon \
    do, and their shortcuts can hide the growth.";

fn built_in(switch: Switch, _: &Options) -> BuiltIn {
    match switch {
        Switch::Unicode | Switch::UnicodeCase | Switch::Greedy => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
