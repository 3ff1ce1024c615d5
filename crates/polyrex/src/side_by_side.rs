use std::ops::Range;

use polyrex_ir::Limits;

use crate::{Error, Flavor, Regex, RegexBuilder};

/// One pattern, compiled in several flavors.
///
/// ```
/// use polyrex::{Flavor, Outcome, SideBySide};
///
/// let pattern = SideBySide::new("a|ab", &[Flavor::Java, Flavor::Ere, Flavor::Perl]);
/// let rows = pattern.run("ab");
/// assert_eq!(rows[0].flavors, [Flavor::Java, Flavor::Perl]);
/// assert_eq!(rows[0].outcome, Outcome::Match(vec![Some(0..1)]));
/// assert_eq!(rows[1].outcome, Outcome::Match(vec![Some(0..2)]));
/// ```
#[derive(Clone, Debug)]
pub struct SideBySide {
    pub(crate) readings: Vec<(Flavor, Result<Regex, Error>)>,
}

/// The flavors that give one answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Agreement {
    /// The flavors, in the order given.
    pub flavors: Vec<Flavor>,
    /// Their answer.
    pub outcome: Outcome,
    /// The text with every match replaced, if that was asked for and the pattern is accepted.
    pub replaced: Option<Result<String, Error>>,
    /// The span of every match, on the same terms.
    pub matches: Option<Result<Vec<Range<usize>>, Error>>,
    /// The pieces of the split text, on the same terms. `None` is an inserted group that took no part.
    pub pieces: Option<Result<Vec<Option<String>>, Error>>,
}

/// What a flavor makes of a pattern and a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The pattern does not compile.
    Rejected(Error),
    /// The search did not finish.
    Failed(Error),
    /// The text does not match.
    NoMatch,
    /// The spans of the first match and of its groups, with `None` for those that took no part.
    Match(Vec<Option<Range<usize>>>),
}

impl SideBySide {
    /// Compiles `pattern` in each of `flavors`. That one rejects it is an answer, not an error.
    ///
    /// More than two flavors share twice the default limits on length, size and steps, so that
    /// neither memory nor time grows with their number.
    pub fn new(pattern: &str, flavors: &[Flavor]) -> SideBySide {
        SideBySide::with_options(pattern, flavors, |_, _| {})
    }

    /// As [`new`](SideBySide::new), with the flags, options and limits that `configure` sets.
    ///
    /// ```
    /// use polyrex::{Flavor, SideBySide};
    ///
    /// let pattern = SideBySide::with_options("é", &[Flavor::Java, Flavor::Perl], |_, builder| {
    ///     builder.case_insensitive(true);
    /// });
    /// assert_eq!(pattern.run("É").len(), 2);
    /// ```
    pub fn with_options(
        pattern: &str,
        flavors: &[Flavor],
        mut configure: impl FnMut(Flavor, &mut RegexBuilder),
    ) -> SideBySide {
        let mut readings: Vec<(Flavor, _)> = Vec::new();
        let distinct = Flavor::ALL.iter().filter(|flavor| flavors.contains(flavor)).count();
        let (limits, share) = (Limits::default(), |limit: usize| 2 * limit / distinct.max(2));
        for &flavor in flavors {
            if readings.iter().all(|&(known, _)| known != flavor) {
                let mut builder = Regex::builder(flavor, pattern);
                builder.pattern_length_limit(share(limits.pattern_length));
                builder.size_limit(share(limits.size));
                builder.options.limits.steps = share(limits.steps as usize) as u64;
                configure(flavor, &mut builder);
                readings.push((flavor, builder.build()));
            }
        }
        SideBySide { readings }
    }

    /// The first match in `text` by each flavor, with those that agree together.
    pub fn run(&self, text: &str) -> Vec<Agreement> {
        self.ask(|regex| Agreement::on_first_match(regex, text))
    }

    /// As [`run`](SideBySide::run), and replaces every match by `template`, in each flavor's syntax.
    pub fn replace(&self, text: &str, template: &str) -> Vec<Agreement> {
        self.ask(|regex| Agreement::on_first_match(regex, text).replacing(regex, text, template))
    }

    /// As [`run`](SideBySide::run), and finds the later matches too.
    ///
    /// ```
    /// use polyrex::{Flavor, SideBySide};
    ///
    /// let rows = SideBySide::new("a*", &[Flavor::Java, Flavor::Ere]).find_all("baa");
    /// assert_eq!(rows[0].matches, Some(Ok(vec![0..0, 1..3, 3..3])));
    /// assert_eq!(rows[1].matches, Some(Ok(vec![0..0, 1..3])));
    /// ```
    pub fn find_all(&self, text: &str) -> Vec<Agreement> {
        self.ask(|regex| {
            let first = Agreement::on_first_match(regex, text);
            let matches = match &first.outcome {
                Outcome::Failed(error) => Err(error.clone()),
                _ => regex.find_iter(text).map(|found| Ok(found?.range())).collect(),
            };
            Agreement { matches: Some(matches), ..first }
        })
    }

    /// As [`run`](SideBySide::run), and splits the text as [`Regex::split`] does.
    pub fn split(&self, text: &str) -> Vec<Agreement> {
        self.ask(|regex| Agreement::on_first_match(regex, text).splitting(regex, text))
    }

    fn ask(&self, question: impl Fn(&Regex) -> Agreement) -> Vec<Agreement> {
        together(self.readings.iter().map(|(flavor, reading)| match reading {
            Ok(regex) => question(regex),
            Err(error) => Agreement::new(*flavor, Outcome::Rejected(error.clone())),
        }))
    }
}

impl Agreement {
    pub(crate) fn new(flavor: Flavor, outcome: Outcome) -> Agreement {
        Agreement { flavors: vec![flavor], outcome, replaced: None, matches: None, pieces: None }
    }

    fn on_first_match(regex: &Regex, text: &str) -> Agreement {
        let outcome = match regex.captures(text) {
            Ok(Some(groups)) => Outcome::Match(groups.locations.iter().collect()),
            Ok(None) => Outcome::NoMatch,
            Err(error) => Outcome::Failed(error),
        };
        Agreement::new(regex.flavor(), outcome)
    }

    pub(crate) fn replacing(self, regex: &Regex, text: &str, template: &str) -> Agreement {
        Agreement { replaced: Some(regex.replace_all(text, template).map(String::from)), ..self }
    }

    pub(crate) fn splitting(self, regex: &Regex, text: &str) -> Agreement {
        let pieces = regex.split(text).with_unset_groups();
        let pieces = pieces.map(|piece| Ok(piece?.map(String::from))).collect();
        Agreement { pieces: Some(pieces), ..self }
    }
}

/// Each distinct answer once, with all the flavors that gave it.
pub(crate) fn together(answers: impl Iterator<Item = Agreement>) -> Vec<Agreement> {
    let mut agreements: Vec<Agreement> = Vec::new();
    for new in answers {
        let agrees = |known: &&mut Agreement| {
            (&known.outcome, &known.replaced, &known.matches, &known.pieces)
                == (&new.outcome, &new.replaced, &new.matches, &new.pieces)
        };
        match agreements.iter_mut().find(agrees) {
            Some(known) => known.flavors.extend(new.flavors),
            None => agreements.push(new),
        }
    }
    agreements
}
