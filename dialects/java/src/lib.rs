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
mod literal;
mod lookbehind;
mod names;
mod parser;
mod print;
mod property;
mod quantifier;
mod sets;
mod source;
mod template;
mod token;

use polyrex_ir::{EmptyIteration, Error, Pattern, Preference, Rules, SplitRules};
use polyrex_syntax::{BuiltIn, Context, Dialect, Options, Switch};

use crate::flags::Flags;
use crate::parser::Parser;
use crate::source::Source;

/// `java.util.regex`.
pub static JAVA: Dialect = Dialect {
    name: "java",
    reference: "java.util.regex, JDK 25",
    flags: flags::DESCRIPTIONS,
    negates_flags: false,
    built_in,
    settings: &[],
    has_single_byte: false,
    parse,
    parse_template: template::parse,
    escape: literal::escape,
    escape_template: template::quote,
    notation: print::NOTATION,
};

const RULES: Rules = Rules {
    preference: Preference::First(EmptyIteration::EndsLoop),
    split: SplitRules {
        skips_leading_empty_match: true,
        drops_trailing_empty: true,
        pieces_of_empty_text: Some(1),
        ..SplitRules::KEEP_ALL
    },
    checks_template_on_match: true,
    ..Rules::BACKTRACKING
};

fn parse(pattern: &str, options: &Options) -> Result<Pattern, Error> {
    let flags = Flags::from_letters(&options.flags)?;
    let source = Source::new(pattern, flags);
    let read = |group_total| {
        let context = Context::rewritten(&source.text, &source.origins, options.limits);
        let mut parser = Parser::new(&context, flags, group_total);
        let root = context.finish(parser.pattern(&source.text))?;
        Ok((Pattern::new(root, parser.groups, RULES), parser.highest_reference))
    };
    let (pattern, highest_reference) = read(None)?;
    // `\5` is valid without a fifth group, but only the end of the pattern shows that there is none.
    match pattern.groups.count() {
        total if total < highest_reference => read(Some(total)).map(|(pattern, _)| pattern),
        _ => Ok(pattern),
    }
}

fn built_in(switch: Switch, _: &Options) -> BuiltIn {
    match switch {
        Switch::Greedy => BuiltIn::Yes,
        _ => BuiltIn::No,
    }
}
