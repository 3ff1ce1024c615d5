//! Settles for every two readings whether they give the same first match.

use polyrex_ir::{CharSet, Error, Pattern, Rules, Scope};
use rustc_hash::FxHashMap;

use super::Answer;
use super::panel::Panel;
use super::witness::Witness;
use crate::prepare::{are_alike, narrow};
use crate::run::{first_difference, unconfirmed};
use crate::{Aspect, Finding, Question, distinguish};

/// Among many readings, one proof may take this part of what is left.
const PROOF_SHARE: usize = 4;

/// How two camps compare.
#[derive(Clone, Debug)]
pub struct Pairing {
    /// The first reading of each.
    pub readings: [usize; 2],
    /// Whether they were compared on whole texts, because one matches nothing else.
    pub on_whole_texts: bool,
    /// The result.
    pub verdict: Verdict,
}

/// Whether two readings give the same answers, leaving aside that one may match whole texts only.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// They are proved to.
    Same,
    /// No difference was found, and the error says why there is no proof.
    Unproved(Error),
    /// They do not, but are proved to on texts of the plainer characters, if any are named.
    Different(Option<Plainness>),
}

/// The characters that much data keeps to, the smaller set first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Plainness {
    /// U+0020 to U+007E.
    Printable,
    /// U+0000 to U+007F.
    Ascii,
}

impl Plainness {
    /// The characters.
    pub const fn chars(self) -> CharSet {
        match self {
            Plainness::Printable => CharSet::range(' ', '~'),
            Plainness::Ascii => CharSet::range('\0', '\x7F'),
        }
    }
}

#[derive(Default)]
pub(super) struct Census {
    pub(super) camps: Vec<Vec<usize>>,
    pub(super) pairings: Vec<Pairing>,
    pub(super) disputes: Vec<Dispute>,
}

/// Two readings that were seen to differ, for which some cause must be given.
pub(super) struct Dispute {
    pub(super) readings: [usize; 2],
    /// Whether they differ only in that one matches whole texts.
    pub(super) is_on_scope: bool,
    pub(super) witness: Witness,
}

/// What is asked of two readings.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum View {
    /// The first match and its groups.
    Groups,
    /// Whether they match all of a text.
    Whole,
    /// The first match, of which one of the two says only yes or no.
    Span,
}

#[derive(Clone)]
enum Ruling {
    Same,
    Unproved(Error),
    DifferOn(String),
}

pub(super) fn take(panel: &Panel<'_>) -> Census {
    let mut judge = Judge::new(panel, &CharSet::all());
    let mut census = Census::default();
    let view_for = |pair: [usize; 2]| {
        if pair.iter().all(|&it| panel.searches(it)) { View::Groups } else { View::Whole }
    };
    let is_mixed = |[a, b]: [usize; 2]| panel.searches(a) != panel.searches(b);
    for new in panel.all() {
        let twin = judge.twins[new];
        let camp = census.camps.iter().position(|camp| camp.contains(&twin)).or_else(|| {
            let mut pairs = census.camps.iter().map(|camp| [camp[0], new]);
            pairs.position(|pair| {
                !is_mixed(pair) && matches!(judge.rule(pair, view_for(pair)), Ruling::Same)
            })
        });
        match camp {
            Some(camp) => census.camps[camp].push(new),
            None => census.camps.push(vec![new]),
        }
    }

    let firsts: Vec<usize> = census.camps.iter().map(|camp| camp[0]).collect();
    for readings in (0..firsts.len()).flat_map(|new| (0..new).map(move |old| [old, new])) {
        let readings = readings.map(|camp| firsts[camp]);
        let mut view = view_for(readings);
        let mut ruling = judge.rule(readings, view);
        if is_mixed(readings) && matches!(ruling, Ruling::Same) {
            (view, ruling) = (View::Span, judge.rule(readings, View::Span));
        }
        let verdict = match ruling {
            Ruling::Same => Verdict::Same,
            Ruling::Unproved(reason) => Verdict::Unproved(reason),
            Ruling::DifferOn(text) => {
                census.disputes.push(Dispute::new(panel, readings, view, &text));
                if view == View::Span { Verdict::Same } else { Verdict::Different(None) }
            }
        };
        census.pairings.push(Pairing { readings, on_whole_texts: is_mixed(readings), verdict });
    }

    for plainness in [Plainness::Ascii, Plainness::Printable] {
        let mut judge = Judge::new(panel, &plainness.chars());
        for Pairing { readings, verdict, .. } in &mut census.pairings {
            if *verdict == Verdict::Different(None)
                && matches!(judge.rule(*readings, view_for(*readings)), Ruling::Same)
            {
                *verdict = Verdict::Different(Some(plainness));
            }
        }
    }
    census
}

impl Dispute {
    /// Both readings have answered on `text` already.
    fn new(panel: &Panel<'_>, readings: [usize; 2], view: View, text: &str) -> Dispute {
        let as_a_whole = view == View::Whole;
        let answer = |reading| {
            Some(Answer {
                reading,
                first: panel.answer(reading, text, as_a_whole).ok()?,
                matches: None,
            })
        };
        let witness = Witness::new(
            panel,
            text,
            as_a_whole,
            readings.into_iter().filter_map(answer).collect(),
            1,
        );
        Dispute { readings, is_on_scope: view == View::Span, witness }
    }
}

impl View {
    fn aspect(self) -> Aspect {
        match self {
            View::Groups => Aspect::Groups,
            View::Whole => Aspect::Match,
            View::Span => Aspect::Span,
        }
    }
}

/// Rules on pairs of readings, for the texts of one alphabet.
struct Judge<'p> {
    panel: &'p Panel<'p>,
    question: Question,
    /// For each reading, the first that has the same tree on this alphabet.
    twins: Vec<usize>,
    rulings: FxHashMap<([usize; 2], View), Ruling>,
}

impl<'p> Judge<'p> {
    fn new(panel: &'p Panel<'p>, chars: &CharSet) -> Judge<'p> {
        let question = panel.question_on(chars);
        let narrowed =
            |pattern: &&Pattern| narrow([pattern], Aspect::Groups, &question).map(|[it]| it);
        let narrowed: Result<Vec<Pattern>, _> =
            panel.budget.with_share(4, || panel.exact.iter().map(narrowed).collect());
        let trees =
            narrowed.as_ref().map_or_else(|_| panel.exact.clone(), |all| all.iter().collect());
        let twin = |new| {
            (0..new).find(|&old| are_alike(trees[old], trees[new], Aspect::Groups)).unwrap_or(new)
        };
        Judge {
            panel,
            twins: panel.all().map(twin).collect(),
            question,
            rulings: FxHashMap::default(),
        }
    }

    fn rule(&mut self, readings: [usize; 2], view: View) -> Ruling {
        let mut twins = readings.map(|reading| self.twins[reading]);
        twins.sort_unstable();
        if twins[0] == twins[1] {
            return Ruling::Same;
        }
        if let Some(known) = self.rulings.get(&(twins, view)) {
            return known.clone();
        }
        let is_allowed = |text: &String| text.chars().all(|c| self.question.alphabet.contains(c));
        let mut known_texts = self.panel.texts().into_iter().filter(is_allowed);
        let budget = self.panel.budget;
        let share = PROOF_SHARE.min(self.twins.len() - 1);
        let ruling = match budget.with_share(PROOF_SHARE, || {
            known_texts.find(|text| self.differ(twins, view, text) == Ok(true))
        }) {
            Some(text) => Ruling::DifferOn(text),
            None => budget.with_share(share, || self.prove(twins, view)),
        };
        self.rulings.insert((twins, view), ruling.clone());
        ruling
    }

    fn prove(&self, readings: [usize; 2], view: View) -> Ruling {
        let (budget, patterns) =
            (self.panel.budget, readings.map(|reading| self.panel.exact[reading]));
        if patterns.iter().any(|pattern| budget.spend_on_copy(&pattern.root).is_err()) {
            return Ruling::Unproved(budget.error());
        }
        let [left, right] = patterns.map(|pattern| match view {
            View::Whole => Pattern {
                rules: Rules { scope: Scope::WholeText, ..pattern.rules },
                ..pattern.clone()
            },
            _ => pattern.clone(),
        });
        let text =
            match budget.with_most(|| distinguish(&left, &right, view.aspect(), &self.question)) {
                Finding::Same => return Ruling::Same,
                Finding::Unproved(reason) => return Ruling::Unproved(reason),
                Finding::Different(mut examples) => examples.swap_remove(0).text,
            };
        match self.differ(readings, view, &text) {
            Ok(true) => Ruling::DifferOn(text),
            Ok(false) => Ruling::Unproved(unconfirmed(&text)),
            Err(reason) => Ruling::Unproved(reason),
        }
    }

    fn differ(&self, readings: [usize; 2], view: View, text: &str) -> Result<bool, Error> {
        let [left, right] =
            readings.map(|reading| self.panel.answer(reading, text, view == View::Whole));
        Ok(first_difference(&left?, &right?).is_some_and(|found| found <= view.aspect()))
    }
}
