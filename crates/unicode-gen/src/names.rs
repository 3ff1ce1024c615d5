//! The names of characters and sequences.

use std::collections::BTreeMap;

use crate::Result;
use crate::source::{self, table};
use crate::ucd::Ucd;

const NAMES_PER_LINE: usize = 32;

/// The listed names, in the format that `polyrex-unicode` describes in its `names.rs`.
pub fn packed(ucd: &Ucd) -> String {
    let mut names: Vec<(&str, char)> = (ucd.characters.iter())
        .map(|(c, record)| (record.text("name"), *c))
        .filter(|(name, _)| !name.starts_with('<'))
        .collect();
    names.sort_unstable();
    let mut text = String::new();
    for line in names.chunks(NAMES_PER_LINE) {
        let mut previous = "";
        let entries = line.iter().map(|&(name, c)| {
            let shared = name.bytes().zip(previous.bytes()).take_while(|(a, b)| a == b).count();
            previous = name;
            format!("{shared},{},{:X}", &name[shared..], u32::from(c))
        });
        text += &(entries.collect::<Vec<_>>().join(";") + "\n");
    }
    text
}

pub fn tables(ucd: &Ucd) -> Result<String> {
    let aliases = ucd.records("NameAliases")?;
    let aliases = aliases.iter().filter_map(|record| {
        let (name, c) = (record.text("alias"), source::char(record.char("codepoint")?));
        let (initial, rest) = record.text("type").split_at(1);
        let kind = initial.to_uppercase() + rest;
        Some(format!("NameAlias {{ name: {name:?}, character: {c}, kind: AliasKind::{kind} }}"))
    });

    let sequences: BTreeMap<String, String> = (ucd.records("NamedSequences")?.iter())
        .map(|r| (r.text("name").to_owned(), source::chars(&r.chars("codepointSequence"))))
        .collect();
    let sequences = sequences.iter().map(|(name, chars)| format!("({name:?},{chars})"));

    // A range of ideographs is two lines, such as `<CJK Ideograph, First>` and `<.., Last>`.
    let numbered = ucd.characters.windows(2).filter_map(|pair| {
        let prefix = match pair[0].1.text("name").strip_suffix(", First>")? {
            label if label.starts_with("<CJK") => "CJK UNIFIED IDEOGRAPH-",
            label if label.starts_with("<Tangut") => "TANGUT IDEOGRAPH-",
            _ => return None,
        };
        Some(format!("({prefix:?},{},{})", source::char(pair[0].0), source::char(pair[1].0)))
    });

    Ok("use crate::{AliasKind, NameAlias};\n\n".to_owned()
        + &table("ALIASES", "NameAlias", 1, aliases)
        + &table("SEQUENCES", "(&str, &[char])", 4, sequences)
        + &table("NUMBERED", "(&str, char, char)", 1, numbered))
}
