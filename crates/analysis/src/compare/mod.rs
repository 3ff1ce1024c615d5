//! Compares several readings of one pattern text, which are known by their places in a list.

mod align;
mod causes;
mod contrast;

use polyrex_ir::{Error, Pattern};

pub use self::causes::Cause;
pub use self::contrast::{Plainness, Verdict};
use self::contrast::{aspect_for, contrast, lone_searcher, on_whole_texts};
use crate::prepare::are_alike;
use crate::run::Pair;
use crate::{Aspect, Example, Question};

/// The answer of [`compare`].
#[derive(Clone, Debug, Default)]
pub struct Survey {
    /// The readings that are proved the same, together. The first of each stands for them all.
    pub camps: Vec<Vec<usize>>,
    /// Each two camps, by their first readings.
    pub pairings: Vec<Pairing>,
    /// The rules first, and then the constructs in the order written.
    pub differences: Vec<Difference>,
}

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

/// A text that tells camps apart, and why it does.
#[derive(Clone, Debug)]
pub struct Difference {
    /// What is responsible.
    pub cause: Cause,
    /// The text.
    pub example: Example,
    /// Whether the difference shows only if all are asked to match the whole text.
    pub on_whole_texts: bool,
    /// The first reading of each camp that it is about.
    pub readings: Vec<usize>,
}

/// Finds which of `readings` are the same, and what tells the others apart.
pub fn compare(readings: &[&Pattern], question: &Question) -> Survey {
    let alike = |a: usize, b: usize| are_alike(readings[a], readings[b], Aspect::Groups);
    let distinct = (0..readings.len()).filter(|&b| !(0..b).any(|a| alike(a, b))).count();
    let pairs = (distinct * distinct.saturating_sub(1) / 2).max(1);
    let limit = question.limit_error();
    let question = &Question { states: question.states / pairs, ..question.clone() };

    let mut survey = Survey::default();
    'readings: for new in 0..readings.len() {
        if let Some(camp) =
            survey.camps.iter_mut().find(|camp| camp.iter().any(|&old| alike(old, new)))
        {
            camp.push(new);
            continue;
        }
        let mut contrasts = Vec::new();
        for camp in &mut survey.camps {
            let both = [readings[camp[0]], readings[new]];
            let contrast = contrast(both, question);
            if contrast.verdict == Verdict::Same && lone_searcher(both).is_none() {
                camp.push(new);
                continue 'readings;
            }
            contrasts.push(([camp[0], new], contrast));
        }
        survey.camps.push(vec![new]);
        for (places, contrast) in contrasts {
            let both = places.map(|place| readings[place]);
            let on_whole_texts = lone_searcher(both).is_some();
            let verdict = match contrast.verdict {
                // The caller knows the whole limit, and not this pair's share of it.
                Verdict::Unproved(reason) if reason.kind() == limit.kind() => {
                    Verdict::Unproved(limit.clone())
                }
                verdict => verdict,
            };
            survey.pairings.push(Pairing { readings: places, on_whole_texts, verdict });
            let referee = Referee::new(both).ok();
            for (cause, example) in contrast.examples {
                survey.add(places, referee.as_ref(), cause, example);
            }
        }
    }
    survey.differences.sort_by_key(|difference| match &difference.cause {
        Cause::Scope => (0, None),
        Cause::Preference => (1, None),
        Cause::EmptyIteration => (2, None),
        Cause::Construct(spans) => {
            (3, spans.first().map(|span| (span.range().start, span.range().end, spans.len())))
        }
    });
    survey
}

impl Survey {
    /// Adds an example, unless one for the same cause shows the same of these two readings.
    fn add(
        &mut self,
        places: [usize; 2],
        referee: Option<&Referee>,
        cause: Cause,
        example: Example,
    ) {
        let sight = |text: &str, on_whole_texts| referee?.sight(&cause, text, on_whole_texts);
        let on_whole_texts = referee.is_some() && sight(&example.text, false).is_none();
        let wanted = sight(&example.text, on_whole_texts);
        let serves = |known: &Difference| {
            let is_as_plain = [Plainness::Printable, Plainness::Ascii]
                .iter()
                .all(|plain| plain.covers(&known.example.text) || !plain.covers(&example.text));
            known.cause == cause
                && (is_as_plain || cause == Cause::Scope)
                && wanted.is_some()
                && sight(&known.example.text, known.on_whole_texts) == wanted
        };
        if let Some(known) = self.differences.iter_mut().find(|known| serves(known)) {
            known.readings.extend(places);
            known.readings.sort_unstable();
            known.readings.dedup();
        } else if cause != Cause::Scope || self.differences.iter().all(|known| known.cause != cause)
        {
            self.differences.push(Difference {
                cause,
                example,
                on_whole_texts,
                readings: places.into(),
            });
        }
    }
}

/// Runs two readings as they are, and on whole texts if only one of them searches.
struct Referee {
    plain: Pair,
    whole: Option<Pair>,
    aspect: Aspect,
}

/// Which of the two match a text, and where their answers first differ.
type Sight = ([bool; 2], Aspect);

impl Referee {
    fn new(both @ [left, right]: [&Pattern; 2]) -> Result<Referee, Error> {
        let whole =
            lone_searcher(both).map(|_| Pair::new(&on_whole_texts(left), &on_whole_texts(right)));
        Ok(Referee {
            plain: Pair::new(left, right)?,
            whole: whole.transpose()?,
            aspect: aspect_for(both),
        })
    }

    /// The difference that `text` shows. Unless `cause` is the scope, it must not be due to that.
    fn sight(&self, cause: &Cause, text: &str, on_whole_texts: bool) -> Option<Sight> {
        let of = |pair: &Pair, aspect| {
            Some((pair.accept(text).ok()?, pair.difference(text, aspect).ok()??))
        };
        match (&self.whole, on_whole_texts) {
            _ if *cause == Cause::Scope => of(&self.plain, Aspect::Span),
            (None, true) => None,
            (None, false) => of(&self.plain, self.aspect),
            (Some(whole), true) => of(whole, self.aspect),
            (Some(whole), false) => {
                of(whole, self.aspect).filter(|&sight| Some(sight) == of(&self.plain, self.aspect))
            }
        }
    }
}
