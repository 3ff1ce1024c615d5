//! What each flavor makes of a text, as the cells of a table.

use std::ops::Range;

use polyrex::{Agreement, Error, ErrorKind, Flavor, Outcome};

use super::Trial;
use crate::limits;
use crate::page::{Block, Prose, Table};
use crate::report::cut;
use crate::style::{self, quoted};

/// The columns shown on each side of a match, and at each end of any long text.
const CONTEXT_COLUMNS: usize = 24;

/// A table for each text.
pub(super) fn page(pattern: &str, trials: &[Trial<'_>]) -> Vec<Block> {
    let mut page = Vec::new();
    for (text, answers) in trials {
        page.extend((!page.is_empty()).then_some(Block::Gap));
        page.push(Block::Heading(source(pattern).words(" on ").then(quotation(text))));
        page.push(Block::Table(table(text, answers)));
    }
    page
}

fn table(text: &str, answers: &[Agreement]) -> Table {
    let has_groups = answers
        .iter()
        .any(|answer| matches!(&answer.outcome, Outcome::Match(spans) if spans.len() > 1));
    let has_replaced = answers.iter().any(|answer| answer.replaced.is_some());
    let row = |answer: &Agreement| {
        let mut row = vec![names(&answer.flavors).into(), first_match(text, &answer.outcome)];
        if !matches!(answer.outcome, Outcome::Rejected(_) | Outcome::Failed(_)) {
            row.extend(has_groups.then(|| groups(text, &answer.outcome)));
            row.extend(answer.replaced.as_ref().map(replaced));
        }
        row
    };
    let headings =
        [("flavors", true), ("match", true), ("groups", has_groups), ("replaced", has_replaced)];
    Table {
        headings: headings
            .iter()
            .filter(|(_, is_shown)| *is_shown)
            .map(|&(heading, _)| heading)
            .collect(),
        shows_headings: true,
        indent: 2,
        rows: answers.iter().map(row).collect(),
    }
}

pub(super) fn names(flavors: &[Flavor]) -> String {
    flavors.iter().map(|flavor| flavor.name()).collect::<Vec<_>>().join(", ")
}

/// A pattern or a part of one, cut short if it is long.
pub(super) fn source(pattern: &str) -> Prose {
    match pattern {
        "" => "the empty pattern".into(),
        _ => Prose::default().code(cut(pattern, CONTEXT_COLUMNS, CONTEXT_COLUMNS)),
    }
}

fn quotation(text: &str) -> Prose {
    Prose::default().code(quoted(&*cut(text, CONTEXT_COLUMNS, CONTEXT_COLUMNS)))
}

/// The match between « and », which show without colour too, or why there is none.
pub(super) fn first_match(text: &str, outcome: &Outcome) -> Prose {
    let span = match outcome {
        Outcome::Match(spans) => spans.first().cloned().flatten().unwrap_or_default(),
        Outcome::Rejected(error) | Outcome::Failed(error) => return refusal(error),
        _ => return "no match".into(),
    };
    let piece = |range: Range<usize>, head, tail| {
        let quoted = quoted(&*cut(text.get(range).unwrap_or_default(), head, tail));
        quoted[1..quoted.len() - 1].to_owned()
    };
    Prose::default()
        .code(format!("\"{}", piece(0..span.start, 0, CONTEXT_COLUMNS)))
        .styled_code(
            style::MATCH,
            format!("«{}»", piece(span.clone(), CONTEXT_COLUMNS, CONTEXT_COLUMNS)),
        )
        .code(format!("{}\"", piece(span.end..text.len(), CONTEXT_COLUMNS, 0)))
        .then(Prose::styled(style::FAINT, format!(" {span:?}")))
}

/// A line for each group.
pub(super) fn groups(text: &str, outcome: &Outcome) -> Prose {
    let Outcome::Match(spans) = outcome else { return Prose::default() };
    let group = |(number, span): (usize, &Option<Range<usize>>)| {
        Prose::from(format!("{number}: ")).then(match span {
            Some(span) => quotation(&text[span.clone()])
                .then(Prose::styled(style::FAINT, format!(" {span:?}"))),
            None => Prose::styled(style::FAINT, "unset"),
        })
    };
    spans.iter().enumerate().skip(1).map(group).fold(Prose::default(), Prose::line)
}

fn replaced(result: &Result<String, Error>) -> Prose {
    result.as_ref().map_or_else(refusal, |text| Prose::default().code(quoted(text)))
}

pub(super) fn refusal(error: &Error) -> Prose {
    let label = match error.kind() {
        ErrorKind::Syntax | ErrorKind::Flags => "rejected",
        ErrorKind::Template => "bad template",
        ErrorKind::Limit(_) => "gave up",
        _ => "unsupported",
    };
    let place = error.span().map(|span| format!(" at {span:?}")).unwrap_or_default();
    Prose::styled(style::BAD, label).words(format!("{place}: {}", limits::message(error)))
}
