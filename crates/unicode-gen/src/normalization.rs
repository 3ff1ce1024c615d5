//! Canonical decompositions, compositions and combining classes. Hangul needs no table.

use std::collections::{BTreeMap, BTreeSet};

use crate::Result;
use crate::source;
use crate::ucd::{Record, Ucd};

const MAPPING: &str = "characterDecompositionMapping";

pub fn tables(ucd: &Ucd) -> Result<String> {
    let decompositions: BTreeMap<char, Vec<char>> = (ucd.characters.iter())
        .filter(|(_, record)| record.text(MAPPING).starts_with(|c: char| c.is_ascii_hexdigit()))
        .map(|(c, record)| (*c, record.chars(MAPPING)))
        .collect();
    let excluded: BTreeSet<u32> = (ucd.records("DerivedNormalizationProps")?.iter())
        .filter(|record| record.text("property") == "Full_Composition_Exclusion")
        .flat_map(Record::range)
        .collect();
    let compositions: BTreeSet<[char; 3]> = (decompositions.iter())
        .filter(|&(&c, _)| !excluded.contains(&c.into()))
        .map(|(&c, parts)| [parts[0], parts[1], c])
        .collect();
    let compositions = compositions.into_iter().map(|triple| {
        let [first, second, composed] = triple.map(source::char);
        format!("(({first},{second}),{composed})")
    });
    let classes: BTreeMap<char, &str> = (ucd.characters.iter())
        .map(|(c, record)| (*c, record.text("canonicalCombiningClass")))
        .filter(|&(_, class)| class != "0")
        .collect();
    Ok(source::map("DECOMPOSITIONS", "[char; 2]", &decompositions, |parts| {
        source::padded::<2>(parts)
    }) + &source::table("COMPOSITIONS", "((char, char), char)", 32, compositions)
        + &source::map("COMBINING_CLASSES", "u8", &classes, |class| (*class).to_owned()))
}
