//! Reads the database: one JSON file for each of its text files, and one object for each line.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Result;

pub struct Ucd {
    directory: PathBuf,
    /// The lines of `UnicodeData`, each with its character. Surrogates are left out.
    pub characters: Vec<(char, Record)>,
    property_aliases: Vec<Record>,
    value_aliases: Vec<Record>,
}

pub struct Record(Value);

impl Ucd {
    pub fn open(directory: &Path) -> Result<Ucd> {
        let characters = read(directory, "UnicodeData")?.into_iter();
        Ok(Ucd {
            directory: directory.to_owned(),
            characters: characters.filter_map(|r| Some((r.char("codepoint")?, r))).collect(),
            property_aliases: read(directory, "PropertyAliases")?,
            value_aliases: read(directory, "PropertyValueAliases")?,
        })
    }

    pub fn records(&self, file: &str) -> Result<Vec<Record>> {
        read(&self.directory, file)
    }

    /// Every name of the property that has this one, the short and the long name first.
    pub fn property_names(&self, name: &str) -> Result<Vec<&str>> {
        let mut all = self.property_aliases.iter().map(Record::names);
        Ok(all.find(|names| names.contains(&name)).ok_or(format!("no property {name}"))?)
    }

    /// The names of each value of a property, the short and the long name first.
    pub fn value_names(&self, property: &str) -> Vec<Vec<&str>> {
        let records = self.value_aliases.iter().filter(|r| r.text("property") == property);
        records.map(Record::names).collect()
    }
}

fn read(directory: &Path, file: &str) -> Result<Vec<Record>> {
    let path = directory.join(format!("{file}.json"));
    let bytes = std::fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    let mut json: Value = serde_json::from_slice(&bytes)?;
    match json[file.rsplit('/').next().unwrap_or(file)].take() {
        Value::Array(lines) => Ok(lines.into_iter().map(Record).collect()),
        _ => Err(format!("{file} is not a list").into()),
    }
}

impl Record {
    /// A field, which is empty if it is absent.
    pub fn text(&self, field: &str) -> &str {
        self.0[field].as_str().unwrap_or("")
    }

    pub fn char(&self, field: &str) -> Option<char> {
        self.chars(field).first().copied()
    }

    pub fn chars(&self, field: &str) -> Vec<char> {
        self.code_points(field).into_iter().filter_map(char::from_u32).collect()
    }

    /// The value of a line that has nothing but a code point.
    pub fn as_code_point(&self) -> Result<u32> {
        Ok(u32::from_str_radix(self.0.as_str().unwrap_or(""), 16)?)
    }

    pub fn range(&self) -> RangeInclusive<u32> {
        let ends = self.code_points(if self.0["range"].is_null() { "codepoint" } else { "range" });
        ends[0]..=ends[ends.len() - 1]
    }

    /// The numbers of a field, which is a list or a text with spaces.
    fn code_points(&self, field: &str) -> Vec<u32> {
        let words: Vec<&str> = match &self.0[field] {
            Value::Array(items) => items.iter().filter_map(Value::as_str).collect(),
            _ => self.text(field).split(' ').collect(),
        };
        words.into_iter().filter_map(|word| u32::from_str_radix(word, 16).ok()).collect()
    }

    fn names(&self) -> Vec<&str> {
        let fields = ["shortName", "longName", "alias", "alternate", "alternateShort", "class"];
        fields.into_iter().map(|field| self.text(field)).filter(|name| !name.is_empty()).collect()
    }
}
