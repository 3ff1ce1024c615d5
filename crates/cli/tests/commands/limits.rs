//! Every command sets the limits, and names the option of one that it meets.

use crate::sandbox::{Sandbox, feed, run};

/// Backtracks a lot, and in the end does not match.
const LABORIOUS: &str = r"^(a*)*(a*)*\1\2$";
const TEXT: &str = "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab";

fn request(pattern: &str) -> String {
    let case = serde_json::json!({
        "flavor": "java", "op": "is_match", "pattern": pattern, "text": TEXT, "result": false,
    });
    case.to_string()
}

/// All that each command prints for `pattern`, with `option` set.
fn printed(commands: &[&str], option: &str, pattern: &str) -> Vec<String> {
    let sandbox = Sandbox::new().with("text", TEXT);
    let print = |command: &&str| {
        let (name, rest) = command.split_once(' ').unwrap_or((command, ""));
        let rest = rest.replace("PATTERN", pattern).replace("TEXT", TEXT);
        let outcome = sandbox.feed(format!("{name} {option} {rest}").trim_end(), request(pattern));
        outcome.out + &outcome.err
    };
    commands.iter().map(print).collect()
}

const SEARCHING: [&str; 7] = [
    "match -f java PATTERN TEXT",
    "grep -f java PATTERN text",
    "replace -f java PATTERN x text",
    "compare -f java,perl PATTERN TEXT",
    "compare -f java,perl --json PATTERN TEXT",
    "batch",
    "conformance --show 1 -",
];
const COMPILING: [&str; 3] =
    ["explain -f java PATTERN", "relate -f java PATTERN a", "translate -f java -t perl PATTERN"];

#[test]
fn a_limit_s_message_names_its_option() {
    let all = [&SEARCHING[..], &COMPILING].concat();
    for (commands, option, pattern) in [
        (&all[..], "--pattern-length-limit=2", "abc"),
        (&all, "--nest-limit=2", "((((a))))"),
        (&all, "--size-limit=10", r"\p{L}\p{N}+x"),
        (&SEARCHING, "--step-limit=100", LABORIOUS),
        (&SEARCHING, "--backtrack-memory-limit=64", LABORIOUS),
    ] {
        let name = option.split_once('=').unwrap().0;
        for (command, text) in commands.iter().zip(printed(commands, option, pattern)) {
            assert!(text.contains(name) && !text.contains("_limit"), "{command} {option}: {text}");
        }
    }
    assert!(run("compare -f java,perl --state-limit 1 a$").out.contains("--state-limit"));
    let relate =
        r#"{"flavor":"ere","op":"relate","pattern":"a","other":{"flavor":"ere","pattern":"b"}}"#;
    assert!(feed("batch --state-limit 1", relate).out.contains("raise --state-limit"));
    let split = r#"{"flavor":"java","op":"split","pattern":",","text":"a,b,c"}"#;
    assert!(feed("batch --answer-limit 2", split).out.contains("raise --answer-limit"));
}

#[test]
fn limits_can_be_raised() {
    let deep = format!("{}a{}", "(b|".repeat(20_000), ")".repeat(20_000));
    run(&format!("grep -f java {deep}")).fails_with("raise --nest-limit");
    feed(&format!("grep -f java --nest-limit 30k -c {deep}"), "a\n").is(0, "1\n");
    let generous = "--size-limit 1GiB --cache-limit 4M --step-limit 1G --steps-per-byte 1_000";
    feed(&format!("grep -f java {generous} a"), "a\n").is(0, "a\n");
    run("grep -f java --size-limit lots a").fails_with("a whole number");
    run("grep -f java --nest-limit 1G a").fails_with("the most is");
}

#[test]
fn a_template_is_bound_by_the_size_limit() {
    let command = format!("replace -f perl --size-limit 100K b {}", "$`".repeat(200));
    feed(&command, "a".repeat(1000) + "b").fails_with("raise --size-limit");
}

#[test]
fn tregexpr_s_settings_reach_the_commands() {
    feed(r"grep -f tregexpr --word-chars ab- -o \w+", "a-bc\n").is(0, "a-b\n");
    feed(r"replace -f tregexpr --space-chars _ \s +", "a_b c\n").is(0, "a+b c\n");
    let lines = "grep -f tregexpr --flags m -c --line-separators ; --line-paired-separator= ^b$";
    feed(lines, "a;b;c\n").is(0, "1\n");
    run(r"match -f java --word-chars a \w a").fails_with("java has no option --word-chars");
    assert!(run(r"compare -f java,tregexpr --word-chars=- \w -- -").out.contains("«-»"));
    let related = run(r"relate -f tregexpr --space-chars _ --other-flavor java \s _");
    assert!(related.out.starts_with("equal"), "{}", related.err);
    run(r"translate -f tregexpr --space-chars _ -t java \s").is(0, "_\n");

    let request =
        r#"{"flavor":"tregexpr","op":"find","pattern":"\\w+","text":"a-bc","word_chars":"ab-"}"#;
    feed("batch", request).is(0, "{\"result\":[[0,3]]}\n");
    assert!(feed("batch", request.replace("tregexpr", "java")).out.contains("\"syntax\""));
}
