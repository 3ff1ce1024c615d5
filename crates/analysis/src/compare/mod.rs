//! Compares several readings of one pattern text, which are known by their places in a list.

mod align;
mod causes;
mod contrast;

use polyrex_ir::{Error, Pattern};
use polyrex_matcher::Extent;

pub use self::causes::Cause;
use self::contrast::{Contrast, aspect_for, contrast, lone_searcher};
pub use self::contrast::{Plainness, Verdict};
use crate::prepare::are_alike;
use crate::run::{Pair, Runner, Spans};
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
    /// Each reading of those camps, with what it found when it was run on the text.
    pub answers: Vec<(usize, Result<Spans, Error>)>,
}

/// Finds which of `readings` are the same, and what tells the others apart.
pub fn compare(readings: &[&Pattern], question: &Question) -> Survey {
    let budget = &question.budget;
    let runners: Vec<_> = readings.iter().map(|reading| Runner::new(reading, budget)).collect();
    let mut survey = budget.with_most(|| contrast_all(readings, &runners, question));
    let camp_of = |first: usize| survey.camps.iter().filter(move |camp| camp[0] == first).flatten();
    for difference in &mut survey.differences {
        let extent = if difference.on_whole_texts { Extent::ToEnd } else { Extent::Anywhere };
        let concerned = difference.readings.iter().flat_map(|&first| camp_of(first));
        let answer =
            |&place: &usize| (place, runners[place].spans(&difference.example.text, extent));
        difference.answers = concerned.map(answer).collect();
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

/// Holds each reading against the camps so far. Each pair gets an equal share of what is left.
fn contrast_all(readings: &[&Pattern], runners: &[Runner<'_>], question: &Question) -> Survey {
    let first_alike =
        |new: usize| (0..new).find(|&old| are_alike(readings[old], readings[new], Aspect::Groups));
    let twins: Vec<Option<usize>> = (0..readings.len()).map(first_alike).collect();

    let mut survey = Survey::default();
    'readings: for (new, twin) in twins.iter().enumerate() {
        let has_twin = |camp: &&mut Vec<usize>| twin.is_some_and(|twin| camp.contains(&twin));
        if let Some(camp) = survey.camps.iter_mut().find(has_twin) {
            camp.push(new);
            continue;
        }
        let (camps, to_come) = (survey.camps.len(), twins[new..].iter().filter(|it| it.is_none()));
        let most_pairs: usize = (camps..camps + to_come.count()).sum();
        let mut contrasts = Vec::new();
        for (done, camp) in survey.camps.iter_mut().enumerate() {
            let places = [camp[0], new];
            let both = places.map(|place| readings[place]);
            let pair = Pair::new(places.map(|place| &runners[place]));
            let contrast =
                question.budget.with_share(most_pairs - done, || contrast(both, pair, question));
            let on_whole_texts = lone_searcher(both).is_some();
            if contrast.verdict == Verdict::Same && !on_whole_texts {
                camp.push(new);
                continue 'readings;
            }
            let observer = Observer { pair, on_whole_texts, aspect: aspect_for(both) };
            contrasts.push((places, observer, contrast));
        }
        survey.camps.push(vec![new]);
        for (places, observer, Contrast { verdict, examples }) in contrasts {
            let on_whole_texts = observer.on_whole_texts;
            survey.pairings.push(Pairing { readings: places, on_whole_texts, verdict });
            for (cause, example) in examples {
                question
                    .budget
                    .with_share(most_pairs, || survey.add(places, &observer, cause, example));
            }
        }
    }
    survey
}

impl Survey {
    /// Adds an example, unless one for the same cause shows the same of these two readings.
    fn add(&mut self, places: [usize; 2], observer: &Observer<'_>, cause: Cause, example: Example) {
        let observation =
            |text: &str, on_whole_texts| observer.observation(&cause, text, on_whole_texts);
        let on_whole_texts = observer.on_whole_texts
            && cause != Cause::Scope
            && observation(&example.text, false).is_none();
        let wanted = observation(&example.text, on_whole_texts);
        let serves = |known: &Difference| {
            let is_as_plain = [Plainness::Printable, Plainness::Ascii]
                .iter()
                .all(|plain| plain.covers(&known.example.text) || !plain.covers(&example.text));
            known.cause == cause
                && (is_as_plain || cause == Cause::Scope)
                && wanted.is_some()
                && observation(&known.example.text, known.on_whole_texts) == wanted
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
                answers: Vec::new(),
            });
        }
    }
}

/// Runs two readings, to learn what a text shows about them.
struct Observer<'a> {
    pair: Pair<'a>,
    /// Whether they are compared on whole texts, because only one of them searches.
    on_whole_texts: bool,
    aspect: Aspect,
}

/// Which of the two match a text, and where their answers first differ.
type Observation = ([bool; 2], Aspect);

impl Observer<'_> {
    /// The difference that `text` shows. Unless `cause` is the scope, it must not be due to that.
    fn observation(&self, cause: &Cause, text: &str, as_a_whole: bool) -> Option<Observation> {
        let of = |pair: Pair<'_>, aspect| {
            Some((pair.accept(text).ok()?, pair.difference(text, aspect).ok()??))
        };
        let plain = || of(self.pair, self.aspect);
        let whole = || of(self.pair.on_whole_texts(), self.aspect);
        match (self.on_whole_texts, as_a_whole) {
            _ if *cause == Cause::Scope => of(self.pair, Aspect::Span),
            (false, true) => None,
            (false, false) => plain(),
            (true, true) => whole(),
            (true, false) => whole().filter(|&observation| Some(observation) == plain()),
        }
    }
}
