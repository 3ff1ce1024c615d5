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

pub(super) fn contrast(readings: [&Pattern; 2], question: &Question) -> Contrast {
    let Some(searcher) = lone_searcher(readings) else {
        return contrast_in_one_scope(readings, question);
    };
    let whole = readings.map(on_whole_texts);
    let mut contrast = contrast_in_one_scope(whole.each_ref(), question);
    let question = &Question { states: question.states / 4, ..question.clone() };
    let shows = |example: &Example| {
        let difference = Pair::new(readings[0], readings[1])
            .and_then(|pair| pair.difference(&example.text, Aspect::Span));
        matches!(difference, Ok(Some(_)))
    };
    match distinguish(searcher, &on_whole_texts(searcher), Aspect::Span, question) {
        Finding::Different(examples) => {
            contrast
                .examples
                .splice(..0, examples.into_iter().find(shows).map(|found| (Cause::Scope, found)));
        }
        Finding::Unproved(reason) if contrast.verdict == Verdict::Same => {
            contrast.verdict = Verdict::Unproved(reason);
        }
        Finding::Same | Finding::Unproved(_) => {}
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

pub(super) fn on_whole_texts(pattern: &Pattern) -> Pattern {
    Pattern { rules: Rules { scope: Scope::WholeText, ..pattern.rules }, ..pattern.clone() }
}

/// A pattern for whole texts is a test, and says only yes or no.
pub(super) fn aspect_for(readings: [&Pattern; 2]) -> Aspect {
    let searches = readings.iter().all(|reading| reading.rules.scope == Scope::Anywhere);
    if searches { Aspect::Groups } else { Aspect::Match }
}

fn contrast_in_one_scope(readings: [&Pattern; 2], question: &Question) -> Contrast {
    let aspect = aspect_for(readings);
    let examine = |alphabet: &CharSet, parts: usize| {
        let alphabet = alphabet.intersection(&question.alphabet);
        let question = Question { alphabet, states: question.states / parts };
        match distinguish(readings[0], readings[1], aspect, &question) {
            Finding::Same => Err(Verdict::Same),
            Finding::Unproved(reason) => Err(Verdict::Unproved(reason)),
            Finding::Different(examples) => Ok(trace(readings, examples, aspect, &question)),
        }
    };
    let mut examples = match examine(&question.alphabet, 1) {
        Ok(examples) => examples,
        Err(verdict) => return Contrast { verdict, examples: Vec::new() },
    };
    // A shortest example may be exotic where a longer one is not, and that one matters more.
    let mut same_on = None;
    for plainness in [Plainness::Ascii, Plainness::Printable] {
        if same_on.is_none() && !examples.iter().any(|(_, example)| plainness.covers(&example.text))
        {
            match examine(&plainness.chars(), 4) {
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
