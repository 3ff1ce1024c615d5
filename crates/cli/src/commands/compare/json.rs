//! The JSON of `compare`, which docs/compare.md describes. Nothing here prints.

use std::ops::Range;

use polyrex::{
    Agreement, Comparison, Difference, Error, ErrorKind, Meaning, Outcome, Pairing, Verdict,
};
use serde_json::{Value, json};

use super::Trial;
use super::causes::Names;
use crate::{alphabet, limits};

/// What the flavors make of each text.
pub(super) fn trials(pattern: &str, trials: &[Trial<'_>]) -> Value {
    let trial = |Trial { text, answers, later, splits }: &Trial<'_>| {
        json!({
            "text": text,
            "answers": agreements(answers),
            "later_matches": agreements(later),
            "splits": agreements(splits),
        })
    };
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
        "splitting": comparison.splitting.as_ref().map(difference),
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
    let meaning = |Meaning { flavors, description, spelling, .. }: &Meaning| json!({"flavors": flavors, "description": description, "spelling": spelling});
    let Names { code, title, .. } = Names::of(&difference.cause);
    json!({
        "cause": code,
        "title": title,
        "spans": difference.spans.iter().map(span).collect::<Value>(),
        "meanings": difference.meanings.iter().map(meaning).collect::<Value>(),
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
    match &answer.matches {
        Some(Ok(spans)) => value["all_matches"] = spans.iter().map(span).collect(),
        Some(Err(refusal)) => value["all_matches_error"] = error(refusal),
        None => {}
    }
    match &answer.pieces {
        Some(Ok(pieces)) => value["pieces"] = json!(pieces),
        Some(Err(refusal)) => value["split_error"] = error(refusal),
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
