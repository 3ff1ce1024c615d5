//! Checks the expected values of our suites against the real engines.

use std::collections::BTreeMap;
use std::process::{Command, ExitCode};

use polyrex_cases::is_right;
use polyrex_conformance::{Oracles, cases_under, reference_of};
use serde_json::{Value, json};

/// The answer of the three C libraries, or of the first that contradicts the case.
fn agreed_by_libraries(case: &Value, oracles: &Oracles) -> Value {
    let answers = ["glibc", "musl", "tre"].map(|library| oracles.ask(library, case));
    answers.iter().find(|answer| !is_right(case, answer)).unwrap_or(&answers[0]).clone()
}

/// Whether grep selects the case's text as a line.
fn answer_of_grep(case: &Value) -> Value {
    let syntax = if case["flavor"] == "gnu-ere" { "-E" } else { "-G" };
    let [pattern, text] = ["pattern", "text"].map(|name| case[name].as_str().expect("a string"));
    let script = r#"printf '%s\n' "$3" | LC_ALL=C.UTF-8 grep "$1" -e "$2""#;
    let run = Command::new("sh").args(["-c", script, "sh", syntax, pattern, text]).output();
    match run.expect("a shell").status.code() {
        Some(code @ (0 | 1)) => json!({"result": code == 0}),
        _ => json!({"error": "syntax"}),
    }
}

fn main() -> ExitCode {
    let oracles = Oracles::default();
    let mut counts: BTreeMap<String, [usize; 3]> = BTreeMap::new();
    for case in cases_under("suites") {
        let flavor = case["flavor"].as_str().expect("a flavor");
        let answer = match case["note"].as_str().unwrap_or_default() {
            "undefined; glibc, musl and TRE agree" => agreed_by_libraries(&case, &oracles),
            "GNU grep 3.8" => answer_of_grep(&case),
            "GNU sed 4.9" | "GNU awk 5.2" | "GNU expr 9.1" => oracles.ask("unix-tools", &case),
            _ => oracles.ask(reference_of(flavor), &case),
        };
        let [confirmed, unanswered, contradicted] = counts.entry(flavor.to_owned()).or_default();
        if is_right(&case, &answer) {
            *confirmed += 1;
        } else if answer["error"] == "unsupported" {
            *unanswered += 1;
        } else {
            *contradicted += 1;
            println!("case {case}\ngot  {answer}\n");
        }
    }
    println!("flavor        confirmed  unanswered  contradicted");
    for (flavor, [confirmed, unanswered, contradicted]) in &counts {
        println!("{flavor:<13} {confirmed:>9} {unanswered:>11} {contradicted:>13}");
    }
    ExitCode::from(u8::from(counts.values().any(|[.., contradicted]| *contradicted > 0)))
}
