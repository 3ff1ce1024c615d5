//! Case mappings, foldings, and the groups of characters that they connect.

use std::collections::{BTreeMap, BTreeSet};

use crate::Result;
use crate::source;
use crate::ucd::Ucd;

type Simple = BTreeMap<char, char>;
type Full = BTreeMap<char, Vec<char>>;

pub fn tables(ucd: &Ucd) -> Result<String> {
    let mapping = |field: &str| -> Simple {
        ucd.characters.iter().filter_map(|(c, record)| Some((*c, record.char(field)?))).collect()
    };
    let (upper, lower) = (mapping("upper"), mapping("lower"));
    // Nearly every title case is the upper case, so only the others are kept.
    let mut title = mapping("title");
    title.retain(|c, title| upper.get(c).unwrap_or(c) != title);
    let fold: Simple = foldings(ucd, &["C", "S"])?.into_iter().map(|(c, to)| (c, to[0])).collect();

    let simple = [("UPPER", &upper), ("LOWER", &lower), ("TITLE", &title), ("FOLD", &fold)];
    let full = [
        ("FULL_UPPER", special(ucd, "upperSequence")?),
        ("FULL_LOWER", special(ucd, "lowerSequence")?),
        ("FULL_TITLE", special(ucd, "titleSequence")?),
        ("FULL_FOLD", foldings(ucd, &["F"])?),
    ];
    let mut orbits = orbits(simple.iter().flat_map(|(_, mapping)| mapping.iter()));
    for &c in full.iter().flat_map(|(_, mapping)| mapping.keys()) {
        orbits.entry(c).or_insert_with(|| vec![c]);
    }

    let mut code = String::new();
    for (name, mapping) in simple {
        code += &source::map(name, "char", mapping, |&c| source::char(c));
    }
    for (name, mapping) in &full {
        code += &source::map(name, "&[char]", mapping, |chars| source::chars(chars));
    }
    Ok(code + &source::map("ORBITS", "[char; 4]", &orbits, |orbit| source::padded::<4>(orbit)))
}

fn foldings(ucd: &Ucd, statuses: &[&str]) -> Result<Full> {
    Ok((ucd.records("CaseFolding")?.iter())
        .filter(|record| statuses.contains(&record.text("status")))
        .filter_map(|record| Some((record.char("codepoint")?, record.chars("mapping"))))
        .collect())
}

/// The mappings to several characters that hold in every context and language.
fn special(ucd: &Ucd, field: &str) -> Result<Full> {
    Ok((ucd.records("SpecialCasing")?.iter())
        .filter(|record| record.text("conditions").is_empty())
        .filter_map(|record| Some((record.char("codepoint")?, record.chars(field))))
        .filter(|(_, mapped)| mapped.len() > 1)
        .collect())
}

/// For each character of `links`, all that it is connected to.
fn orbits<'a>(links: impl Iterator<Item = (&'a char, &'a char)>) -> Full {
    let mut orbits = Full::new();
    for (&a, &b) in links {
        let known = [a, b].into_iter().filter_map(|c| orbits.get(&c)).flatten().copied();
        let joined: BTreeSet<char> = known.chain([a, b]).collect();
        orbits.extend(joined.iter().map(|&c| (c, joined.iter().copied().collect())));
    }
    orbits
}
