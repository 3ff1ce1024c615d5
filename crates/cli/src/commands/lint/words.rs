//! What `lint` says to people.

use std::ops::Range;

use polyrex::{Backtracking, Error, Growth, Overlap, StepCount};

use super::{Entry, Report, summary};
use crate::commands::compare::answers::{quotation, refusal, source};
use crate::limits;
use crate::page::{Block, Prose, Table, terminal};
use crate::style::{self, Painter, visible};

pub(super) fn report(pattern: &str, report: &Report, painter: Painter) -> String {
    let found = &report.found;
    let mut page = vec![Block::Paragraph(verdict(found.growth))];
    for overlap in &found.overlaps {
        page.push(Block::Paragraph(constructs(pattern, overlap).words(":")));
        let first = overlap.first.iter().filter(|&first| *first != overlap.second);
        let spans = first.chain([&overlap.second]);
        page.extend(spans.map(|span| Block::Excerpt(pattern.into(), span.clone())));
    }
    let mut rows = evidence(found);
    rows.extend(found.defences.map(|defences| ("note", defences.into())));
    page.push(table(rows, 0));
    page.extend(
        found.doubt.iter().flat_map(Error::span).map(|it| Block::Excerpt(pattern.into(), it)),
    );
    terminal::render(&page, painter) + &rewrite(report, "", painter)
}

/// A paragraph for each line that is not linear, and a summary.
pub(super) fn entries(entries: &[Entry], painter: Painter) -> String {
    let mut text = String::new();
    for Entry { line, pattern, report } in entries {
        let rows = match report {
            Ok(Report { found, .. }) if found.growth == Growth::Linear => continue,
            Ok(Report { found, .. }) => {
                let overlaps = found.overlaps.iter().map(|it| ("overlap", constructs(pattern, it)));
                let growth = ("growth", found.growth.to_string().into());
                [growth].into_iter().chain(overlaps).chain(evidence(found)).collect()
            }
            Err(error) => vec![("error", refusal(error))],
        };
        let title =
            Prose::styled(style::LINE_NUMBER, format!("line {line}: ")).then(source(pattern));
        text += &terminal::render(&[Block::Paragraph(title), table(rows, 2)], painter);
        text.extend(report.iter().map(|report| rewrite(report, "  ", painter)));
        text.push('\n');
    }
    let counts = summary(entries).into_iter().filter(|&(_, count)| count > 0);
    let counts: Vec<String> = counts.map(|(name, count)| format!("{count} {name}")).collect();
    let plural = if entries.len() == 1 { "" } else { "s" };
    let total = format!("{} pattern{plural}: {}", entries.len(), counts.join(", "));
    let mut page = vec![Block::Heading(total.into())];
    let defences = entries.iter().find_map(|entry| entry.report.as_ref().ok()?.found.defences);
    page.extend(defences.map(|defences| Block::Paragraph(defences.into())));
    text + &terminal::render(&page, painter)
}

fn verdict(growth: Growth) -> Prose {
    let (look, meaning) = match growth {
        Growth::Linear => (style::GOOD, "proved for one search on any text".into()),
        Growth::Polynomial(degree) => (
            style::BAD,
            format!("twice the text can take {} times as long", number(2f64.powf(degree.into()))),
        ),
        Growth::Exponential => (style::BAD, "a few more characters can double the time".into()),
        _ => (style::WARNING, "there is neither a proof nor a slow text".into()),
    };
    Prose::styled(look, growth.to_string()).words(format!(": {meaning}"))
}

fn constructs(pattern: &str, Overlap { first, second, .. }: &Overlap) -> Prose {
    let construct = |span: &Range<usize>| source(pattern.get(span.clone()).unwrap_or_default());
    match first {
        None => Prose::from("each start of the search reads the same text again in ")
            .then(construct(second)),
        Some(first) if first == second => {
            construct(first).words(" can match the same text in several ways")
        }
        Some(first) => construct(first)
            .words(" and ")
            .then(construct(second))
            .words(" can match the same text"),
    }
}

fn evidence(found: &Backtracking) -> Vec<(&'static str, Prose)> {
    let mut rows = Vec::new();
    if let Some(pieces) = &found.slow_text {
        let times = ["", " × n"].into_iter().cycle();
        let terms = pieces.iter().zip(times).filter(|(piece, _)| !piece.is_empty());
        let terms = terms.map(|(piece, times)| quotation(piece).code(times));
        rows.extend(
            terms.reduce(|sum, term| sum.words(" + ").then(term)).map(|it| ("slow text", it)),
        );
        let count = |it: &StepCount| format!("{} for n = {}", number(it.steps), it.repeats);
        rows.push(("steps", Vec::from_iter(found.steps.iter().map(count)).join(", and ").into()));
    }
    let label = if rows.is_empty() { "because" } else { "but" };
    rows.extend(found.doubt.iter().map(|doubt| (label, limits::message(doubt).into())));
    rows
}

/// It is not wrapped or cut short, so that it can be copied.
fn rewrite(report: &Report, indent: &str, painter: Painter) -> String {
    let line = |rewrite: &String| {
        let label = painter.paint(style::FAINT, "rewrite  ");
        format!("{indent}{label}  {}\n", painter.paint(style::GOOD, visible(rewrite)))
    };
    report.rewrite.iter().map(line).collect()
}

fn table(rows: Vec<(&str, Prose)>, indent: usize) -> Block {
    let row = |(label, cell)| vec![Prose::styled(style::FAINT, label), cell];
    Block::Table(Table { indent, ..Table::without_headings(rows.into_iter().map(row).collect()) })
}

fn number(value: f64) -> String {
    if value < 1e9 { value.to_string() } else { format!("{value:.1e}") }
}
