//! The JSON of `lint`, which docs/lint.md describes.

use polyrex::{Overlap, StepCount};
use serde_json::{Value, json};

use super::{Entry, Report, summary};
use crate::commands::compare::json::{error, span};

pub(crate) fn report(pattern: &str, Report { found, rewrite }: &Report) -> Value {
    let overlap = |Overlap { first, second, .. }: &Overlap| json!({"first": first.as_ref().map(span), "second": span(second)});
    let count = |&StepCount { repeats, steps, .. }| json!({"repeats": repeats, "steps": steps});
    json!({
        "pattern": pattern,
        "growth": found.growth.name(),
        "degree": found.growth.degree(),
        "slow_text": found.slow_text,
        "steps": found.steps.iter().map(count).collect::<Value>(),
        "overlaps": found.overlaps.iter().map(overlap).collect::<Value>(),
        "rewrite": rewrite,
        "doubt": found.doubt.as_ref().map(error),
        "defences": found.defences,
    })
}

pub(super) fn entries(entries: &[Entry]) -> Value {
    let entry = |Entry { line, pattern, report: outcome }: &Entry| {
        let mut value = match outcome {
            Ok(it) => report(pattern, it),
            Err(refusal) => json!({"pattern": pattern, "error": error(refusal)}),
        };
        value["line"] = (*line).into();
        value
    };
    let counts = [("patterns", entries.len())].into_iter().chain(summary(entries));
    json!({
        "patterns": entries.iter().map(entry).collect::<Value>(),
        "summary": counts.collect::<Value>(),
    })
}
