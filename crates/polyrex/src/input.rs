use std::fmt;
use std::ops::{Bound, Range, RangeBounds};

use polyrex_ir::Bounds;

use crate::{Haystack, Text};

/// A text, the range of it to search, and how that range stands to the rest.
///
/// It is what Java's `Matcher.region` and POSIX's `eflags` say, for one call. By default the range
/// is searched as if it were the whole text, as in Java. Offsets in the answer count from the start
/// of the text, not of the range.
///
/// ```
/// use polyrex::{Flavor, Input, Regex};
///
/// let number = Regex::new(Flavor::Java, r"\b\d+$")?;
/// let input = Input::new("x1234").range(1..3);
/// assert_eq!(number.search(&input)?.unwrap().range(), 1..3);
/// assert_eq!(number.search(&input.anchors_see_beyond(true))?, None);
/// assert_eq!(number.search(&input.lookaround_sees_beyond(true))?, None);
/// # Ok::<(), polyrex::Error>(())
/// ```
pub struct Input<'h, T: Text + ?Sized = str> {
    pub(crate) text: &'h T,
    start: usize,
    end: usize,
    pub(crate) is_anchored: bool,
    pub(crate) is_full: bool,
    pub(crate) bounds: Bounds,
    pub(crate) not_line_start: bool,
    pub(crate) not_line_end: bool,
}

impl<'h, T: Text + ?Sized> Input<'h, T> {
    /// All of `haystack`, to be searched as [`Regex::find`](crate::Regex::find) does.
    pub fn new<H: Haystack<Text = T> + ?Sized>(haystack: &'h H) -> Input<'h, T> {
        let text = haystack.as_text();
        Input {
            text,
            start: 0,
            end: text.raw().len(),
            is_anchored: false,
            is_full: false,
            bounds: Bounds::default(),
            not_line_start: false,
            not_line_end: false,
        }
    }

    /// Keeps matches within these bytes. A range that is reversed, leaves the text or cuts a
    /// character makes the search fail with [`ErrorKind::Input`](crate::ErrorKind::Input).
    #[must_use]
    pub fn range(mut self, range: impl RangeBounds<usize>) -> Self {
        self.start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        self.end = match range.end_bound() {
            Bound::Included(&last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => self.text.raw().len(),
        };
        self
    }

    /// The match must start where the range does, as with Java's `lookingAt`. In an iteration, each
    /// later match must start where its search does.
    #[must_use]
    pub fn anchored(mut self, yes: bool) -> Self {
        self.is_anchored = yes;
        self
    }

    /// The match must span the range, as with Java's `matches`.
    #[must_use]
    pub fn full(mut self, yes: bool) -> Self {
        self.is_full = yes;
        self
    }

    /// `^`, `$` and their kin go by the whole text, and not by the ends of the range. It is Java's
    /// `useAnchoringBounds(false)`.
    #[must_use]
    pub fn anchors_see_beyond(mut self, yes: bool) -> Self {
        self.bounds.anchors_see_beyond = yes;
        self
    }

    /// Lookaround and word boundaries read the text around the range. It is Java's
    /// `useTransparentBounds(true)`.
    #[must_use]
    pub fn lookaround_sees_beyond(mut self, yes: bool) -> Self {
        self.bounds.lookaround_sees_beyond = yes;
        self
    }

    /// The text does not start a line: POSIX's `REG_NOTBOL`. In a flavor that has no such option,
    /// the search fails with [`ErrorKind::Flags`](crate::ErrorKind::Flags).
    #[must_use]
    pub fn not_line_start(mut self, yes: bool) -> Self {
        self.not_line_start = yes;
        self
    }

    /// The text does not end a line: POSIX's `REG_NOTEOL`. Likewise.
    #[must_use]
    pub fn not_line_end(mut self, yes: bool) -> Self {
        self.not_line_end = yes;
        self
    }

    pub(crate) fn span(&self) -> Range<usize> {
        self.start..self.end
    }
}

impl<T: Text + ?Sized> Clone for Input<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Text + ?Sized> Copy for Input<'_, T> {}

impl<T: Text + ?Sized> fmt::Debug for Input<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input")
            .field("text", &String::from_utf8_lossy(self.text.raw()))
            .field("range", &self.span())
            .field("anchored", &self.is_anchored)
            .field("full", &self.is_full)
            .field("anchors_see_beyond", &self.bounds.anchors_see_beyond)
            .field("lookaround_sees_beyond", &self.bounds.lookaround_sees_beyond)
            .field("not_line_start", &self.not_line_start)
            .field("not_line_end", &self.not_line_end)
            .finish()
    }
}
