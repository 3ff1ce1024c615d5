//! The properties whose values are sets of characters.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::source::{self, named_set, table};
use crate::ucd::{Record, Ucd};
use crate::{Result, crates};

const CODE_POINTS: usize = 0x11_0000;

/// Where the values of a property come from.
#[derive(Clone, Copy)]
enum Origin {
    RegexSyntax,
    /// A file of the database, and the field that has the value.
    Ucd(&'static str, &'static str),
}

/// Each property with its origin, and the value of what is not listed there.
const ENUMERATED: &[(&str, Origin, &str)] = &[
    ("age", Origin::RegexSyntax, "NA"),
    ("bc", Origin::Ucd("extracted/DerivedBidiClass", "class"), "L"),
    ("bpt", Origin::Ucd("BidiBrackets", "type"), "n"),
    ("ccc", Origin::Ucd("extracted/DerivedCombiningClass", "combiningClass"), "0"),
    ("dt", Origin::Ucd("extracted/DerivedDecompositionType", "type"), "None"),
    ("ea", Origin::Ucd("EastAsianWidth", "width"), "N"),
    ("GCB", Origin::RegexSyntax, "XX"),
    ("hst", Origin::Ucd("HangulSyllableType", "hangulType"), "NA"),
    ("InCB", Origin::Ucd("DerivedCoreProperties", "syllabicCategory"), "None"),
    ("InPC", Origin::Ucd("IndicPositionalCategory", "positionalCategory"), "NA"),
    ("InSC", Origin::Ucd("IndicSyllabicCategory", "syllabicCategory"), "Other"),
    ("jg", Origin::Ucd("extracted/DerivedJoiningGroup", "group"), "No_Joining_Group"),
    ("jt", Origin::Ucd("extracted/DerivedJoiningType", "type"), "U"),
    ("lb", Origin::Ucd("LineBreak", "lineBreakProperty"), "XX"),
    ("NFC_QC", Origin::Ucd("DerivedNormalizationProps", "normalized"), "Y"),
    ("NFD_QC", Origin::Ucd("DerivedNormalizationProps", "normalized"), "Y"),
    ("NFKC_QC", Origin::Ucd("DerivedNormalizationProps", "normalized"), "Y"),
    ("NFKD_QC", Origin::Ucd("DerivedNormalizationProps", "normalized"), "Y"),
    ("nt", Origin::Ucd("extracted/DerivedNumericType", "type"), "None"),
    ("SB", Origin::RegexSyntax, "XX"),
    ("vo", Origin::Ucd("VerticalOrientation", "verticalOrientation"), "R"),
    ("WB", Origin::RegexSyntax, "XX"),
];

/// The Bidi_Class of unassigned code points, where it is not L. The database has these in
/// comments, which the JSON lacks. Later lines override earlier ones.
const BIDI_DEFAULTS: &[(RangeInclusive<u32>, &str)] = &[
    (0x0590..=0x085F, "R"),
    (0x0600..=0x07BF, "AL"),
    (0x0860..=0x08FF, "AL"),
    (0x20A0..=0x20CF, "ET"),
    (0xFB1D..=0xFB4F, "R"),
    (0xFB50..=0xFDFF, "AL"),
    (0xFE70..=0xFEFF, "AL"),
    (0x10800..=0x10FFF, "R"),
    (0x10D00..=0x10D3F, "AL"),
    (0x10EC0..=0x10EFF, "AL"),
    (0x10F30..=0x10F6F, "AL"),
    (0x1E800..=0x1EFFF, "R"),
    (0x1EC70..=0x1ECBF, "AL"),
    (0x1ED00..=0x1ED4F, "AL"),
    (0x1EE00..=0x1EEFF, "AL"),
];

/// A property that gives each code point one value.
struct Partition<'a> {
    names: Vec<Vec<&'a str>>,
    /// For each code point, an index into `names`.
    values: Vec<usize>,
}

impl<'a> Partition<'a> {
    fn new(ucd: &'a Ucd, property: &str, default: &str) -> Result<Self> {
        let mut partition =
            Partition { names: ucd.value_names(property), values: vec![0; CODE_POINTS] };
        partition.assign(0..=char::MAX.into(), default)?;
        Ok(partition)
    }

    fn from_regex_syntax(ucd: &'a Ucd, property: &str, default: &str) -> Result<Self> {
        let mut partition = Partition::new(ucd, property, default)?;
        // There an age includes all earlier ones, so the earlier must be assigned later.
        for names in ucd.value_names(property).iter().rev() {
            for range in crates::property(&format!("{property}={}", names[1])).unwrap_or_default() {
                partition.assign(range, names[0])?;
            }
        }
        Ok(partition)
    }

    fn from_ucd(
        ucd: &'a Ucd,
        property: &str,
        file: &str,
        field: &str,
        default: &str,
    ) -> Result<Self> {
        let mut partition = Partition::new(ucd, property, default)?;
        for (range, value) in BIDI_DEFAULTS.iter().filter(|_| property == "bc") {
            partition.assign(range.clone(), value)?;
        }
        // The quick checks share a file and a field.
        let applies = |record: &&Record| match field {
            "normalized" => record.text("property") == property,
            _ => !record.text(field).is_empty(),
        };
        for record in ucd.records(file)?.iter().filter(applies) {
            partition.assign(record.range(), record.text(field))?;
        }
        Ok(partition)
    }

    fn assign(&mut self, range: RangeInclusive<u32>, value: &str) -> Result<()> {
        let index = self.names.iter().position(|names| names.contains(&value));
        let index = index.ok_or(format!("no value {value}"))?;
        range.for_each(|c| self.values[c as usize] = index);
        Ok(())
    }

    fn short_name(&self, c: usize) -> &'a str {
        self.names[self.values[c]][0]
    }

    fn sets(&self) -> impl Iterator<Item = String> {
        (self.names.iter().enumerate()).map(|(i, names)| named_set(names, |c| self.values[c] == i))
    }
}

pub fn categories(ucd: &Ucd) -> Result<String> {
    let mut gc = Partition::new(ucd, "gc", "Cn")?;
    for (first, last, category) in
        source::runs(|c| char::from_u32(c as u32).map_or("Cs", crates::general_category))
    {
        gc.assign(first.into()..=last.into(), category)?;
    }
    let sets = gc.names.iter().map(|names| {
        named_set(names, |c| match names[0] {
            "LC" => matches!(gc.short_name(c), "Lu" | "Ll" | "Lt"),
            name => gc.short_name(c).starts_with(name),
        })
    });
    let starts = source::runs(|c| gc.values[c]).into_iter().map(|(first, _, i)| (first, i));
    Ok("use crate::NamedSet;\n\n".to_owned()
        + &table("CATEGORIES", "NamedSet", 1, sets)
        + &source::map("RUNS", "u8", &starts.collect(), usize::to_string))
}

pub fn scripts(ucd: &Ucd) -> Result<String> {
    let sc = Partition::from_regex_syntax(ucd, "sc", "Zzzz")?;
    let extended = sc.names.iter().enumerate().map(|(i, names)| {
        match crates::property(&format!("scx={}", names[1])).map(membership) {
            Some(set) => named_set(names, |c| set[c]),
            // The crate lacks `Unknown` and the empty script, and neither has extensions.
            None => named_set(names, |c| sc.values[c] == i),
        }
    });
    Ok("use crate::NamedSet;\n\n".to_owned()
        + &table("SCRIPTS", "NamedSet", 1, sc.sets())
        + &table("SCRIPT_EXTENSIONS", "NamedSet", 1, extended))
}

pub fn enumerated(ucd: &Ucd) -> Result<String> {
    let (mut properties, mut values) = (Vec::new(), String::new());
    for &(property, origin, default) in ENUMERATED {
        let names = ucd.property_names(property)?;
        let constant = names[1].to_uppercase();
        let partition = match origin {
            Origin::RegexSyntax => Partition::from_regex_syntax(ucd, property, default)?,
            Origin::Ucd(file, field) => Partition::from_ucd(ucd, property, file, field, default)?,
        };
        values += &table(&constant, "NamedSet", 1, partition.sets());
        properties.push(format!("Property::new(&{names:?},{constant})"));
    }
    Ok("use crate::{NamedSet, Property};\n\n".to_owned()
        + &table("PROPERTIES", "Property", 1, properties)
        + &values
        + &numeric_values(ucd)?)
}

fn numeric_values(ucd: &Ucd) -> Result<String> {
    let records = ucd.records("extracted/DerivedNumericValues")?;
    let mut values = vec![""; CODE_POINTS];
    for record in &records {
        record.range().for_each(|c| values[c as usize] = record.text("whole"));
    }
    let mut numbers: Vec<&str> = records.iter().map(|record| record.text("whole")).collect();
    numbers.dedup();
    let sets = numbers.iter().map(|&number| named_set(&[number; 2], |c| values[c] == number));
    Ok(table("NUMERIC_VALUES", "NamedSet", 1, sets))
}

pub fn binary(ucd: &Ucd) -> Result<String> {
    let files = [
        "PropList",
        "DerivedCoreProperties",
        "DerivedNormalizationProps",
        "emoji/emoji-data",
        "extracted/DerivedBinaryProperties",
    ];
    let mut members: BTreeMap<Vec<&str>, Vec<bool>> = BTreeMap::new();
    for file in files {
        for record in ucd.records(file)?.iter().filter(|record| is_binary(record)) {
            let names = ucd.property_names(record.text("property"))?;
            let set = members.entry(names).or_insert_with(|| vec![false; CODE_POINTS]);
            record.range().for_each(|c| set[c as usize] = true);
        }
    }
    let mut excluded = vec![false; CODE_POINTS];
    for record in ucd.records("CompositionExclusions")? {
        excluded[record.as_code_point()? as usize] = true;
    }
    members.insert(ucd.property_names("Composition_Exclusion")?, excluded);
    // The database says which properties there are, and fills in for those that the crate lacks.
    let sets = members.into_iter().map(|(names, listed)| {
        let set = crates::property(names[1]).map_or(listed, membership);
        named_set(&names, |c| set[c])
    });
    Ok("use crate::NamedSet;\n\n".to_owned() + &table("BINARY", "NamedSet", 1, sets))
}

/// For each code point, whether it is in one of the `ranges`.
fn membership(ranges: Vec<RangeInclusive<u32>>) -> Vec<bool> {
    let mut is_member = vec![false; CODE_POINTS];
    ranges.into_iter().flatten().for_each(|c| is_member[c as usize] = true);
    is_member
}

/// The files of binary properties have a few of other types as well.
fn is_binary(record: &Record) -> bool {
    let name = record.text("property");
    !matches!(name, "InCB" | "FC_NFKC" | "NFKC_CF" | "NFKC_SCF") && !name.ends_with("_QC")
}

pub fn blocks(ucd: &Ucd) -> Result<String> {
    let loose = |name: &str| name.replace([' ', '_', '-'], "").to_lowercase();
    let aliases = ucd.value_names("blk");
    let mut blocks = Vec::new();
    for record in ucd.records("Blocks")? {
        let (name, (first, last)) = (record.text("block"), record.range().into_inner());
        let aliases = aliases.iter().find(|names| loose(names[1]) == loose(name));
        let aliases = aliases.ok_or(format!("no aliases for {name}"))?;
        blocks.push(format!(
            "Block {{ name: {name:?}, aliases: &{aliases:?}, first: {first:#X}, last: {last:#X} }}"
        ));
    }
    Ok("use crate::Block;\n\n".to_owned() + &table("BLOCKS", "Block", 1, blocks))
}
