//! The JSON of `compare`, which docs/compare.md describes. Nothing here prints.

use std::ops::Range;

use polyrex::{
    Agreement, Cause, Comparison, Difference, Error, ErrorKind, Outcome, Pairing, Verdict,
};
use serde_json::{Value, json};

use super::Trial;
use crate::{alphabet, limits};

/// What the flavors make of each text.
pub(super) fn trials(pattern: &str, trials: &[Trial<'_>]) -> Value {
    let trial = |(text, answers): &Trial<'_>| json!({"text": text, "answers": agreements(answers)});
    json!({"pattern": pattern, "texts": trials.iter().map(trial).collect::<Value>()})
}

/// A comparison without texts.
pub(crate) fn comparison(pattern: &str, comparison: &Comparison) -> Value {
    let (verdict, reason) = verdict(&comparison.verdict);
    json!({
        "pattern": pattern,
        "verdict": if comparison.camps.is_empty() { "invalid" } else { verdict },
        "reason": reason,
        "rejections": agreements(&comparison.rejections),
        "camps": comparison.camps,
        "pairings": comparison.pairings.iter().map(pairing).collect::<Value>(),
        "differences": comparison.differences.iter().map(difference).collect::<Value>(),
    })
}

fn verdict(verdict: &Verdict) -> (&'static str, Option<String>) {
    match verdict {
        Verdict::Same => ("same", None),
        Verdict::NoDifferenceFound(reason) => {
            ("no_difference_found", Some(limits::message(reason)))
        }
        _ => ("different", None),
    }
}

fn pairing(pairing: &Pairing) -> Value {
    let (verdict, reason) = verdict(&pairing.verdict);
    json!({
        "left": pairing.left,
        "right": pairing.right,
        "verdict": verdict,
        "reason": reason,
        "on_whole_texts": pairing.on_whole_texts,
        "same_on": pairing.same_on.as_ref().and_then(alphabet::name),
    })
}

fn difference(difference: &Difference) -> Value {
    let (cause, spans) = match &difference.cause {
        Cause::Construct(spans) => ("construct", &spans[..]),
        Cause::WholeText => ("whole_text", &[][..]),
        Cause::LongestMatch => ("longest_match", &[][..]),
        _ => ("empty_iteration", &[][..]),
    };
    json!({
        "cause": cause,
        "spans": spans.iter().map(span).collect::<Value>(),
        "text": difference.text,
        "on_whole_text": difference.on_whole_text,
        "answers": agreements(&difference.answers),
    })
}

pub(crate) fn agreements(answers: &[Agreement]) -> Value {
    answers.iter().map(agreement).collect()
}

pub(crate) fn agreement(answer: &Agreement) -> Value {
    let accepted = !matches!(answer.outcome, Outcome::Rejected(_));
    let mut value = json!({"flavors": answer.flavors, "accepted": accepted});
    match &answer.outcome {
        Outcome::Rejected(refusal) | Outcome::Failed(refusal) => value["error"] = error(refusal),
        Outcome::Match(spans) => {
            value["match"] = spans.iter().map(|group| group.as_ref().map(span)).collect()
        }
        _ => value["match"] = Value::Null,
    }
    match &answer.replaced {
        Some(Ok(text)) => value["replaced"] = json!(text),
        Some(Err(refusal)) => value["replace_error"] = error(refusal),
        None => {}
    }
    value
}

pub(crate) fn error(error: &Error) -> Value {
    let kind = match error.kind() {
        ErrorKind::Limit(_) => json!("limit"),
        kind => json!(kind),
    };
    json!({"kind": kind, "message": limits::message(error), "span": error.span().as_ref().map(span), "hint": limits::hint(error)})
}

pub(crate) fn span(range: &Range<usize>) -> Value {
    json!([range.start, range.end])
}
