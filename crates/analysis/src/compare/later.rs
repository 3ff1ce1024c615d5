//! What lies beyond the first match: the later ones, and so replacing, and splitting.
//!
//! The rules for these act on a match whatever the pattern is, so the texts that show them need no
//! search. They are a few likely matches, with something else around them.

use std::ops::Range;

use polyrex_ir::{Error, Features, Pattern, Rules};

use super::panel::Panel;
use super::{Answer, Cause, Difference, Meaning, grouped, pairs};
use crate::describe::rules::{self, Separators};
use crate::run::Runner;
use crate::samples::likely_matches;

/// So many likely matches are written, and the plainest few of them are used.
const SAMPLES: usize = 32;
const SAMPLES_USED: usize = 4;
/// What may stand around a match. Most patterns match at most some of these.
const FILLERS: [[char; 2]; 5] = [['b', 'c'], ['x', 'y'], ['1', '2'], ['-', '='], ['a', 'a']];

const REFUSAL: &str = "refuses to replace by a pattern that matches the empty text";

type Matches = Vec<Range<usize>>;

#[derive(Default)]
pub(super) struct Findings {
    /// A difference in later matches, with the number of pairs that it tells apart.
    pub(super) stepping: Option<(usize, Difference)>,
    /// Why the later matches could not all be tried.
    pub(super) doubt: Option<Error>,
    pub(super) splitting: Option<Difference>,
}

pub(super) fn compare(panel: &Panel<'_>) -> Findings {
    let searchers: Vec<usize> = panel.all().filter(|&reading| panel.searches(reading)).collect();
    let size = |reading: usize| panel.patterns[reading].root.descendants().count();
    // The readings that agree on the syntax have trees of about one size.
    let sizes: Vec<usize> = panel.all().map(size).collect();
    let most = grouped(searchers.iter().copied(), |a, b| sizes[a] == sizes[b]);
    let host =
        most.first().and_then(|group| group.iter().min_by_key(|&&it| panel.wants_longest(it)));
    let Some(&host) = host.filter(|_| searchers.len() > 1) else { return Findings::default() };

    let later = Later { panel, searchers, host, samples: samples(panel, host) };
    let (stepping, doubt) = match panel.budget.with_share(2, || later.stepping()) {
        Ok(stepping) => (stepping, None),
        Err(reason) => (None, Some(reason)),
    };
    Findings { stepping, doubt, splitting: later.splitting() }
}

/// The plainest of some likely matches.
fn samples(panel: &Panel<'_>, reading: usize) -> Result<Vec<String>, Error> {
    let question = panel.question_on(&panel.everyday);
    let mut samples =
        question.within_limit(likely_matches(panel.patterns[reading], SAMPLES, &question))?;
    samples.sort_by_cached_key(|it| {
        (it.is_empty(), panel.rarity(it), it.len(), !it.chars().all(char::is_lowercase), it.clone())
    });
    samples.dedup();
    samples.truncate(SAMPLES_USED);
    Ok(samples)
}

struct Later<'p> {
    panel: &'p Panel<'p>,
    searchers: Vec<usize>,
    /// The reading that the texts are made for.
    host: usize,
    samples: Result<Vec<String>, Error>,
}

impl Later<'_> {
    /// What `write` makes of each sample and pair of fillers.
    fn texts(&self, write: fn(&str, [char; 2]) -> String) -> Result<Vec<String>, Error> {
        let samples = self.samples.as_ref().map_err(Error::clone)?;
        let all = samples.iter().flat_map(|sample| FILLERS.map(|fillers| write(sample, fillers)));
        Ok(all
            .filter(|text| text.chars().all(|c| self.panel.question.alphabet.contains(c)))
            .collect())
    }

    fn answer(&self, reading: usize, text: &str) -> Result<Answer, Error> {
        let matches = Some(self.panel.runners[reading].matches(text, false)?);
        Ok(Answer { reading, first: self.panel.answer(reading, text, false)?, matches })
    }

    fn refuses(&self, reading: usize) -> Result<bool, Error> {
        let may_refuse = self.panel.rules(reading).empty_separator_error.is_some();
        Ok(may_refuse && self.panel.answer(reading, "", false)?.is_some())
    }

    fn stepping(&self) -> Result<Option<(usize, Difference)>, Error> {
        let (panel, host) = (self.panel, self.panel.patterns[self.host]);
        let properties = host.root.properties();
        // Every rule goes on from the end of a match that is not empty.
        if !properties.can_be_empty() && !properties.has(Features::RESET_START) {
            return Ok(None);
        }
        let mut refusing = Vec::new();
        for &reading in &self.searchers {
            refusing.extend(self.refuses(reading)?.then_some(reading));
        }
        let words = |reading: usize| match refusing.contains(&reading) {
            true => REFUSAL,
            false => rules::stepping(
                panel.rules(reading).stepping,
                properties.has(Features::SEARCH_START),
            ),
        };
        let groups = grouped(self.searchers.iter().copied(), |a, b| words(a) == words(b));
        if groups.len() == 1 {
            return Ok(None);
        }
        let differ = |a: &Answer, b: &Answer| {
            a.matches != b.matches || refusing.contains(&a.reading) != refusing.contains(&b.reading)
        };
        let best = self.most_telling(&groups, differ)?;
        Ok(best.map(|(pairs, text, answers)| {
            (pairs, difference(Cause::Stepping, groups, |it| words(it).into(), text, answers))
        }))
    }

    /// The text on which the most pairs `differ`, of the readings that find what the host would if it
    /// stepped as their group does.
    fn most_telling(
        &self,
        groups: &[Vec<usize>],
        differ: impl Fn(&Answer, &Answer) -> bool,
    ) -> Result<Option<(usize, String, Vec<Answer>)>, Error> {
        let (panel, host) = (self.panel, self.panel.patterns[self.host]);
        let variant = |group: &Vec<usize>| {
            panel.question.within_limit(panel.budget.spend_on_copy(&host.root))?;
            Ok(Pattern {
                rules: Rules { stepping: panel.rules(group[0]).stepping, ..host.rules },
                ..host.clone()
            })
        };
        let variants: Vec<Pattern> = groups.iter().map(variant).collect::<Result<_, Error>>()?;
        let runners: Vec<Runner<'_>> =
            variants.iter().map(|it| Runner::new(it, panel.budget)).collect();

        let mut texts = self.texts(|sample, [filler, _]| format!("{filler}{sample}"))?;
        texts.extend(self.texts(|sample, _| sample.into())?.into_iter().chain([String::new()]));
        let (mut best, mut seen) = (None::<(usize, String, Vec<Answer>)>, Vec::new());
        for text in texts {
            let expected: Vec<Matches> =
                runners.iter().map(|it| it.matches(&text, false)).collect::<Result<_, _>>()?;
            // The readings are run only on a text that sorts the variants in a new way.
            let sorting = grouped(0..expected.len(), |a, b| expected[a] == expected[b]);
            if seen.contains(&sorting) {
                continue;
            }
            let mut answers = Vec::new();
            for (group, expected) in groups.iter().zip(&expected) {
                for &reading in group {
                    answers.extend(
                        Some(self.answer(reading, &text)?)
                            .filter(|it| it.matches.as_ref() == Some(expected)),
                    );
                }
            }
            let pairs = pairs(&answers, &differ);
            seen.extend((pairs > 0 || sorting.len() == 1).then_some(sorting));
            if pairs > best.as_ref().map_or(0, |best| best.0) {
                best = Some((pairs, text, answers));
            }
        }
        Ok(best)
    }

    fn splitting(&self) -> Option<Difference> {
        let panel = self.panel;
        // A pattern is taken for a separator only if it can match in the middle of a text.
        let with_matches = |text: String| {
            let matches = panel.runners[self.host].matches(&text, false).ok()?;
            let cuts: Vec<_> =
                matches.iter().filter(|it| 0 < it.start && it.end < text.len()).collect();
            let ends_the_text = matches.last()?.end == text.len();
            let flaws =
                (!ends_the_text, cuts.iter().all(|it| it.is_empty()), cuts.len(), text.len());
            (!cuts.is_empty()).then_some((flaws, text, matches))
        };
        let texts =
            self.texts(|sample, [a, b]| format!("{a}{sample}{b}{sample}")).ok()?.into_iter();
        let (_, text, matches) = texts.filter_map(with_matches).min_by_key(|(flaws, ..)| *flaws)?;

        let solid = |matches: &Matches| -> Matches {
            matches.iter().filter(|it| !it.is_empty()).cloned().collect()
        };
        let first = panel.answer(self.host, &text, false).ok()??;
        let answer = |&reading: &usize| {
            // Whoever goes on to split the text runs these searches again, so they must be within the budget.
            let must_advance = panel.rules(reading).split.separator_must_advance;
            (!must_advance || panel.runners[reading].matches(&text, true).is_ok()).then_some(())?;
            let answer =
                self.answer(reading, &text).ok().filter(|_| self.refuses(reading) == Ok(false))?;
            (solid(answer.matches.as_ref()?) == solid(&matches) && answer.first.is_some())
                .then_some(answer)
        };
        let answers: Vec<Answer> = self.searchers.iter().filter_map(answer).collect();
        let separators = Separators {
            are_empty: matches.iter().any(Range::is_empty),
            end_the_text: matches.last()?.end == text.len(),
            have_groups: first.len() > 1,
            have_unset_groups: first.contains(&None),
        };
        let words = |reading: usize| rules::splitting(panel.rules(reading).split, separators);
        let groups =
            grouped(answers.iter().map(|answer| answer.reading), |a, b| words(a) == words(b));
        (groups.len() > 1).then(|| difference(Cause::Splitting, groups, words, text, answers))
    }
}

fn difference(
    cause: Cause,
    groups: Vec<Vec<usize>>,
    words: impl Fn(usize) -> String,
    text: String,
    mut answers: Vec<Answer>,
) -> Difference {
    let meaning =
        |readings: Vec<usize>| Meaning { words: words(readings[0]), readings, spelling: None };
    answers.sort_by_key(|answer| answer.reading);
    let meanings = groups.into_iter().map(meaning).collect();
    Difference { cause, spans: Vec::new(), meanings, text, on_whole_texts: false, answers }
}
