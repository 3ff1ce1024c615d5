use polyrex_cli::style::width;
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, as_saved, feed, run};

#[test]
fn shows_flavors_that_agree_together() {
    let shown = r#"(a|ab) on "日\tab"
  flavors     match            groups        replaced
  java, perl  "日\t«a»b" 4..5  1: "a" 4..5   "日\t_b"
  ere         "日\t«ab»" 4..6  1: "ab" 4..6  "日\t_"
  xsd         no match                       "日\tab"
"#;
    run("compare -f java,ere,perl,xsd --replace _ (a|ab) 日\tab").is(0, shown);
}

#[test]
fn shows_later_matches_where_only_they_differ() {
    let shown = r#"a* on "baa"
  flavors    match
  java, ere  "«»baa" 0..0
  flavors  every match
  java     "«»b«aa»«»" 3 matches
  ere      "«»b«aa»" 2 matches
  flavors  pieces
  java     "b"
  ere      "" "b" ""
"#;
    run("compare -f java,ere --split a* baa").is(0, shown);
    assert!(!run("compare -f java,perl a* baa").out.contains("every match"));
}

#[test]
fn says_what_a_construct_means_in_each_flavor() {
    let shown = r#"\d means different things, as "०" shows
  java  0-9                        no match
  perl  any Unicode decimal digit  "«०»" 0..3
  Write [0-9] for \d to get java's meaning in both, or \p{Nd} for perl's.

Proved the same with --alphabet ascii: java, perl
"#;
    run(r"compare --flavors java,perl \A\d").is(0, shown);
    run("compare -f java,perl --alphabet printable a$").is(0, "Proved the same: java, perl\n");
    assert!(run(r"compare -f java,gnu-ere ^(a)?b\1").out.starts_with("No difference found"));
}

#[test]
fn points_at_a_construct_that_its_text_does_not_single_out() {
    assert!(run("compare -f java,perl [$]$").out.contains("    [$]$\n       ^\n"));
}

#[test]
fn a_long_comparison_opens_with_all_its_causes() {
    let shown = run(r"compare (\w+)-(\d+)$").out;
    let overview = shown.split("\n\n").next().unwrap();
    assert!(overview.lines().count() <= 24, "{overview}");
    for cause in [r". \w ", r". \d ", ". $ ", ". ( ) ", ". + ", ". whole text "] {
        assert_eq!(overview.matches(cause).count(), 1, "{cause} in {overview}");
    }
    assert_eq!(shown.matches("different things").count(), 5, "{shown}");
}

#[test]
fn takes_flags_for_all_flavors_or_for_one() {
    assert!(run("compare -f java,perl --flags i é").out.contains("\"É\""));
    assert!(run("compare -f java,perl --flags i --flags java=iu é").out.starts_with("Proved"));
}

#[test]
fn fits_eighty_columns_and_colours_only_on_request() {
    let (pattern, text) =
        (format!(r"({}\d+)(.*)", "日".repeat(60)), "日".repeat(90) + "1\u{1b}" + &"x".repeat(200));
    for arguments in
        [format!("compare {pattern}"), format!("compare --replace $0$0 {pattern} {text}")]
    {
        let (plain, coloured) =
            (run(&arguments).out, run(&format!("--color always {arguments}")).out);
        assert!(!plain.contains('\u{1b}') && coloured.contains('\u{1b}'));
        assert!(plain.lines().chain(coloured.lines()).all(|line| width(line) <= 80), "{plain}");
    }
}

#[test]
fn writes_markdown() {
    let shown = "#### `` a|` `` on ``\"|`\"``\n\n| flavors | match |\n| --- | --- |\n\
                 | java | ``\"\\|«`»\"`` 1..2 |\n| bre | no match |\n";
    run("compare --markdown -f java,bre a|` |`").is(0, shown);
}

#[test]
fn prints_json() {
    let parsed = |arguments| serde_json::from_str::<Value>(&run(arguments).out).unwrap();
    let found = parsed("compare --json -f java,perl,xsd a$");
    assert_eq!(found["verdict"], "different");
    assert_eq!(found["differences"][0]["spans"], json!([[1, 2]]));
    assert_eq!(found["differences"][1]["cause"], "whole_text");
    assert_eq!(found["pairings"][0]["same_on"], "printable");

    let found = parsed(r"compare --json -f java,xpath \d*");
    let digits = json!({"flavors": ["java"], "description": "0-9", "spelling": "[0-9]"});
    assert_eq!(found["differences"][0]["cause"], "later_matches");
    assert_eq!(found["differences"][1]["meanings"][0], digits);
    let found = parsed("compare --json -f java,xpath ,");
    assert_eq!(found["splitting"]["answers"][0]["pieces"], json!(["b", "c"]));

    let answers = &parsed("compare --json -f java,xsd --replace x (a)?? b")["texts"][0]["answers"];
    let matched =
        json!({"flavors": ["java"], "accepted": true, "match": [[0, 0], null], "replaced": "xbx"});
    assert_eq!((&answers[0], &answers[1]["error"]["kind"]), (&matched, &json!("syntax")));
}

#[test]
fn audits_a_list_however_it_was_saved() {
    let shown = r#"3  \d
   \d means different things, as "०" shows
     java: 0-9, so no match
     xpath: any Unicode decimal digit, so "«०»" 0..3
     Write [0-9] for \d to get java's meaning in both, or \p{Nd} for xpath's.
   Proved the same in the first match with --alphabet ascii: java, xpath

2 patterns
  1  proved the same
  1  different
  1    of those, only beyond ASCII
"#;
    for list in as_saved("é+\n\n\\d\n") {
        Sandbox::new().with("list", list).run("compare -f java,xpath --patterns list").is(1, shown);
    }
}

#[test]
fn an_audit_passes_only_if_nothing_differs() {
    let code = |flavors, list| feed(&format!("compare -f {flavors} --patterns -"), list).code;
    assert_eq!(code("java,perl", "a\nb+\n"), 0);
    assert_eq!(code("java,xsd", "a\n"), 1);
    assert_eq!(code("java,ere", "a*\n"), 1);
    assert_eq!(code("java,perl", "a\n(\n"), 2);
    assert!(feed("compare --patterns -", "a\nb \n").err.contains("as on line 2, is part of"));
    feed("compare --patterns -", "\n").fails_with("has no patterns");
    feed("compare --patterns -", b"a\n\xE9\n").fails_with("line 2");
}

#[test]
fn refuses_what_it_cannot_compare() {
    run("compare -f java a").fails_with("two flavors");
    run("compare --replace x a").fails_with("TEXT");
    assert_eq!(run("compare -f java,perl (").code, 2);
}
