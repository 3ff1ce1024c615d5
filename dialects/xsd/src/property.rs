//! `\p{..}` and `\P{..}`: general categories and blocks.

use std::collections::HashMap;
use std::sync::LazyLock;

use nom::Parser as _;
use nom::character::complete::none_of;
use nom::multi::many0;
use nom::sequence::delimited;
use polyrex_ir::CharSet;
use polyrex_syntax::{Parsed, char, required};
use polyrex_unicode::{blocks, general_categories, general_category};

use crate::parser::{Language, Parser};
use crate::token::Place;

const PRIVATE_USE: CharSet = CharSet::from_table(&[
    ('\u{E000}', '\u{F8FF}'),
    ('\u{F0000}', '\u{FFFFD}'),
    ('\u{100000}', '\u{10FFFD}'),
]);

/// The blocks by their names without spaces, and under the names that Unicode 3.1 gave them.
static BLOCKS: LazyLock<HashMap<String, CharSet>> = LazyLock::new(|| {
    let renamed = [
        ("Greek", CharSet::range('\u{370}', '\u{3FF}')),
        ("CombiningMarksforSymbols", CharSet::range('\u{20D0}', '\u{20FF}')),
        ("PrivateUse", PRIVATE_USE),
    ];
    let current = blocks().iter().map(|block| (block.name, block.set()));
    current.chain(renamed).map(|(name, set)| (name.replace(' ', ""), set)).collect()
});

impl<'a> Parser<'a> {
    /// `'{' charProp '}'`, after the `\p` or `\P` that began at `start`.
    pub fn property(
        &self,
        place: Place,
        start: &str,
        input: &'a str,
        negated: bool,
    ) -> Parsed<'a, CharSet> {
        let name = many0(self.token(place, none_of("}"))).map(String::from_iter);
        let braced = delimited(self.token(place, char('{')), name, self.token(place, char('}')));
        let (rest, name) = required(braced, |at| {
            let message = "a property needs a name in braces";
            self.cx.hinted_error(start, at, message, "write it as in `\\p{L}`")
        })
        .parse(input)?;
        let (set, kind) = match block_name(&name) {
            Some(block) => match BLOCKS.get(block) {
                // It may be a block of a later Unicode, so 1.1 rules no character out either way.
                None if self.language == Language::Xsd11 => return Ok((rest, CharSet::all())),
                known => (known.cloned(), "block"),
            },
            None => (category(&name), "property"),
        };
        let set = set.ok_or_else(|| {
            self.cx.hinted_error(start, rest, format!("unknown {kind} `{name}`"), hint(&name))
        })?;
        Ok((rest, set.negated_if(negated)))
    }
}

/// `IsBlock ::= 'Is' [a-zA-Z0-9#x2D]+`
fn block_name(name: &str) -> Option<&str> {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || c == '-';
    name.strip_prefix("Is").filter(|block| !block.is_empty() && block.chars().all(is_allowed))
}

/// `IsCategory`: the short names, but for two.
fn category(name: &str) -> Option<CharSet> {
    general_category(name).filter(|_| name.len() <= 2 && !matches!(name, "Cs" | "LC"))
}

/// The spelling of a name that other flavors would accept.
fn hint(name: &str) -> String {
    let loose = |name: &str| name.replace([' ', '_', '-'], "").to_ascii_lowercase();
    let name = loose(name);
    let wanted = [Some(&name[..]), name.strip_prefix("is"), name.strip_prefix("in")];
    let is_meant = |known: &str| wanted.contains(&Some(&loose(known)));
    let category = (general_categories().iter()).find(|known| {
        category(known.short_name()).is_some() && known.names().iter().any(|name| is_meant(name))
    });
    match (category, BLOCKS.keys().find(|block| is_meant(block))) {
        (Some(category), _) => format!("the category is spelled `{}`", category.short_name()),
        (_, Some(block)) => format!("the block is spelled `Is{block}`"),
        _ => "there are only categories such as `Lu` and blocks such as `IsBasicLatin`".to_owned(),
    }
}
