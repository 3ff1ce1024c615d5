//! The tables are Unicode 16, and they agree with one another.

use polyrex_ir::CharSet;
use polyrex_unicode::*;

fn has(set: Option<CharSet>, c: char) -> bool {
    set.expect("the name is known").contains(c)
}

fn value(property: &str, name: &str) -> Option<CharSet> {
    enumerated_property(property)?.value(name)
}

#[test]
fn what_unicode_16_added_is_there() {
    let (garay_capital, garay_small) = ('\u{10D50}', '\u{10D70}');
    assert_eq!(category_of(garay_capital), "Lu");
    assert!(has(general_category("LC"), garay_capital));
    assert!(has(script("Garay"), garay_capital));
    assert!(has(script_extensions("Gara"), '\u{60C}'));
    assert!(has(binary_property("Uppercase"), garay_capital));
    assert!(has(value("Sentence_Break", "Upper"), garay_capital));
    assert!(has(age("16.0"), garay_capital));
    assert!(!has(present_in("15.1"), garay_capital));
    assert_eq!(block_of(garay_capital.into()).map(|block| block.name), Some("Garay"));
    assert_eq!(simple_fold(garay_capital), garay_small);
    assert_eq!(simple_upper(garay_small), garay_capital);
    assert_eq!(char_by_name("GARAY CAPITAL LETTER A"), Some(garay_capital));
    assert_eq!(compose('\u{105D2}', '\u{307}'), Some('\u{105C9}'));
    assert_eq!(combining_class('\u{897}'), 230);
}

#[test]
fn each_character_with_a_numeric_type_has_one_numeric_value() {
    let numeric = value("nt", "None").expect("the name is known").complement();
    assert_eq!(numeric_values().iter().map(NamedSet::set).collect::<CharSet>(), numeric);
    assert_eq!(numeric_values().iter().map(|v| v.set().len()).sum::<usize>(), numeric.len());
}

#[test]
fn what_unicode_17_added_is_not() {
    let beria_erfe_capital = '\u{16EA0}';
    assert_eq!(category_of(beria_erfe_capital), "Cn");
    assert!(has(script("Unknown"), beria_erfe_capital));
    assert!(has(script_extensions("Unknown"), beria_erfe_capital));
    assert!(!has(binary_property("Alphabetic"), beria_erfe_capital));
    assert!(has(value("Word_Break", "Other"), beria_erfe_capital));
    assert!(age("17.0").is_none());
    assert!(block_of(beria_erfe_capital.into()).is_none());
    assert!(case_orbit(beria_erfe_capital).is_empty());
    assert_eq!(char_by_name("SAUDI RIYAL SIGN"), None);
    assert_eq!(char_by_name("CJK UNIFIED IDEOGRAPH-323B0"), None);
    assert_eq!(combining_class('\u{1ACF}'), 0);
}

#[test]
fn there_are_as_many_characters_as_the_standard_counts() {
    let uncounted: CharSet = ["Cn", "Co", "Cc"].into_iter().filter_map(general_category).collect();
    assert_eq!(uncounted.complement().len(), 154_998);
    assert_eq!(present_in(VERSION), age("NA").map(|set| set.complement()));
}

#[test]
fn the_values_of_a_property_share_out_all_characters() {
    for values in enumerated_properties().iter().map(Property::values).chain([scripts()]) {
        assert!(values.iter().map(NamedSet::set).collect::<CharSet>().is_all());
        let total: usize = values.iter().map(|value| value.set().len()).sum();
        assert_eq!(total, CharSet::all().len());
    }
}

#[test]
fn categories_agree_in_both_directions() {
    for name in general_categories().iter().map(NamedSet::short_name) {
        let set = general_category(name).unwrap();
        assert_eq!(set, CharSet::from_ranges(set.ranges().iter().copied()));
        let mut ends = set.ranges().iter().flat_map(|&(first, last)| [first, last]);
        assert!(name == "LC" || ends.all(|c| category_of(c).starts_with(name)), "{name}");
    }
}

#[test]
fn orbits_hold_every_simple_mapping() {
    assert_eq!(case_orbit('i'), ['I', 'i', 'İ', 'ı']);
    for c in cased_chars() {
        for mapped in [simple_upper(c), simple_lower(c), simple_title(c), simple_fold(c)] {
            assert!(case_orbit(c).contains(&mapped));
        }
    }
    assert_eq!(simple_title('ǆ'), 'ǅ');
    assert_eq!(simple_title('ა'), 'ა');
    assert_eq!(full_title('ß')[..], ['S', 's']);
    assert_eq!(full_fold('ẞ')[..], ['s', 's']);
}

#[test]
fn widening_follows_the_rule_it_is_given() {
    let same_fold = |a, b| simple_fold(a) == simple_fold(b);
    assert_eq!(widen(&CharSet::of("ik1"), same_fold), CharSet::of("iIkK\u{212A}1"));
    assert_eq!(widen(&CharSet::of("k"), |_, c| c.is_ascii()), CharSet::of("kK"));
    assert!(widen(&CharSet::single('a').complement(), same_fold).is_all());
}

#[test]
fn names_are_found() {
    assert!(listed_names().all(|(name, c)| char_by_name(&name) == Some(c)));
    assert_eq!(char_by_name("HANGUL SYLLABLE A"), Some('아'));
    assert_eq!(char_by_name("HANGUL SYLLABLE HIH"), Some('힣'));
    assert_eq!(char_by_name("CJK UNIFIED IDEOGRAPH-4E00"), Some('一'));
    assert_eq!(named_sequence("KEYCAP DIGIT ONE"), Some(&['1', '\u{FE0F}', '\u{20E3}'][..]));
    for unknown in ["", "space", "ZZZ", "HANGUL SYLLABLE é", "CJK UNIFIED IDEOGRAPH-04E00"] {
        assert_eq!(char_by_name(unknown), None);
    }
}

#[test]
fn normalization_orders_and_composes() {
    assert_eq!(nfd("ḋ\u{323}각".chars()), ['d', '\u{323}', '\u{307}', 'ᄀ', 'ᅡ', 'ᆨ']);
    assert_eq!(nfc("ḋ\u{323}각\u{212B}".chars()), ['ḍ', '\u{307}', '각', 'Å']);
    assert_eq!(nfc("\u{958}".chars()), ['\u{915}', '\u{93C}']);
}
