//! Finds the text that shows a suspect best.
//!
//! One reading, the host, is held against its own variants, which differ from it in the suspect and in
//! nothing else. Each text that tells those apart is then run through the real readings. A reading
//! counts if it answers as the variant with its meaning does; if not, another cause is in its way. For
//! `\d$`, the variants of `\d` give a text with a digit beyond ASCII, and those of `$` one with a line
//! break.

use std::cmp::Reverse;

use polyrex_ir::{Pattern, Preference, Rules, Scope};
use polyrex_matcher::Extent;

use super::panel::Panel;
use super::rarity::Rarity;
use super::suspect::{Suspect, group_of};
use super::variant::Variants;
use super::{Answer, Cause, pairs};
use crate::run::{Runner, Spans, first_difference};
use crate::{Aspect, Finding, Question, distinguish};

/// How many readings are tried as the host.
const MOST_HOSTS: usize = 3;

/// A text, and the answers that differ on it.
pub(super) struct Witness {
    pub(super) text: String,
    pub(super) on_whole_texts: bool,
    pub(super) answers: Vec<Answer>,
    /// Grows with the number of pairs of readings that it tells apart.
    pub(super) pairs: usize,
}

/// What the variants of one host came to.
enum Outcome {
    Shown(Witness),
    /// They differ, but the readings do not follow them.
    Unconfirmed,
    NoDifference,
}

pub(super) fn find(variants: Variants<'_>, suspect: &Suspect<'_>) -> Option<Witness> {
    let panel = variants.panel;
    let has_validators = suspect.groups.iter().flatten().any(|&reading| !panel.searches(reading));
    for host in hosts(variants, suspect).into_iter().take(MOST_HOSTS) {
        let Some(mut trial) = Trial::new(variants, suspect, host) else { continue };
        let mut outcome = trial.run();
        // A flavor that matches whole texts only is met on its own terms.
        if !matches!(outcome, Outcome::Shown(_)) && has_validators && suspect.cause != Cause::Scope
        {
            trial.ask_for_whole_texts();
            outcome = match trial.run() {
                Outcome::NoDifference => outcome,
                other => other,
            };
        }
        match outcome {
            Outcome::Shown(witness) => return Some(witness),
            Outcome::Unconfirmed => {}
            Outcome::NoDifference => break,
        }
    }
    None
}

/// A reading for each meaning, the most ordinary first.
fn hosts(variants: Variants<'_>, suspect: &Suspect<'_>) -> Vec<usize> {
    let panel = variants.panel;
    let oddness = |&reading: &usize| {
        let distances = panel.all().map(|other| variants.distance(reading, other));
        let (in_syntax, in_all) = distances.fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
        (!panel.searches(reading), in_syntax, panel.wants_longest(reading), in_all)
    };
    let mut hosts: Vec<usize> = match suspect.cause {
        Cause::CodeUnits => {
            panel.all().filter(|&reading| panel.counts_code_units(reading)).collect()
        }
        // Only a tree that was made for the longest match can be run both ways.
        Cause::Preference => panel.all().filter(|&reading| panel.wants_longest(reading)).collect(),
        _ => suspect
            .groups
            .iter()
            .filter_map(|group| group.iter().copied().min_by_key(oddness))
            .collect(),
    };
    hosts.sort_by_cached_key(oddness);
    hosts
}

struct Trial<'s> {
    panel: &'s Panel<'s>,
    /// Each variant, with the readings whose meaning it has. The host comes first.
    variants: Vec<(Pattern, &'s [usize])>,
    on_whole_texts: bool,
}

impl<'s> Trial<'s> {
    fn new(variants: Variants<'s>, suspect: &'s Suspect<'s>, host: usize) -> Option<Trial<'s>> {
        let panel = variants.panel;
        let (own, others): (Vec<_>, Vec<_>) =
            suspect.groups.iter().partition(|group| group.contains(&host));
        panel.budget.spend_on_copy(&panel.patterns[host].root).ok()?;
        let trees = if suspect.cause == Cause::CodeUnits { &panel.exact } else { &panel.patterns };
        let mut all = vec![(trees[host].clone(), &own.first()?[..])];
        for group in others {
            let donor =
                group.iter().copied().min_by_key(|&donor| variants.distance(host, donor))?;
            all.extend(variants.of(suspect, host, donor).map(|variant| (variant, &group[..])));
        }
        // Any tree can be run for its first match, but not any for its longest.
        let mut concerned = suspect.groups.iter().flatten();
        if !matches!(suspect.cause, Cause::Preference | Cause::Scope)
            && concerned.any(|&it| !panel.wants_longest(it))
        {
            all.iter_mut().for_each(|(variant, _)| variant.rules.preference = Preference::First);
        }
        (all.len() > 1).then_some(Trial { panel, variants: all, on_whole_texts: false })
    }

    fn ask_for_whole_texts(&mut self) {
        self.on_whole_texts = true;
        for (variant, _) in &mut self.variants {
            variant.rules = Rules { scope: Scope::WholeText, ..variant.rules };
        }
    }

    /// A shortest text may have a rare character where a longer one has none, so those come second.
    fn run(&self) -> Outcome {
        let panel = self.panel;
        let runners: Vec<Runner<'_>> =
            self.variants.iter().map(|(it, _)| Runner::new(it, panel.budget)).collect();
        let everyday = panel.question_on(&panel.everyday);
        let has_more = everyday.alphabet != panel.question.alphabet;
        let mut outcome = Outcome::NoDifference;
        for question in [&everyday].into_iter().chain(has_more.then_some(panel.question)) {
            let texts = panel.budget.with_share(2, || self.texts(question));
            let merit = |witness: &Witness| {
                let rarity = panel.rarity(&witness.text);
                (rarity.max(Rarity::Everyday), Reverse(witness.pairs), rarity)
            };
            match texts.iter().filter_map(|text| self.witness(text, &runners)).min_by_key(merit) {
                Some(best) => return Outcome::Shown(best),
                None if texts.is_empty() => {}
                None => outcome = Outcome::Unconfirmed,
            }
        }
        outcome
    }

    /// Texts that tell the variant with the most common meaning from another.
    fn texts(&self, question: &Question) -> Vec<String> {
        let mut variants: Vec<_> = self.variants.iter().collect();
        variants.sort_by_key(|(_, readings)| Reverse(readings.len()));
        let (common, mut texts) = (&variants[0].0, Vec::new());
        for (done, (variant, _)) in variants.into_iter().enumerate().skip(1) {
            let aspect = match (common.rules.scope, variant.rules.scope) {
                (Scope::Anywhere, Scope::Anywhere) => Aspect::Groups,
                (Scope::WholeText, Scope::WholeText) => Aspect::Match,
                _ => Aspect::Span,
            };
            let compare = || distinguish(common, variant, aspect, question);
            if let Finding::Different(examples) =
                question.budget.with_share(self.variants.len() - done, compare)
            {
                for example in examples {
                    texts.extend((!texts.contains(&example.text)).then_some(example.text));
                }
            }
        }
        texts
    }

    fn witness(&self, text: &str, runners: &[Runner<'_>]) -> Option<Witness> {
        let expected: Vec<Spans> = runners
            .iter()
            .map(|it| it.spans(text, Extent::Anywhere).ok())
            .collect::<Option<_>>()?;
        let aspect =
            expected.iter().filter_map(|spans| first_difference(&expected[0], spans)).min()?;
        let differ =
            |a: &Spans, b: &Spans| first_difference(a, b).is_some_and(|found| found <= aspect);
        let mut answers = Vec::new();
        for ((_, readings), expected) in self.variants.iter().zip(&expected) {
            for &reading in
                readings.iter().filter(|&&it| aspect < Aspect::Groups || self.panel.searches(it))
            {
                let first = self.panel.answer(reading, text, self.on_whole_texts).ok();
                let first = first.filter(|first| !differ(first, expected));
                answers.extend(first.map(|first| Answer { reading, first, matches: None }));
            }
        }
        // A flavor that matches whole texts says "no match" for many reasons, so it counts for half.
        let search =
            |a: &Answer, b: &Answer| [a, b].iter().all(|it| self.panel.searches(it.reading));
        let pairs = pairs(&answers, |a, b| differ(&a.first, &b.first))
            + pairs(&answers, |a, b| search(a, b) && differ(&a.first, &b.first));
        (pairs > 0).then(|| Witness::new(self.panel, text, self.on_whole_texts, answers, pairs))
    }
}

impl Witness {
    pub(super) fn new(
        panel: &Panel<'_>,
        text: &str,
        as_a_whole: bool,
        mut answers: Vec<Answer>,
        pairs: usize,
    ) -> Witness {
        answers.sort_by_key(|answer| answer.reading);
        let is_as_usual = |answer: &Answer| {
            panel.answer(answer.reading, text, false).is_ok_and(|usual| usual == answer.first)
        };
        let on_whole_texts = as_a_whole && !answers.iter().all(is_as_usual);
        Witness { text: text.into(), on_whole_texts, answers, pairs }
    }

    /// With every reading that answers as one here does, and is in the same one of `groups`.
    pub(super) fn joined_by(&self, panel: &Panel<'_>, groups: &[Vec<usize>]) -> Witness {
        let answer = |reading| {
            let first = panel.answer(reading, &self.text, self.on_whole_texts).ok()?;
            let is_its_like = |it: &Answer| {
                it.first == first && group_of(groups, it.reading) == group_of(groups, reading)
            };
            self.answers.iter().any(is_its_like).then_some(Answer { reading, first, matches: None })
        };
        Witness {
            text: self.text.clone(),
            answers: panel.all().filter_map(answer).collect(),
            ..*self
        }
    }
}
