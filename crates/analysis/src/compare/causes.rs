//! Traces the differences between two readings to the constructs and rules that make them.
//!
//! Each suspect is tried alone: one reading is held against itself with only that construct read
//! the other way. What tells those two apart is kept if it also tells the real readings apart.

use polyrex_ir::{Features, Node, Pattern, Preference, Span};

use super::align::{Site, sites};
use crate::prepare::{counts_empty_iterations, narrow};
use crate::run::Pair;
use crate::{Aspect, Example, Finding, Question, distinguish};

/// How many distinct constructs are tried.
const MOST_SUSPECTS: usize = 12;

/// Why two readings differ on a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// They read what is written at these spans differently.
    Construct(Vec<Span>),
    /// One matches whole texts only.
    Scope,
    /// One takes the longest match, and the other the first that it finds.
    Preference,
    /// A loop goes on differently after an empty iteration.
    EmptyIteration,
}

/// Examples for each cause of a difference. `examples` are those known for the whole patterns.
pub(super) fn trace(
    [left, right]: [&Pattern; 2],
    examples: Vec<Example>,
    aspect: Aspect,
    question: &Question,
) -> Vec<(Cause, Example)> {
    // Any tree can be run for its first match, but not any for its longest.
    let ordered =
        if left.rules.preference == Preference::Longest { [right, left] } else { [left, right] };
    let [host, donor] = &ordered.map(|pattern| narrow(pattern, &question.alphabet, aspect));
    let sites = sites(&host.root, &donor.root, MOST_SUSPECTS);
    let rule = match (host.rules.preference, donor.rules.preference) {
        (host, donor) if host == donor => None,
        (_, Preference::Longest) => Some(Cause::Preference),
        _ => counts_empty_iterations(&donor.root).then_some(Cause::EmptyIteration),
    };

    let suspects = sites.len() + usize::from(rule.is_some());
    let mut traced = Vec::new();
    if suspects > 1
        && let Ok(pair) = Pair::new(left, right)
    {
        let question = Question { states: question.states / suspects, ..question.clone() };
        let mut try_suspect = |cause: Cause, reading: &Pattern, changed: Pattern| {
            let Finding::Different(examples) = distinguish(reading, &changed, aspect, &question)
            else {
                return;
            };
            for Example { text, .. } in examples {
                if let Ok(Some(aspect)) = pair.difference(&text, aspect) {
                    traced.push((cause.clone(), Example { text, aspect }));
                }
            }
        };
        for site in sites.iter().filter(|site| can_transplant(site, host, donor)) {
            let mut changed = Pattern::new(
                site.transplant(&host.root, &donor.root),
                host.groups.clone(),
                host.rules,
            );
            changed.groups.extend_to(donor.groups.count());
            try_suspect(Cause::Construct(site.spans.clone()), host, changed);
        }
        if let Some(rule) = rule.clone() {
            try_suspect(rule, donor, Pattern { rules: host.rules, ..donor.clone() });
        }
    }
    if traced.is_empty() {
        let mut spans: Vec<Span> = sites.into_iter().flat_map(|site| site.spans).collect();
        spans.sort_by_key(|span| span.range().start);
        let together = rule.filter(|_| spans.is_empty()).unwrap_or(Cause::Construct(spans));
        traced.extend(examples.into_iter().map(|example| (together.clone(), example)));
    }
    traced
}

/// A call must not lose its group.
fn can_transplant(site: &Site, host: &Pattern, donor: &Pattern) -> bool {
    let has =
        |nodes: [&Node; 2], features| nodes.iter().any(|node| node.properties().has(features));
    !has([&host.root, &donor.root], Features::CALL)
        || !has([&site.left, &site.right], Features::CALL | Features::CAPTURE)
}
