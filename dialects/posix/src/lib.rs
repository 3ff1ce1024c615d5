//! POSIX basic and extended regular expressions, and their GNU forms.
//!
//! Where POSIX leaves a construct undefined, [`BRE`] and [`ERE`] accept it if glibc, musl and TRE
//! all read it alike. [`GNU_BRE`] and [`GNU_ERE`] have the syntax of glibc's `regcomp`.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod anchor;
mod atom;
mod case;
mod class;
mod escape;
mod flags;
mod group;
mod locale;
mod parser;
mod print;
mod quantifier;
mod reference;
mod syntax;
mod template;

use polyrex_syntax::{BuiltIn, Dialect, Engine, Options, Switch};

use crate::syntax::Syntax;

macro_rules! dialect {
    ($syntax:expr, $reference:literal) => {
        Dialect {
            name: $syntax.name(),
            reference: $reference,
            engine: Engine::Various,
            flags: flags::of($syntax),
            negates_flags: false,
            built_in,
            settings: &[],
            has_single_byte: true,
            parse: |source, options| parser::parse($syntax, source, options),
            parse_template: |source, groups, options| {
                template::parse($syntax, source, groups, options)
            },
            escape: |text| escape::quote($syntax, text),
            escape_template: template::quote,
            notation: print::notation($syntax),
        }
    };
}

/// POSIX basic regular expressions.
pub static BRE: Dialect = dialect!(Syntax::BRE, "POSIX basic regular expressions");

/// POSIX extended regular expressions.
pub static ERE: Dialect = dialect!(Syntax::ERE, "POSIX extended regular expressions");

/// Basic regular expressions with GNU's additions.
pub static GNU_BRE: Dialect = dialect!(Syntax::BRE.gnu(), "glibc 2.36 regcomp");

/// Extended regular expressions with GNU's additions.
pub static GNU_ERE: Dialect = dialect!(Syntax::ERE.gnu(), "glibc 2.36 regcomp with REG_EXTENDED");

fn built_in(switch: Switch, options: &Options) -> BuiltIn {
    match switch {
        Switch::DotMatchesNewLine if !options.flags.contains('n') => BuiltIn::Yes,
        Switch::Unicode | Switch::UnicodeCase if !options.single_byte => BuiltIn::Yes,
        Switch::UnixLines | Switch::Greedy => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
