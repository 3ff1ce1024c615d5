//! Traces the differences between two readings to the constructs and rules that make them. The
//! method is our own.
//!
//! Each suspect is tried alone. One reading, the host, is held against itself with only that
//! construct taken from the other, the donor. What tells those two apart is kept if it also tells the
//! real readings apart. If the readings of `\d$` differ in both constructs, the host with the donor's
//! `\d` gives a text with a digit beyond ASCII, and with the donor's `$` one with a line break.

use polyrex_ir::{Features, Node, Pattern, Preference, Span};

use super::align::{Site, sites};
use crate::budget::{Budget, Exhausted};
use crate::prepare::narrow;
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
    pair: Pair<'_>,
    examples: Vec<Example>,
    aspect: Aspect,
    question: &Question,
) -> Vec<(Cause, Example)> {
    // Any tree can be run for its first match, but not any for its longest.
    let ordered =
        if left.rules.preference == Preference::Longest { [right, left] } else { [left, right] };
    let Ok([host, donor]) = &narrow_for_aligning(ordered, aspect, question) else {
        let anywhere = Cause::Construct(vec![left.root.span().cover(right.root.span())]);
        return examples.into_iter().map(|example| (anywhere.clone(), example)).collect();
    };
    let sites = sites(&host.root, &donor.root, MOST_SUSPECTS);
    let rule = match (host.rules.preference, donor.rules.preference) {
        (Preference::First, Preference::Longest) => Some(Cause::Preference),
        _ => {
            (host.rules.empty_iteration.first_difference(donor.rules.empty_iteration, &donor.root))
                .map(|_| Cause::EmptyIteration)
        }
    };

    let mut suspects = sites.len() + usize::from(rule.is_some());
    let mut traced = Vec::new();
    if suspects > 1 {
        let budget = &question.budget;
        let mut try_suspect = |cause: Cause, reading: &Pattern, change: &dyn Fn() -> Pattern| {
            budget.with_share(suspects, || {
                let Ok(()) = pay_for_aligning([host, donor], budget) else { return };
                let finding =
                    budget.with_most(|| distinguish(reading, &change(), aspect, question));
                let Finding::Different(examples) = finding else { return };
                for Example { text, .. } in examples {
                    if let Ok(Some(aspect)) = pair.difference(&text, aspect) {
                        traced.push((cause.clone(), Example { text, aspect }));
                    }
                }
            });
            suspects -= 1;
        };
        for site in sites.iter().filter(|site| can_transplant(site, host, donor)) {
            try_suspect(Cause::Construct(site.spans.clone()), host, &|| {
                let root = site.transplant(&host.root, &donor.root);
                let mut changed = Pattern::new(root, host.groups.clone(), host.rules);
                changed.groups.extend_to(donor.groups.count());
                changed
            });
        }
        if let Some(rule) = rule.clone() {
            try_suspect(rule, donor, &|| Pattern { rules: host.rules, ..donor.clone() });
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

fn narrow_for_aligning(
    readings: [&Pattern; 2],
    aspect: Aspect,
    question: &Question,
) -> Result<[Pattern; 2], Exhausted> {
    pay_for_aligning(readings, &question.budget)?;
    narrow(readings, aspect, question)
}

/// Aligning makes a new tree, and may compare all that lies below each level.
fn pay_for_aligning([left, right]: [&Pattern; 2], budget: &Budget) -> Result<(), Exhausted> {
    budget.spend_on_copy(&right.root)?;
    (0..left.root.properties().depth()).try_for_each(|_| budget.spend_on_walk(&left.root))
}

/// A call must not lose its group.
fn can_transplant(site: &Site, host: &Pattern, donor: &Pattern) -> bool {
    let has =
        |nodes: [&Node; 2], features| nodes.iter().any(|node| node.properties().has(features));
    !has([&host.root, &donor.root], Features::CALL)
        || !has([&site.left, &site.right], Features::CALL | Features::CAPTURE)
}
