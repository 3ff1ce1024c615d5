//! Pins polyrex's answers to the quirk cases. Their recorded answers are in doubt, so they cannot
//! fail, and without these snapshots a change in what polyrex says to them would go unseen.

use std::collections::BTreeSet;
use std::path::PathBuf;

use polyrex::Flavor;
use polyrex_cases::{answer, is_right};
use polyrex_conformance::{cases_under, path_of};
use serde_json::Value;

fn quirks_under(folder: &str) -> impl Iterator<Item = Value> {
    cases_under(folder).filter(|case| case.get("quirk").is_some())
}

fn id_of(case: &Value) -> String {
    case["id"].as_str().expect("an id").to_owned()
}

/// One line for each case: its id, and what `show` makes of an answer that is not the recorded one.
fn assert_pinned(name: &str, cases: impl Iterator<Item = Value>, show: fn(String) -> String) {
    let line = |case: Value| {
        let answer = answer(&case);
        let shown = match answer["error"].as_str() {
            _ if is_right(&case, &answer) => "as recorded".to_owned(),
            Some(error) => format!("{error} error"),
            None => show(answer["result"].to_string()),
        };
        format!("{}: {shown}\n", id_of(&case))
    };
    let lines: String = cases.map(line).collect();
    insta::with_settings!({
        snapshot_path => "../snapshots/quirks",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, {
        insta::assert_snapshot!(name, lines);
    });
}

#[test]
fn recorded_quirks_keep_their_answers() {
    // An escape keeps a character that ends lines, or is unseen, from spoiling the snapshot.
    assert_pinned("recorded", quirks_under("recorded"), |result| {
        let shown = |c: char| match c.is_ascii() || c.is_alphanumeric() {
            true => c.to_string(),
            false => c.escape_unicode().to_string(),
        };
        result.chars().map(shown).collect()
    });
}

/// An answer can repeat a part of its case, which is not ours to ship. So these are pinned by hash.
#[test]
#[ignore = "it needs the public suites, in the folder that POLYREX_SUITES names"]
fn public_quirks_keep_their_answers() {
    let suites = PathBuf::from(std::env::var_os("POLYREX_SUITES").expect("POLYREX_SUITES is set"));
    let ours: BTreeSet<String> = quirks_under("recorded").map(|case| id_of(&case)).collect();
    let exists = |case: &Value| Flavor::ALL.iter().any(|flavor| case["flavor"] == flavor.name());
    let folder = path_of("..").join(suites).to_string_lossy().into_owned();
    let cases = quirks_under(&folder).filter(|case| exists(case) && !ours.contains(&id_of(case)));
    assert_pinned("public", cases, |result| {
        let mut hash = flate2::Crc::new();
        hash.update(result.as_bytes());
        format!("CRC-32 {:08x}", hash.sum())
    });
}
