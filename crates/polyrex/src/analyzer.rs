use polyrex_analysis::{self as analysis, Budget, Question};
use polyrex_ir as ir;

use crate::{Alphabet, Comparison, Error, Regex, SideBySide};

/// Relates the texts that `left` matches to those that `right` matches, in any two flavors.
///
/// The answer is exact for all that is regular, which includes anchors, word boundaries, lookaround
/// and atomic groups. [`Analyzer`] has the options.
///
/// # Errors
///
/// [`ErrorKind::Unsupported`](crate::ErrorKind::Unsupported) for backreferences, recursion and
/// verbs, unless the two patterns are the same throughout; if the error has a span, it is in
/// `left`. [`Limit::States`](crate::Limit::States) if the question is too large.
///
/// ```
/// use polyrex::{Flavor, Regex, Relation};
///
/// let (java, perl) = (Regex::new(Flavor::Java, "a$")?, Regex::new(Flavor::Perl, "a$")?);
/// let found = polyrex::relate(&java, &perl)?;
/// assert_eq!(found.relation, Relation::Superset);
/// assert_eq!(found.only_left.as_deref(), Some("a\r"));
/// # Ok::<(), polyrex::Error>(())
/// ```
pub fn relate(left: &Regex, right: &Regex) -> Result<Relationship, Error> {
    Analyzer::new().relate(left, right)
}

/// The answer of [`relate`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Relationship {
    /// How the two sets of texts lie to each other.
    pub relation: Relation,
    /// A shortest text that only the left matches, of printable characters where it can be.
    pub only_left: Option<String>,
    /// The same for the right.
    pub only_right: Option<String>,
}

/// How the texts for which [`Regex::is_match`] is true compare: the first of these that holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Relation {
    /// The two match the same texts.
    Equal,
    /// The right matches every text that the left does.
    Subset,
    /// The left matches every text that the right does.
    Superset,
    /// No text matches both.
    Disjoint,
    /// Some texts match both, and some each alone.
    Overlap,
}

/// [`relate`], [`compare`](crate::compare) and [`backtracking`](crate::backtracking) with options.
///
/// ```
/// use polyrex::{Alphabet, Analyzer, Flavor, SideBySide, Verdict};
///
/// let words = SideBySide::new(r"(\w+)\b", &[Flavor::Java, Flavor::Perl]);
/// let comparison = Analyzer::new().alphabet(Alphabet::ASCII).compare(&words);
/// assert_eq!(comparison.verdict, Verdict::Same);
/// ```
#[derive(Clone, Debug)]
pub struct Analyzer {
    alphabet: Alphabet,
    states: usize,
}

impl Default for Analyzer {
    fn default() -> Analyzer {
        Analyzer { alphabet: Alphabet::UNICODE, states: 3_000_000 }
    }
}

impl Analyzer {
    /// For every text, with the default limit.
    pub fn new() -> Analyzer {
        Analyzer::default()
    }

    /// Counts only texts that are made of these characters.
    pub fn alphabet(&mut self, alphabet: Alphabet) -> &mut Analyzer {
        self.alphabet = alphabet;
        self
    }

    /// The most work that one call may do, counted in states of some tens of bytes each. Building
    /// automata and running examples count too. The default is 3 million.
    pub fn state_limit(&mut self, states: usize) -> &mut Analyzer {
        self.states = states;
        self
    }

    /// As [`relate`].
    pub fn relate(&self, left: &Regex, right: &Regex) -> Result<Relationship, Error> {
        self.admit(left).and(self.admit(right))?;
        let analysis::Relationship { relation, only_left, only_right } =
            analysis::relate(left.ir(), right.ir(), &self.question())?;
        let relation = match relation {
            analysis::Relation::Equal => Relation::Equal,
            analysis::Relation::Subset => Relation::Subset,
            analysis::Relation::Superset => Relation::Superset,
            analysis::Relation::Disjoint => Relation::Disjoint,
            analysis::Relation::Overlap => Relation::Overlap,
        };
        Ok(Relationship { relation, only_left, only_right })
    }

    /// As [`compare`](crate::compare).
    pub fn compare(&self, pattern: &SideBySide) -> Comparison {
        Comparison::new(self, pattern)
    }

    /// A question with a full budget.
    pub(crate) fn question(&self) -> Question {
        Question { alphabet: self.alphabet.0.clone(), budget: Budget::new(self.states) }
    }

    /// The analysis is about characters, which are bytes only in ASCII.
    pub(crate) fn admit(&self, regex: &Regex) -> Result<(), Error> {
        if regex.0.options.single_byte && !self.alphabet.0.is_subset(&Alphabet::ASCII.0) {
            let message = "a single-byte pattern can be compared only on an alphabet within ASCII";
            return Err(ir::Error::new(ir::ErrorKind::Unsupported, message).into());
        }
        Ok(())
    }
}
