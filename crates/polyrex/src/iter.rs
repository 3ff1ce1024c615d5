use std::fmt;
use std::iter::FusedIterator;

use polyrex_matcher::Iter;

use crate::{CaptureLocations, Captures, Error, Match, Regex, Text};

/// The iterator of [`Regex::find_iter`].
pub struct Matches<'r, 'h, T: Text + ?Sized = str> {
    pub(crate) text: &'h T,
    pub(crate) iter: Iter<'r, 'h>,
}

impl<'h, T: Text + ?Sized> Iterator for Matches<'_, 'h, T> {
    type Item = Result<Match<'h, T>, Error>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let found = self.iter.find().map_err(Error).transpose()?;
        Some(found.map(|range| Match::new(self.text, range)))
    }
}

impl<T: Text + ?Sized> FusedIterator for Matches<'_, '_, T> {}

impl<T: Text + ?Sized> fmt::Debug for Matches<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("at", &self.iter.position()).finish_non_exhaustive()
    }
}

/// The iterator of [`Regex::captures_iter`].
#[derive(Debug)]
pub struct CaptureMatches<'r, 'h, T: Text + ?Sized = str> {
    pub(crate) regex: &'r Regex,
    pub(crate) matches: Matches<'r, 'h, T>,
}

impl<'h, T: Text + ?Sized> CaptureMatches<'_, 'h, T> {
    /// Takes the next match, with its groups written to `locations`, so that nothing is allocated.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// let pair = Regex::new(Flavor::Java, r"(\w)=(\d)")?;
    /// let (mut matches, mut groups) = (pair.captures_iter("a=1 b=2"), pair.capture_locations());
    /// let mut keys = Vec::new();
    /// while matches.read_next(&mut groups)?.is_some() {
    ///     keys.extend(groups.get(1));
    /// }
    /// assert_eq!(keys, [(0, 1), (4, 5)]);
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    #[inline(always)]
    pub fn read_next(
        &mut self,
        locations: &mut CaptureLocations,
    ) -> Result<Option<Match<'h, T>>, Error> {
        let slots = locations.slots_for(self.regex.captures_len());
        let found = self.matches.iter.captures(slots)?;
        Ok(found.map(|range| Match::new(self.matches.text, range)))
    }
}

impl<'h, T: Text + ?Sized> Iterator for CaptureMatches<'_, 'h, T> {
    type Item = Result<Captures<'h, T>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut locations = self.regex.capture_locations();
        let found = self.read_next(&mut locations).transpose()?;
        Some(found.map(|_| self.regex.wrap(self.matches.text, locations)))
    }
}

impl<T: Text + ?Sized> FusedIterator for CaptureMatches<'_, '_, T> {}
