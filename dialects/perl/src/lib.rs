//! The patterns of Perl 5.36, as Perl reads one that is built at run time: nothing is
//! interpolated, and code is refused.
//!
//! This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod character;
mod class;
mod condition;
mod escape;
mod flags;
mod fold;
mod grammar;
mod group;
mod lookbehind;
mod name;
mod numeric;
mod posix;
mod print;
mod property;
mod quantifier;
mod reference;
mod set_expression;
mod template;
mod verb;

use polyrex_ir::{Error, Features, Groups, Pattern};
use polyrex_syntax::{BuiltIn, Context, Dialect, Options, Switch};

use crate::flags::Flags;
use crate::grammar::Grammar;

/// Perl 5.36, on decoded strings with `unicode_strings`.
pub static PERL: Dialect = Dialect {
    name: "perl",
    reference: "Perl 5.36",
    flags: flags::FLAGS,
    negates_flags: false,
    built_in,
    settings: &[],
    has_single_byte: false,
    parse,
    parse_template: template::parse,
    escape: escape::quote,
    escape_template: template::quote,
    notation: print::NOTATION,
};

fn parse(source: &str, options: &Options) -> Result<Pattern, Error> {
    let flags = Flags::from_letters(&options.flags)?;
    let pass = |all_groups: Option<&Groups>, is_separator| {
        let cx = Context::new(source, options.limits);
        let mut grammar = Grammar::new(&cx, flags, all_groups);
        grammar.is_separator = is_separator;
        grammar.pattern()
    };
    // A reference may mean a group further on. Such a pattern is read twice.
    let mut parsed = pass(None, false)?;
    let all_groups;
    if parsed.needs_all_groups {
        all_groups = parsed.pattern.groups;
        drop(parsed.pattern.root);
        parsed = pass(Some(&all_groups), false)?;
    }
    lookbehind::check_lengths(&parsed.pattern.root)?;
    // `split` never moves `pos`, so there `\G` stays at the start of the text.
    if parsed.pattern.root.properties().has(Features::SEARCH_START) {
        parsed.pattern.separator = Some(pass(Some(&parsed.pattern.groups), true)?.pattern.root);
    }
    parsed.unsupported.map_or(Ok(parsed.pattern), Err)
}

fn built_in(switch: Switch, _: &Options) -> BuiltIn {
    match switch {
        Switch::Unicode | Switch::UnicodeCase | Switch::UnixLines | Switch::Greedy => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
