//! `relate` and `explain`.

use crate::sandbox::{feed, run};

#[test]
fn says_how_two_patterns_relate() {
    let shown = "superset: the left matches every text that the right does, and more\n  \
                 only left:  \"a\\r\"\nThey are equal with --alphabet printable.\n";
    run("relate -f java --other-flavor perl a$").is(0, shown);
    run("relate -f xsd --alphabet [ab] .* [ab]*").is(0, "equal: they match the same texts\n");
    let json = r#"{"relation":"disjoint","only_left":"a","only_right":"b","equal_on":null}"#;
    run("relate -f xsd a b --json").is(0, &format!("{json}\n"));
}

#[test]
fn says_why_it_cannot_relate() {
    run(r"relate -f java (a)\1 aa").fails_with("a backreference");
    run("relate -f java a (").fails_with("the right pattern");
    run("relate -f java --state-limit 10 a b").fails_with("raise --state-limit");
    run("relate -f java --alphabet a+ a b").fails_with("write bmp, ascii, printable, or one class");
}

#[test]
fn relates_in_a_batch() {
    let request = |more: &str| {
        let other = r#""other":{"flavor":"perl","pattern":"\\d"}"#;
        feed("batch", format!(r#"{{"flavor":"java","op":"relate","pattern":"\\d",{other}{more}}}"#))
    };
    request("")
        .is(0, "{\"result\":{\"relation\":\"subset\",\"only_left\":null,\"only_right\":\"०\"}}\n");
    assert!(request(r#","alphabet":"ascii""#).out.contains("equal"));
    assert!(request(r#","alphabet":"latin""#).out.contains(r#""error":"request""#));
}

#[test]
fn explains_as_a_tree() {
    let shown = run(r"explain -f java (ab|\d)+").out;
    let tree = r#"(ab|\d)+  one or more times, preferring more:
(ab|\d)     group 1:
ab|\d         one of these, tried in order:
ab              "ab"
\d              one of 0-9
"#;
    assert!(shown.starts_with(tree) && shown.ends_with("linear time is guaranteed\n"), "{shown}");
    assert!(run(r"explain -f java --json (a)\1").out.contains(r#""linear":false"#));
}
