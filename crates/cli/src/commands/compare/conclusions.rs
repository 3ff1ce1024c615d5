//! What a comparison has proved, and what it has not.

use polyrex::{Alphabet, Cause, Comparison, Flavor, Pairing, Verdict};

use super::answers::names;
use crate::page::Prose;
use crate::{alphabet, limits, style};

pub(super) fn all(comparison: &Comparison) -> impl Iterator<Item = Prose> {
    let camps = comparison.camps.iter().filter(|camp| camp.len() > 1).cloned().collect();
    let is_same = |pairing: &Pairing| pairing.verdict == Verdict::Same;
    (proved(extent(comparison).into(), camps).into_iter())
        .chain(proved(" on whole texts".into(), joined(comparison, is_same)))
        .chain(on_plainer_texts(comparison))
        .chain(doubts(comparison))
}

/// A proof is about the first match, which needs saying only where something beyond it differs.
fn extent(comparison: &Comparison) -> &'static str {
    let differs_later = comparison.differences.iter().any(|it| it.cause == Cause::LaterMatches);
    let is_open = matches!(comparison.verdict, Verdict::NoDifferenceFound(_));
    if differs_later || is_open || comparison.splitting.is_some() {
        " in the first match"
    } else {
        ""
    }
}

/// The flavors that differ only beyond ASCII, and those that differ only beyond what is printable.
pub(super) fn on_plainer_texts(comparison: &Comparison) -> Vec<Prose> {
    let mut lines = Vec::new();
    for on_whole_texts in [false, true] {
        // Whole texts are worth a line only where nothing else is compared.
        if on_whole_texts
            && comparison.pairings.iter().any(|it| !it.on_whole_texts && it.same_on.is_some())
        {
            break;
        }
        let mut said = Vec::new();
        for (name, narrow) in alphabet::NAMED {
            let holds = |it: &Pairing| {
                it.on_whole_texts == on_whole_texts
                    && [Some(Alphabet::ASCII), Some(narrow.clone())].contains(&it.same_on)
            };
            let mut groups = joined(comparison, holds);
            groups.retain(|group| !said.contains(group));
            said.extend(groups.clone());
            let extent = if on_whole_texts { " on whole texts" } else { extent(comparison) };
            let terms = Prose::from(extent).words(" with ").code(format!("--alphabet {name}"));
            lines.extend(proved(terms, groups));
        }
    }
    lines
}

/// A line for each reason why some flavors are neither told apart nor proved the same.
pub(super) fn doubts(comparison: &Comparison) -> Vec<Prose> {
    let reason_of = |pairing: &Pairing| match &pairing.verdict {
        Verdict::NoDifferenceFound(reason) => Some(limits::message(reason)),
        _ => None,
    };
    let mut reasons: Vec<String> = comparison.pairings.iter().filter_map(reason_of).collect();
    reasons.sort();
    reasons.dedup();
    let line = |reason: &String| {
        let pairings =
            comparison.pairings.iter().filter(|it| reason_of(it).as_ref() == Some(reason));
        let mut against: Vec<(&[Flavor], Vec<Flavor>)> = Vec::new();
        for Pairing { left, right, .. } in pairings {
            match against.iter_mut().find(|(known, _)| known == left) {
                Some((_, others)) => others.extend(right),
                None => against.push((left, right.clone())),
            }
        }
        let pairs: Vec<String> = against
            .iter()
            .map(|(left, right)| format!("{} against {}", names(left), names(right)))
            .collect();
        Prose::styled(style::WARNING, "No difference found")
            .words(format!(", but no proof: {} ({reason})", pairs.join("; ")))
    };
    match &comparison.verdict {
        // Every first match is settled, so what is open is the later ones.
        Verdict::NoDifferenceFound(reason)
            if reasons.is_empty() && comparison.rejections.is_empty() =>
        {
            let words = format!(
                " in later matches, but they could not all be tried ({})",
                limits::message(reason)
            );
            vec![Prose::styled(style::WARNING, "No difference found").words(words)]
        }
        _ => reasons.iter().map(line).collect(),
    }
}

fn proved(terms: Prose, groups: Vec<Vec<Flavor>>) -> Option<Prose> {
    let listed: Vec<String> = groups.iter().map(|group| names(group)).collect();
    (!listed.is_empty()).then(|| {
        Prose::styled(style::GOOD, "Proved the same")
            .then(terms)
            .words(format!(": {}", listed.join("; ")))
    })
}

/// The flavors that the pairings for which something `holds` link together. A proof carries over
/// from one pair to the next.
fn joined(comparison: &Comparison, holds: impl Fn(&Pairing) -> bool) -> Vec<Vec<Flavor>> {
    let all = || comparison.camps.iter().flatten().copied();
    let mut groups: Vec<Vec<Flavor>> = Vec::new();
    for Pairing { left, right, .. } in comparison.pairings.iter().filter(|it| holds(it)) {
        let is_linked =
            |group: &mut Vec<Flavor>| group.contains(&left[0]) || group.contains(&right[0]);
        let linked: Vec<Flavor> = groups.extract_if(.., is_linked).flatten().collect();
        let members = [&linked[..], left, right].concat();
        groups.push(all().filter(|flavor| members.contains(flavor)).collect());
    }
    groups.sort_by_key(|group| all().position(|flavor| flavor == group[0]));
    groups
}
