use serde_json::{Value, json};

use crate::sandbox::{Outcome, Sandbox, as_saved};

const RECIPE: &str = include_str!("../../../../docs/examples/Recipe.langdef");
const PANCAKES: &str = include_str!("../../../../docs/examples/pancakes.recipe");

const LEX: &str = "lex --langdef A.langdef --json";

fn recipe() -> Sandbox {
    Sandbox::new().with("A.langdef", RECIPE)
}

fn definition(states: &str) -> String {
    let lexer = format!("<DynamicLexer>\n{states}</DynamicLexer>");
    let property = format!("<LanguageDefinition.Lexer>{lexer}</LanguageDefinition.Lexer>");
    format!("<LanguageDefinition>{property}</LanguageDefinition>")
}

fn with_states(states: &str) -> Sandbox {
    Sandbox::new().with("A.langdef", definition(states))
}

fn with_groups(groups: &str) -> Sandbox {
    with_states(&format!("<State Key='Default' DefaultTokenKey='?'>{groups}</State>"))
}

/// A default state, and a child of it that lies between `[` and `]`.
fn bracketed(in_scope: &str, in_state: &str) -> String {
    format!(
        "<State Key='Default'><State.ChildStates><StateRef Key='In'/></State.ChildStates></State>
         <State Key='In'>{in_state}<State.Scopes><Scope>{}{}{in_scope}</Scope></State.Scopes></State>",
        delimiter("Start", "["),
        delimiter("End", "]"),
    )
}

fn delimiter(side: &str, text: &str) -> String {
    let group = format!("<ExplicitPatternGroup Pattern='{text}'/>");
    format!("<Scope.{side}PatternGroup>{group}</Scope.{side}PatternGroup>")
}

fn transition(owner: &str, resource: &str, rest: &str) -> String {
    format!(
        "<{owner}.Transition><StateTransition><StateTransition.ChildLanguage>
         <LanguageRef ManifestResourceStreamName='{resource}'/>
         </StateTransition.ChildLanguage>{rest}</StateTransition></{owner}.Transition>"
    )
}

#[track_caller]
fn tokens(outcome: &Outcome) -> Vec<Value> {
    assert_eq!(outcome.code, 0, "{}", outcome.err);
    outcome.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Each token as one of its fields and its text.
#[track_caller]
fn brief(outcome: &Outcome, field: &str) -> String {
    let shown = |token: &Value| format!("{}:{}", token[field], token["text"]).replace('"', "");
    tokens(outcome).iter().map(shown).collect::<Vec<_>>().join(" ")
}

#[test]
fn prints_a_table() {
    let table = r#"at   span  state    token      class    text
1:1  0..2  Default  Number     Amount   "½"
1:2  2..3  Default  Space      -        "\n"
2:1  3..4  Note     NoteStart  Comment  "("
"#;
    recipe().feed("lex --langdef A.langdef", "½\n(").is(0, table);
}

#[test]
fn prints_json() {
    let wanted = json!({
        "span": [12, 13], "line": 1, "column": 13, "language": "Recipe", "state": "Note", "depth": 1,
        "token": "NoteStart", "id": null, "class": "Comment", "text": "(",
    });
    assert_eq!(tokens(&recipe().run(&format!("{LEX} --example")))[6], wanted);
    recipe().feed(LEX, "").is(0, "");
}

#[test]
fn highlights_line_by_line() {
    let (command, text) = ("lex --langdef A.langdef --highlight", "a (b\r\n)");
    recipe().feed(command, text).is(0, text);
    let note = |text| format!("\x1B[3m\x1B[32m{text}\x1B[0m");
    let coloured = format!("a {}{}\r\n{}", note("("), note("b"), note(")"));
    recipe().feed(&format!("{command} --color always"), text).is(0, &coloured);
}

#[test]
fn files_as_people_save_them_give_the_same_tokens() {
    let clean = recipe().feed(LEX, PANCAKES);
    let declared = RECIPE.replace("utf-8", "ISO-8859-1").chars().map(|c| c as u8).collect();
    for langdef in as_saved(RECIPE).into_iter().chain([declared, format!("\n{RECIPE}").into()]) {
        Sandbox::new().with("A.langdef", langdef).feed(LEX, PANCAKES).is(0, &clean.out);
    }
    for saved in &as_saved(PANCAKES)[..5] {
        let shown = brief(&recipe().feed(LEX, saved), "token");
        assert_eq!(shown.replace(r"\r", ""), brief(&clean, "token"));
    }
    let old_mac = Sandbox::new().with("A.langdef", RECIPE.replace('\n', "\r"));
    old_mac.feed(LEX, PANCAKES.replace('\n', "\r")).is(0, &clean.out.replace(r"\n", r"\r"));
    let legacy = recipe().feed(&format!("{LEX} --encoding latin1"), b"\xBD");
    assert_eq!(brief(&legacy, "token"), "Number:½");
}

#[test]
fn spans_cover_the_text_as_it_is() {
    let outcome = recipe().feed(LEX, b"#a\xFFb\r\n#\r\r\nc");
    let places = tokens(&outcome).into_iter().map(|it| json!([it["span"], it["line"]]));
    let wanted = "[[[0,1],1],[[1,4],1],[[4,6],1],[[6,7],2],[[7,8],2],[[8,10],3],[[10,11],4]]";
    assert_eq!(Value::from_iter(places).to_string(), wanted);
    assert!(outcome.err.contains("--encoding"));
}

#[test]
fn groups_are_tried_in_order_with_their_context_and_case() {
    let sandbox = with_groups(
        r"<ExplicitPatternGroup TokenKey='K' LookAheadPattern='{NonWord}|\z'>
            <ExplicitPatterns>do done</ExplicitPatterns><ExplicitPattern Value='a +'/>
          </ExplicitPatternGroup>
          <RegexPatternGroup TokenKey='B' LookBehindPattern='-|^' CaseSensitivity='Sensitive'>
            <RegexPattern Value='x'/><RegexPattern Value='xx|y'/>
          </RegexPatternGroup>",
    );
    let outcome = sandbox.feed(LEX, "xx-y-X,Done,a +");
    assert_eq!(brief(&outcome, "token"), "B:x ?:x ?:- B:y ?:- ?:X ?:, K:Done ?:, K:a +");
}

#[test]
fn a_child_language_yields_to_its_parents_end() {
    let child =
        definition("<State Key='Default'><RegexPatternGroup Pattern='[a}]|].|}.'/></State>");
    let inside = with_states(&bracketed("", &transition("State", "Some.Where.B.langdef", "")));
    let outcome = inside.with("B.langdef", &child).feed(LEX, "[a]a");
    assert_eq!(brief(&outcome, "language"), "A:[ B:a A:] A:a");

    let end = delimiter("End", "}");
    let scope =
        format!("<StateTransition.ChildScope><Scope>{end}</Scope></StateTransition.ChildScope>");
    let after = with_states(&bracketed(&transition("Scope", "B.langdef", &scope), ""));
    let outcome = after.with("B.langdef", &child).feed(LEX, "[a]a}a");
    assert_eq!(brief(&outcome, "language"), "A:[ A:a A:] B:a A:} A:a");
}

#[test]
fn a_child_that_is_not_in_the_folder_gets_a_warning_and_plain_tokens() {
    let parent = definition(&bracketed("", &transition("State", "../B.langdef", "")));
    let sandbox = Sandbox::new().with("in/A.langdef", parent).with("B.langdef", RECIPE);
    let outcome = sandbox.feed("lex --json --langdef in/A.langdef", "[1 g\nb]");
    assert_eq!(brief(&outcome, "language"), r"A:[ B:1 g\n B:b A:]");
    assert!(
        outcome.err.contains("warning: in/A.langdef:4: B.langdef is missing"),
        "{}",
        outcome.err
    );
}

#[test]
fn a_language_may_hold_itself() {
    let sandbox = with_states(&bracketed("", &transition("State", "A.langdef", "")));
    assert_eq!(brief(&sandbox.feed(LEX, "[[[a"), "depth"), "1:[ 2:[ 3:[ 3:a");
}

#[test]
fn a_fault_is_shown_with_its_line() {
    for (groups, message) in [
        ("<RegexPatternGroup Pattern='a)(b'/>", "A.langdef:2: bad pattern: `)` has no matching"),
        ("<RegexPatternGroup Pattern='a' LookAheadPattern='{X}'/>", "\n    {X}\n    ^^^"),
        ("\n<ExplicitPatternGroup/>", "A.langdef:3: <ExplicitPatternGroup> has no pattern"),
        ("<RegexPatternGroup Pattern='a' CaseSensitivity='No'/>", "not one of Sensitive"),
        ("<RegexPatternGroup Pattern='a' TokenId='x'/>", "is not a number"),
        ("<State.ChildStates><StateRef Key='X'/></State.ChildStates>", "no state \"X\""),
        ("</State><State Key='Default'>", "a second state"),
        ("<a>", "A.langdef: not well-formed XML"),
    ] {
        with_groups(groups).run(LEX).fails_with(message);
    }
    Sandbox::new().run(LEX).fails_with("A.langdef: ");
    let warned = with_groups("<Patterns/><RegexPatternGroup Pattern='a' Look='b'/>").run(LEX).err;
    assert!(
        warned.contains("ignoring <Patterns>") && warned.contains("attribute Look"),
        "{warned}"
    );
}

#[test]
fn hostile_definitions_are_refused_or_harmless() {
    let deep = with_groups(&("<a>".repeat(100_000) + &"</a>".repeat(100_000)));
    assert_eq!(brief(&deep.feed(LEX, "a"), "token"), "?:a");

    let entities = format!("<!DOCTYPE a [<!ENTITY b 'c'>]>{}", definition("&b;"));
    Sandbox::new().with("A.langdef", entities).run(LEX).fails_with("DOCTYPE");

    let attributes: String = (0..20_000).map(|n| format!(" a{n}=''")).collect();
    with_groups(&format!("<a{attributes}/>")).run(LEX).fails_with("attributes on one element");
    let namespaces: String = (0..2000).map(|n| format!("<a xmlns:p{n}='u'>")).collect();
    with_groups(&(namespaces + &"</a>".repeat(2000))).run(LEX).fails_with("too many namespaces");
    with_groups(&" ".repeat(17 << 20)).run(LEX).fails_with("raise --size-limit");

    let doubling = |n| format!("<Macro Key='M{n}' Pattern='{{M{0}}}{{M{0}}}'/>", n + 1);
    let macros = String::from_iter((0..40).map(doubling)) + "<Macro Key='M40' Pattern='a'/>";
    let state = "<State Key='Default'><RegexPatternGroup Pattern='{M0}'/></State>";
    let bomb = with_states(&format!("<DynamicLexer.Macros>{macros}</DynamicLexer.Macros>{state}"));
    bomb.run(LEX).fails_with("size limit");

    let scopes = format!("<Scope>{}</Scope>", delimiter("Start", "a")).repeat(200);
    let children = "<StateRef Key='Default'/>".repeat(200);
    let product = format!(
        "<State.Scopes>{scopes}</State.Scopes><State.ChildStates>{children}</State.ChildStates>"
    );
    with_groups(&product).run(&format!("{LEX} --size-limit 8M")).fails_with("raise --size-limit");
}

#[test]
fn large_definitions_of_any_shape_are_read() {
    let with_example = |example: String| {
        let example =
            format!("<LanguageDefinition.ExampleText>{example}</LanguageDefinition.ExampleText>");
        let states =
            "<State Key='Default'><RegexPatternGroup TokenKey='T' Pattern='w299'/></State>";
        definition(states).replace("</LanguageDefinition>", &(example + "</LanguageDefinition>"))
    };
    let repeated = |count, item: &str| -> String {
        (0..count).map(|n: usize| item.replace('#', &n.to_string())).collect()
    };
    let in_state = |groups: String| definition(&format!("<State Key='Default'>{groups}</State>"));
    let macros = repeated(1000, "<Macro Key='M#' Pattern='w#'/>");
    for xml in [
        with_example(repeated(300, "k=\"v\"\n")),
        with_example(format!("<![CDATA[<a {}/>]]>", repeated(20_000, "xmlns:p#='u' "))),
        with_example(format!("<!-- <a {}/> -->", repeated(20_000, "k#='v' "))),
        with_example(repeated(200_000, "line # of a long example\n")),
        in_state(repeated(300, "<RegexPatternGroup xmlns:d='u#' TokenKey='T' Pattern='w#$'/>")),
        in_state(format!(
            "<ExplicitPatternGroup TokenKey='T' LookAheadPattern='$'>{}</ExplicitPatternGroup>",
            repeated(3000, "<ExplicitPattern Value='w#'/>")
        )),
        definition(&format!(
            "<DynamicLexer.Macros>{macros}<Macro Key='Outer' Pattern='{{ M299 }}'/></DynamicLexer.Macros>
             <State Key='Default'><RegexPatternGroup TokenKey='T' Pattern='{{Outer}}'/></State>{}",
            repeated(25_000, "<State Key='S#'/>")
        )),
    ] {
        let outcome = Sandbox::new().with("A.langdef", xml).feed(LEX, "w299");
        assert_eq!((&*brief(&outcome, "token"), &*outcome.err), ("T:w299", ""));
    }
}

#[test]
fn another_namespace_is_not_read_as_ours() {
    let outcome = with_groups(
        "<x:RegexPatternGroup xmlns:x='urn:x' TokenKey='Foreign' Pattern='a'/>
         <RegexPatternGroup xmlns='urn:x' TokenKey='Foreign' Pattern='a'/>
         <RegexPatternGroup xmlns:x='urn:x' x:Pattern='b' x:TokenId='1' TokenKey='A' Pattern='a'/>",
    )
    .feed(LEX, "ab");
    assert_eq!(brief(&outcome, "token"), "A:a ?:b");
    assert_eq!(brief(&outcome, "id"), "null:a null:b");
    assert_eq!(outcome.err.matches("of another namespace").count(), 2, "{}", outcome.err);
    let foreign = RECIPE.replace("schemas.actiprosoftware.com", "example.org");
    Sandbox::new().with("A.langdef", foreign).run(LEX).fails_with("another namespace");
}

#[test]
fn a_project_is_read_like_its_definition() {
    let as_project = |xml: &str| {
        xml.replace("LanguageDefinition", "LanguageProject").replace("/langdef/", "/langproj/")
    };
    let sandbox = Sandbox::new().with("A.langproj", as_project(RECIPE));
    for options in ["--json", "--highlight --color always"] {
        let wanted = recipe().run(&format!("lex --langdef A.langdef --example {options}")).out;
        sandbox.run(&format!("lex --langdef A.langproj --example {options}")).is(0, &wanted);
    }
    let parent = with_states(&bracketed("", &transition("State", "Some.B.langdef", "")));
    let outcome = parent.with("B.langproj", as_project(RECIPE)).feed(LEX, "[2]");
    assert_eq!(brief(&outcome, "language"), "A:[ Recipe:2 A:]");
    let code = as_project(&definition("")).replace("DynamicLexer", "ProgrammaticLexer");
    Sandbox::new().with("A.langdef", code).run(LEX).fails_with("is code");
}

#[test]
fn limits_apply_to_the_patterns() {
    let sandbox = with_groups("<RegexPatternGroup Pattern='(((a)))'/>");
    sandbox.run(&format!("{LEX} --nest-limit 2")).fails_with("raise --nest-limit");
    let laborious = with_groups(r"<RegexPatternGroup Pattern='(a*)*(a*)*\1\2$'/>");
    let outcome = laborious.feed(&format!("{LEX} --step-limit 100"), "a".repeat(80) + "b");
    outcome.fails_with(": exceeded the step limit of 100; raise --step-limit");
}
