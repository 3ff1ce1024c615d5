//! `--patterns`: compares each line of a file, and sums up.

use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use polyrex::{Alphabet, Cause, Comparison, Outcome, Pairing, Verdict};
use serde_json::{Value, json};

use super::answers::{names, refusal, source};
use super::{Args, NOT_A_PATTERN, causes, conclusions, findings, json};
use crate::input::Input;
use crate::page::{Block, Prose, Table};
use crate::{pattern_list, style};

struct Entry {
    line: u64,
    pattern: String,
    comparison: Comparison,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Same,
    Unproved,
    /// XML Schema's whole-text rule is proved to be the only difference.
    WholeTextOnly,
    Different,
    Invalid,
}

pub(super) fn run(args: &Args, path: &Path) -> Result<ExitCode> {
    let patterns = pattern_list::read(Input::open(path, args.decoding)?)?;
    let analyzer = args.analysis.analyzer();
    let entries = pattern_list::map_with_progress(patterns, |line, pattern| {
        let comparison = analyzer.compare(&args.side_by_side(&pattern));
        Entry { line, pattern, comparison }
    })?;

    args.print(|| as_json(&entries), || page(&entries))?;
    let differ = count(&entries, Standing::Different) + count(&entries, Standing::WholeTextOnly);
    Ok(match (differ, count(&entries, Standing::Invalid)) {
        (0, 0) => ExitCode::SUCCESS,
        (0, _) => NOT_A_PATTERN.into(),
        _ => ExitCode::FAILURE,
    })
}

impl Entry {
    fn standing(&self) -> Standing {
        let Comparison { verdict, rejections, camps, pairings, differences, .. } = &self.comparison;
        let is_otherwise_same = pairings.iter().all(|pairing| pairing.verdict == Verdict::Same)
            && differences.iter().all(|difference| difference.cause == Cause::WholeText);
        match verdict {
            _ if camps.is_empty() => Standing::Invalid,
            Verdict::Same => Standing::Same,
            Verdict::NoDifferenceFound(_) => Standing::Unproved,
            _ if rejections.is_empty() && is_otherwise_same => Standing::WholeTextOnly,
            _ => Standing::Different,
        }
    }

    /// Whether it differs, but is proved not to where texts keep to ASCII.
    fn is_same_on_ascii(&self) -> bool {
        let is_same = |pairing: &Pairing| {
            pairing.verdict == Verdict::Same || pairing.same_on == Some(Alphabet::ASCII)
        };
        self.standing() == Standing::Different
            && self.comparison.rejections.is_empty()
            && self.comparison.pairings.iter().all(is_same)
            && self.comparison.differences.iter().all(|it| it.cause != Cause::LaterMatches)
    }

    /// Its rejections, the meanings of each cause, and what is proved or not.
    fn details(&self) -> Vec<Prose> {
        let comparison = &self.comparison;
        let mut lines = Vec::new();
        for rejection in &comparison.rejections {
            if let Outcome::Rejected(error) = &rejection.outcome {
                lines.push(Prose::from(names(&rejection.flavors) + ": ").then(refusal(error)));
            }
        }
        for difference in comparison.differences.iter().filter(|it| it.cause != Cause::WholeText) {
            lines.push(causes::heading(&self.pattern, difference));
            let answers = findings::answers(difference);
            for meaning in &difference.meanings {
                let line =
                    Prose::from(format!("  {}: {}", names(&meaning.flavors), meaning.description));
                let answer = findings::answer_for(meaning, &answers);
                lines.push(
                    answer.into_iter().fold(line, |line, answer| line.words(", so ").then(answer)),
                );
            }
            let advice = findings::advice(&self.pattern, difference, comparison);
            lines.extend(advice.map(|advice| Prose::from("  ").then(advice)));
        }
        lines.extend(conclusions::on_plainer_texts(comparison));
        lines.extend(conclusions::doubts(comparison));
        lines
    }
}

fn count(entries: &[Entry], standing: Standing) -> usize {
    entries.iter().filter(|entry| entry.standing() == standing).count()
}

fn as_json(entries: &[Entry]) -> Value {
    let entry = |entry: &Entry| {
        let mut value = json::comparison(&entry.pattern, &entry.comparison);
        value["line"] = entry.line.into();
        value
    };
    let whole_text_only = count(entries, Standing::WholeTextOnly);
    json!({
        "patterns": entries.iter().map(entry).collect::<Value>(),
        "summary": {
            "patterns": entries.len(),
            "same": count(entries, Standing::Same),
            "no_difference_found": count(entries, Standing::Unproved),
            "different": count(entries, Standing::Different) + whole_text_only,
            "whole_text_only": whole_text_only,
            "invalid": count(entries, Standing::Invalid),
        },
    })
}

fn page(entries: &[Entry]) -> Vec<Block> {
    let row = |entry: &Entry| {
        let details = entry.details().into_iter().reduce(Prose::line)?;
        Some(vec![
            Prose::styled(style::LINE_NUMBER, entry.line.to_string()),
            source(&entry.pattern).line(details),
        ])
    };
    let rows: Vec<_> = entries.iter().filter_map(row).collect();
    let mut page = Vec::new();
    if !rows.is_empty() {
        let table = Table { headings: vec!["line", "pattern"], ..Table::without_headings(rows) };
        page.extend([Block::Table(table), Block::Gap]);
    }
    let counts = [
        (count(entries, Standing::Same), "proved the same"),
        (count(entries, Standing::Unproved), "no difference found, but no proof"),
        (count(entries, Standing::Different), "different"),
        (
            entries.iter().filter(|entry| entry.is_same_on_ascii()).count(),
            "  of those, only beyond ASCII",
        ),
        (
            count(entries, Standing::WholeTextOnly),
            "different only as XML Schema matches the whole text",
        ),
        (count(entries, Standing::Invalid), "accepted by no flavor"),
    ];
    let digits = entries.len().to_string().len();
    let row = |&(count, what): &(usize, &str)| {
        vec![Prose::default().code(format!("{count:digits$}")), what.into()]
    };
    let rows = counts.iter().filter(|(count, _)| *count > 0).map(row).collect();
    let total = format!("{} pattern{}", entries.len(), if entries.len() == 1 { "" } else { "s" });
    let summary =
        Table { headings: vec!["patterns", "result"], shows_headings: false, indent: 2, rows };
    page.extend([Block::Heading(total.into()), Block::Table(summary)]);
    page
}
