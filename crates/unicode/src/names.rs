//! The names of characters.
//!
//! `tables/names.txt` has the listed names in order, a few dozen to a line, with `;` between them.
//! An entry is `shared,rest,hex`: how many bytes the name shares with the one before it on the
//! line, the rest of the name, and the code point. A search bisects the lines and unpacks one.

use std::sync::LazyLock;

use crate::hangul;
use crate::tables::names::{ALIASES, NUMBERED, SEQUENCES};

static LINES: LazyLock<Vec<&str>> =
    LazyLock::new(|| include_str!("tables/names.txt").lines().collect());

/// A further name of a character.
#[derive(Debug)]
pub struct NameAlias {
    /// The name, in upper case.
    pub name: &'static str,
    /// What it names.
    pub character: char,
    /// Why it exists.
    pub kind: AliasKind,
}

/// Why a [`NameAlias`] exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AliasKind {
    /// It mends a mistake in the name.
    Correction,
    /// It names a control character, which has no name.
    Control,
    /// It is in wide use.
    Alternate,
    /// It was documented but never standardised.
    Figment,
    /// It is an abbreviation.
    Abbreviation,
}

/// The character with exactly this upper-case name, listed or algorithmic. Aliases do not count.
pub fn char_by_name(name: &str) -> Option<char> {
    (name.strip_prefix("HANGUL SYLLABLE ").and_then(hangul::by_sound))
        .or_else(|| numbered_ideograph(name))
        .or_else(|| char_by_listed_name(name))
}

/// As [`char_by_name`], without the Hangul syllables and the unified and Tangut ideographs.
pub fn char_by_listed_name(name: &str) -> Option<char> {
    let after = LINES.partition_point(|line| line.split(',').nth(1) <= Some(name));
    unpack(LINES[after.checked_sub(1)?]).find(|(listed, _)| listed == name).map(|(_, c)| c)
}

/// Every name that [`char_by_listed_name`] knows, in order.
pub fn listed_names() -> impl Iterator<Item = (String, char)> {
    LINES.iter().copied().flat_map(unpack)
}

/// Every alias, in order of character.
pub fn name_aliases() -> &'static [NameAlias] {
    ALIASES
}

/// The characters of the sequence with exactly this upper-case name.
pub fn named_sequence(name: &str) -> Option<&'static [char]> {
    crate::lookup(SEQUENCES, name)
}

fn unpack(line: &str) -> impl Iterator<Item = (String, char)> {
    line.split(';').scan(String::new(), |name, entry| {
        let mut fields = entry.split(',');
        name.truncate(fields.next()?.parse().ok()?);
        name.push_str(fields.next()?);
        Some((name.clone(), from_hex(fields.next()?)?))
    })
}

fn numbered_ideograph(name: &str) -> Option<char> {
    NUMBERED.iter().find_map(|&(prefix, first, last)| {
        let digits = name.strip_prefix(prefix)?;
        from_hex(digits)
            .filter(|&c| (first..=last).contains(&c) && format!("{:X}", u32::from(c)) == digits)
    })
}

fn from_hex(digits: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}
