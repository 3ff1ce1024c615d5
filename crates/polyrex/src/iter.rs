use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use polyrex_ir::Stepping;
use polyrex_matcher::{Matcher, Search, Searcher};

use crate::{CaptureLocations, Captures, Error, Match, Regex, Text};

/// The iterator of [`Regex::find_iter`].
pub struct Matches<'r, 'h, T: Text + ?Sized = str> {
    pub(crate) text: &'h T,
    pub(crate) stepper: Stepper<'r, 'h>,
}

impl<'h, T: Text + ?Sized> Iterator for Matches<'_, 'h, T> {
    type Item = Result<Match<'h, T>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(self.stepper.next(None).transpose()?.map(|range| Match::new(self.text, range)))
    }
}

impl<T: Text + ?Sized> FusedIterator for Matches<'_, '_, T> {}

impl<T: Text + ?Sized> fmt::Debug for Matches<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("at", &self.stepper.search.start).finish_non_exhaustive()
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
    #[inline]
    pub fn read_next(
        &mut self,
        locations: &mut CaptureLocations,
    ) -> Result<Option<Match<'h, T>>, Error> {
        let slots = locations.slots_for(self.regex.captures_len());
        let found = self.matches.stepper.next(Some(slots))?;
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

/// Goes from match to match by the flavor's rule.
pub(crate) struct Stepper<'r, 'h> {
    searcher: Searcher<'r, 'h>,
    is_over: bool,
    /// Why the text cannot be searched, until that has been reported.
    refusal: Option<Error>,
    stepping: Stepping,
    search: Search,
    always_advances: bool,
    has_matched: bool,
}

impl<'r, 'h> Stepper<'r, 'h> {
    #[inline(always)]
    pub(crate) fn new<T: Text + ?Sized>(
        regex: &Regex,
        matcher: &'r Matcher,
        text: &'h T,
        start: usize,
    ) -> Stepper<'r, 'h> {
        let refusal = regex.check_text(text, start).err();
        Stepper {
            searcher: matcher.searcher(regex.engine_text(text)),
            is_over: refusal.is_some(),
            refusal,
            stepping: matcher.pattern().rules.stepping,
            search: Search::from(start),
            always_advances: false,
            has_matched: false,
        }
    }

    /// Makes every match end beyond the end of the one before.
    pub(crate) fn always_advance(&mut self) {
        self.stepping = Stepping::RetryLonger;
        self.always_advances = true;
        self.search.must_advance = true;
    }

    /// The next match, with its groups in `slots` if there are any.
    #[inline(always)]
    pub(crate) fn next(
        &mut self,
        mut slots: Option<&mut [usize]>,
    ) -> Result<Option<Range<usize>>, Error> {
        loop {
            if self.is_over {
                return self.refusal.take().map_or(Ok(None), Err);
            }
            let searcher = &mut self.searcher;
            let found = match &mut slots {
                Some(slots) => searcher.captures(self.search, slots),
                None => searcher.find(self.search),
            };
            let Ok(Some(range)) = found else {
                self.is_over = true;
                return Ok(found?);
            };
            let follows_match = self.has_matched && range.end == self.search.previous_end;
            self.has_matched = true;
            self.search = Search { must_advance: self.always_advances, ..Search::from(range.end) };
            if !range.is_empty() {
                return Ok(Some(range));
            }
            match (self.stepping, searcher.text().unit_after(range.end)) {
                (Stepping::RetryLonger, _) => self.search.must_advance = true,
                (_, Some(unit)) => self.search.start += unit.len,
                (_, None) => self.is_over = true,
            }
            if !(follows_match && self.stepping == Stepping::NoEmptyAfterMatch) {
                return Ok(Some(range));
            }
        }
    }
}
