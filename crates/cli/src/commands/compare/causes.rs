//! What each cause of a difference is called.

use polyrex::{Cause, Difference};

use super::answers::source;
use crate::page::Prose;
use crate::style::quoted;

/// A heading lists so many constructs.
const MOST_CONSTRUCTS: usize = 5;

pub(super) struct Names {
    /// In JSON.
    pub(super) code: &'static str,
    /// In a list.
    pub(super) label: &'static str,
    /// In a heading. A construct goes by its text instead.
    pub(super) title: Option<&'static str>,
}

impl Names {
    pub(super) fn of(cause: &Cause) -> Names {
        let (code, label, title) = match cause {
            Cause::WholeText => ("whole_text", "whole text", "Not every flavor searches"),
            Cause::LongestMatch => ("longest_match", "which match", "Different matches win"),
            Cause::EmptyIteration => {
                ("empty_iteration", "empty iteration", "An empty iteration has different effects")
            }
            Cause::CaseFolding => {
                ("case_folding", "case", "Ignoring case takes in different characters")
            }
            Cause::GroupNumbers => {
                ("group_numbers", "group numbers", "The groups are numbered differently")
            }
            Cause::ClearedGroups => {
                ("cleared_groups", "groups in a loop", "A loop leaves different groups set")
            }
            Cause::RightToLeft => {
                ("right_to_left", "direction", "The text is read in different directions")
            }
            Cause::CodeUnits => {
                ("code_units", "UTF-16", "Not every flavor counts whole characters")
            }
            Cause::LaterMatches => {
                ("later_matches", "later matches", "Later matches or replacing differ")
            }
            Cause::Splitting => ("splitting", "splitting", "Splitting gives different pieces"),
            _ => return Names { code: "construct", label: "", title: None },
        };
        Names { code, label, title: Some(title) }
    }
}

/// The cause and the text that shows it.
pub(super) fn heading(pattern: &str, difference: &Difference) -> Prose {
    let constructs = constructs(pattern, difference);
    let title = match Names::of(&difference.cause).title {
        None if constructs.len() == 1 => listed(&constructs).words(" means different things"),
        None => listed(&constructs).words(" mean different things"),
        Some(title) if constructs.is_empty() || difference.cause == Cause::GroupNumbers => {
            title.into()
        }
        Some(title) => Prose::from(title).words(" at ").then(listed(&constructs)),
    };
    title.words(", as ").then(example(difference)).words(" shows")
}

/// The cause in a word or two.
pub(super) fn label(pattern: &str, difference: &Difference) -> Prose {
    match Names::of(&difference.cause) {
        Names { title: None, .. } => listed(&constructs(pattern, difference)),
        Names { label, .. } => label.into(),
    }
}

/// The text in full, since it is to be copied.
pub(super) fn example(difference: &Difference) -> Prose {
    let manner = if difference.on_whole_text { " as a whole" } else { "" };
    Prose::default().code(quoted(&difference.text)).words(manner)
}

/// The distinct pieces of the pattern that `difference` comes from, up to one more than are listed.
pub(super) fn constructs<'a>(pattern: &'a str, difference: &Difference) -> Vec<&'a str> {
    let mut constructs = Vec::new();
    for construct in difference.spans.iter().filter_map(|span| pattern.get(span.clone())) {
        let is_new = constructs.len() <= MOST_CONSTRUCTS && !constructs.contains(&construct);
        constructs.extend(is_new.then_some(construct));
    }
    constructs
}

/// With spaces between, as commas would look like part of a pattern.
fn listed(constructs: &[&str]) -> Prose {
    let named = |construct: &&str| match *construct {
        " " => "a space".into(),
        other => source(other),
    };
    let more = if constructs.len() > MOST_CONSTRUCTS { " …" } else { "" };
    let all = constructs
        .iter()
        .take(MOST_CONSTRUCTS)
        .map(named)
        .reduce(|all, next| all.words(" ").then(next));
    all.unwrap_or("The pattern".into()).words(more)
}
