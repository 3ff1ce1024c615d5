use std::fmt;
use std::sync::Arc;

use polyrex_ir::{self as ir, Limits, Pattern};
use polyrex_matcher::Union;

use crate::haystack::engine_text;
use crate::{Error, Flavor, Haystack, RegexBuilder, Text};

/// Tells which of many patterns match a text.
///
/// A pattern matches if [`Regex::is_match`](crate::Regex::is_match) would say so: an XML Schema
/// pattern must match the whole text. The regular patterns share one pass over the text, as far as
/// they have the same limits. One with backreferences, recursion or verbs is searched on its own.
///
/// It is cheap to clone, and threads can share one.
///
/// ```
/// use polyrex::{Flavor, RegexSet};
///
/// let set = RegexSet::new(Flavor::Java, [r"\d+", r"[a-z]+", r"(.)\1"])?;
/// let matches = set.matches("2 + 22")?;
/// assert_eq!(matches.iter().collect::<Vec<_>>(), [0, 2]);
/// assert!(!matches.matched(1));
///
/// let error = RegexSet::new(Flavor::Java, ["a", "b("]).unwrap_err();
/// assert_eq!(error.pattern_index(), Some(1));
/// # Ok::<(), polyrex::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct RegexSet {
    sources: Arc<[String]>,
    passes: Arc<[Pass]>,
}

/// Patterns that are searched for together.
struct Pass {
    union: Union,
    /// The index in the set of each.
    indices: Vec<usize>,
    single_byte: bool,
}

/// The patterns of a [`Pass`], before they are compiled.
struct Members {
    patterns: Vec<Pattern>,
    indices: Vec<usize>,
    limits: Limits,
    single_byte: bool,
}

impl RegexSet {
    /// Compiles `patterns`, all of one flavor, with no flags and the default limits.
    pub fn new(
        flavor: Flavor,
        patterns: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<RegexSet, Error> {
        RegexSet::mixed(patterns.into_iter().map(|pattern| (flavor, pattern)))
    }

    /// Compiles patterns that each have their own flavor, flags and limits. An item is a
    /// [`RegexBuilder`], or a pair of a flavor and a pattern.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex, RegexSet};
    ///
    /// let set = RegexSet::mixed([
    ///     Regex::builder(Flavor::Perl, r"\bid\b").flags("i"),
    ///     Regex::builder(Flavor::Ere, "^[0-9]").multi_line(true),
    /// ])?;
    /// assert!(set.matches("ID\n7")?.matched_all());
    ///
    /// let set = RegexSet::mixed([(Flavor::Xsd, r"\d"), (Flavor::Java, r"\d")])?;
    /// assert_eq!(set.matches("no. 7")?.iter().collect::<Vec<_>>(), [1]);
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn mixed(patterns: impl IntoIterator<Item: Into<RegexBuilder>>) -> Result<RegexSet, Error> {
        let (mut sources, mut shared, mut alone) = (Vec::new(), Vec::<Members>::new(), Vec::new());
        for (index, builder) in patterns.into_iter().map(Into::into).enumerate() {
            let (pattern, options) =
                builder.parse_as_member().map_err(|error| error.0.in_pattern(index))?;
            sources.push(builder.source());
            let (limits, single_byte) = (options.limits, options.single_byte);
            let is_regular = pattern.root.properties().is_regular();
            let fits = |it: &&mut Members| (it.limits, it.single_byte) == (limits, single_byte);
            if is_regular && let Some(members) = shared.iter_mut().find(fits) {
                members.patterns.push(pattern);
                members.indices.push(index);
            } else {
                let (patterns, indices) = (vec![pattern], vec![index]);
                let list = if is_regular { &mut shared } else { &mut alone };
                list.push(Members { patterns, indices, limits, single_byte });
            }
        }
        let passes = shared.into_iter().chain(alone).map(Members::compile);
        Ok(RegexSet { sources: sources.into(), passes: passes.collect::<Result<_, _>>()? })
    }

    /// A set with no patterns, which matches nothing.
    pub fn empty() -> RegexSet {
        RegexSet::default()
    }

    /// Whether any pattern matches. The search stops at the first that does.
    pub fn is_match<H: Haystack + ?Sized>(&self, haystack: &H) -> Result<bool, Error> {
        let mut found = false;
        for pass in self.passes.iter() {
            pass.search(haystack.as_text(), |_| {
                found = true;
                false
            })?;
            if found {
                break;
            }
        }
        Ok(found)
    }

    /// Which patterns match.
    pub fn matches<H: Haystack + ?Sized>(&self, haystack: &H) -> Result<SetMatches, Error> {
        let mut matched = vec![false; self.len()];
        for pass in self.passes.iter() {
            let mut missing = pass.indices.len();
            pass.search(haystack.as_text(), |index| {
                missing -= usize::from(!std::mem::replace(&mut matched[index], true));
                missing > 0
            })?;
        }
        Ok(SetMatches(matched))
    }

    /// The number of patterns.
    pub fn len(&self) -> usize {
        self.sources.len()
    }

    /// Whether there are no patterns.
    pub fn is_empty(&self) -> bool {
        self.sources.is_empty()
    }

    /// The patterns as they were given.
    pub fn patterns(&self) -> &[String] {
        &self.sources
    }
}

impl fmt::Debug for RegexSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RegexSet").field(&self.sources).finish()
    }
}

impl Members {
    fn compile(self) -> Result<Pass, ir::Error> {
        let Members { patterns, indices, limits, single_byte } = self;
        let compile = |patterns: &[&Pattern]| Union::for_matching(patterns, limits, single_byte);
        match compile(&patterns.iter().collect::<Vec<_>>()) {
            Ok(union) => Ok(Pass { union, indices, single_byte }),
            // If each fits alone, they are too large together and none is to blame.
            Err(error) => Err((patterns.iter().zip(indices))
                .find_map(|(pattern, index)| Some(compile(&[pattern]).err()?.in_pattern(index)))
                .unwrap_or(error)),
        }
    }
}

impl Pass {
    /// Calls `matched` with the index of each pattern that matches, until it returns false.
    fn search<T: Text + ?Sized>(
        &self,
        text: &T,
        mut matched: impl FnMut(usize) -> bool,
    ) -> Result<(), ir::Error> {
        let text = engine_text(text, self.single_byte);
        let outcome = self.union.matching(text, |place| matched(self.indices[place]));
        outcome.map_err(|error| match self.indices[..] {
            [index] => error.in_pattern(index),
            _ => error,
        })
    }
}

/// The answer of [`RegexSet::matches`]. It iterates over the indices of the patterns that matched.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct SetMatches(Vec<bool>);

impl SetMatches {
    /// Whether pattern `index` matched. One that does not exist did not.
    pub fn matched(&self, index: usize) -> bool {
        self.0.get(index) == Some(&true)
    }

    /// Whether any pattern matched.
    pub fn matched_any(&self) -> bool {
        self.0.contains(&true)
    }

    /// Whether every pattern matched.
    pub fn matched_all(&self) -> bool {
        !self.0.contains(&false)
    }

    /// The number of patterns in the set, matched or not, as in the `regex` crate.
    #[expect(clippy::len_without_is_empty, reason = "it would be mistaken for `!matched_any()`")]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The indices of the patterns that matched, in ascending order.
    pub fn iter(&self) -> std::vec::IntoIter<usize> {
        (0..self.len()).filter(|&index| self.0[index]).collect::<Vec<_>>().into_iter()
    }
}

impl IntoIterator for SetMatches {
    type Item = usize;
    type IntoIter = std::vec::IntoIter<usize>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl IntoIterator for &SetMatches {
    type Item = usize;
    type IntoIter = std::vec::IntoIter<usize>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Debug for SetMatches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}
