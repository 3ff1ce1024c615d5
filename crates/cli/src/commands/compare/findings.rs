//! A comparison without texts: a section for each cause, and then what is proved and what is not.

use polyrex::{Agreement, Cause, Comparison, Difference, Flavor, Outcome, Pairing, Verdict};

use super::answers::{first_match, groups, names, source};
use crate::alphabet;
use crate::limits;
use crate::page::{Block, Prose, Table};
use crate::style::{self, quoted};

pub(super) fn page(pattern: &str, comparison: &Comparison) -> Vec<Block> {
    let mut page = Vec::new();
    if !comparison.rejections.is_empty() {
        let row = |answer: &Agreement| {
            vec![names(&answer.flavors).into(), first_match("", &answer.outcome)]
        };
        let rows = comparison.rejections.iter().map(row).collect();
        page.extend([
            Block::Heading("Not accepted".into()),
            table(vec!["flavors", "why"], rows),
            Block::Gap,
        ]);
    }
    for differences in comparison.differences.chunk_by(|a, b| a.cause == b.cause) {
        let cause = &differences[0].cause;
        page.push(Block::Heading(title(pattern, cause)));
        if let Cause::Construct(spans) = cause {
            page.extend(spans.first().map(|span| Block::Excerpt(pattern.to_owned(), span.clone())));
        }
        page.extend([examples(differences), Block::Gap]);
    }
    page.extend(conclusions(comparison).map(Block::Paragraph));
    if matches!(page.last(), Some(Block::Gap)) {
        page.pop();
    }
    page
}

pub(super) fn title(pattern: &str, cause: &Cause) -> Prose {
    let spans = match cause {
        Cause::WholeText => return "XML Schema matches the whole text, where others search".into(),
        Cause::LongestMatch => {
            return "POSIX takes the longest match, where others take the first".into();
        }
        Cause::EmptyIteration => {
            return "A repetition goes on differently after an empty match".into();
        }
        Cause::Construct(spans) => &spans[..],
        _ => &[],
    };
    let mut constructs: Vec<&str> = Vec::new();
    for construct in spans.iter().filter_map(|span| pattern.get(span.clone())) {
        constructs.extend((!constructs.contains(&construct)).then_some(construct));
    }
    let Some((first, others)) = constructs.split_first() else {
        return "The pattern means different things".into();
    };
    let listed = others
        .iter()
        .fold(source(first), |listed, other| listed.words(" and ").then(source(other)));
    let verb = if others.is_empty() { "means" } else { "mean" };
    let places = if spans.len() > constructs.len() {
        format!(", in {} places", spans.len())
    } else {
        String::new()
    };
    listed.words(format!(" {verb} different things{places}"))
}

fn table(headings: Vec<&'static str>, rows: Vec<Vec<Prose>>) -> Block {
    Block::Table(Table { headings, shows_headings: false, indent: 2, rows })
}

fn examples(differences: &[Difference]) -> Block {
    let mut rows = Vec::new();
    for difference in differences {
        let mut text = Some(example(difference));
        for (flavors, answer) in answers(difference) {
            rows.push(vec![text.take().unwrap_or_default(), names(&flavors).into(), answer]);
        }
    }
    table(vec!["text", "flavors", "answer"], rows)
}

/// The text in full, since it is to be copied.
pub(super) fn example(difference: &Difference) -> Prose {
    let manner = if difference.on_whole_text { " as a whole" } else { "" };
    Prose::default().code(quoted(&difference.text)).words(manner)
}

/// The answers, with their groups only where nothing else tells them apart.
pub(super) fn answers(difference: &Difference) -> Vec<(Vec<Flavor>, Prose)> {
    let span = |answer: &Agreement| match &answer.outcome {
        Outcome::Match(spans) => spans.first().cloned(),
        _ => None,
    };
    let all = &difference.answers;
    let shows_groups =
        all.iter().enumerate().any(|(n, a)| all[..n].iter().any(|b| span(a) == span(b)));
    let row = |answer: &Agreement| {
        let found = first_match(&difference.text, &answer.outcome);
        let has_groups = matches!(&answer.outcome, Outcome::Match(spans) if spans.len() > 1);
        match shows_groups && has_groups {
            true => (answer.flavors.clone(), found.line(groups(&difference.text, &answer.outcome))),
            false => (answer.flavors.clone(), found),
        }
    };
    all.iter().map(row).collect()
}

fn conclusions(comparison: &Comparison) -> impl Iterator<Item = Prose> {
    let camps = comparison.camps.iter().filter(|camp| camp.len() > 1);
    let proved = camps.map(|camp| {
        Prose::styled(style::GOOD, "Proved the same").words(format!(": {}", names(camp)))
    });
    proved.chain(between_camps(&comparison.pairings))
}

/// What is known of `pairings` beyond the examples, with those that say the same on one line.
pub(super) fn between_camps<'a>(pairings: impl IntoIterator<Item = &'a Pairing>) -> Vec<Prose> {
    let mut lines: Vec<(&Pairing, Vec<Flavor>)> = Vec::new();
    for pairing in pairings {
        let says_the_same = |first: &Pairing| {
            (&first.verdict, first.on_whole_texts, &first.same_on)
                == (&pairing.verdict, pairing.on_whole_texts, &pairing.same_on)
        };
        let takes_it_in = |(first, others): &&mut (&Pairing, Vec<Flavor>)| {
            // A proof carries over from one pair to the next.
            let follows = first.same_on.is_some() && others.contains(&pairing.left[0]);
            says_the_same(first) && (first.left == pairing.left || follows)
        };
        match lines.iter_mut().find(takes_it_in) {
            Some((_, others)) if others.contains(&pairing.right[0]) => {}
            Some((_, others)) => others.extend(&pairing.right),
            None => lines.push((pairing, pairing.right.clone())),
        }
    }
    lines.iter().filter_map(|(first, others)| conclusion(first, others)).collect()
}

fn conclusion(pairing: &Pairing, others: &[Flavor]) -> Option<Prose> {
    let whole = if pairing.on_whole_texts { " on whole texts" } else { "" };
    let (left, others) = (names(&pairing.left), names(others));
    let proved = Prose::styled(style::GOOD, "Proved the same").words(whole);
    Some(match (&pairing.verdict, pairing.same_on.as_ref().and_then(alphabet::name)) {
        (Verdict::Same, _) => proved.words(format!(": {left}, {others}")),
        (Verdict::NoDifferenceFound(reason), _) => {
            let words = format!(
                "{whole}, but no proof: {left} against {others} ({})",
                limits::message(reason)
            );
            Prose::styled(style::WARNING, "No difference found").words(words)
        }
        (_, Some(alphabet)) => proved
            .words(" with ")
            .code(format!("--alphabet {alphabet}"))
            .words(format!(": {left}, {others}")),
        _ => return None,
    })
}
