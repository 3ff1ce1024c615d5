use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use polyrex_analysis as analysis;
use polyrex_ir::utf16::Ends;
use polyrex_ir::{self as ir, Features, Pattern, Rules, Scope};
use polyrex_matcher::fuzzy::{self as engine, FuzzyMatcher};

use crate::{Analyzer, Error, Haystack, Match, Regex, Text, stack};

/// A [`Regex`] that also matches texts which are a few edits away, as TRE and agrep do.
///
/// An edit inserts, deletes or substitutes one character. Anchors, word boundaries and lookarounds
/// take no edits: they look at the text as it is. A search takes time linear in the text. It is
/// cheap to clone, and threads can share one.
///
/// ```
/// use polyrex::{EditKind, Flavor, Regex};
///
/// let name = Regex::new(Flavor::Ere, "Julius Caesar")?.fuzzy(2)?;
/// let found = name.find("Ave, Yulius Cesar!")?.unwrap();
/// assert_eq!((found.get_match().as_str(), found.cost()), ("Yulius Cesar", 2));
///
/// let edits: Vec<_> = found.edits().iter().map(|edit| (edit.kind, edit.range.clone())).collect();
/// assert_eq!(edits, [(EditKind::Substitution, 5..6), (EditKind::Deletion, 13..13)]);
/// # Ok::<(), polyrex::Error>(())
/// ```
#[derive(Clone)]
pub struct FuzzyRegex {
    regex: Regex,
    matcher: Arc<FuzzyMatcher>,
}

/// What each kind of edit costs. By default each costs 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EditCosts {
    insertion: u32,
    deletion: u32,
    substitution: u32,
}

/// The best match of a [`FuzzyRegex`].
pub struct FuzzyMatch<'h, T: Text + ?Sized = str> {
    found: Match<'h, T>,
    cost: u32,
    edits: Vec<Edit>,
}

/// One way in which a text differs from what the pattern asks for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Edit {
    /// How it differs.
    pub kind: EditKind,
    /// The bytes of the character in the text. For a deletion it is the empty place of the missing one.
    pub range: Range<usize>,
}

/// The kinds of [`Edit`], named for what has happened to the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EditKind {
    /// The text has a character too many: `coolor` for `color`.
    Insertion,
    /// The text lacks a character: `colr`.
    Deletion,
    /// The text has another character: `kolor`.
    Substitution,
}

impl Regex {
    /// The same pattern, matching with up to `max_edits` edits.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`](crate::ErrorKind::Unsupported) for what is not regular, such as a
    /// backreference; for `\K`; and for an atomic group or a possessive repetition, unless the
    /// pattern matches the same texts without it.
    pub fn fuzzy(&self, max_edits: u32) -> Result<FuzzyRegex, Error> {
        self.fuzzy_with_costs(max_edits, EditCosts::new())
    }

    /// As [`fuzzy`](Regex::fuzzy), with edits that together cost up to `max_cost`.
    ///
    /// A cost above `max_cost` rules that kind of edit out. A cost of 0 is an
    /// [`ErrorKind::Input`](crate::ErrorKind::Input).
    ///
    /// ```
    /// use polyrex::{EditCosts, Flavor, Regex};
    ///
    /// let only_substitutions = EditCosts::new().insertion(2).deletion(2);
    /// let site = Regex::new(Flavor::Ere, "GAATTC")?.fuzzy_with_costs(1, only_substitutions)?;
    /// assert!(site.is_match("CCGACTTCGG")? && !site.is_match("CCGAACTTCGG")?);
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn fuzzy_with_costs(&self, max_cost: u32, costs: EditCosts) -> Result<FuzzyRegex, Error> {
        let EditCosts { insertion, deletion, substitution } = costs;
        if insertion.min(deletion).min(substitution) == 0 {
            return Err(Error::input("an edit must cost at least 1"));
        }
        // So that `u32::MAX` as a cost always rules an edit out.
        let max = max_cost.min(u32::MAX - 1);
        let costs = engine::Costs { insertion, deletion, substitution, max };
        let options = &self.0.options;
        let matcher = stack::with_levels(self.ir().root.properties().depth(), || {
            let pattern = uncommitted(self.ir())?;
            // An edit is of a character, wherever the pattern can be said in those.
            let pattern = pattern.in_whole_characters(Ends::Exact).unwrap_or(pattern);
            FuzzyMatcher::new(&pattern, costs, options.limits, options.single_byte)
        })?;
        Ok(FuzzyRegex { regex: self.clone(), matcher: Arc::new(matcher) })
    }
}

/// `pattern` without its atomic groups, if they only save a backtracking engine work.
fn uncommitted(pattern: &Pattern) -> Result<Pattern, ir::Error> {
    if !pattern.root.properties().has(Features::ATOMIC) || pattern.irregular_construct().is_some() {
        return Ok(pattern.clone());
    }
    let plain = Pattern { root: engine::without_commitments(&pattern.root), ..pattern.clone() };
    for scope in [pattern.rules.scope, Scope::WholeText] {
        let rules = Rules { scope, ..pattern.rules };
        let [left, right] = [pattern, &plain].map(|it| Pattern { rules, ..it.clone() });
        let found = analysis::relate(&left, &right, &Analyzer::new().question())?;
        if found.relation != analysis::Relation::Equal {
            return Ok(pattern.clone());
        }
    }
    Ok(plain)
}

impl FuzzyRegex {
    /// Whether there is a match within the edits allowed.
    pub fn is_match<H: Haystack + ?Sized>(&self, haystack: &H) -> Result<bool, Error> {
        Ok(self.matcher.is_match(self.regex.engine_text(haystack.as_text()))?)
    }

    /// The match whose edits cost least. Of several it is the leftmost, and then the longest, in
    /// every flavor. In XML Schema it is the whole text or nothing.
    pub fn find<'h, H: Haystack + ?Sized>(
        &self,
        haystack: &'h H,
    ) -> Result<Option<FuzzyMatch<'h, H::Text>>, Error> {
        let text = haystack.as_text();
        self.regex.check_text(text, 0)?;
        let edit = |(kind, range)| {
            let kind = match kind {
                engine::EditKind::Insertion => EditKind::Insertion,
                engine::EditKind::Deletion => EditKind::Deletion,
                engine::EditKind::Substitution => EditKind::Substitution,
            };
            Edit { kind, range }
        };
        Ok(self.matcher.find(self.regex.engine_text(text))?.map(|best| FuzzyMatch {
            found: Match::new(text, best.range),
            cost: best.cost,
            edits: best.edits.into_iter().map(edit).collect(),
        }))
    }
}

impl fmt::Debug for FuzzyRegex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("FuzzyRegex").field(&self.regex).finish()
    }
}

impl EditCosts {
    /// Every edit costs 1.
    pub const fn new() -> EditCosts {
        EditCosts { insertion: 1, deletion: 1, substitution: 1 }
    }

    /// Sets the cost of an [`EditKind::Insertion`].
    #[must_use]
    pub const fn insertion(self, cost: u32) -> EditCosts {
        EditCosts { insertion: cost, ..self }
    }

    /// Sets the cost of an [`EditKind::Deletion`].
    #[must_use]
    pub const fn deletion(self, cost: u32) -> EditCosts {
        EditCosts { deletion: cost, ..self }
    }

    /// Sets the cost of an [`EditKind::Substitution`].
    #[must_use]
    pub const fn substitution(self, cost: u32) -> EditCosts {
        EditCosts { substitution: cost, ..self }
    }
}

impl Default for EditCosts {
    fn default() -> EditCosts {
        EditCosts::new()
    }
}

impl<'h, T: Text + ?Sized> FuzzyMatch<'h, T> {
    /// Where it lies.
    pub fn get_match(&self) -> Match<'h, T> {
        self.found
    }

    /// What the edits cost together. By default that is their number.
    pub fn cost(&self) -> u32 {
        self.cost
    }

    /// The edits, from left to right. Where several lists cost the same, it is one of them.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }
}

impl<T: Text + ?Sized> Clone for FuzzyMatch<'_, T> {
    fn clone(&self) -> Self {
        FuzzyMatch { edits: self.edits.clone(), ..*self }
    }
}

impl<T: Text + ?Sized> fmt::Debug for FuzzyMatch<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("FuzzyMatch").field(&self.found).field(&self.edits).finish()
    }
}
