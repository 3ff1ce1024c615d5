use std::fmt;
use std::ops::Range;

use crate::Text;
use crate::offsets::Unit;

/// Where a match, or one of its groups, lies in a text.
///
/// Offsets count UTF-8 bytes. Callers that count otherwise can ask for their own units:
///
/// ```
/// use polyrex::{Flavor, Regex};
///
/// let found = Regex::new(Flavor::Java, "é+")?.find("😀éé")?.unwrap();
/// assert_eq!(found.range(), 4..8);
/// assert_eq!(found.utf16_range(), 2..4);
/// assert_eq!(found.char_range(), 1..3);
/// # Ok::<(), polyrex::Error>(())
/// ```
pub struct Match<'h, T: Text + ?Sized = str> {
    text: &'h T,
    start: usize,
    end: usize,
}

impl<'h, T: Text + ?Sized> Match<'h, T> {
    #[inline]
    pub(crate) fn new(text: &'h T, range: Range<usize>) -> Match<'h, T> {
        Match { text, start: range.start, end: range.end }
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The offset after the last byte.
    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    /// The bytes from [`start`](Match::start) to [`end`](Match::end).
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The number of bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// Whether the match is empty.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }

    /// The matched bytes.
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        &self.text.raw()[self.range()]
    }

    /// The span in UTF-16 code units, as Java, .NET and Pascal count. An invalid byte counts as one.
    ///
    /// This reads the text up to the match. For many matches, use [`Offsets`](crate::Offsets).
    pub fn utf16_range(&self) -> Range<usize> {
        self.range_in(Unit::Utf16)
    }

    /// The span in code points, as Perl, Python and XPath count. An invalid byte counts as one.
    ///
    /// This reads the text up to the match. For many matches, use [`Offsets`](crate::Offsets).
    pub fn char_range(&self) -> Range<usize> {
        self.range_in(Unit::CodePoint)
    }

    fn range_in(&self, unit: Unit) -> Range<usize> {
        let start = unit.count(&self.text.raw()[..self.start]);
        start..start + unit.count(self.as_bytes())
    }

    pub(crate) fn slice(&self) -> &'h T {
        &self.text[self.range()]
    }
}

impl<'h> Match<'h, str> {
    /// The matched text.
    #[inline]
    pub fn as_str(&self) -> &'h str {
        self.slice()
    }
}

impl<T: Text + ?Sized> Clone for Match<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Text + ?Sized> Copy for Match<'_, T> {}

/// Matches are equal if they have the same span and the same contents.
impl<T: Text + ?Sized> PartialEq for Match<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.range() == other.range() && self.as_bytes() == other.as_bytes()
    }
}

impl<T: Text + ?Sized> Eq for Match<'_, T> {}

impl<T: Text + ?Sized> fmt::Debug for Match<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Match({:?}, {:?})", self.range(), String::from_utf8_lossy(self.as_bytes()))
    }
}

impl<T: Text + ?Sized> From<Match<'_, T>> for Range<usize> {
    fn from(found: Match<'_, T>) -> Range<usize> {
        found.range()
    }
}

impl<'h> From<Match<'h, str>> for &'h str {
    fn from(found: Match<'h, str>) -> &'h str {
        found.as_str()
    }
}
