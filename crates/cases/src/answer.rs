use polyrex::{
    Analyzer, Backtracking, Captures, Error, ErrorKind, Match, Regex, RegexBuilder, Relationship,
    Target, Translation, Translator,
};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{AlphabetName, Operation, PatternSpec, Request};

/// The answer to a request or a case, with the default limits.
pub fn answer(request: &Value) -> Value {
    Responder::default().answer(request)
}

/// Answers requests, within limits that the caller chooses.
pub struct Responder {
    /// Sets the limits of each pattern.
    pub set_limits: Box<dyn Fn(&mut RegexBuilder)>,
    /// Answers `relate` and `backtracking`.
    pub analyzer: Analyzer,
    /// The most groups or pieces in one answer, which is held in memory.
    pub answer_limit: usize,
    /// Words the `message` of an error.
    pub describe: fn(&Error) -> String,
}

impl Default for Responder {
    fn default() -> Responder {
        Responder {
            set_limits: Box::new(|_| {}),
            analyzer: Analyzer::new(),
            answer_limit: 2_000_000,
            describe: Error::to_string,
        }
    }
}

/// Why a request has no result.
enum Failure {
    Request(String),
    Engine(Error),
    AnswerLimit,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Engine(error)
    }
}

impl Responder {
    /// The answer to one line of input, which may be anything.
    pub fn answer_line(&self, line: &[u8]) -> Value {
        match serde_json::from_slice(line) {
            Ok(request) => self.answer(&request),
            Err(error) => {
                self.reply(id_of_bad_line(line), Err(Failure::Request(json_fault(&error))))
            }
        }
    }

    /// The answer to a request or a case.
    pub fn answer(&self, request: &Value) -> Value {
        let outcome = Request::deserialize(request)
            .map_err(|error| Failure::Request(error.to_string()))
            .and_then(|request| self.result(&request));
        self.reply(request.get("id").cloned(), outcome)
    }

    fn reply(&self, id: Option<Value>, outcome: Result<Value, Failure>) -> Value {
        let mut answer = id.map_or_else(|| json!({}), |id| json!({"id": id}));
        let (error, message) = match outcome {
            Ok(result) => {
                answer["result"] = result;
                return answer;
            }
            Err(Failure::Request(message)) => ("request", message),
            Err(Failure::Engine(error)) => (error_name(&error), (self.describe)(&error)),
            Err(Failure::AnswerLimit) => {
                let limit = self.answer_limit;
                (
                    "limit",
                    format!("the answer has over {limit} groups or pieces; raise --answer-limit"),
                )
            }
        };
        answer["error"] = error.into();
        answer["message"] = message.into();
        answer
    }

    fn compile(&self, spec: &PatternSpec) -> Result<Regex, Error> {
        let mut builder = spec.builder()?;
        (self.set_limits)(&mut builder);
        builder.build()
    }

    fn result(&self, request: &Request) -> Result<Value, Failure> {
        let regex = self.compile(&request.spec)?;
        Ok(match &request.operation {
            Operation::Compile => true.into(),
            Operation::IsMatch { text } => regex.is_match(text)?.into(),
            Operation::Find { text } => regex.captures(text)?.map(spans).into(),
            Operation::Full { text } => regex.full_match(text)?.map(spans).into(),
            Operation::FindAll { text } => {
                let matches = regex.captures_iter(text).map(|groups| groups.map(spans));
                self.list(matches, regex.captures_len())?
            }
            Operation::Replace { text, template } => regex.replace_all(text, template)?.into(),
            Operation::Split { text } => {
                let pieces = regex.split(text).with_unset_groups();
                self.list(pieces.map(|piece| piece.map(Value::from)), 1)?
            }
            Operation::Fuzzy { text, max_edits } => {
                let found = regex.fuzzy(*max_edits)?.find(text)?;
                let ends = |span: Match<'_>| [span.start(), span.end()];
                found.map(|it| json!({"span": ends(it.get_match()), "edits": it.cost()})).into()
            }
            Operation::Relate { other, alphabet } => {
                let mut analyzer = self.analyzer.clone();
                analyzer.alphabet(AlphabetName::chars(*alphabet));
                relationship(&analyzer.relate(&regex, &self.compile(other)?)?)
            }
            Operation::Backtracking => growth(&self.analyzer.backtracking(&regex)),
            Operation::Translate { to, match_only, alphabet } => {
                let mut translator = Translator::new();
                translator.match_only(*match_only == Some(true));
                translator.alphabet(AlphabetName::chars(*alphabet));
                let written = translator.translate(&regex, to.parse::<Target>()?);
                translation(&written.map_err(|refusal| refusal.error)?)
            }
        })
    }

    /// An array of items that have `parts` each, unless it would be too large to hold.
    fn list(
        &self,
        items: impl Iterator<Item = Result<Value, Error>>,
        parts: usize,
    ) -> Result<Value, Failure> {
        let within_limit = |(count, item): (usize, Result<Value, Error>)| {
            if count * parts < self.answer_limit { Ok(item?) } else { Err(Failure::AnswerLimit) }
        };
        items.enumerate().map(within_limit).collect()
    }
}

/// What is wrong with a line of JSON. The parser's own "line 1" would mislead.
pub fn json_fault(error: &serde_json::Error) -> String {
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

/// The result of `relate`.
pub fn relationship(found: &Relationship) -> Value {
    json!({"relation": found.relation, "only_left": found.only_left, "only_right": found.only_right})
}

/// The result of `backtracking`.
pub fn growth(found: &Backtracking) -> Value {
    json!({"growth": found.growth.name(), "degree": found.growth.degree(), "slow_text": found.slow_text})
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
