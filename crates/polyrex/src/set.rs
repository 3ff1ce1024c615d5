use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use polyrex_ir::{self as ir, Pattern};
use polyrex_matcher::{Goal, Set, SetBuilder};
use polyrex_syntax::Options;
use smallvec::SmallVec;

use crate::haystack::{check_can_slice, engine_text};
use crate::names::SharedNames;
use crate::{CaptureLocations, Captures, Error, Flavor, Haystack, Regex, RegexBuilder};

/// Tells which of many patterns match a text.
///
/// A pattern matches if [`Regex::is_match`] would say so: an XML Schema pattern must match the whole
/// text. One pass finds the fixed text that the patterns need, and only those that have theirs are
/// compiled and run. So a set of thousands costs little more than the few that might match.
///
/// The limits hold for the whole set, and each is the highest that any of its patterns has.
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
#[derive(Clone)]
pub struct RegexSet(Arc<Compiled>);

struct Compiled {
    set: Set,
    members: Members,
}

/// What is known of the patterns besides how to match them.
#[derive(Default)]
struct Members {
    sources: Vec<String>,
    single_byte: Vec<bool>,
    /// The groups of the patterns that name any.
    names: HashMap<usize, SharedNames>,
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
        let (mut set, mut members) = (SetBuilder::default(), Members::default());
        for (index, builder) in patterns.into_iter().map(Into::into).enumerate() {
            let (pattern, options) =
                builder.parse_as_member().map_err(|error| error.0.in_pattern(index))?;
            if builder.require_linear_time {
                set.charge_for_counts(&pattern);
            }
            members.push(&mut set, builder.source(), pattern, &options)?;
        }
        Ok(RegexSet(Arc::new(Compiled { set: set.build()?, members })))
    }

    /// The set of `regexes`, which have passed their limits.
    pub(crate) fn of(regexes: impl IntoIterator<Item = Regex>) -> Result<RegexSet, ir::Error> {
        let (mut set, mut members) = (SetBuilder::unlimited(), Members::default());
        for regex in regexes {
            members.push(&mut set, regex.to_string(), regex.ir().clone(), &regex.0.options)?;
        }
        Ok(RegexSet(Arc::new(Compiled { set: set.build()?, members })))
    }

    /// A set with no patterns, which matches nothing.
    pub fn empty() -> RegexSet {
        RegexSet::default()
    }

    /// Whether any pattern matches. The search stops at the first that does.
    pub fn is_match<H: Haystack + ?Sized>(&self, haystack: &H) -> Result<bool, Error> {
        let text = engine_text(haystack.as_text(), false);
        Ok(self.0.set.matching(text, Goal::Any, |indices| !indices.is_empty())?)
    }

    /// Which patterns match.
    pub fn matches<H: Haystack + ?Sized>(&self, haystack: &H) -> Result<SetMatches, Error> {
        let text = engine_text(haystack.as_text(), false);
        let mut indices = self.0.set.matching(text, Goal::All, SmallVec::from_slice)?;
        indices.sort_unstable();
        Ok(SetMatches { indices, len: self.len() })
    }

    /// The index of the first pattern in the set that matches, and the groups of its first match.
    /// This is how a list of rules is used: later patterns count only if the earlier ones fail.
    ///
    /// ```
    /// use polyrex::{Flavor, RegexSet};
    ///
    /// let browsers = RegexSet::new(Flavor::Java, [r"Edg/(\d+)", r"Chrome/(\d+)"])?;
    /// let (index, groups) = browsers.captures("Chrome/120 Edg/119")?.unwrap();
    /// assert_eq!((index, &groups[1]), (0, "119"));
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    #[expect(clippy::type_complexity, reason = "an alias would hide what it is")]
    pub fn captures<'h, H: Haystack + ?Sized>(
        &self,
        haystack: &'h H,
    ) -> Result<Option<(usize, Captures<'h, H::Text>)>, Error> {
        let (Compiled { set, members }, text) = (&*self.0, haystack.as_text());
        let bytes = engine_text(text, false);
        let first = set.matching(bytes, Goal::First, |indices| indices.iter().copied().min())?;
        let Some(index) = first.map(|index| index as usize) else { return Ok(None) };
        check_can_slice(text, members.single_byte[index])
            .map_err(|error| error.0.in_pattern(index))?;
        let mut locations = CaptureLocations::new(set.captures_len(index));
        let found = set.captures(index, bytes, locations.slots_for(locations.len()))?;
        let names = members.names.get(&index).map(SharedNames::for_this_thread);
        Ok(found.map(|_| (index, Captures { text, locations, names })))
    }

    /// The number of patterns.
    pub fn len(&self) -> usize {
        self.patterns().len()
    }

    /// Whether there are no patterns.
    pub fn is_empty(&self) -> bool {
        self.patterns().is_empty()
    }

    /// The patterns as they were given.
    pub fn patterns(&self) -> &[String] {
        &self.0.members.sources
    }

    /// Frees the working memory that earlier searches have left. Later ones build it up again.
    pub fn release_caches(&self) {
        self.0.set.release_caches();
    }

    pub(crate) fn engine(&self) -> &Set {
        &self.0.set
    }
}

impl Default for RegexSet {
    fn default() -> RegexSet {
        RegexSet::of([]).expect("an empty set passes no limit")
    }
}

impl fmt::Debug for RegexSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RegexSet").field(&self.patterns()).finish()
    }
}

impl Members {
    fn push(
        &mut self,
        set: &mut SetBuilder,
        source: String,
        pattern: Pattern,
        options: &Options,
    ) -> Result<(), ir::Error> {
        if pattern.groups.has_names() {
            self.names.insert(self.sources.len(), SharedNames::new(pattern.groups.clone()));
        }
        self.sources.push(source);
        self.single_byte.push(options.single_byte);
        set.push(pattern, options.limits, options.single_byte)
    }
}

/// The answer of [`RegexSet::matches`]. It iterates over the indices of the patterns that matched.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct SetMatches {
    /// In ascending order.
    indices: SmallVec<[u32; 8]>,
    len: usize,
}

impl SetMatches {
    /// Whether pattern `index` matched. One that does not exist did not.
    pub fn matched(&self, index: usize) -> bool {
        u32::try_from(index).is_ok_and(|index| self.indices.binary_search(&index).is_ok())
    }

    /// Whether any pattern matched.
    pub fn matched_any(&self) -> bool {
        !self.indices.is_empty()
    }

    /// Whether every pattern matched.
    pub fn matched_all(&self) -> bool {
        self.indices.len() == self.len
    }

    /// The number of patterns in the set, matched or not, as in the `regex` crate.
    #[expect(clippy::len_without_is_empty, reason = "it would be mistaken for `!matched_any()`")]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The indices of the patterns that matched, in ascending order.
    pub fn iter(&self) -> std::vec::IntoIter<usize> {
        self.indices.iter().map(|&index| index as usize).collect::<Vec<_>>().into_iter()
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
