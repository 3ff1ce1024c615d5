//! `\p{...}`, which needs the flag `u` or `v` and the exact spelling of a name.

use nom::Parser as _;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::one_of;
use nom::combinator::{map_opt, verify};
use nom::sequence::{delimited, preceded};
use polyrex_ir::CharSet;
use polyrex_syntax::{Parsed, cached, char, required};
use polyrex_unicode::{
    binary_properties, emoji_sequences, general_category, script, script_extensions,
};

use crate::class_set::ClassSet;
use crate::flags::Syntax;
use crate::parser::Parser;

/// The binary properties of the Unicode database that the standard's table lacks, besides the
/// contributory and the deprecated ones.
const LEFT_OUT: [&str; 9] = [
    "Composition_Exclusion",
    "Full_Composition_Exclusion",
    "Grapheme_Link",
    "Hyphen",
    "IDS_Unary_Operator",
    "ID_Compat_Math_Continue",
    "ID_Compat_Math_Start",
    "Modifier_Combining_Mark",
    "Prepended_Concatenation_Mark",
];

fn braces(input: &str) -> Parsed<'_, &str> {
    let name = take_while(|c: char| c.is_ascii_alphanumeric() || c == '_' || c == '=');
    delimited(char('{'), name, char('}')).parse(input)
}

fn lookup(name: &str) -> Option<CharSet> {
    let has_members = |set: &CharSet| !set.is_empty();
    match name.split_once('=') {
        Some(("gc" | "General_Category", value)) => general_category(value),
        Some(("sc" | "Script", value)) => script(value).filter(has_members),
        Some(("scx" | "Script_Extensions", value)) => script_extensions(value).filter(has_members),
        Some(_) => None,
        None => general_category(name).or_else(|| binary(name)),
    }
}

fn binary(name: &str) -> Option<CharSet> {
    match name {
        "Any" => Some(CharSet::all()),
        "ASCII" => Some(CharSet::range('\0', '\x7F')),
        "Assigned" => Some(cached!(general_category("Cn").unwrap_or_default().complement())),
        _ => {
            let property = binary_properties().iter().find(|it| it.names().contains(&name))?;
            let long = property.long_name();
            let is_left_out = LEFT_OUT.contains(&long)
                || long.starts_with("Other_")
                || long.starts_with("Expands_");
            (!is_left_out).then(|| property.set())
        }
    }
}

impl<'a> Parser<'a> {
    /// `\p{...}` or `\P{...}`, of single characters.
    pub fn property(&self, start: &'a str) -> Parsed<'a, CharSet> {
        let letter = verify(one_of("pP"), |_| !self.flags.is_legacy());
        let (input, letter) = preceded(char('\\'), letter).parse(start)?;
        let (rest, mut set) = required(map_opt(braces, lookup), |at| {
            let hint = r"spell it exactly, in braces: \p{Lu}, \p{Alphabetic}, \p{Script=Greek}";
            self.cx.hinted_error(start, braces(at).map_or(at, |it| it.0), "unknown property", hint)
        })
        .parse(input)?;
        let span = self.cx.span(start, rest);
        // Under `u`, it is the complement that is folded.
        if self.flags.syntax == Syntax::UnicodeSets {
            set = self.flags.case().widen(set, self.cx, span)?;
        }
        let set = set.negated_if(letter == 'P');
        self.cx.charge(set.heap_size(), span)?;
        Ok((rest, set))
    }

    /// `\p{RGI_Emoji}` and its kin.
    pub fn property_of_strings(&self, start: &'a str) -> Parsed<'a, ClassSet> {
        let name = verify(preceded(tag(r"\p"), braces), |_: &str| {
            self.flags.syntax == Syntax::UnicodeSets
        });
        let (rest, sequences) = map_opt(name, emoji_sequences).parse(start)?;
        let strings = sequences.into_iter().map(|text| text.chars().map(u32::from).collect());
        Ok((rest, self.strings(strings, self.cx.span(start, rest))?))
    }
}
