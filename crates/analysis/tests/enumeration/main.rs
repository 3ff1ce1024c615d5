//! Holds the analysis against the reference matcher, run on every short text of a tiny alphabet.
//!
//! `POLYREX_ROUNDS=100000 cargo test -p polyrex-analysis` tries more patterns.

mod trees;

use std::collections::HashSet;

use polyrex_analysis::{Aspect, Budget, Finding, Question, Relation, distinguish, relate};
use polyrex_ir::{CharSet, ErrorKind, Kind, Pattern, Scope};
use polyrex_matcher::{Extent, Search, reference};
use trees::{ALPHABET, Trees};

const LONGEST_TEXT: usize = 5;

fn rounds() -> u64 {
    std::env::var("POLYREX_ROUNDS").map_or(1_000, |rounds| rounds.parse().unwrap())
}

fn question() -> Question {
    Question { alphabet: CharSet::of(ALPHABET), budget: Budget::new(3_000_000) }
}

/// Every text, the shorter first.
fn texts() -> Vec<String> {
    let mut texts = vec![String::new()];
    for next in 0.. {
        let text = texts[next].clone();
        if text.len() == LONGEST_TEXT {
            break;
        }
        texts.extend(ALPHABET.chars().map(|c| format!("{text}{c}")));
    }
    texts
}

/// The slots of each pattern's first match.
fn answers(patterns: &[Pattern; 2], text: &str) -> [Option<Vec<usize>>; 2] {
    patterns.each_ref().map(|pattern| {
        let extent = match pattern.rules.scope {
            Scope::Anywhere => Extent::Anywhere,
            Scope::WholeText => Extent::ToEnd,
        };
        reference::search(pattern, text.into(), Search { extent, ..Search::from(0) }).unwrap()
    })
}

fn describe(seed: u64, patterns: &[Pattern; 2]) -> String {
    let one = |pattern: &Pattern| format!("{} {:?}", pattern.root, pattern.rules);
    format!("seed {seed}\n{}\n{}", one(&patterns[0]), one(&patterns[1]))
}

#[test]
fn relations_and_shortest_texts_agree_with_enumeration() {
    let (texts, mut relations) = (texts(), HashSet::new());
    for seed in 0..rounds() {
        let patterns = Trees::new(seed).pair();
        let case = describe(seed, &patterns);
        let found = match relate(&patterns[0], &patterns[1], &question()) {
            Err(_) if patterns.iter().any(|it| it.irregular_construct().is_some()) => continue,
            found => found.expect(&case),
        };
        let accept = |text: &str| answers(&patterns, text).map(|answer| answer.is_some());
        let verdicts: Vec<[bool; 2]> = texts.iter().map(|text| accept(text)).collect();

        for (witness, wanted) in
            [(&found.only_left, [true, false]), (&found.only_right, [false, true])]
        {
            let shortest =
                verdicts.iter().position(|&verdict| verdict == wanted).map(|n| texts[n].len());
            let length = witness.as_ref().map(String::len).filter(|&length| length <= LONGEST_TEXT);
            assert_eq!(length, shortest, "{case}");
            assert!(witness.iter().all(|text| accept(text) == wanted), "{case}");
        }
        let allowed: &[Relation] = match (&found.only_left, &found.only_right) {
            (None, None) => &[Relation::Equal],
            (None, Some(_)) => &[Relation::Subset],
            (Some(_), None) => &[Relation::Superset],
            _ if verdicts.contains(&[true, true]) => &[Relation::Overlap],
            // A text in common may be too long to be listed, but no text of theirs need be.
            _ if patterns.iter().all(is_short) => &[Relation::Disjoint],
            _ => &[Relation::Disjoint, Relation::Overlap],
        };
        assert!(allowed.contains(&found.relation), "{case}");
        relations.insert(format!("{:?}", found.relation));
    }
    assert_eq!(relations.len(), 5, "only {relations:?} came up");
}

fn has_circular_loop(pattern: &Pattern) -> bool {
    let rule = pattern.rules.empty_iteration;
    pattern
        .root
        .descendants()
        .any(|node| matches!(node.kind(), Kind::Repeat(it) if rule.is_circular(it)))
}

fn is_short(pattern: &Pattern) -> bool {
    let is_bounded =
        pattern.root.properties().max_len().is_some_and(|length| length <= LONGEST_TEXT);
    is_bounded && pattern.rules.scope == Scope::WholeText
}

#[test]
fn spans_and_groups_agree_with_enumeration() {
    let (texts, mut proofs, mut aspects) = (texts(), 0, Vec::new());
    for (seed, aspect) in
        (0..rounds()).flat_map(|seed| [(seed, Aspect::Span), (seed, Aspect::Groups)])
    {
        let patterns = Trees::new(seed).pair();
        let case = describe(seed, &patterns);
        let slots = if aspect == Aspect::Span { 2 } else { usize::MAX };
        let differs = |text: &String| {
            let cut = |answer: Vec<usize>| answer.into_iter().take(slots).collect::<Vec<_>>();
            let [left, right] = answers(&patterns, text).map(|answer| answer.map(cut));
            left != right
        };
        match distinguish(&patterns[0], &patterns[1], aspect, &question()) {
            Finding::Same => {
                assert_eq!(texts.iter().find(|text| differs(text)), None, "{case}");
                proofs += u64::from(patterns[0] != patterns[1]);
            }
            Finding::Different(examples) => {
                assert!(examples.iter().all(|example| differs(&example.text)), "{case}");
                aspects.extend(examples.iter().map(|example| example.aspect));
            }
            Finding::Unproved(reason) => {
                let is_expected =
                    reason.kind() == ErrorKind::Unsupported && reason.hint().is_none();
                let may_refuse = aspect == Aspect::Groups || patterns.iter().any(has_circular_loop);
                assert!(may_refuse && is_expected, "{reason}: {case}");
            }
        }
    }
    assert!(proofs > rounds() / 4, "only {proofs} proofs");
    assert!(
        [Aspect::Match, Aspect::Span, Aspect::Groups].iter().all(|aspect| aspects.contains(aspect))
    );
}
