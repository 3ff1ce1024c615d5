//! The tables agree with `regex-syntax` and `unicode-properties`, in their releases for Unicode 16.

use std::collections::HashMap;

use polyrex_ir::CharSet;
use polyrex_unicode::*;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind, Literal};
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

/// What `regex-syntax` has for `\p{property=value}`, if it knows the value.
fn peer(property: &str, value: &NamedSet) -> Option<CharSet> {
    let pattern = format!(r"\p{{{property}={}}}", value.long_name());
    match regex_syntax::parse(&pattern).ok()?.kind() {
        HirKind::Class(Class::Unicode(class)) => Some(set_of(class)),
        HirKind::Literal(Literal(bytes)) => Some(CharSet::of(str::from_utf8(bytes).unwrap())),
        other => panic!("{pattern} is {other:?}"),
    }
}

fn set_of(class: &ClassUnicode) -> CharSet {
    CharSet::from_ranges(class.iter().map(|range| (range.start(), range.end())))
}

/// Compares each of the `values`, and gives the names of those that `regex-syntax` lacks.
fn compare(property: &str, values: &[NamedSet]) -> Vec<&'static str> {
    let mut lacking = Vec::new();
    for value in values {
        match peer(property, value) {
            Some(set) => assert!(set == value.set(), "{property}={}", value.long_name()),
            None => lacking.push(value.long_name()),
        }
    }
    lacking
}

#[test]
fn every_category_is_that_of_regex_syntax() {
    assert_eq!(compare("gc", general_categories()), ["Surrogate"]);
}

#[test]
fn every_script_is_that_of_regex_syntax() {
    assert_eq!(compare("sc", scripts()), ["Katakana_Or_Hiragana", "Unknown"]);
    assert_eq!(compare("scx", scripts_with_extensions()), ["Katakana_Or_Hiragana", "Unknown"]);
}

#[test]
fn every_character_has_the_category_of_unicode_properties() {
    assert_eq!(unicode_properties::UNICODE_VERSION, (16, 0, 0));
    let mut ours: HashMap<GeneralCategory, &str> = HashMap::new();
    for c in '\0'..=char::MAX {
        let name = ours.entry(c.general_category()).or_insert_with_key(|category| {
            // Its variants are the long names without their underscores.
            let variant = format!("{category:?}");
            let is_meant = |it: &&NamedSet| it.long_name().replace('_', "") == variant;
            general_categories().iter().find(is_meant).unwrap().short_name()
        });
        assert_eq!(category_of(c), *name, "{c:?}");
    }
}

#[test]
fn every_simple_fold_is_that_of_regex_syntax() {
    let mut alike: HashMap<char, Vec<char>> = HashMap::new();
    for c in ('\0'..=char::MAX).filter(|&c| simple_fold(c) != c) {
        alike.entry(simple_fold(c)).or_insert_with_key(|&folded| vec![folded]).push(c);
    }
    for c in '\0'..=char::MAX {
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
        class.case_fold_simple();
        let ours = match alike.get(&simple_fold(c)) {
            Some(chars) => chars.iter().copied().collect(),
            None => CharSet::single(c),
        };
        assert_eq!(ours, set_of(&class), "{c:?}");
    }
}
