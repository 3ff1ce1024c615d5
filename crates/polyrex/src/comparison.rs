use std::ops::Range;

use polyrex_analysis as analysis;

use crate::{Agreement, Alphabet, Analyzer, Error, ErrorKind, Flavor, Outcome, Regex, SideBySide};

/// Finds the texts on which `flavors` read `pattern` differently, or proves that there are none.
///
/// It covers whether a text matches, the span of the first match, and its groups. [`Analyzer`] and
/// [`SideBySide`] have the options.
///
/// ```
/// use polyrex::{Cause, Flavor, Verdict};
///
/// let comparison = polyrex::compare("a$", &[Flavor::Java, Flavor::Perl]);
/// assert_eq!(comparison.verdict, Verdict::Different);
/// assert_eq!(comparison.differences[0].text, "a\r");
/// assert_eq!(comparison.differences[0].cause, Cause::Construct(vec![1..2]));
///
/// let comparison = polyrex::compare("([a-z]+)=([0-9]+)", &[Flavor::Perl, Flavor::Ere]);
/// assert_eq!(comparison.verdict, Verdict::Same);
/// ```
pub fn compare(pattern: &str, flavors: &[Flavor]) -> Comparison {
    Analyzer::new().compare(&SideBySide::new(pattern, flavors))
}

/// The answer of [`compare`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// For all the flavors together. They differ if one rejects the pattern and another does not.
    pub verdict: Verdict,
    /// The flavors that do not compile the pattern, each with an [`Outcome::Rejected`].
    pub rejections: Vec<Agreement>,
    /// The other flavors, with those that are proved the same together.
    pub camps: Vec<Vec<Flavor>>,
    /// How each two camps compare.
    pub pairings: Vec<Pairing>,
    /// Examples for the rules that differ, and then for the constructs in the order written.
    pub differences: Vec<Difference>,
}

/// Whether flavors give the same answers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// They are proved to, on every text.
    Same,
    /// No difference was found. The error says why there is no proof.
    NoDifferenceFound(Error),
    /// They do not.
    Different,
}

/// How two camps of a [`Comparison`] compare.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pairing {
    /// The flavors of one camp.
    pub left: Vec<Flavor>,
    /// The flavors of the other.
    pub right: Vec<Flavor>,
    /// The result.
    pub verdict: Verdict,
    /// Whether one camp matches whole texts only, so that the verdict is on whether the whole text
    /// matches. The rule itself is a [`Cause::WholeText`].
    pub on_whole_texts: bool,
    /// [`Alphabet::ASCII`] or else [`Alphabet::PRINTABLE`], if they differ only beyond it.
    pub same_on: Option<Alphabet>,
}

/// A text that tells flavors apart.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// What is responsible.
    pub cause: Cause,
    /// The text.
    pub text: String,
    /// Whether the flavors were asked for [`Regex::full_match`] rather than [`Regex::captures`], so
    /// that [`Cause::WholeText`] does not hide this difference.
    pub on_whole_text: bool,
    /// What the flavors concerned answered when they were run on the text.
    pub answers: Vec<Agreement>,
}

/// Why flavors differ on a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// What is written at these bytes of the pattern means different things.
    Construct(Vec<Range<usize>>),
    /// One flavor matches whole texts only, and another searches.
    WholeText,
    /// One flavor takes the longest match and the longest groups, and another the first it finds.
    LongestMatch,
    /// A repetition goes on differently after it has matched the empty text.
    EmptyIteration,
}

impl Comparison {
    pub(crate) fn new(analyzer: &Analyzer, pattern: &SideBySide) -> Comparison {
        let admitted = |(flavor, reading): &(Flavor, Result<Regex, Error>)| {
            (*flavor, reading.clone().and_then(|regex| analyzer.admit(&regex).map(|()| regex)))
        };
        let pattern = SideBySide { readings: pattern.readings.iter().map(admitted).collect() };
        let regexes: Vec<&Regex> = pattern.readings.iter().flat_map(|(_, regex)| regex).collect();
        let readings: Vec<_> = regexes.iter().map(|regex| regex.ir()).collect();
        let survey = analysis::compare(&readings, &analyzer.question());

        let camp_of = |first: usize| -> Vec<Flavor> {
            let camp = survey.camps.iter().filter(|camp| camp[0] == first).flatten();
            camp.map(|&place| regexes[place].flavor()).collect()
        };
        let difference = |found| Difference::new(found, &pattern, &regexes);
        let is_rejected = |flavor| regexes.iter().all(|regex| regex.flavor() != flavor);
        let mut comparison = Comparison {
            verdict: Verdict::Same,
            rejections: pattern.agreements(is_rejected, |_| (Outcome::NoMatch, None)),
            camps: survey.camps.iter().map(|camp| camp_of(camp[0])).collect(),
            pairings: survey.pairings.iter().map(|found| Pairing::new(found, camp_of)).collect(),
            differences: survey.differences.iter().map(difference).collect(),
        };
        comparison.verdict = comparison.overall_verdict();
        comparison
    }

    fn overall_verdict(&self) -> Verdict {
        let errors = self.rejections.iter().filter_map(|rejection| match &rejection.outcome {
            Outcome::Rejected(error) => Some(error),
            _ => None,
        });
        // A limit, or something that polyrex lacks, says nothing about the flavor itself.
        let is_the_flavors =
            |error: &Error| matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Flags);
        if !self.differences.is_empty()
            || !self.camps.is_empty() && errors.clone().any(is_the_flavors)
        {
            return Verdict::Different;
        }
        let mut verdicts = (errors.cloned().map(Verdict::NoDifferenceFound))
            .chain(self.pairings.iter().map(|pairing| pairing.verdict.clone()));
        verdicts.find(|verdict| *verdict != Verdict::Same).unwrap_or(Verdict::Same)
    }
}

impl Pairing {
    fn new(found: &analysis::Pairing, camp_of: impl Fn(usize) -> Vec<Flavor>) -> Pairing {
        let (verdict, same_on) = match found.verdict.clone() {
            analysis::Verdict::Same => (Verdict::Same, None),
            analysis::Verdict::Unproved(reason) => {
                (Verdict::NoDifferenceFound(reason.into()), None)
            }
            analysis::Verdict::Different(plain) => {
                (Verdict::Different, plain.map(|plain| Alphabet(plain.chars())))
            }
        };
        let [left, right] = found.readings.map(camp_of);
        Pairing { left, right, verdict, on_whole_texts: found.on_whole_texts, same_on }
    }
}

impl Difference {
    fn new(found: &analysis::Difference, pattern: &SideBySide, regexes: &[&Regex]) -> Difference {
        let (text, on_whole_text) = (found.example.text.clone(), found.on_whole_texts);
        let outcome_in = |flavor| {
            let (_, answer) = found.answers.iter().find(|it| regexes[it.0].flavor() == flavor)?;
            Some(match answer.clone() {
                Ok(Some(spans)) => Outcome::Match(spans),
                Ok(None) => Outcome::NoMatch,
                Err(error) => Outcome::Failed(error.into()),
            })
        };
        let answers = pattern.agreements(
            |flavor| outcome_in(flavor).is_some(),
            |regex| (outcome_in(regex.flavor()).expect("only those that answered"), None),
        );
        let cause = match &found.cause {
            analysis::Cause::Construct(spans) => {
                Cause::Construct(spans.iter().map(|span| span.range()).collect())
            }
            analysis::Cause::Scope => Cause::WholeText,
            analysis::Cause::Preference => Cause::LongestMatch,
            analysis::Cause::EmptyIteration => Cause::EmptyIteration,
        };
        Difference { cause, text, on_whole_text, answers }
    }
}
