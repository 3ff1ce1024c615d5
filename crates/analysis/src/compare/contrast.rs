//! All that is to be said about two readings of one pattern text.

use polyrex_ir::{CharSet, Error, Pattern, Rules, Scope};

use super::causes::{Cause, trace};
use crate::run::Pair;
use crate::{Aspect, Example, Finding, Question, distinguish};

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

    pub(super) fn covers(self, text: &str) -> bool {
        text.chars().all(|c| self.chars().contains(c))
    }
}

pub(super) struct Contrast {
    pub(super) verdict: Verdict,
    pub(super) examples: Vec<(Cause, Example)>,
}

/// `pair` runs the two `readings`.
pub(super) fn contrast(readings: [&Pattern; 2], pair: Pair<'_>, question: &Question) -> Contrast {
    let Some(searcher) = lone_searcher(readings) else {
        return contrast_in_one_scope(readings, pair, question);
    };
    let budget = &question.budget;
    let copied = [readings[0], readings[1], searcher];
    if copied.iter().any(|reading| budget.spend_on_copy(&reading.root).is_err()) {
        return Contrast { verdict: Verdict::Unproved(budget.error()), examples: Vec::new() };
    }
    // A text that cannot be run may well show the difference, so then there is no proof.
    let first_that_shows = |examples: Vec<Example>| {
        for example in examples {
            if pair.difference(&example.text, Aspect::Span)?.is_some() {
                return Ok(Some(example));
            }
        }
        Ok(None)
    };
    let on_scope = budget.with_share(2, || {
        let whole = on_whole_texts(searcher);
        match budget.with_most(|| distinguish(searcher, &whole, Aspect::Span, question)) {
            Finding::Different(examples) => first_that_shows(examples),
            Finding::Same => Ok(None),
            Finding::Unproved(reason) => Err(reason),
        }
    });
    let whole = readings.map(on_whole_texts);
    let mut contrast = contrast_in_one_scope(whole.each_ref(), pair.on_whole_texts(), question);
    match on_scope {
        Ok(example) => _ = contrast.examples.splice(..0, example.map(|it| (Cause::Scope, it))),
        Err(reason) if contrast.verdict == Verdict::Same => {
            contrast.verdict = Verdict::Unproved(reason);
        }
        Err(_) => {}
    }
    contrast
}

/// The one of the two that searches, if the other matches whole texts only.
pub(super) fn lone_searcher(readings: [&Pattern; 2]) -> Option<&Pattern> {
    match readings.map(|reading| reading.rules.scope) {
        [Scope::Anywhere, Scope::WholeText] => Some(readings[0]),
        [Scope::WholeText, Scope::Anywhere] => Some(readings[1]),
        _ => None,
    }
}

fn on_whole_texts(pattern: &Pattern) -> Pattern {
    Pattern { rules: Rules { scope: Scope::WholeText, ..pattern.rules }, ..pattern.clone() }
}

/// A pattern for whole texts is a test, and says only yes or no.
pub(super) fn aspect_for(readings: [&Pattern; 2]) -> Aspect {
    let searches = readings.iter().all(|reading| reading.rules.scope == Scope::Anywhere);
    if searches { Aspect::Groups } else { Aspect::Match }
}

fn contrast_in_one_scope(readings: [&Pattern; 2], pair: Pair<'_>, question: &Question) -> Contrast {
    let (aspect, budget) = (aspect_for(readings), &question.budget);
    let examine = |alphabet: &CharSet| {
        let alphabet = alphabet.intersection(&question.alphabet);
        let question = Question { alphabet, budget: budget.clone() };
        match distinguish(readings[0], readings[1], aspect, &question) {
            Finding::Same => Err(Verdict::Same),
            Finding::Unproved(reason) => Err(Verdict::Unproved(reason)),
            Finding::Different(examples) => {
                Ok(budget.with_most(|| trace(readings, pair, examples, aspect, &question)))
            }
        }
    };
    let mut examples = match examine(&question.alphabet) {
        Ok(examples) => examples,
        Err(verdict) => return Contrast { verdict, examples: Vec::new() },
    };
    // A shortest example may be exotic where a longer one is not, and that one matters more.
    let mut same_on = None;
    for plainness in [Plainness::Ascii, Plainness::Printable] {
        if same_on.is_none() && !examples.iter().any(|(_, example)| plainness.covers(&example.text))
        {
            match budget.with_share(2, || examine(&plainness.chars())) {
                Ok(plainer) => examples.extend(plainer),
                Err(verdict) => same_on = (verdict == Verdict::Same).then_some(plainness),
            }
        }
    }
    let in_ascii = examples.iter().filter(|(_, example)| example.text.is_ascii());
    let shown_in_ascii: Vec<Cause> = in_ascii.map(|(cause, _)| cause.clone()).collect();
    examples.retain(|(cause, example)| example.text.is_ascii() || !shown_in_ascii.contains(cause));
    Contrast { verdict: Verdict::Different(same_on), examples }
}
