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
/// The matches or pieces that are shown of one text.
const MOST_ITEMS: usize = 20;

/// A table for each text.
pub(super) fn page(pattern: &str, trials: &[Trial<'_>]) -> Vec<Block> {
    let mut page = Vec::new();
    for Trial { text, answers, later, splits } in trials {
        page.extend((!page.is_empty()).then_some(Block::Gap));
        page.push(Block::Heading(source(pattern).words(" on ").then(quotation(text))));
        page.push(Block::Table(table(text, answers)));
        for (heading, answers) in [("every match", later), ("pieces", splits)] {
            let row =
                |(flavors, answer): (Vec<Flavor>, Prose)| vec![names(&flavors).into(), answer];
            let rows: Vec<_> = distinct(answers, |answer| beyond_first(text, answer))
                .into_iter()
                .map(row)
                .collect();
            let table =
                Table { headings: vec!["flavors", heading], shows_headings: true, indent: 2, rows };
            page.extend((!answers.is_empty()).then_some(Block::Table(table)));
        }
    }
    page
}

/// What `show` makes of `answers`, with the flavors together for which that reads the same.
pub(super) fn distinct(
    answers: &[Agreement],
    show: impl Fn(&Agreement) -> Prose,
) -> Vec<(Vec<Flavor>, Prose)> {
    let mut rows: Vec<(Vec<Flavor>, Prose)> = Vec::new();
    for answer in answers {
        let shown = show(answer);
        match rows.iter_mut().find(|(_, known)| *known == shown) {
            Some((flavors, _)) => flavors.extend(&answer.flavors),
            None => rows.push((answer.flavors.clone(), shown)),
        }
    }
    rows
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
pub(crate) fn source(pattern: &str) -> Prose {
    match pattern {
        "" => "the empty pattern".into(),
        _ => Prose::default().code(cut(pattern, CONTEXT_COLUMNS, CONTEXT_COLUMNS)),
    }
}

pub(crate) fn quotation(text: &str) -> Prose {
    Prose::default().code(quoted(&*cut(text, CONTEXT_COLUMNS, CONTEXT_COLUMNS)))
}

/// The match between « and », which show without colour too, or why there is none.
pub(super) fn first_match(text: &str, outcome: &Outcome) -> Prose {
    let span = match outcome {
        Outcome::Match(spans) => spans.first().cloned().flatten().unwrap_or_default(),
        Outcome::Rejected(error) | Outcome::Failed(error) => return refusal(error),
        _ => return "no match".into(),
    };
    let piece = |range, head, tail| excerpt(text, range, head, tail);
    Prose::default()
        .code(format!("\"{}", piece(0..span.start, 0, CONTEXT_COLUMNS)))
        .styled_code(
            style::MATCH,
            format!("«{}»", piece(span.clone(), CONTEXT_COLUMNS, CONTEXT_COLUMNS)),
        )
        .code(format!("{}\"", piece(span.end..text.len(), CONTEXT_COLUMNS, 0)))
        .then(Prose::styled(style::FAINT, format!(" {span:?}")))
}

/// A part of `text` as it stands between quotes, cut to its first `head` and last `tail` columns.
fn excerpt(text: &str, range: Range<usize>, head: usize, tail: usize) -> String {
    let quoted = quoted(&*cut(text.get(range).unwrap_or_default(), head, tail));
    quoted[1..quoted.len() - 1].to_owned()
}

/// The pieces of a split, or else every match and what replacing them gives.
pub(super) fn beyond_first(text: &str, answer: &Agreement) -> Prose {
    match (&answer.pieces, &answer.matches, &answer.replaced) {
        (Some(Err(error)), ..) | (_, Some(Err(error)), _) => refusal(error),
        (_, _, Some(Err(_))) => Prose::styled(style::BAD, "cannot replace"),
        (Some(Ok(items)), ..) => pieces(items),
        (_, Some(Ok(spans)), Some(Ok(result))) => {
            every_match(text, spans).words(" becomes ").then(quotation(result))
        }
        (_, Some(Ok(spans)), None) => {
            let count =
                format!(" {} match{}", spans.len(), if spans.len() == 1 { "" } else { "es" });
            every_match(text, spans).then(Prose::styled(style::FAINT, count))
        }
        _ => Prose::default(),
    }
}

fn every_match(text: &str, spans: &[Range<usize>]) -> Prose {
    let piece = |range| excerpt(text, range, CONTEXT_COLUMNS, CONTEXT_COLUMNS);
    let mut spans = spans.to_vec();
    spans.sort_by_key(|span| (span.start, span.end));
    let (mut shown, mut done) = (Prose::default().code("\""), 0);
    for span in spans.iter().take(MOST_ITEMS) {
        shown = shown
            .code(piece(done..span.start))
            .styled_code(style::MATCH, format!("«{}»", piece(span.clone())));
        done = span.end;
    }
    let rest = if spans.len() > MOST_ITEMS { "…".into() } else { piece(done..text.len()) };
    shown.code(rest + "\"")
}

fn pieces(items: &[Option<String>]) -> Prose {
    let item = |item: &Option<String>| {
        item.as_deref().map_or(Prose::styled(style::FAINT, "unset"), quotation)
    };
    let listed =
        items.iter().take(MOST_ITEMS).map(item).reduce(|all, next| all.words(" ").then(next));
    let more = if items.len() > MOST_ITEMS {
        format!(" … {} in all", items.len())
    } else {
        String::new()
    };
    listed.map_or("no pieces".into(), |listed| listed.words(more))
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

pub(crate) fn refusal(error: &Error) -> Prose {
    let label = match error.kind() {
        ErrorKind::Syntax | ErrorKind::Flags => "rejected",
        ErrorKind::Template => "bad template",
        ErrorKind::Limit(_) => "gave up",
        _ => "unsupported",
    };
    let place = error.span().map(|span| format!(" at {span:?}")).unwrap_or_default();
    Prose::styled(style::BAD, label).words(format!("{place}: {}", limits::message(error)))
}
