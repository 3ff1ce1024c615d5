//! Runs the recorded cases, and keeps the list of known differences true.

use std::collections::BTreeMap;

use polyrex::{ErrorKind, Flavor, Regex};
use polyrex_cases::{answer, is_right};
use polyrex_conformance::{cases_in, cases_under, path_of};
use serde_json::Value;

/// The cases of Perl's own suite, which is not ours to ship.
const PUBLIC: &str = "perl/re_tests/";

/// The reason for each id.
fn known_differences() -> BTreeMap<String, String> {
    let field = |entry: &Value, name: &str| entry[name].as_str().expect("a string").to_owned();
    let entries = cases_in(&path_of("known-differences.jsonl"));
    entries.iter().map(|entry| (field(entry, "id"), field(entry, "reason"))).collect()
}

#[test]
fn every_case_passes_but_the_known_differences() {
    let only = std::env::var("POLYREX_FLAVOR").ok();
    let mut known = known_differences();
    let (mut ran, mut problems) = (0, Vec::new());
    for case in cases_under("recorded") {
        let is_known = known.remove(case["id"].as_str().expect("an id")).is_some();
        if only.as_ref().is_some_and(|only| case["flavor"] != **only) {
            continue;
        }
        ran += 1;
        let answer = answer(&case);
        match (is_right(&case, &answer), is_known) {
            _ if case.get("quirk").is_some() => {}
            (false, false) => problems.push(format!("case {case}\ngot  {answer}")),
            (true, true) => {
                problems.push(format!("{} is a known difference, but passes", case["id"]))
            }
            _ => {}
        }
    }
    let strays = known.keys().filter(|id| !id.starts_with(PUBLIC));
    problems.extend(strays.map(|id| format!("{id} is a known difference, but is no case")));
    assert!(ran > 0, "no case has the flavor {only:?}");
    assert!(problems.is_empty(), "{} of {ran} cases:\n{}", problems.len(), problems.join("\n"));
}

/// Without the public cases, the construct that each reason names stands in for its case.
#[test]
fn known_differences_of_public_cases_are_still_unsupported() {
    for (id, reason) in known_differences().iter().filter(|(id, _)| id.starts_with(PUBLIC)) {
        let (construct, _) = reason.split_once(" is unsupported").expect("a construct");
        let error = Regex::new(Flavor::Perl, construct).err().map(|error| error.kind());
        assert_eq!(error, Some(ErrorKind::Unsupported), "{id} may pass now");
    }
}
