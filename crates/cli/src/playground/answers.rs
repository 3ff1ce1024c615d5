//! The JSON that the page shows, which is that of `compare`, `lint` and `translate` with a few additions.

use anyhow::{Error, Result, ensure};
use polyrex::{Agreement, Analyzer, ErrorKind, Flavor, Limit, Outcome, Regex, Target, Translator};
use serde_json::{Value, json};

use super::question::{Question, Topic};
use crate::alphabet;
use crate::commands::compare::json as compare;
use crate::commands::{lint, translate};

/// For each text and flavor.
const MATCHES: usize = 200;
const STATES: usize = 1_000_000;
/// For each flavor, of which there are many.
const LINT_STATES: usize = 300_000;
const ADDED_BYTES: usize = 128 << 10;

pub(super) fn flavors() -> Value {
    let describe = |flavor: &Flavor| {
        let flags: Vec<_> = flavor.flags().collect();
        json!({"name": flavor, "reference": flavor.reference(), "flags": flags})
    };
    Flavor::ALL.iter().map(describe).collect()
}

pub(super) fn answer(question: &Question) -> Result<Value> {
    Ok(match &question.topic {
        Topic::Matches { texts, template } => matches(question, texts, template.as_deref())?,
        Topic::Differences => {
            let comparison = Analyzer::new().state_limit(STATES).compare(&question.side_by_side());
            compare::comparison(&question.pattern, &comparison)
        }
        Topic::Backtracking => backtracking(question),
        Topic::Translations { from, match_only, alphabet } => {
            let alphabet =
                alphabet.as_deref().map(alphabet::parse).transpose().map_err(Error::msg)?;
            let mut translator = Translator::new();
            translator.match_only(*match_only).alphabet(alphabet.unwrap_or_default());
            translations(question, *from, &translator)
        }
    })
}

fn matches(question: &Question, texts: &[String], template: Option<&str>) -> Result<Value> {
    let pattern = question.side_by_side();
    let regexes: Vec<Regex> =
        question.flavors.iter().flat_map(|&flavor| question.builder(flavor).build()).collect();
    let is_rejection = |answer: &Agreement| matches!(answer.outcome, Outcome::Rejected(_));
    let trial = |text: &String| -> Result<Value> {
        let agreements = match template {
            Some(template) => pattern.replace(text, template),
            None => pattern.run(text),
        };
        let is_too_long = |answer: &Agreement| has_grown_too_much(answer, text);
        ensure!(
            !agreements.iter().any(is_too_long),
            "the template adds over {} KiB",
            ADDED_BYTES >> 10
        );
        let accepted = agreements.iter().filter(|answer| !is_rejection(answer));
        let answers = accepted.flat_map(|answer| by_every_match(answer, &regexes, text));
        Ok(json!({"text": text, "answers": answers.collect::<Value>()}))
    };
    let rejections: Vec<Agreement> = pattern.run("").into_iter().filter(is_rejection).collect();
    Ok(json!({
        "rejections": compare::agreements(&rejections),
        "texts": texts.iter().map(trial).collect::<Result<Value>>()?,
    }))
}

/// Perl's `` $` `` can turn a few kilobytes into gigabytes. The library stops that at the size limit,
/// which must leave room for compiling, and so is still more than a page can show.
fn has_grown_too_much(answer: &Agreement, text: &str) -> bool {
    match (&answer.replaced, &answer.outcome) {
        (Some(Ok(replaced)), _) => replaced.len() > text.len() + ADDED_BYTES,
        (Some(Err(error)), Outcome::Match(_)) => error.kind() == ErrorKind::Limit(Limit::Size),
        _ => false,
    }
}

/// Splits the flavors of `agreement`, which agree on the first match, by the later ones.
fn by_every_match(agreement: &Agreement, regexes: &[Regex], text: &str) -> Vec<Value> {
    let concerned = regexes.iter().filter(|regex| agreement.flavors.contains(&regex.flavor()));
    let answers = concerned.map(|regex| {
        let mut answer = compare::agreement(agreement);
        add_matches(&mut answer, regex, text);
        (regex.flavor(), answer)
    });
    together(answers, "flavors")
}

fn add_matches(answer: &mut Value, regex: &Regex, text: &str) {
    let mut matches: Vec<Value> = Vec::new();
    for groups in regex.captures_iter(text) {
        match groups {
            Ok(_) if matches.len() == MATCHES => answer["has_more"] = true.into(),
            Ok(groups) => {
                let spans = groups.iter().map(|group| group.map(|it| compare::span(&it.range())));
                matches.push(spans.collect());
                continue;
            }
            Err(error) => answer["error"] = compare::error(&error),
        }
        break;
    }
    if regex.is_right_to_left() {
        matches.reverse();
    }
    if !matches.is_empty() {
        answer["names"] = regex.capture_names().collect();
    }
    answer["matches"] = matches.into();
}

/// The defences are listed apart and the steps left out, or few flavors would share a report.
fn backtracking(question: &Question) -> Value {
    let (mut analyzer, mut defences) = (Analyzer::new(), Vec::new());
    analyzer.state_limit(LINT_STATES);
    let regexes = question.flavors.iter().flat_map(|&flavor| question.builder(flavor).build());
    let reports = regexes.map(|regex| {
        let mut report =
            lint::json::report(&question.pattern, &lint::Report::new(&analyzer, &regex));
        report["steps"].take();
        let text = Some(report["defences"].take()).filter(Value::is_string);
        defences.extend(text.map(|text| (regex.flavor(), json!({"text": text}))));
        (regex.flavor(), report)
    });
    let reports = together(reports, "flavors");
    json!({"reports": reports, "defences": together(defences.into_iter(), "flavors")})
}

fn translations(question: &Question, from: Flavor, translator: &Translator) -> Value {
    let regex = match question.builder(from).build() {
        Ok(regex) => regex,
        Err(error) => return json!({"error": compare::error(&error), "translations": []}),
    };
    let translated = |target: Target| match translator.translate(&regex, target) {
        Ok(translation) => (target.name(), translate::as_json(&translation, &regex)),
        Err(refusal) => (target.name(), json!({"error": compare::error(&refusal.error)})),
    };
    let others = Target::all().filter(|&target| target != from.into());
    json!({"translations": together(others.map(translated), "targets")})
}

/// Each distinct answer once, with those who gave it under `key`.
fn together<T: serde::Serialize>(all: impl Iterator<Item = (T, Value)>, key: &str) -> Vec<Value> {
    let mut distinct: Vec<(Vec<T>, Value)> = Vec::new();
    for (giver, answer) in all {
        match distinct.iter_mut().find(|(_, known)| *known == answer) {
            Some((givers, _)) => givers.push(giver),
            None => distinct.push((vec![giver], answer)),
        }
    }
    let signed = |(givers, mut answer): (Vec<T>, Value)| {
        answer[key] = json!(givers);
        answer
    };
    distinct.into_iter().map(signed).collect()
}
