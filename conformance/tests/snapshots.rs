//! Runs each topic of each suite. The case holds the real engine's answer, which polyrex must give;
//! the snapshot adds the IR and the error messages, so that any change reads as a diff.

use std::fmt::Write;

use polyrex_cases::{PatternSpec, answer, is_right};
use polyrex_conformance::{cases_in, files_in};
use serde::Deserialize;
use serde_json::Value;

fn run(suite: &str) {
    let only = std::env::var("POLYREX_FLAVOR").ok();
    let files = files_in(&format!("suites/{suite}"));
    assert!(!files.is_empty(), "{suite} has no topics");
    for file in files {
        let cases = cases_in(&file);
        if only.as_ref().is_some_and(|only| cases.iter().all(|case| case["flavor"] != **only)) {
            continue;
        }
        let (mut snapshot, mut wrong) = (String::new(), String::new());
        for case in &cases {
            let answer = answer(case);
            if case.get("quirk").is_none() && !is_right(case, &answer) {
                writeln!(wrong, "case {case}\ngot  {answer}").unwrap();
            }
            describe(case, &answer, &mut snapshot).unwrap();
        }
        assert!(wrong.is_empty(), "wrong answers in {file:?}:\n{wrong}");
        let topic = file.file_stem().unwrap().to_string_lossy();
        insta::with_settings!({
            snapshot_path => format!("../snapshots/{suite}"),
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, {
            insta::assert_snapshot!(&*topic, snapshot);
        });
    }
}

fn describe(case: &Value, answer: &Value, out: &mut String) -> std::fmt::Result {
    let spec = PatternSpec::deserialize(case).unwrap();
    let shown = |c: char| if c.is_control() { c.escape_debug().collect() } else { c.to_string() };
    let pattern: String = spec.pattern.chars().map(shown).collect();
    writeln!(out, "{} /{pattern}/{}", spec.flavor, spec.flags.as_deref().unwrap_or(""))?;
    if let Ok(regex) = spec.compile() {
        writeln!(out, "  ir: {}", regex.ir().root)?;
    }
    write!(out, "  {}", case["op"].as_str().unwrap())?;
    for argument in ["text", "template"].iter().filter_map(|field| case.get(field)) {
        write!(out, " {argument}")?;
    }
    match (answer["error"].as_str(), answer["message"].as_str()) {
        (Some(error), Some(message)) => writeln!(out, ": {error} error: {message}\n"),
        _ => writeln!(out, ": {}\n", answer["result"]),
    }
}

macro_rules! suites {
    ($($test:ident),*) => {$(
        #[test]
        fn $test() {
            run(&stringify!($test).replace('_', "-"));
        }
    )*};
}

suites!(
    dotnet,
    dotnet_lexer,
    ecmascript,
    java,
    pcre2,
    perl,
    posix,
    python,
    re2,
    rust,
    tregexpr,
    xpath,
    xsd
);
