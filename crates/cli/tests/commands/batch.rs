use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, as_saved, feed};

const REQUEST: &str = r#"{"id":1,"flavor":"java","op":"find","pattern":"é(b)?","text":"xé"}"#;
const ANSWER: &str = "{\"id\":1,\"result\":[[1,3],null]}\n";

#[test]
fn answers_each_request_however_the_file_was_saved() {
    for input in as_saved(&format!("{REQUEST}\n\n  \n{REQUEST}\n")) {
        feed("batch", input).is(0, &ANSWER.repeat(2));
    }
}

#[test]
fn a_bad_line_gets_an_error_and_the_run_goes_on() {
    let lines: [&[u8]; 7] = [
        b"not json",
        b"[1]",
        br#"{"id":2,"flavor":"java","op":"find","pattern":"a"}"#,
        br#"{"id":3,"flavor":"cobol","op":"compile","pattern":"a"}"#,
        br#"{"flavor":"java","op":"compile","pattern":"\ud800","id":4}"#,
        b"{\"id\":5,\"flavor\":\"java\",\"op\":\"compile\",\"pattern\":\"\xFF\"}",
        REQUEST.as_bytes(),
    ];
    let outcome = feed("batch", lines.join(&b'\n'));
    let answers = outcome.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let (ids, errors): (Vec<_>, Vec<_>) =
        answers.map(|answer| (answer["id"].clone(), answer["error"] == "request")).unzip();
    assert_eq!(json!(ids), json!([null, null, 2, 3, 4, 5, 1]));
    assert_eq!(errors, [true, true, true, true, true, true, false]);
    assert_eq!(outcome.code, 0);
}

#[test]
fn answers_before_the_next_request_is_sent() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("batch");
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for _ in 0..2 {
        writeln!(child.stdin.as_ref().unwrap(), "{REQUEST}").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), ANSWER.trim_end());
    }
    assert!(child.wait().unwrap().success());
}
