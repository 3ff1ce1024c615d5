//! Answers requests for `rust` with the `regex` crate, and `find` for `pcre2` with the `pcre2` crate.

use std::io::{self, BufRead, Write};

use regex::{Captures, Regex, RegexBuilder};
use serde::Deserialize;
use serde_json::{Value, json};

/// What an engine is compiled from.
#[derive(Clone, Deserialize, PartialEq)]
struct Source {
    flavor: String,
    pattern: String,
    #[serde(default)]
    flags: String,
    op: String,
}

#[derive(Deserialize)]
struct Request {
    #[serde(flatten)]
    source: Source,
    #[serde(default)]
    text: String,
    #[serde(default)]
    template: String,
}

/// The error's name in the case format, and its message.
type Failure = (&'static str, String);

enum Engine {
    Rust(Regex),
    Pcre2(pcre2::bytes::Regex),
}

fn compile_rust(pattern: &str, flags: &str) -> Result<Regex, Failure> {
    if !flags.chars().all(|flag| "imsxRUu".contains(flag)) {
        return Err(("syntax", "unknown flag".into()));
    }
    RegexBuilder::new(pattern)
        .case_insensitive(flags.contains('i'))
        .multi_line(flags.contains('m'))
        .dot_matches_new_line(flags.contains('s'))
        .ignore_whitespace(flags.contains('x'))
        .crlf(flags.contains('R'))
        .swap_greed(flags.contains('U'))
        .build()
        .map_err(|error| match error {
            regex::Error::CompiledTooBig(_) => ("limit", error.to_string()),
            _ => ("syntax", error.to_string()),
        })
}

fn spans(groups: Captures<'_>) -> Value {
    groups.iter().map(|group| json!(group.map(|it| [it.start(), it.end()]))).collect()
}

impl Engine {
    fn compile(Source { flavor, pattern, flags, op }: &Source) -> Result<Engine, Failure> {
        match (&**flavor, &**op) {
            ("rust", "full") => {
                compile_rust(pattern, flags)?;
                // Under `x`, the line feed ends a comment that the pattern leaves open.
                compile_rust(&format!("\\A(?:{pattern}(?x)\n)\\z"), flags).map(Engine::Rust)
            }
            ("rust", _) => compile_rust(pattern, flags).map(Engine::Rust),
            ("pcre2", "find") if flags.is_empty() => {
                let compiled = pcre2::bytes::RegexBuilder::new().utf(true).build(pattern);
                compiled.map(Engine::Pcre2).map_err(|error| match error.to_string() {
                    message if message.contains("too large") => ("limit", message),
                    message => ("syntax", message),
                })
            }
            _ => Err(("unsupported", "only rust, and find without flags for pcre2".into())),
        }
    }

    fn answer(&self, Request { source, text, template }: &Request) -> Result<Value, Failure> {
        match self {
            Engine::Rust(regex) => Ok(match &*source.op {
                "compile" => json!(true),
                "is_match" => json!(regex.is_match(text)),
                "find" | "full" => json!(regex.captures(text).map(spans)),
                "find_all" => regex.captures_iter(text).map(spans).collect(),
                "replace" => json!(regex.replace_all(text, template)),
                "split" => regex.split(text).collect(),
                op => return Err(("unsupported", format!("no operation {op}"))),
            }),
            Engine::Pcre2(regex) => {
                let found =
                    regex.captures(text.as_bytes()).map_err(|e| ("limit", e.to_string()))?;
                Ok(json!(found.map(|groups| {
                    let span = |index| groups.get(index).map(|it| [it.start(), it.end()]);
                    Vec::from_iter((0..groups.len()).map(span))
                })))
            }
        }
    }
}

fn main() -> io::Result<()> {
    let mut out = io::stdout().lock();
    // Requests for one pattern come in a row.
    let mut latest: Option<(Source, Result<Engine, Failure>)> = None;
    for line in io::stdin().lock().lines() {
        let case: Value = serde_json::from_str(&line?).unwrap_or_default();
        let request = Request::deserialize(&case).map_err(|error| ("request", error.to_string()));
        let outcome = request.and_then(|request| {
            let source = &request.source;
            latest.take_if(|(known, _)| known != source);
            let (_, engine) =
                latest.get_or_insert_with(|| (source.clone(), Engine::compile(source)));
            engine.as_ref().map_err(Clone::clone)?.answer(&request)
        });
        let answer = match outcome {
            Ok(result) => json!({"id": case["id"], "result": result}),
            Err((error, message)) => json!({"id": case["id"], "error": error, "message": message}),
        };
        writeln!(out, "{answer}")?;
    }
    Ok(())
}
