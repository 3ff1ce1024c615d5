use std::ops::Range;

use polyrex_matcher as matcher;

use crate::haystack::engine_text;
use crate::{Haystack, Match, Text};

/// The bytes between two checkpoints, which is the most that one conversion reads twice.
const STRIDE: usize = 128;

/// Converts the spans of many matches in one text to UTF-16 units or code points.
///
/// [`Match::utf16_range`] reads the text up to its match each time, which is quadratic over an
/// iteration. This reads the text once in all, whatever the order of the spans. An invalid byte
/// counts as one.
///
/// ```
/// use polyrex::{Flavor, Offsets, Regex};
///
/// let (letter, text) = (Regex::new(Flavor::Java, r"\p{L}")?, "é😀a");
/// let mut offsets = Offsets::utf16(text);
/// let mut spans = Vec::new();
/// for found in letter.find_iter(text) {
///     spans.push(offsets.range(found?));
/// }
/// assert_eq!(spans, [0..1, 3..4]);
/// # Ok::<(), polyrex::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Offsets<'h> {
    text: matcher::Text<'h>,
    unit: Unit,
    /// The units before the character that holds each multiple of `STRIDE`, as far as was needed.
    checkpoints: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Unit {
    Utf16,
    CodePoint,
}

impl Unit {
    pub(crate) fn count(self, bytes: &[u8]) -> usize {
        let of_valid = |valid: &str| match self {
            _ if valid.is_ascii() => valid.len(),
            Unit::Utf16 => valid.chars().map(char::len_utf16).sum(),
            Unit::CodePoint => valid.chars().count(),
        };
        bytes.utf8_chunks().map(|chunk| of_valid(chunk.valid()) + chunk.invalid().len()).sum()
    }
}

impl<'h> Offsets<'h> {
    /// Counts UTF-16 code units, as Java, .NET, JavaScript and Pascal do.
    pub fn utf16<H: Haystack + ?Sized>(haystack: &'h H) -> Offsets<'h> {
        Offsets::new(haystack, Unit::Utf16)
    }

    /// Counts code points, as Perl, Python and XPath do.
    pub fn chars<H: Haystack + ?Sized>(haystack: &'h H) -> Offsets<'h> {
        Offsets::new(haystack, Unit::CodePoint)
    }

    /// The span of a match, or of a group, in this text.
    pub fn range<T: Text + ?Sized>(&mut self, found: Match<'_, T>) -> Range<usize> {
        self.offset(found.start())..self.offset(found.end())
    }

    /// The units before the character that holds the byte at `at`. Beyond the text it is all of them.
    pub fn offset(&mut self, at: usize) -> usize {
        let Offsets { text, unit, checkpoints } = self;
        let at = text.unit_start(at.min(text.len()));
        let place = |index: usize| text.unit_start(index * STRIDE);
        for index in checkpoints.len()..=at / STRIDE {
            checkpoints.push(
                checkpoints[index - 1] + unit.count(&text.bytes[place(index - 1)..place(index)]),
            );
        }
        checkpoints[at / STRIDE] + unit.count(&text.bytes[place(at / STRIDE)..at])
    }

    fn new<H: Haystack + ?Sized>(haystack: &'h H, unit: Unit) -> Offsets<'h> {
        Offsets { text: engine_text(haystack.as_text(), false), unit, checkpoints: vec![0] }
    }
}
