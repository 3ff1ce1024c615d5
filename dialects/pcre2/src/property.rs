//! `\p{...}`. Its names ignore case, whitespace, `_` and `-`.

use std::collections::HashMap;
use std::sync::LazyLock;

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::take_until;
use nom::character::complete::satisfy;
use nom::combinator::recognize;
use nom::sequence::delimited;
use polyrex_ir::CharSet;
use polyrex_syntax::class::Member;
use polyrex_syntax::sets::unicode;
use polyrex_syntax::{Parsed, char, required};
use polyrex_unicode::{
    binary_properties, enumerated_property, general_categories, scripts, scripts_with_extensions,
};

use crate::parser::Parser;
use crate::sets;

/// The binary properties that PCRE2 lacks, besides the contributory and the deprecated ones.
const LEFT_OUT: [&str; 4] = [
    "Changes_When_NFKC_Casefolded",
    "Composition_Exclusion",
    "Full_Composition_Exclusion",
    "Hyphen",
];

fn loose(name: &str) -> String {
    let counts = |c: &char| !matches!(c, '_' | '-' | ' ' | '\t'..='\r');
    name.chars().filter(counts).map(|c| c.to_ascii_lowercase()).collect()
}

/// Every set, by its loose name. That of a script or a bidi class has a prefix such as `sc:`.
static SETS: LazyLock<HashMap<String, CharSet>> = LazyLock::new(|| {
    let mut all = HashMap::new();
    let mut add = |prefix: &str, names: &[&str], set: CharSet| {
        all.extend(names.iter().map(|name| (prefix.to_owned() + &loose(name), set.clone())));
    };
    for category in general_categories() {
        add("", &[category.short_name()], category.set());
    }
    for (script, extended) in scripts().iter().zip(scripts_with_extensions()) {
        if !script.set().is_empty() {
            add("sc:", script.names(), script.set());
            // The script of a character always counts among its extensions.
            add("scx:", script.names(), script.set().union(&extended.set()));
        }
    }
    for property in binary_properties() {
        let long = property.long_name();
        if !(LEFT_OUT.contains(&long) || long.starts_with("Other_") || long.starts_with("Expands_"))
        {
            add("", property.names(), property.set());
        }
    }
    for class in enumerated_property("bc").map_or(&[][..], |property| property.values()) {
        add("bidi", &[class.short_name()], class.set());
    }
    let not_conjunct = enumerated_property("InCB").and_then(|property| property.value("None"));
    add("", &["InCB"], not_conjunct.unwrap_or_default().complement());
    add("", &["Any"], CharSet::all());
    add("", &["ASCII"], CharSet::range('\0', '\x7F'));
    add("", &["L&"], unicode(&["LC"]));
    add("", &["Xan"], sets::alphanumeric());
    add("", &["Xsp", "Xps"], sets::space());
    add("", &["Xwd"], sets::word());
    add("", &["Xuc"], CharSet::range('\u{A0}', char::MAX).union(&CharSet::of("$@`")));
    all
});

fn lookup(name: &str, ignore_case: bool) -> Option<CharSet> {
    let find = |prefix: &str, name: &str| SETS.get(&format!("{prefix}{name}")).cloned();
    match name.split_once([':', '=']) {
        Some(("sc" | "script", script)) => find("sc:", script),
        Some(("scx" | "scriptextensions", script)) => find("scx:", script),
        Some(("bc" | "bidiclass", class)) => find("bidi", class),
        Some(_) => None,
        None if ignore_case && matches!(name, "lu" | "ll" | "lt") => find("", "lc"),
        None => find("", name).or_else(|| find("scx:", name)),
    }
}

impl<'a> Parser<'a> {
    /// The name after the `\p` or `\P` at `start`.
    pub fn property(&self, start: &'a str, input: &'a str, negated: bool) -> Parsed<'a, Member> {
        let unknown = |after| {
            let hint =
                r"write a short category, a script or a binary property: \pL, \p{Greek}, \p{Alpha}";
            self.cx.hinted_error(start, after, "unknown property", hint)
        };
        let letter = recognize(satisfy(|c| c.is_ascii_alphabetic()));
        let written = alt((delimited(char('{'), take_until("}"), char('}')), letter));
        let (rest, name) = required(written, unknown).map(loose).parse(input)?;
        let set = lookup(name.strip_prefix('^').unwrap_or(&name), self.flags.ignore_case);
        let set = set.ok_or_else(|| unknown(rest))?;
        Ok((rest, Member::Set(set.negated_if(negated != name.starts_with('^')))))
    }
}
