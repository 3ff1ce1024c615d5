use polyrex::{EditCosts, EditKind, ErrorKind, Flavor, Limit, Regex};

use super::{ends, kind_of, random_text, regex};

/// The text of the best match, and its cost.
#[track_caller]
fn best<'h>(flavor: Flavor, pattern: &str, edits: u32, text: &'h str) -> Option<(&'h str, u32)> {
    let fuzzy = regex(flavor, pattern).fuzzy(edits).unwrap();
    let found = fuzzy.find(text).unwrap();
    assert_eq!(fuzzy.is_match(text), Ok(found.is_some()));
    found.map(|found| (found.get_match().as_str(), found.cost()))
}

#[test]
fn every_flavor_finds_a_misspelt_name() {
    for &flavor in Flavor::ALL {
        let pattern = polyrex::escape(flavor, "Julius Caesar");
        assert_eq!(best(flavor, &pattern, 2, "Yulius Cesar"), Some(("Yulius Cesar", 2)));
        assert_eq!(best(flavor, &pattern, 1, "Yulius Cesar"), None);
        assert_eq!(best(flavor, &pattern, 1, "Julius😀Caesar"), Some(("Julius😀Caesar", 1)));
    }
}

#[test]
fn the_cheapest_wins_and_then_the_leftmost_and_the_longest() {
    assert_eq!(best(Flavor::Java, "color", 2, "kolour colon color"), Some(("color", 0)));
    assert_eq!(best(Flavor::Java, "color", 2, "kolour colon dolor"), Some(("colon", 1)));
    assert_eq!(best(Flavor::Java, "a|ab+?", 1, "abbb"), Some(("abbb", 0)));
    assert_eq!(best(Flavor::Java, "ab", u32::MAX, ""), Some(("", 2)));
}

#[test]
fn conditions_look_at_the_text_as_it_is() {
    assert_eq!(best(Flavor::Xsd, r"\d{3}", 2, "x123x"), Some(("x123x", 2)));
    assert_eq!(best(Flavor::Java, r"\bcat\b", 1, "category cart"), Some(("cart", 1)));
    assert_eq!(best(Flavor::Java, "(?<=#)red", 1, "red #rad"), Some(("rad", 1)));
}

#[test]
fn a_pattern_that_can_stop_inside_a_pair_counts_code_units() {
    assert_eq!(best(Flavor::EcmaScript, "a..b", 1, "a😀b"), Some(("a😀b", 0)));
    assert_eq!(best(Flavor::EcmaScript, "^a..b$", 2, "a😀😀b"), Some(("a😀😀b", 2)));
}

#[test]
fn atomic_groups_are_served_where_they_change_nothing() {
    assert_eq!(best(Flavor::Java, "^[a-z]++ x", 1, "abcdx"), Some(("abcdx", 1)));
    assert_eq!(best(Flavor::Java, "(?>ab|a)c", 1, "abd"), Some(("abd", 1)));
    assert_eq!(best(Flavor::Java, r"(?!\d++5)\d", 0, "15"), Some(("1", 0)));
}

#[test]
fn what_cannot_be_served_is_pointed_at() {
    let refusals = [(r"(a)\1", 3..5), (r"x\d++5", 1..5), ("(?>a|ab)c", 0..8), (r"a\Kb", 1..3)];
    for (pattern, span) in refusals {
        let error = regex(Flavor::Perl, pattern).fuzzy(1).unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::Unsupported, Some(span)));
    }
    let free = EditCosts::new().deletion(0);
    assert_eq!(kind_of(regex(Flavor::Perl, "a").fuzzy_with_costs(1, free)), ErrorKind::Input);
}

#[test]
fn limits_are_errors() {
    let huge = regex(Flavor::Java, "(?:a{50000}){50000}");
    assert_eq!(kind_of(huge.fuzzy(1)), ErrorKind::Limit(Limit::Size));
    let slow = Regex::builder(Flavor::Java, "a{40}b").step_limit(100, 0).build().unwrap();
    let outcome = slow.fuzzy(3).unwrap().is_match(&"a".repeat(100));
    assert_eq!(kind_of(outcome), ErrorKind::Limit(Limit::Steps));
}

#[test]
fn an_invalid_byte_matches_nothing_and_can_be_edited() {
    let found = regex(Flavor::Ere, "a.c").fuzzy(1).unwrap().find(b"a\xFFc").unwrap().unwrap();
    assert_eq!((ends(found.get_match().range()), found.cost()), ((0, 3), 1));
}

#[test]
fn undoing_the_edits_gives_a_match() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let (word, text) = (random_text(&mut rng, "abé", 7), random_text(&mut rng, "abé", 40));
        let costs = EditCosts::new().insertion(rng.u32(1..4)).substitution(rng.u32(1..4));
        let fuzzy = regex(Flavor::Java, &word).fuzzy_with_costs(7, costs).unwrap();
        let found = fuzzy.find(&text).unwrap().unwrap();
        let (mut mended, mut at) = (String::new(), found.get_match().start());
        for edit in found.edits() {
            mended += &text[at..edit.range.start];
            mended.extend((edit.kind != EditKind::Insertion).then_some('.'));
            at = edit.range.end;
        }
        mended += &text[at..found.get_match().end()];
        let whole = regex(Flavor::Java, &mended).full_match(&word).unwrap();
        assert!(whole.is_some(), "{word} in {text}: {found:?}");
    }
}
