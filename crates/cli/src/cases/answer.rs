use polyrex::{
    Analyzer, Captures, Error, ErrorKind, Relationship, Target, Translation, Translator,
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{AlphabetName, Operation, Request};

/// The answer to one line of input, which may be anything.
pub fn answer_line(line: &[u8]) -> Value {
    match serde_json::from_slice(line) {
        Ok(request) => answer(&request),
        Err(error) => {
            let mut answer = id_of_bad_line(line).map_or_else(|| json!({}), |id| json!({"id": id}));
            answer["error"] = "request".into();
            answer["message"] = json_fault(&error).into();
            answer
        }
    }
}

/// What is wrong with a line of JSON. The parser's own "line 1" would mislead.
pub(crate) fn json_fault(error: &serde_json::Error) -> String {
    let fault = error.to_string().replace(" at line 1 column ", " at column ");
    format!("expected one JSON object a line: {fault}")
}

/// Invalid UTF-8 or a lone surrogate in another field leaves the id readable.
fn id_of_bad_line(line: &[u8]) -> Option<Value> {
    #[derive(Deserialize)]
    struct Named {
        id: Value,
    }
    serde_json::from_slice(line).ok().map(|named: Named| named.id)
}

/// The answer to a request or a case.
pub fn answer(request: &Value) -> Value {
    let mut answer = request.get("id").map_or_else(|| json!({}), |id| json!({"id": id}));
    let outcome = match Request::deserialize(request) {
        Ok(request) => result(&request).map_err(|error| (error_name(&error), error.to_string())),
        Err(error) => Err(("request", error.to_string())),
    };
    match outcome {
        Ok(result) => answer["result"] = result,
        Err((name, message)) => {
            answer["error"] = name.into();
            answer["message"] = message.into();
        }
    }
    answer
}

fn result(request: &Request) -> Result<Value, Error> {
    let regex = request.spec.compile()?;
    Ok(match &request.operation {
        Operation::Compile => true.into(),
        Operation::IsMatch { text } => regex.is_match(text)?.into(),
        Operation::Find { text } => regex.captures(text)?.map(spans).into(),
        Operation::Full { text } => regex.full_match(text)?.map(spans).into(),
        Operation::FindAll { text } => bounded(
            regex.captures_iter(text).map(|groups| groups.map(spans)),
            regex.captures_len(),
        )?,
        Operation::Replace { text, template } => regex.replace_all(text, template)?.into(),
        Operation::Relate { other, alphabet } => {
            let mut analyzer = Analyzer::new();
            relationship(
                &analyzer
                    .alphabet(AlphabetName::chars(*alphabet))
                    .relate(&regex, &other.compile()?)?,
            )
        }
        Operation::Translate { to, match_only, alphabet } => {
            let mut translator = Translator::new();
            translator
                .match_only(*match_only == Some(true))
                .alphabet(AlphabetName::chars(*alphabet));
            translation(&translator.translate(&regex, to.parse::<Target>()?)?)
        }
        Operation::Split { text } => {
            bounded(regex.split(text).with_unset_groups().map(|piece| piece.map(Value::from)), 1)?
        }
    })
}

/// A list of items that have `parts` each, unless it would be too large to hold.
fn bounded(
    items: impl Iterator<Item = Result<Value, Error>>,
    parts: usize,
) -> Result<Value, Error> {
    const MOST_PARTS: usize = 2_000_000;
    let too_many = || {
        let message = format!("the answer has over {MOST_PARTS} groups or pieces");
        polyrex_ir::Error::new(polyrex_ir::ErrorKind::Limit(polyrex_ir::Limit::Size), message)
            .into()
    };
    items
        .enumerate()
        .map(|(count, item)| if count * parts < MOST_PARTS { item } else { Err(too_many()) })
        .collect()
}

/// The result of `relate`.
pub fn relationship(found: &Relationship) -> Value {
    json!({"relation": found.relation, "only_left": found.only_left, "only_right": found.only_right})
}

/// The result of `translate`.
pub fn translation(written: &Translation) -> Value {
    json!({"pattern": written.pattern, "flags": written.flags})
}

fn spans(groups: Captures<'_>) -> Value {
    groups.iter().map(|group| group.map(|group| json!([group.start(), group.end()]))).collect()
}

fn error_name(error: &Error) -> &'static str {
    match error.kind() {
        ErrorKind::Syntax | ErrorKind::Flags => "syntax",
        ErrorKind::Template => "template",
        ErrorKind::Limit(_) => "limit",
        ErrorKind::Input => "request",
        _ => "unsupported",
    }
}
