//! A long comparison in one screen: two or three lines for each cause.

use polyrex::{Comparison, Difference, Meaning};

use super::answers::{names, quotation, source};
use super::causes;
use crate::page::{Block, Prose, Table};
use crate::report::cut;
use crate::style;

/// Of a meaning, which its section gives in full.
const MEANING_COLUMNS: usize = 72;

pub(super) fn section(
    pattern: &str,
    differences: &[&Difference],
    comparison: &Comparison,
) -> Vec<Block> {
    let accepting = comparison.camps.iter().flatten().count();
    let heading = source(pattern).words(format!(
        " differs in {} ways among {accepting} flavors, the likeliest trap first",
        differences.len()
    ));
    let mut rows = Vec::new();
    for (number, difference) in (1..).zip(differences) {
        let label = Prose::styled(style::LINE_NUMBER, format!("{number}. "))
            .then(causes::label(pattern, difference));
        let labels = [label, Prose::from("   ").then(quotation(&difference.text))];
        for (label, meaning) in
            labels.into_iter().chain([Prose::default()]).zip(main_meanings(difference))
        {
            let others = match meaning.flavors.len() - 1 {
                0 => String::new(),
                others => format!(" +{others}"),
            };
            let description = cut(&meaning.description, MEANING_COLUMNS, 0);
            rows.push(vec![
                label,
                format!("{}{others}", meaning.flavors[0]).into(),
                description.into(),
            ]);
        }
    }
    let table = Table {
        headings: vec!["cause and text", "flavors", "meaning"],
        shows_headings: false,
        indent: 2,
        rows,
    };
    let rejecting: Vec<_> =
        comparison.rejections.iter().flat_map(|it| it.flavors.clone()).collect();
    let rejected = Prose::from("  ")
        .then(Prose::styled(style::BAD, "Not accepted"))
        .words(format!(" by {}", names(&rejecting)));
    let rejected = (!rejecting.is_empty()).then_some(Block::Paragraph(rejected));
    [Block::Heading(heading), Block::Table(table)].into_iter().chain(rejected).collect()
}

/// The two that the text tells apart, and the next if it is more common than the second.
fn main_meanings(difference: &Difference) -> &[Meaning] {
    match &difference.meanings[..] {
        all @ [_, second, third, ..] if third.flavors.len() > second.flavors.len() => &all[..3],
        all => &all[..all.len().min(2)],
    }
}
