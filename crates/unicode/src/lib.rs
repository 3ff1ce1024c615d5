//! Unicode 16 data: properties, blocks, case, names, emoji and canonical equivalence.
//!
//! The tables are generated (`just unicode-tables`) and committed, so no dependency can change an
//! answer. Lookups take exact names. Each flavor has its own idea of loose matching, which it can
//! apply to the lists of all names.
//!
//! The data is from the Unicode Character Database, copyright Unicode, Inc., under the licence in
//! `LICENSE-UNICODE`. This crate is internal to polyrex and promises no stable API.

#![forbid(unsafe_code)]

mod blocks;
mod case;
mod emoji;
mod hangul;
mod names;
mod normalization;
mod properties;
mod tables;

pub use blocks::{Block, block_of, blocks};
pub use case::{
    case_orbit, cased_chars, full_fold, full_lower, full_title, full_upper, multi_char_folds,
    simple_fold, simple_lower, simple_title, simple_upper, widen, widening_cost,
};
pub use emoji::emoji_sequences;
pub use names::{
    AliasKind, NameAlias, char_by_listed_name, char_by_name, listed_names, name_aliases,
    named_sequence,
};
pub use normalization::{canonical_decompositions, combining_class, compose, decompose, nfc, nfd};
pub use properties::{
    NamedSet, Property, age, binary_properties, binary_property, category_of,
    enumerated_properties, enumerated_property, general_categories, general_category,
    numeric_values, present_in, script, script_extensions, scripts, scripts_with_extensions,
};

/// The version of Unicode that every table follows.
pub const VERSION: &str = "16.0";

/// The value of `key` in a table that is sorted by key.
fn lookup<K: Ord + Copy, V: Copy>(table: &[(K, V)], key: K) -> Option<V> {
    table.binary_search_by_key(&key, |entry| entry.0).ok().map(|index| table[index].1)
}

/// The list for `key`, in a table of padded lists that is sorted by its keys.
fn lookup_list<const N: usize>(table: &[(char, [char; N])], key: char) -> Option<&[char]> {
    table.binary_search_by_key(&key, |entry| entry.0).ok().map(|index| unpadded(&table[index].1))
}

/// A list without the NULs that fill up its array.
fn unpadded(list: &[char]) -> &[char] {
    &list[..list.iter().position(|&c| c == '\0').unwrap_or(list.len())]
}
