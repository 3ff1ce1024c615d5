use std::ops::Range;

use polyrex_analysis as analysis;

use crate::side_by_side::together;
use crate::{
    Agreement, Alphabet, Analyzer, Error, ErrorKind, Flavor, Outcome, Regex, RegexBuilder,
    SideBySide, escape_template,
};

/// What each match is replaced by, where a difference shows in replacing.
const REPLACEMENT: &str = "-";

/// Finds why `flavors` read `pattern` differently, and a text for each cause, or proves that they
/// give the same first match.
///
/// The proofs cover whether a text matches, the span of the first match, and its groups. Later
/// matches, replacing and splitting are compared on texts made from the pattern. [`Analyzer`] and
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
/// let meanings = &polyrex::compare(r"\d", &[Flavor::Java, Flavor::Perl]).differences[0].meanings;
/// assert_eq!(meanings[0].description, "0-9");
/// assert_eq!(meanings[0].spelling.as_deref(), Some("[0-9]"));
/// assert_eq!(meanings[1].description, "any Unicode decimal digit");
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
    /// The other flavors, with those that are proved to give the same first match together.
    pub camps: Vec<Vec<Flavor>>,
    /// How each two camps compare, in the first match.
    pub pairings: Vec<Pairing>,
    /// One for each cause. Those that show on everyday text come first, and of those the ones that
    /// divide the most flavors.
    pub differences: Vec<Difference>,
    /// A text in which flavors find the same matches, and which they split differently. Almost every
    /// separator has one, so it does not count toward the verdict.
    pub splitting: Option<Difference>,
}

/// Whether flavors give the same answers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// They are proved to give the same first match on every text, and no later one was seen to differ.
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

/// One cause of different answers, and a text that shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// What is responsible.
    pub cause: Cause,
    /// The bytes of the pattern that it comes from. A rule that acts on all of it has none.
    pub spans: Vec<Range<usize>>,
    /// What it means to the flavors that it concerns. The first two are the most common meanings that
    /// the text tells apart.
    pub meanings: Vec<Meaning>,
    /// The text.
    pub text: String,
    /// Whether the flavors were asked for [`Regex::full_match`] rather than [`Regex::captures`], so
    /// that [`Cause::WholeText`] does not hide this difference.
    pub on_whole_text: bool,
    /// What the flavors answered when they were run on the text. One whose answer is due to another
    /// cause is left out.
    pub answers: Vec<Agreement>,
}

/// What some flavors make of a construct or a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Meaning {
    /// The flavors.
    pub flavors: Vec<Flavor>,
    /// The meaning in a line, with pieces of a pattern between backticks. The words are for people,
    /// and may change between releases.
    pub description: String,
    /// What to write at the first of the [spans](Difference::spans) to get this meaning in every
    /// flavor that accepts the pattern. It has been checked in each.
    pub spelling: Option<String>,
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
    /// Case is ignored, but not the same characters count as cases of one another.
    CaseFolding,
    /// The same groups have different numbers.
    GroupNumbers,
    /// In one flavor each iteration of a loop unsets the groups inside it.
    ClearedGroups,
    /// One flavor matches from right to left.
    RightToLeft,
    /// One flavor sees a character above U+FFFF as two UTF-16 code units.
    CodeUnits,
    /// The search goes on differently after a match, or a flavor refuses to replace. The answers
    /// have [`matches`](Agreement::matches), and the text with each [`replaced`](Agreement::replaced)
    /// by `-`.
    LaterMatches,
    /// The same matches cut a text into different [`pieces`](Agreement::pieces).
    Splitting,
}

impl Comparison {
    pub(crate) fn new(analyzer: &Analyzer, pattern: &SideBySide) -> Comparison {
        let (mut regexes, mut rejections) = (Vec::new(), Vec::new());
        for (flavor, reading) in &pattern.readings {
            match reading
                .as_ref()
                .map_err(Error::clone)
                .and_then(|it| analyzer.admit(it).map(|()| it))
            {
                Ok(regex) => regexes.push(regex),
                Err(error) => rejections.push(Agreement::new(*flavor, Outcome::Rejected(error))),
            }
        }
        let reread = |place: usize, source: &str| reread(regexes[place], source);
        let readings = analysis::Readings {
            source: regexes.first().map_or("", |regex| regex.as_str()),
            patterns: &regexes.iter().map(|regex| regex.ir()).collect::<Vec<_>>(),
            reread: &reread,
        };
        let survey = analysis::compare(&readings, &analyzer.question());

        let camp_of = |first: usize| -> Vec<Flavor> {
            let camp = survey.camps.iter().filter(|camp| camp[0] == first).flatten();
            camp.map(|&place| regexes[place].flavor()).collect()
        };
        let difference = |found| Difference::new(found, &regexes);
        let mut comparison = Comparison {
            verdict: Verdict::Same,
            rejections: together(rejections.into_iter()),
            camps: survey.camps.iter().map(|camp| camp_of(camp[0])).collect(),
            pairings: survey.pairings.iter().map(|found| Pairing::new(found, camp_of)).collect(),
            differences: survey.differences.iter().map(difference).collect(),
            splitting: survey
                .splitting
                .as_ref()
                .map(difference)
                .filter(Difference::is_in_pieces_alone),
        };
        comparison.verdict = comparison.overall_verdict(survey.doubt.map(Error::from));
        comparison
    }

    /// `doubt` is why the later matches could not all be tried.
    fn overall_verdict(&self, doubt: Option<Error>) -> Verdict {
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
            .chain(self.pairings.iter().map(|pairing| pairing.verdict.clone()))
            .chain(doubt.map(Verdict::NoDifferenceFound));
        verdicts.find(|verdict| *verdict != Verdict::Same).unwrap_or(Verdict::Same)
    }
}

/// What `source` means in the flavor and with the options of `regex`.
pub(crate) fn reread(regex: &Regex, source: &str) -> Option<polyrex_ir::Pattern> {
    let mut builder = RegexBuilder::new(regex.flavor(), source);
    builder.options = regex.0.options.clone();
    Some(builder.parse_as_member().ok()?.0)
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
    fn new(found: &analysis::Difference, regexes: &[&Regex]) -> Difference {
        let spans: Vec<Range<usize>> = found.spans.iter().map(|span| span.range()).collect();
        let cause = match found.cause {
            analysis::Cause::Construct => Cause::Construct(spans.clone()),
            analysis::Cause::CaseFolding => Cause::CaseFolding,
            analysis::Cause::GroupNumbers => Cause::GroupNumbers,
            analysis::Cause::Scope => Cause::WholeText,
            analysis::Cause::Preference => Cause::LongestMatch,
            analysis::Cause::EmptyIteration => Cause::EmptyIteration,
            analysis::Cause::ClearedGroups => Cause::ClearedGroups,
            analysis::Cause::Direction => Cause::RightToLeft,
            analysis::Cause::CodeUnits => Cause::CodeUnits,
            analysis::Cause::Stepping => Cause::LaterMatches,
            analysis::Cause::Splitting => Cause::Splitting,
        };
        let meaning = |meaning: &analysis::Meaning| Meaning {
            flavors: meaning.readings.iter().map(|&place| regexes[place].flavor()).collect(),
            description: meaning.words.clone(),
            spelling: meaning.spelling.clone(),
        };
        // Replacing and splitting repeat searches that the analysis has run within its budget.
        let answer = |answer: &analysis::Answer| {
            let (regex, text) = (regexes[answer.reading], &found.text);
            let outcome = answer.first.clone().map_or(Outcome::NoMatch, Outcome::Match);
            let matches = answer.matches.clone().map(Ok);
            let answer = Agreement { matches, ..Agreement::new(regex.flavor(), outcome) };
            match cause {
                Cause::LaterMatches => {
                    answer.replacing(regex, text, &escape_template(regex.flavor(), REPLACEMENT))
                }
                Cause::Splitting => answer.splitting(regex, text),
                _ => answer,
            }
        };
        Difference {
            meanings: found.meanings.iter().map(meaning).collect(),
            text: found.text.clone(),
            on_whole_text: found.on_whole_texts,
            answers: together(found.answers.iter().map(answer)),
            cause,
            spans,
        }
    }

    /// Whether two answers have the same matches and different pieces.
    fn is_in_pieces_alone(&self) -> bool {
        let differ = |a: &Agreement, b: &Agreement| a.matches == b.matches && a.pieces != b.pieces;
        self.answers.iter().any(|a| self.answers.iter().any(|b| differ(a, b)))
    }
}
