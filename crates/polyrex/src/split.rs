use std::collections::VecDeque;
use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use polyrex_ir::{self as ir, Features, SplitRules};
use polyrex_matcher::Iter;

use crate::{CaptureLocations, Error, Haystack, Regex, Text};

impl Regex {
    /// The pieces between matches, by the flavor's default rules for empty pieces and groups.
    ///
    /// ```
    /// use polyrex::{Error, Flavor, Regex};
    ///
    /// let pieces = |flavor| Regex::new(flavor, "(,)")?.split("a,b,").collect::<Result<Vec<_>, _>>();
    /// assert_eq!(pieces(Flavor::Java)?, ["a", "b"]);
    /// assert_eq!(pieces(Flavor::XPath)?, ["a", "b", ""]);
    /// assert_eq!(pieces(Flavor::Perl)?, ["a", ",", "b", ","]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn split<'r, 'h, H: Haystack + ?Sized>(
        &'r self,
        haystack: &'h H,
    ) -> Split<'r, 'h, H::Text> {
        Split::new(self, haystack.as_text(), None)
    }

    /// At most `limit` pieces, the last of them the rest of the text.
    ///
    /// As with a limit in Java and Perl, empty pieces at the end are kept, and inserted groups do
    /// not count. For their limit of -1, pass [`usize::MAX`].
    pub fn splitn<'r, 'h, H: Haystack + ?Sized>(
        &'r self,
        haystack: &'h H,
        limit: usize,
    ) -> Split<'r, 'h, H::Text> {
        Split::new(self, haystack.as_text(), Some(limit))
    }
}

/// The iterator of [`Regex::split`] and [`Regex::splitn`]. It ends after an error.
pub struct Split<'r, 'h, T: Text + ?Sized = str> {
    text: &'h T,
    separators: Iter<'r, 'h>,
    rules: SplitRules,
    pattern: &'r ir::Pattern,
    /// Boxed, since on a short text, moving them would cost more than the search.
    groups: Option<Box<CaptureLocations>>,
    piece_start: usize,
    pieces_left: usize,
    /// Items that are found but not yet given; `None` is a group that took no part.
    queue: VecDeque<Option<Range<usize>>>,
    /// How many of them are certain. The rest are empty, and may yet turn out to be trailing.
    certain: usize,
    allowed_bytes: usize,
    refusal: Option<Error>,
}

impl<'r, 'h, T: Text + ?Sized> Split<'r, 'h, T> {
    fn new(regex: &'r Regex, text: &'h T, limit: Option<usize>) -> Self {
        let matcher = regex.0.separator.as_deref().unwrap_or(&regex.0.matcher);
        let mut rules = regex.ir().rules.split;
        rules.drops_trailing_empty &= limit.is_none();
        let mut split = Split {
            text,
            separators: regex.iter(matcher, text, 0),
            rules,
            pattern: regex.ir(),
            groups: (rules.inserts_groups && regex.captures_len() > 1)
                .then(|| Box::new(regex.capture_locations())),
            piece_start: 0,
            pieces_left: limit.unwrap_or(usize::MAX),
            queue: VecDeque::new(),
            certain: 0,
            // Without groups there is an item for each byte at most, which is always allowed.
            allowed_bytes: regex.0.options.limits.output_for(2 * text.raw().len()),
            refusal: regex.check_separator().err(),
        };
        if rules.separator_must_advance {
            split.separators.always_advance();
        }
        if rules.restarts_after_empty_match
            && regex.ir().root.properties().has(Features::SEARCH_START | Features::VERB)
        {
            split.separators.restart_after_empty_match();
        }
        if let (Some(pieces), []) = (rules.pieces_of_empty_text, text.raw()) {
            split.certain = pieces.min(std::mem::take(&mut split.pieces_left));
            split.queue.resize(split.certain, Some(0..0));
        }
        split
    }

    /// The same items, but with `None` where Perl gives `undef`: for an inserted group that took no
    /// part. The iterator itself gives an empty piece there.
    pub fn with_unset_groups(mut self) -> impl Iterator<Item = Result<Option<&'h T>, Error>> {
        std::iter::from_fn(move || {
            Some(self.next_item()?.map(|item| item.map(|range| &self.text[range])))
        })
    }

    fn next_item(&mut self) -> Option<Result<Option<Range<usize>>, Error>> {
        let mut filled = self.refusal.take().map_or(Ok(()), Err);
        while filled.is_ok() && self.certain == 0 && self.pieces_left > 0 {
            filled = if self.pattern.rules.is_right_to_left {
                self.cut_all_leftwards()
            } else {
                self.cut()
            };
        }
        if let Err(error) = filled {
            (self.certain, self.pieces_left) = (0, 0);
            return Some(Err(error));
        }
        self.certain = self.certain.checked_sub(1)?;
        self.queue.pop_front().map(Ok)
    }

    /// Queues the piece up to the next separator, and that separator's groups.
    fn cut(&mut self) -> Result<(), Error> {
        let Some(separator) = self.next_separator()? else {
            self.pieces_left = 0;
            self.push(Some(self.piece_start..self.text.raw().len()));
            return Ok(());
        };
        if separator.end == 0 && self.rules.skips_leading_empty_match {
            return Ok(());
        }
        let len = self.text.raw().len();
        if self.rules.skips_empty_match_at_edge
            && separator.is_empty()
            && [self.piece_start, len].contains(&separator.end)
        {
            self.pieces_left = if len == 0 { 0 } else { self.pieces_left };
            return Ok(());
        }
        self.push(Some(self.piece_start..separator.start));
        self.piece_start = separator.end;
        self.push_groups()
    }

    /// The separators come from the right, so the first piece is the last to be known. The groups of
    /// each come in falling order, as they do in .NET.
    fn cut_all_leftwards(&mut self) -> Result<(), Error> {
        let mut piece_end = self.text.raw().len();
        while let Some(separator) = self.next_separator()? {
            self.push(Some(separator.end..piece_end));
            piece_end = separator.start;
            self.push_groups()?;
        }
        self.pieces_left = 0;
        self.push(Some(0..piece_end));
        self.queue.make_contiguous().reverse();
        Ok(())
    }

    #[inline]
    fn next_separator(&mut self) -> Result<Option<Range<usize>>, Error> {
        Ok(match &mut self.groups {
            _ if self.pieces_left <= 1 => None,
            Some(groups) => self.separators.captures(groups.slots_for(groups.len()))?,
            None => self.separators.find()?,
        })
    }

    /// Counts the piece that a separator has ended, and adds that separator's groups.
    fn push_groups(&mut self) -> Result<(), Error> {
        self.pieces_left -= 1;
        if let Some(groups) = self.groups.take() {
            for index in 1..groups.len() {
                if groups.range(index).is_some() || !self.rules.omits_unset_groups {
                    // .NET asks whether the group with an index is set, and then takes the one with
                    // that number. They differ where numbers have gaps.
                    let by_number = self.pattern.groups.index_of(index as u32);
                    let group = by_number.and_then(|index| groups.range(index as usize));
                    self.push(group.or(self.rules.omits_unset_groups.then_some(0..0)));
                }
            }
            self.groups = Some(groups);
        }
        if self.queue.len() * size_of::<Option<Range<usize>>>() > self.allowed_bytes {
            return Err(ir::Error::limit(ir::Limit::Size, self.allowed_bytes).into());
        }
        Ok(())
    }

    fn push(&mut self, item: Option<Range<usize>>) {
        let is_empty = item.as_ref().is_none_or(Range::is_empty);
        self.queue.push_back(item);
        if !(is_empty && self.rules.drops_trailing_empty) {
            self.certain = self.queue.len();
        }
    }
}

impl<'h, T: Text + ?Sized> Iterator for Split<'_, 'h, T> {
    type Item = Result<&'h T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_item()?.map(|item| &self.text[item.unwrap_or_default()]))
    }
}

impl<T: Text + ?Sized> FusedIterator for Split<'_, '_, T> {}

impl<T: Text + ?Sized> fmt::Debug for Split<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Split").field("at", &self.piece_start).finish_non_exhaustive()
    }
}

#[cfg(all(test, feature = "java"))]
mod tests {
    use super::*;
    use crate::Flavor;

    fn pieces(source: &str, split: SplitRules, text: &str) -> Vec<String> {
        let java = Regex::new(Flavor::Java, source).unwrap();
        let mut pattern = java.ir().clone();
        pattern.rules.split = split;
        let regex =
            Regex::compile(Flavor::Java, source.as_bytes(), pattern, java.0.options.clone());
        regex.unwrap().split(text).map(|piece| piece.unwrap().to_owned()).collect()
    }

    #[test]
    fn empty_matches_at_the_edge_of_a_piece_can_be_skipped() {
        let rules = SplitRules { skips_empty_match_at_edge: true, ..SplitRules::KEEP_ALL };
        assert_eq!(pieces("", rules, "ab"), ["a", "b"]);
        assert_eq!(pieces("a*", rules, "ab"), ["", "b"]);
        assert_eq!(pieces("a*?", rules, "ab"), ["a", "b"]);
        assert_eq!(pieces("b", rules, "ab"), ["a", ""]);
        assert_eq!(pieces("a*", rules, ""), [""; 0]);
        assert_eq!(pieces("a", rules, ""), [""]);
    }

    #[test]
    fn unset_groups_can_be_omitted() {
        let rules =
            SplitRules { inserts_groups: true, omits_unset_groups: true, ..SplitRules::KEEP_ALL };
        assert_eq!(pieces("(,)|(;)()", rules, "a,b;"), ["a", ",", "b", ";", "", ""]);
    }
}
