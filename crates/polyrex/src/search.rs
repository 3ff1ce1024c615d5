//! The searches that take an [`Input`], and the tests of a whole text.

use std::fmt;
use std::iter::FusedIterator;

use polyrex_ir::{Bounds, Features};
use polyrex_matcher::{self as matcher, Extent, Iter, Matcher, Search};

use crate::regex::check_offset;
use crate::variants::Variant;
use crate::{CaptureLocations, Captures, Error, Haystack, Input, Match, Regex, Text};

/// An [`Input`] as the engines take it.
struct Prepared<'r, 'h> {
    matcher: &'r Matcher,
    /// The part of the text that can matter.
    text: matcher::Text<'h>,
    /// Where that part starts.
    offset: usize,
    search: Search,
}

impl Regex {
    /// Whether the whole text matches, as Java's `matches` says. It works out no groups, which makes
    /// it quicker than [`full_match`](Regex::full_match).
    #[inline]
    pub fn is_full_match<H: Haystack + ?Sized>(&self, haystack: &H) -> Result<bool, Error> {
        let search = Search { extent: Extent::ToEnd, ..Search::from(0) };
        Ok(self.0.matcher.is_match(self.engine_text(haystack.as_text()), search)?)
    }

    /// Whether more text after this one could still make a whole match, for input that is being
    /// typed. Where the text is no match yet, this is Java's `hitEnd` after `matches`.
    ///
    /// False is certain. True says that the pattern reaches the end of the text and asks for more,
    /// not that something will satisfy it. A pattern with calls or verbs is
    /// [`Unsupported`](crate::ErrorKind::Unsupported).
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// let time = Regex::new(Flavor::Java, r"\d\d:\d\d")?;
    /// assert!(time.is_partial_match("12:")? && !time.is_full_match("12:")?);
    /// assert!(!time.is_partial_match("12.")?);
    /// assert!(!time.is_partial_match("12:30")? && time.is_full_match("12:30")?);
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn is_partial_match<H: Haystack + ?Sized>(&self, haystack: &H) -> Result<bool, Error> {
        Ok(self.partial()?.is_match(self.engine_text(haystack.as_text()), Search::from(0))?)
    }

    /// The first match in `input`.
    pub fn search<'h, T: Text + ?Sized>(
        &self,
        input: &Input<'h, T>,
    ) -> Result<Option<Match<'h, T>>, Error> {
        let Prepared { matcher, text, offset, search } = self.prepare(input)?;
        let found = matcher.searcher(text).find(search)?;
        Ok(found.map(|range| Match::new(input.text, offset + range.start..offset + range.end)))
    }

    /// The groups of the first match in `input`.
    pub fn search_captures<'h, T: Text + ?Sized>(
        &self,
        input: &Input<'h, T>,
    ) -> Result<Option<Captures<'h, T>>, Error> {
        let mut locations = self.capture_locations();
        Ok(self.search_read(&mut locations, input)?.map(|_| self.wrap(input.text, locations)))
    }

    /// The first match in `input`, with its groups written to `locations`. Without a match, what
    /// `locations` holds means nothing.
    ///
    /// ```
    /// use polyrex::{Flavor, Input, Regex};
    ///
    /// let pair = Regex::new(Flavor::Java, r"(\w)=(\d)")?;
    /// let mut groups = pair.capture_locations();
    /// assert!(pair.search_read(&mut groups, &Input::new("a=1 b=2").range(1..))?.is_some());
    /// assert_eq!(groups.get(2), Some((6, 7)));
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    #[inline]
    pub fn search_read<'h, T: Text + ?Sized>(
        &self,
        locations: &mut CaptureLocations,
        input: &Input<'h, T>,
    ) -> Result<Option<Match<'h, T>>, Error> {
        let Prepared { matcher, text, offset, search } = self.prepare(input)?;
        let slots = locations.slots_for(self.captures_len());
        let Some(found) = matcher.searcher(text).captures(search, slots)? else { return Ok(None) };
        if offset > 0 {
            locations.shift(offset);
        }
        Ok(Some(Match::new(input.text, offset + found.start..offset + found.end)))
    }

    /// The groups of every match in `input`. It ends after an error.
    ///
    /// ```
    /// use polyrex::{Flavor, Input, Regex};
    ///
    /// let word = Regex::new(Flavor::Java, r"\w+")?;
    /// let words = word.search_iter(&Input::new("one two three").range(2..10));
    /// let spans: Result<Vec<_>, _> = words.map(|it| it.map(|it| it.get_match().range())).collect();
    /// assert_eq!(spans?, [2..3, 4..7, 8..10]);
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn search_iter<'r, 'h, T: Text + ?Sized>(
        &'r self,
        input: &Input<'h, T>,
    ) -> SearchMatches<'r, 'h, T> {
        let (iter, offset) = match self.prepare(input) {
            Ok(it) => (Iter::new(it.matcher.searcher(it.text), it.search, None), it.offset),
            Err(error) => {
                let searcher = self.0.matcher.searcher(self.engine_text(input.text));
                (Iter::new(searcher, Search::from(0), Some(error.0)), 0)
            }
        };
        SearchMatches {
            regex: self,
            text: input.text,
            iter,
            offset,
            is_full: input.is_full,
            is_over: false,
        }
    }

    fn prepare<'h, T: Text + ?Sized>(
        &self,
        input: &Input<'h, T>,
    ) -> Result<Prepared<'_, 'h>, Error> {
        let (range, whole) = (input.span(), self.engine_text(input.text));
        self.check_text(input.text, 0)?;
        check_offset(whole, range.start)?;
        check_offset(whole, range.end)?;
        if range.start > range.end {
            return Err(Error::input(format!("the range {range:?} is reversed")));
        }
        let extent = match (input.is_full, input.is_anchored) {
            (true, _) => Extent::ToEnd,
            (false, true) => Extent::AtStart,
            (false, false) => Extent::Anywhere,
        };
        let Input { not_line_start, not_line_end, bounds, .. } = *input;
        let plain = Variant { not_line_start, not_line_end, ..Variant::default() };
        let can_see = self.ir().root.properties().has(Features::ASSERTION | Features::LOOK);
        let (variant, part, extent) = match bounds {
            _ if bounds == Bounds::default() || !can_see || range.len() == whole.len() => {
                (plain, range.clone(), extent)
            }
            Bounds { anchors_see_beyond: true, lookaround_sees_beyond: true }
                if range.end == whole.len() && !self.is_right_to_left() =>
            {
                (plain, 0..range.end, extent)
            }
            _ => {
                let reach = self
                    .ir()
                    .reach_ahead()
                    .map_or(usize::MAX, |it| it.saturating_mul(char::MAX.len_utf8()));
                let end = whole.unit_start(range.end.saturating_add(reach).min(whole.len()));
                let extent = if input.is_full { Extent::AtStart } else { extent };
                (Variant { bounds, ends_with_range: input.is_full, ..plain }, 0..end, extent)
            }
        };
        let (start, end) = (range.start - part.start, range.end - part.start);
        Ok(Prepared {
            matcher: self.variant(variant)?,
            offset: part.start,
            text: matcher::Text { bytes: &whole.bytes[part], ..whole },
            search: Search { extent, range: (start, end), ..Search::from(start) },
        })
    }
}

/// The iterator of [`Regex::search_iter`].
pub struct SearchMatches<'r, 'h, T: Text + ?Sized = str> {
    regex: &'r Regex,
    text: &'h T,
    iter: Iter<'r, 'h>,
    offset: usize,
    /// Only one match can span the range.
    is_full: bool,
    is_over: bool,
}

impl<'h, T: Text + ?Sized> Iterator for SearchMatches<'_, 'h, T> {
    type Item = Result<Captures<'h, T>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if std::mem::replace(&mut self.is_over, self.is_full) {
            return None;
        }
        let mut locations = self.regex.capture_locations();
        let found = self.iter.captures(locations.slots_for(locations.len())).transpose()?;
        locations.shift(self.offset);
        Some(found.map(|_| self.regex.wrap(self.text, locations)).map_err(Error))
    }
}

impl<T: Text + ?Sized> FusedIterator for SearchMatches<'_, '_, T> {}

impl<T: Text + ?Sized> fmt::Debug for SearchMatches<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SearchMatches")
            .field("at", &(self.offset + self.iter.position()))
            .finish_non_exhaustive()
    }
}
