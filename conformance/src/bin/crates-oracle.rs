//! Answers `find` requests for `rust` with the `regex` crate, and for `pcre2` with PCRE2.

use std::io::{self, BufRead, Write};

use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
struct Request {
    flavor: String,
    op: String,
    pattern: String,
    text: String,
}

type Spans = Option<Vec<Option<[usize; 2]>>>;

/// The error's name in the case format, and its message.
type Failure = (&'static str, String);

enum Engine {
    Rust(regex::Regex),
    Pcre2(pcre2::bytes::Regex),
}

impl Engine {
    fn compile(flavor: &str, pattern: &str) -> Result<Engine, Failure> {
        match flavor {
            "rust" => regex::Regex::new(pattern).map(Engine::Rust).map_err(|error| match error {
                regex::Error::CompiledTooBig(_) => ("limit", error.to_string()),
                _ => ("syntax", error.to_string()),
            }),
            "pcre2" => {
                let compiled = pcre2::bytes::RegexBuilder::new().utf(true).build(pattern);
                compiled.map(Engine::Pcre2).map_err(|error| match error.to_string() {
                    message if message.contains("too large") => ("limit", message),
                    message => ("syntax", message),
                })
            }
            _ => Err(("unsupported", "only rust and pcre2".into())),
        }
    }

    fn find(&self, text: &str) -> Result<Spans, Failure> {
        Ok(match self {
            Engine::Rust(regex) => regex.captures(text).map(|groups| {
                groups.iter().map(|group| group.map(|it| [it.start(), it.end()])).collect()
            }),
            Engine::Pcre2(regex) => {
                let found =
                    regex.captures(text.as_bytes()).map_err(|e| ("limit", e.to_string()))?;
                found.map(|groups| {
                    let span = |index| groups.get(index).map(|it| [it.start(), it.end()]);
                    (0..groups.len()).map(span).collect()
                })
            }
        })
    }
}

fn main() -> io::Result<()> {
    let mut out = io::stdout().lock();
    // Requests for one pattern come in a row.
    let mut latest: Option<(String, String, Result<Engine, Failure>)> = None;
    for line in io::stdin().lock().lines() {
        let case: Value = serde_json::from_str(&line?).unwrap_or_default();
        let outcome = match Request::deserialize(&case) {
            Err(error) => Err(("request", error.to_string())),
            Ok(request) if request.op != "find" => Err(("unsupported", "only find".into())),
            Ok(Request { flavor, pattern, text, .. }) => {
                latest.take_if(|known| (&known.0, &known.1) != (&flavor, &pattern));
                let compile =
                    || (flavor.clone(), pattern.clone(), Engine::compile(&flavor, &pattern));
                let (.., engine) = latest.get_or_insert_with(compile);
                engine.as_ref().map_err(Clone::clone).and_then(|engine| engine.find(&text))
            }
        };
        let answer = match outcome {
            Ok(result) => json!({"id": case["id"], "result": result}),
            Err((error, message)) => json!({"id": case["id"], "error": error, "message": message}),
        };
        writeln!(out, "{answer}")?;
    }
    Ok(())
}
