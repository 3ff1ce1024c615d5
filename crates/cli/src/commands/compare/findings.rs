//! A comparison without texts: a section for each cause, and then what is proved and what is not.

use polyrex::{Agreement, Cause, Comparison, Difference, Flavor, Meaning, Outcome};

use super::answers::{beyond_first, distinct, first_match, groups, names, source};
use super::{causes, conclusions, overview};
use crate::page::{Block, Prose, Table};

/// Sections with more rows than this are unlikely to fit a screen, and get an overview.
const ROWS_ON_A_SCREEN: usize = 16;
/// A majority of so many flavors is not spelled out.
const MANY_FLAVORS: usize = 7;

pub(super) fn page(pattern: &str, comparison: &Comparison) -> Vec<Block> {
    let differences: Vec<&Difference> =
        comparison.differences.iter().chain(&comparison.splitting).collect();
    let rows: usize = differences.iter().map(|it| 2 + it.meanings.len()).sum();
    let has_overview =
        differences.len() > 1 && rows + comparison.rejections.len() > ROWS_ON_A_SCREEN;

    let mut sections =
        Vec::from_iter(has_overview.then(|| overview::section(pattern, &differences, comparison)));
    for (number, difference) in (1..).zip(differences) {
        let number = if has_overview { format!("{number}. ") } else { String::new() };
        let heading =
            Block::Heading(Prose::from(number).then(causes::heading(pattern, difference)));
        sections
            .push([heading].into_iter().chain(details(pattern, difference, comparison)).collect());
    }
    if !comparison.rejections.is_empty() {
        let row = |answer: &Agreement| {
            vec![names(&answer.flavors).into(), first_match("", &answer.outcome)]
        };
        let rows = comparison.rejections.iter().map(row).collect();
        sections
            .push(vec![Block::Heading("Not accepted".into()), table(vec!["flavors", "why"], rows)]);
    }
    sections.push(conclusions::all(comparison).map(Block::Paragraph).collect());
    sections.retain(|section| !section.is_empty());
    sections
        .into_iter()
        .flat_map(|section| [Block::Gap].into_iter().chain(section))
        .skip(1)
        .collect()
}

fn details(pattern: &str, difference: &Difference, comparison: &Comparison) -> Vec<Block> {
    let mut blocks = Vec::from_iter(excerpt(pattern, difference));
    let answers = answers(difference);
    let row = |meaning: &Meaning| {
        vec![who(&meaning.flavors, difference, comparison).into(), (&meaning.description).into()]
    };
    let with_answer =
        |meaning: &Meaning| Some([row(meaning), vec![answer_for(meaning, &answers)?]].concat());
    // Where the meaning decides the answer, and there is room, one table has both.
    let is_small =
        difference.meanings.iter().map(|it| it.flavors.len()).sum::<usize>() < MANY_FLAVORS;
    match difference.meanings.iter().map(with_answer).collect::<Option<_>>().filter(|_| is_small) {
        Some(rows) => blocks.push(table(vec!["flavors", "meaning", "answer"], rows)),
        None => {
            blocks.push(table(
                vec!["flavors", "meaning"],
                difference.meanings.iter().map(row).collect(),
            ));
            let row = |(flavors, answer): (Vec<Flavor>, Prose)| {
                vec![answer, Prose::from("in ").words(names(&flavors))]
            };
            let rows = answers.into_iter().map(row).collect();
            blocks.push(Block::Table(Table {
                headings: vec!["answer", "flavors"],
                shows_headings: false,
                indent: 4,
                rows,
            }));
        }
    }
    blocks.extend(
        advice(pattern, difference, comparison)
            .map(|advice| Block::Paragraph(Prose::from("  ").then(advice))),
    );
    blocks
}

/// Points at the construct, if its text alone does not say where it is.
fn excerpt(pattern: &str, difference: &Difference) -> Option<Block> {
    let (&Cause::Construct(_), [only]) =
        (&difference.cause, &causes::constructs(pattern, difference)[..])
    else {
        return None;
    };
    let is_ambiguous = pattern.matches(only).count() > difference.spans.len();
    is_ambiguous.then(|| Block::Excerpt(pattern.to_owned(), difference.spans[0].clone()))
}

fn table(headings: Vec<&'static str>, rows: Vec<Vec<Prose>>) -> Block {
    Block::Table(Table { headings, shows_headings: false, indent: 2, rows })
}

/// The names of `flavors`, unless they are many, and all that no other meaning of `difference` has.
fn who(flavors: &[Flavor], difference: &Difference, comparison: &Comparison) -> String {
    let accepting = comparison.camps.iter().flatten().count();
    let concerned: usize = difference.meanings.iter().map(|meaning| meaning.flavors.len()).sum();
    match flavors.len() {
        many @ MANY_FLAVORS.. if concerned == accepting && 2 * many > accepting => {
            format!("the other {many}")
        }
        _ => names(flavors),
    }
}

/// The answers, with their groups only where nothing else tells them apart.
pub(super) fn answers(difference: &Difference) -> Vec<(Vec<Flavor>, Prose)> {
    let Difference { text, answers, cause, .. } = difference;
    if matches!(cause, Cause::LaterMatches | Cause::Splitting) {
        return distinct(answers, |answer| beyond_first(text, answer));
    }
    let by_match = distinct(answers, |answer| first_match(text, &answer.outcome));
    let with_groups = |answer: &Agreement| match &answer.outcome {
        Outcome::Match(spans) if spans.len() > 1 => groups(text, &answer.outcome),
        _ => "no groups".into(),
    };
    if by_match.len() > 1 { by_match } else { distinct(answers, with_groups) }
}

/// The one of `answers` that all the flavors with `meaning` give.
pub(super) fn answer_for(meaning: &Meaning, answers: &[(Vec<Flavor>, Prose)]) -> Option<Prose> {
    let has_all = |flavors: &[Flavor]| meaning.flavors.iter().all(|it| flavors.contains(it));
    answers.iter().find(|(flavors, _)| has_all(flavors)).map(|(_, answer)| answer.clone())
}

/// How to write the construct so that every flavor reads it alike.
pub(super) fn advice(
    pattern: &str,
    difference: &Difference,
    comparison: &Comparison,
) -> Option<Prose> {
    let mut spelled =
        difference.meanings.iter().filter_map(|it| Some((it.spelling.as_ref()?, it.flavors[0])));
    let (spelling, flavor) = spelled.next()?;
    let all = if comparison.camps.iter().flatten().count() == 2 { "both" } else { "all" };
    let construct = source(causes::constructs(pattern, difference).first()?);
    let advice = Prose::from("Write ").code(spelling).words(" for ").then(construct);
    let advice = advice.words(format!(" to get {flavor}'s meaning in {all}"));
    let further = |advice: Prose, (spelling, flavor)| {
        advice.words(", or ").code(spelling).words(format!(" for {flavor}'s"))
    };
    Some(spelled.fold(advice, further).words("."))
}
