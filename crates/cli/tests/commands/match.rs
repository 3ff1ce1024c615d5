use crate::sandbox::run;

#[test]
fn shows_the_match_and_its_groups() {
    let shown = "\"xab\": match\n  0    1..3   \"ab\"\n  1 n  2..3   \"b\"\n  2    unset\n\"y\": no match\n";
    run("match -f java a(?<n>b)(c)? xab y").is(0, shown);
    run("match -f xsd a xab").is(1, "\"xab\": no match\n");
}

#[test]
fn prints_json() {
    let lines = [
        r#"{"text":"A","matched":true,"groups":[{"name":null,"span":[0,1],"text":"A"},{"name":"n","span":null,"text":null}]}"#,
        r#"{"text":"\u009b","matched":false,"groups":[]}"#,
        "",
    ];
    run("match -f perl --flags i a(?<n>b)? A \u{9B} --json").is(0, &lines.join("\n"));
}

#[test]
fn arguments_may_start_with_a_hyphen() {
    assert_eq!(run(r"match -f java -?\d+ -12").code, 0);
    assert_eq!(run("match -f java -- --all --all").code, 0);
    assert_eq!(run("match -f tregexpr --flags -s ^.$ \n").code, 1);
    run("match -f java --jsno a a").fails_with("no such option");
}

#[test]
fn takes_macros() {
    assert_eq!(run("match -f dotnet-lexer --macro Bit=[01] {Bit}+ 10").code, 0);
}

#[test]
fn a_bad_pattern_is_underlined() {
    run("match -f ere ab[c x").fails_with("[REG_EBRACK]\n    ab[c\n      ^");
    run("match -f xsd a*? x").fails_with("\n  hint: ");
}

#[test]
fn warns_of_what_other_flavors_would_read_otherwise() {
    let outcome = run(r"match -f tregexpr a\K aK");
    assert!(outcome.code == 0 && outcome.err.contains("it has a meaning in perl"));
    assert!(run("match -f xsd ^a$ a").err.contains("`^` and `$` are ordinary characters"));
    assert!(run("match -f xsd-1.0 a$ a").err.contains("`$` is an ordinary character"));
    assert_eq!(run("match -f xsd [^a]$[$] b$$").err + &run("match -f xpath ^a$ a").err, "");
}
