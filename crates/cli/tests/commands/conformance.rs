use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::sandbox::{Outcome, Sandbox, as_saved};

const CASES: &str = r#"{"id":"right","flavor":"ere","op":"is_match","pattern":"é","text":"é","result":true}
{"id":"wrong","flavor":"java","op":"is_match","pattern":"a","text":"b","result":true}

{"id":"quirk","flavor":"java","op":"compile","pattern":"a","error":"syntax","quirk":"doubtful"}
{"id":"code","flavor":"perl","op":"compile","pattern":"(*sr:a)","result":true}
"#;

fn total(outcome: &Outcome) -> (i32, String) {
    let row: Vec<&str> = outcome.out.lines().last().unwrap().split_whitespace().collect();
    (outcome.code, row.join(" "))
}

fn known(ids: &[&str]) -> String {
    ids.iter().map(|id| format!("{{\"id\":\"{id}\",\"reason\":\"so it is\"}}\n")).collect()
}

#[test]
fn prints_a_table_however_the_file_was_saved() {
    let table = "\
flavor  cases  right    share  wrong  unsupported  known  quirks shared
ere         1      1  100.00%      0            0      0            0/0
java        1      0    0.00%      1            0      0            0/1
perl        1      0    0.00%      0            1      0            0/0
total       3      1   33.33%      1            1      0            0/1
";
    for cases in as_saved(CASES) {
        Sandbox::new().with("cases", cases).run("conformance cases").is(1, table);
    }
}

#[test]
fn unsupported_answers_can_be_allowed_and_wrong_ones_cannot() {
    let code = |options| total(&Sandbox::new().with("cases", CASES).run(options)).0;
    assert_eq!(code("conformance -f perl cases"), 1);
    assert_eq!(code("conformance -f perl --allow-unsupported cases"), 0);
    assert_eq!(code("conformance -f java --allow-unsupported cases"), 1);
}

#[test]
fn searches_folders_and_reads_gzip() {
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(CASES.as_bytes()).unwrap();
    let sandbox = Sandbox::new().with("a.jsonl", CASES).with("README.md", "no cases");
    let outcome =
        sandbox.with("d/b.jsonl.gz", packed.finish().unwrap()).run("conformance -f ere .");
    assert_eq!(total(&outcome), (0, "total 2 2 100.00% 0 0 0 0/0".into()));
}

#[test]
fn shows_failures_on_request() {
    let shown = Sandbox::new().with("cases", CASES).run("conformance --show 1 cases").out;
    assert!(shown.contains("got  {\"id\":\"wrong\",\"result\":false}"), "{shown}");
    assert!(shown.contains("\"error\":\"unsupported\"") && !shown.contains("doubtful"));
}

#[test]
fn a_known_difference_fails_once_it_passes() {
    let run = |ids| {
        let sandbox = Sandbox::new().with("cases.jsonl", CASES).with("known.jsonl", known(ids));
        sandbox.run("conformance --known-differences known.jsonl .")
    };
    assert_eq!(total(&run(&["wrong", "code"])), (0, "total 3 1 33.33% 0 0 2 0/1".into()));
    let stale = run(&["wrong", "code", "right"]);
    assert!(stale.code == 1 && stale.out.contains("\"right\" now passes"));
}

#[test]
fn what_is_not_a_case_is_an_error() {
    let sandbox = Sandbox::new().with("cut", "\n{\"id\":").with("request", r#"{"flavor":"ere"}"#);
    sandbox.run("conformance cut").fails_with("cut:2: ");
    sandbox.run("conformance request").fails_with("request:1: a case needs");
    sandbox.run("conformance .").fails_with("no cases");
}

#[test]
fn takes_other_spellings_and_names_a_missing_field() {
    let cases = r#"{"flavor":"ERE","op":"find","pattern":"a","text":"a","result":[[0.0,1.0]]}
{"id":"bare","flavor":"ere","op":"find","pattern":"a","result":null}"#;
    let outcome = Sandbox::new().with("cases", cases).run("conformance -f ere cases");
    assert_eq!(total(&outcome), (1, "total 2 1 50.00% 1 0 0 0/0".into()));
    assert!(outcome.err.contains("case \"bare\" is not a request: missing field `text`"));
}
