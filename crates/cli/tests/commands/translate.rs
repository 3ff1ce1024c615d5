use crate::sandbox::{feed, run};

#[test]
fn prints_only_the_pattern_on_standard_output() {
    let outcome = run(r"translate --from xsd --to ecmascript \d|x");
    assert_eq!((outcome.code, &outcome.out[..]), (0, "^(?:\\p{Nd}|x)$\n"));
    assert_eq!(outcome.err, "flags: u\nnote: with --alphabet ascii it is ^(?:\\d|x)$\n");
}

#[test]
fn a_refusal_points_at_the_construct_and_says_what_would_help() {
    let outcome = run("translate -f java -t rust a$");
    assert_eq!((outcome.code, &outcome.out[..]), (1, ""));
    for part in ["    a$\n     ^\n", "with --match-only", "with --alphabet printable"] {
        assert!(outcome.err.contains(part), "{}", outcome.err);
    }
    run("translate -f java -t rust --alphabet printable a$").is(0, "a$\n");
    run("translate -f java -t rust --alphabet [a-z] a$").is(0, "a$\n");
    assert_eq!(run("translate -f perl -t rust --match-only a$").out, "a\\n?$\n");
}

#[test]
fn prints_json() {
    let simpler = r#"{"pattern":"\\d","flags":"","unchanged":true,"alphabet":"ascii"}"#;
    let line = format!(r#"{{"pattern":"[0-9]","flags":"","unchanged":false,"simpler":{simpler}}}"#);
    run(r"translate -f java -t rust --json \d").is(0, &(line + "\n"));
    let line = r#"{"refusal":{"message":"rust has no backreferences","span":[3,5],"match_only_helps":false,"alphabet_that_helps":null}}"#;
    run(r"translate -f java -t rust --json (a)\1").is(1, &format!("{line}\n"));
}

#[test]
fn bad_input_is_an_error_and_not_a_refusal() {
    run("translate -f java -t rust (").fails_with("bad pattern");
    run("translate -f java -t go a").fails_with("ecmascript");
    run("translate -f java -t rust --alphabet ab a").fails_with("one class");
}

#[test]
fn batch_translates() {
    let answer = |fields: &str| {
        let request = format!(r#"{{"op":"translate","flavor":"perl","pattern":"a$",{fields}}}"#);
        feed("batch", request).out
    };
    let result = |pattern| format!("{{\"result\":{{\"pattern\":\"{pattern}\",\"flags\":\"\"}}}}\n");
    assert_eq!(answer(r#""to":"python""#), result("a$"));
    assert_eq!(answer(r#""to":"rust","match_only":true"#), result(r"a\\n?$"));
    assert_eq!(answer(r#""to":"rust","alphabet":"printable""#), result("a$"));
    assert!(answer(r#""to":"rust""#).starts_with(r#"{"error":"unsupported""#));
    assert!(answer(r#""to":"go""#).starts_with(r#"{"error":"request""#));
}
