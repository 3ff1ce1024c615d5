//! Each line of `backtracking/verdicts.jsonl` has a model-labelled growth, which polyrex must give.
//! The snapshot adds the evidence. `just check-backtracking` runs the slow texts on V8.

use std::fmt::Write;

use polyrex::{Analyzer, Backtracking, Flavor, Growth, Regex, Relation, relate};
use polyrex_cases::PatternSpec;
use polyrex_conformance::{cases_in, path_of};
use serde::Deserialize;

#[test]
fn verdicts() {
    let (mut snapshot, mut wrong) = (String::new(), String::new());
    for case in cases_in(&path_of("backtracking/verdicts.jsonl")) {
        let mut spec = PatternSpec::deserialize(&case).unwrap();
        let regex = spec.compile().unwrap();
        let found = polyrex::backtracking(&regex);
        if case["growth"] != found.growth.name()
            || case["degree"].as_u64() != found.growth.degree().map(u64::from)
        {
            writeln!(wrong, "{case} is {}", found.growth).unwrap();
        }
        write!(
            snapshot,
            "{} /{}/{}",
            spec.flavor,
            spec.pattern,
            spec.flags.as_deref().unwrap_or("")
        )
        .unwrap();
        describe(&regex, &found, &mut snapshot).unwrap();
        if let Some(rewrite) = Analyzer::new().linear_rewrite(&regex) {
            writeln!(snapshot, "  rewrite: {rewrite}").unwrap();
            spec.pattern = rewrite;
            let rewritten = spec.compile().unwrap();
            assert_eq!(polyrex::backtracking(&rewritten).growth, Growth::Linear, "{case}");
            assert_eq!(relate(&regex, &rewritten).unwrap().relation, Relation::Equal, "{case}");
        }
    }
    assert!(wrong.is_empty(), "wrong verdicts:\n{wrong}");
    insta::with_settings!({
        snapshot_path => "../backtracking",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, {
        insta::assert_snapshot!("verdicts", snapshot);
    });
}

fn describe(regex: &Regex, found: &Backtracking, out: &mut String) -> std::fmt::Result {
    writeln!(out, ": {}", found.growth)?;
    for overlap in &found.overlaps {
        let first = overlap.first.clone().map_or("the search", |span| &regex.as_str()[span]);
        writeln!(out, "  overlap: {first} and {}", &regex.as_str()[overlap.second.clone()])?;
    }
    found.slow_text.iter().try_for_each(|pieces| writeln!(out, "  slow text: {pieces:?}"))?;
    found.doubt.iter().try_for_each(|doubt| writeln!(out, "  doubt: {doubt}"))
}

#[test]
fn a_rewrite_keeps_every_match() {
    // The second match starts inside a run of `\w`, where a plain `(?<!\w)` would lose it.
    let (pattern, text) = (r"\w+@[a-z]", "a@bc@d");
    let spans = |regex: &Regex| Vec::from_iter(regex.find_iter(text).map(|it| it.unwrap().range()));
    let rewrite = |flavor| Analyzer::new().linear_rewrite(&Regex::new(flavor, pattern).unwrap());
    let in_java = Regex::new(Flavor::Java, &rewrite(Flavor::Java).unwrap());
    assert_eq!(spans(&in_java.unwrap()), [0..3, 3..6]);
    // These have no `\G`.
    assert_eq!([Flavor::Python, Flavor::EcmaScript].map(rewrite), [None, None]);
}
