//! POSIX basic and extended regular expressions, their GNU forms, and their forerunners.
//!
//! Where POSIX leaves a construct undefined, [`BRE`] and [`ERE`] accept it if glibc, musl and TRE
//! all read it alike. [`GNU_BRE`] and [`GNU_ERE`] have the syntax of glibc's `regcomp`, and flags for
//! the readings of grep, sed, awk and expr.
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
mod source;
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
            built_in: |switch, options| built_in($syntax, switch, options),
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
pub static BRE: Dialect = dialect!(Syntax::Bre, "POSIX basic regular expressions");

/// POSIX extended regular expressions.
pub static ERE: Dialect = dialect!(Syntax::Ere, "POSIX extended regular expressions");

/// Basic regular expressions with GNU's additions.
pub static GNU_BRE: Dialect = dialect!(Syntax::GnuBre, "glibc 2.36 regcomp");

/// Extended regular expressions with GNU's additions.
pub static GNU_ERE: Dialect = dialect!(Syntax::GnuEre, "glibc 2.36 regcomp with REG_EXTENDED");

/// What GNU find reads by default.
pub static EMACS: Dialect = dialect!(Syntax::Emacs, "the default syntax of GNU find 4.9");

/// The Simple Regular Expressions of the Single UNIX Specification, version 2.
pub static SRE: Dialect = dialect!(Syntax::Sre, "historical Simple Regular Expressions");

fn built_in(syntax: Syntax, switch: Switch, options: &Options) -> BuiltIn {
    let dot_is_any = !matches!(syntax, Syntax::Emacs | Syntax::Sre) && !options.flags.contains('n');
    match switch {
        Switch::DotMatchesNewLine if dot_is_any => BuiltIn::Yes,
        Switch::MultiLine if syntax == Syntax::Emacs => BuiltIn::Yes,
        Switch::Unicode | Switch::UnicodeCase if !options.single_byte => BuiltIn::Yes,
        Switch::UnixLines | Switch::Greedy => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
