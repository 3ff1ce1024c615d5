//! `lint`, and the operation `backtracking`.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, as_saved, feed, run};

fn parsed(json: &str) -> Value {
    serde_json::from_str(json).unwrap()
}

#[test]
fn only_a_finding_fails() {
    run("lint -f java ^a+b").is(0, "linear: proved for one search on any text\n");
    let finding = run("lint -f java ^(a+)+b");
    assert!(finding.code == 1 && finding.out.starts_with("exponential"), "{}", finding.out);
    assert!(finding.out.contains("the JDK remembers") && finding.out.contains("^(a+)b\n"));
    let unknown = run("lint -f pcre2 a(?R)?b");
    assert!(unknown.code == 0 && unknown.out.contains("recursion"), "{}", unknown.out);
    run("lint -f java (").fails_with("bad pattern");
    assert!(run("lint -f java --state-limit 10 a+b").out.contains("raise --state-limit"));
}

#[test]
fn the_alphabet_limits_the_texts() {
    assert_eq!(run(r"lint -f python ^(\w|[^\0-~])*$").code, 1);
    assert_eq!(run(r"lint -f python --alphabet printable ^(\w|[^\0-~])*$").code, 0);
}

#[test]
fn json_has_the_evidence() {
    let mut report = parsed(&run("lint -f python --json ^é+é+b").out);
    let steps = report["steps"].take();
    let expected = json!({
        "pattern": "^é+é+b", "growth": "polynomial", "degree": 2, "slow_text": ["", "é", ""],
        "steps": null, "overlaps": [{"first": [1, 4], "second": [4, 7]}], "rewrite": null,
        "doubt": null, "defences": null,
    });
    assert_eq!(report, expected);
    let ratio = |field: &str| steps[1][field].as_f64().unwrap() / steps[0][field].as_f64().unwrap();
    assert!(ratio("repeats") == 2.0 && ratio("steps").round() == 4.0, "{steps}");
}

#[test]
fn checks_a_list_however_it_is_saved() {
    for list in as_saved("^a+$\n\né+$\n(\n") {
        let outcome = Sandbox::new().with("list", list).run("lint -f java --json --patterns list");
        let answer = parsed(&outcome.out);
        let gist = |it: &Value| json!([it["line"], it["growth"], it["error"]["kind"]]);
        assert_eq!(
            answer["patterns"].as_array().unwrap().iter().map(gist).collect::<Value>(),
            json!([[1, "linear", null], [3, "polynomial", null], [4, null, "syntax"]])
        );
        assert_eq!((outcome.code, &answer["summary"]["invalid"]), (1, &json!(1)));
    }
    feed("lint -f java --patterns -", "a\n").is(0, "1 pattern: 1 linear\n");
    assert_eq!(feed("lint -f java --patterns -", "a\n(\n").code, 2);
    feed("lint -f java --flags Z --patterns -", "a\n").fails_with("flag");
    feed("lint -f java --patterns -", "").fails_with("has no patterns");
}

#[test]
fn a_pattern_cannot_steer_the_terminal() {
    for outcome in [run("lint -f java \x1b+$"), feed("lint -f java --patterns -", "\x1b+$\n")] {
        assert!(
            outcome.out.contains("rewrite") && !outcome.out.contains('\x1b'),
            "{}",
            outcome.out
        );
    }
}

#[test]
fn answers_in_a_batch() {
    let result = |pattern: &str| {
        let request = json!({"flavor": "ecmascript", "op": "backtracking", "pattern": pattern});
        parsed(&feed("batch", request.to_string()).out)["result"].take()
    };
    assert_eq!(result("a+"), json!({"growth": "linear", "degree": null, "slow_text": null}));
    assert_eq!(
        result("a+b"),
        json!({"growth": "polynomial", "degree": 2, "slow_text": ["", "a", ""]})
    );
}
