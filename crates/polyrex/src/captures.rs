use std::fmt;
use std::ops::{Index, Range};
use std::sync::Arc;

use polyrex_matcher::UNSET;
use smallvec::{SmallVec, smallvec};

use crate::names::Names;
use crate::{Match, Text};

/// The groups of one match. Group 0 is the match itself.
///
/// ```
/// use polyrex::{Flavor, Regex};
///
/// let date = Regex::new(Flavor::Java, r"(?<year>\d{4})-(\d\d)(-\d\d)?")?;
/// let groups = date.captures("in 2024-05")?.unwrap();
/// assert_eq!(&groups["year"], "2024");
/// assert_eq!(groups.get(2).unwrap().range(), 8..10);
/// assert_eq!(groups.get(3), None);
/// # Ok::<(), polyrex::Error>(())
/// ```
pub struct Captures<'h, T: Text + ?Sized = str> {
    pub(crate) text: &'h T,
    pub(crate) locations: CaptureLocations,
    /// `None` if no group has a name.
    pub(crate) names: Option<Arc<Names>>,
}

impl<'h, T: Text + ?Sized> Captures<'h, T> {
    /// Group `index`, or `None` if it took no part or does not exist.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Match<'h, T>> {
        self.locations.range(index).map(|range| Match::new(self.text, range))
    }

    /// The whole match.
    pub fn get_match(&self) -> Match<'h, T> {
        Match::new(self.text, self.locations.range(0).unwrap_or_default())
    }

    /// The group of this name. Where several share it, the first that took part.
    pub fn name(&self, name: &str) -> Option<Match<'h, T>> {
        self.names.as_ref()?.0.named(name).iter().find_map(|&index| self.get(index as usize))
    }

    /// Every group in order, with `None` for those that took no part.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<Match<'h, T>>> + '_ {
        self.locations.iter().map(|range| range.map(|range| Match::new(self.text, range)))
    }

    /// The text of the match, and of the `N` groups that took part.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// let date = Regex::new(Flavor::Java, r"(\d{4})-(\d\d)")?;
    /// let (whole, [year, month]) = date.captures("in 2024-05")?.unwrap().extract();
    /// assert_eq!((whole, year, month), ("2024-05", "2024", "05"));
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If more or fewer than `N` took part.
    #[track_caller]
    pub fn extract<const N: usize>(&self) -> (&'h T, [&'h T; N]) {
        let (mut texts, mut count) = ([self.get_match().slice(); N], 0);
        for group in self.iter().skip(1).flatten() {
            if let Some(text) = texts.get_mut(count) {
                *text = group.slice();
            }
            count += 1;
        }
        assert!(count == N, "asked for {N} groups, but {count} took part");
        (self.get_match().slice(), texts)
    }

    /// The number of groups in the pattern, group 0 included.
    #[expect(clippy::len_without_is_empty, reason = "there is always group 0")]
    pub fn len(&self) -> usize {
        self.locations.len()
    }
}

impl<T: Text + ?Sized> Index<usize> for Captures<'_, T> {
    type Output = T;

    /// # Panics
    ///
    /// If the group took no part. [`Captures::get`] returns `None` instead.
    fn index(&self, index: usize) -> &T {
        self.get(index).unwrap_or_else(|| panic!("group {index} took no part")).slice()
    }
}

impl<T: Text + ?Sized> Index<&str> for Captures<'_, T> {
    type Output = T;

    /// # Panics
    ///
    /// If the group took no part. [`Captures::name`] returns `None` instead.
    fn index(&self, name: &str) -> &T {
        self.name(name).unwrap_or_else(|| panic!("group {name:?} took no part")).slice()
    }
}

impl<T: Text + ?Sized> Clone for Captures<'_, T> {
    fn clone(&self) -> Self {
        Captures { text: self.text, locations: self.locations.clone(), names: self.names.clone() }
    }
}

impl<T: Text + ?Sized> fmt::Debug for Captures<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// A buffer for the offsets of groups, to be used for one search after another.
///
/// ```
/// use polyrex::{Flavor, Regex};
///
/// let pair = Regex::new(Flavor::Ere, "([a-z]+)=([0-9]+)")?;
/// let mut groups = pair.capture_locations();
/// for line in ["a=1", "bc=23"] {
///     assert!(pair.captures_read(&mut groups, line)?.is_some());
///     assert_eq!(groups.get(2).map(|(_, end)| end), Some(line.len()));
/// }
/// # Ok::<(), polyrex::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CaptureLocations {
    /// Up to 15 groups besides the match take no allocation.
    slots: SmallVec<[usize; 32]>,
}

impl CaptureLocations {
    pub(crate) fn new(groups: usize) -> CaptureLocations {
        CaptureLocations { slots: smallvec![UNSET; 2 * groups] }
    }

    /// The start and end of group `index`, or `None` if it took no part or does not exist.
    #[inline]
    pub fn get(&self, index: usize) -> Option<(usize, usize)> {
        self.range(index).map(|range| (range.start, range.end))
    }

    /// The span of every group in order, with `None` for those that took no part.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<Range<usize>>> + '_ {
        self.slots.as_chunks().0.iter().map(span)
    }

    /// The number of groups, group 0 included.
    #[inline]
    #[expect(clippy::len_without_is_empty, reason = "there is always group 0")]
    pub fn len(&self) -> usize {
        self.slots.len() / 2
    }

    #[inline]
    pub(crate) fn range(&self, index: usize) -> Option<Range<usize>> {
        span(self.slots.as_chunks().0.get(index)?)
    }

    /// Moves every group that took part `bytes` further on.
    pub(crate) fn shift(&mut self, bytes: usize) {
        self.slots.iter_mut().filter(|slot| **slot != UNSET).for_each(|slot| *slot += bytes);
    }

    /// The slots, resized if the buffer was made for another pattern.
    #[inline]
    pub(crate) fn slots_for(&mut self, groups: usize) -> &mut [usize] {
        if self.len() != groups {
            *self = CaptureLocations::new(groups);
        }
        &mut self.slots
    }
}

#[inline]
fn span(&[start, end]: &[usize; 2]) -> Option<Range<usize>> {
    (end != UNSET).then_some(start..end)
}
