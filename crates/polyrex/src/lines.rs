use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use memchr::{memchr, memchr_iter, memrchr};
use polyrex_ir::{self as ir, Pattern};
use polyrex_matcher::{Goal, Matcher, Search, Searcher};

use crate::haystack::engine_text;
use crate::{Error, Regex, RegexSet};

/// Finds the lines of a text that match, as `grep` does.
///
/// A line ends at LF or CRLF. It matches if [`Regex::is_match`] holds for it alone, without its
/// end, for any of the regexes. That is the meaning; for speed, the text is searched in one piece
/// wherever that gives the same answer. One that is made from a [`RegexSet`] keeps the set's limits,
/// and is the way to look for thousands of patterns.
///
/// ```
/// use polyrex::{Flavor, LineSearcher, Regex};
///
/// let numbers = LineSearcher::new([Regex::new(Flavor::Xsd, r"\d+")?]);
/// let lines: Result<Vec<_>, _> = numbers.find_iter(b"12\r\nno. 3\n45").collect();
/// assert_eq!(lines?, [0..4, 10..12]);
/// # Ok::<(), polyrex::Error>(())
/// ```
#[derive(Clone)]
pub struct LineSearcher {
    set: RegexSet,
    /// A few patterns, rewritten as one that runs over many lines, and whether it reads single bytes.
    across_lines: Option<(Arc<Matcher>, bool)>,
}

impl LineSearcher {
    /// Looks for lines that any of `regexes` matches.
    pub fn new(regexes: impl IntoIterator<Item = Regex>) -> LineSearcher {
        RegexSet::of(regexes).expect("each regex has been compiled within its limits").into()
    }

    /// The span of each line that matches, its end included. It ends after an error.
    pub fn find_iter(&self, text: &[u8]) -> impl Iterator<Item = Result<Range<usize>, Error>> {
        let searcher = (self.across_lines.as_ref())
            .filter(|_| memchr_iter(b'\r', text).all(|at| text.get(at + 1) == Some(&b'\n')))
            .map(|(matcher, single_byte)| matcher.searcher(engine_text(text, *single_byte)));
        MatchingLines { lines: self, searcher, text, at: 0 }
    }

    /// The matches in one line, given without its end, as `grep -o` prints them. Of those that are
    /// not empty the leftmost wins, then the longest, and the next starts where it ends or later.
    ///
    /// ```
    /// use polyrex::{Flavor, LineSearcher, RegexSet};
    ///
    /// let lines = LineSearcher::from(RegexSet::new(Flavor::Ere, ["ab", "abc", "c[0-9]*"])?);
    /// assert_eq!(lines.matches_in(b"abc1 c23")?, [0..3, 5..8]);
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn matches_in(&self, line: &[u8]) -> Result<Vec<Range<usize>>, Error> {
        self.set.engine().find_all(engine_text(line, false)).map_err(|error| self.blame(error))
    }

    /// Frees the working memory that earlier searches have left. Later ones build it up again.
    pub fn release_caches(&self) {
        self.set.release_caches();
        self.across_lines.iter().for_each(|(matcher, _)| matcher.release_caches());
    }

    fn is_match(&self, line: &[u8]) -> Result<bool, Error> {
        (self.set.engine().matching(engine_text(line, false), Goal::Any, |it| !it.is_empty()))
            .map_err(|error| self.blame(error))
    }

    fn blame(&self, error: ir::Error) -> Error {
        Error(if self.set.len() == 1 { error.in_only_pattern() } else { error })
    }
}

impl From<RegexSet> for LineSearcher {
    fn from(set: RegexSet) -> LineSearcher {
        let across_lines =
            set.engine().as_branches().and_then(|(patterns, limits, single_byte)| {
                let matcher =
                    Matcher::new(Pattern::for_lines(&patterns)?, limits, single_byte).ok()?;
                Some((Arc::new(matcher), single_byte))
            });
        LineSearcher { set, across_lines }
    }
}

impl fmt::Debug for LineSearcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("LineSearcher").field(&self.set.patterns()).finish()
    }
}

struct MatchingLines<'r, 'h> {
    lines: &'r LineSearcher,
    /// `None` when going line by line.
    searcher: Option<Searcher<'r, 'h>>,
    text: &'h [u8],
    /// The start of the first line that is not yet decided.
    at: usize,
}

impl Iterator for MatchingLines<'_, '_> {
    type Item = Result<Range<usize>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        while self.at < self.text.len() {
            let found = match &mut self.searcher {
                Some(searcher) => match searcher.find(Search::from(self.at)) {
                    Ok(found) => self.take_line_of(found),
                    // Each line alone may yet be within the limits.
                    Err(_) => {
                        self.searcher = None;
                        None
                    }
                },
                None => self.try_next_line().inspect_err(|_| self.at = self.text.len()).transpose(),
            };
            if found.is_some() {
                return found;
            }
        }
        None
    }
}

impl MatchingLines<'_, '_> {
    /// Moves past the line that holds `found`, and returns it unless `found` belongs to no line.
    #[inline]
    fn take_line_of(&mut self, found: Option<Range<usize>>) -> Option<Result<Range<usize>, Error>> {
        let Some(found) = found else {
            self.at = self.text.len();
            return None;
        };
        let before = &self.text[self.at..found.start];
        let start = match before {
            [] | [.., b'\n'] => found.start,
            _ => memrchr(b'\n', before).map_or(self.at, |at| self.at + at + 1),
        };
        self.at = self.line_end(found.end);
        (start < self.at && !before.ends_with(b"\r")).then_some(Ok(start..self.at))
    }

    fn try_next_line(&mut self) -> Result<Option<Range<usize>>, Error> {
        let span = self.at..self.line_end(self.at);
        self.at = span.end;
        let ([line @ .., b'\r', b'\n'] | [line @ .., b'\n'] | line) = &self.text[span.clone()];
        Ok(self.lines.is_match(line)?.then_some(span))
    }

    #[inline]
    fn line_end(&self, from: usize) -> usize {
        memchr(b'\n', &self.text[from..]).map_or(self.text.len(), |at| from + at + 1)
    }
}

#[cfg(all(test, feature = "java", feature = "perl", feature = "posix", feature = "xsd"))]
mod tests {
    use super::*;
    use crate::Flavor;

    /// Giving the right lines one at a time would pass every other test.
    #[test]
    fn everyday_patterns_search_the_text_in_one_piece() {
        let in_one_piece = |flavor, patterns: &[&str]| {
            let regexes = patterns.iter().map(|pattern| Regex::new(flavor, pattern).unwrap());
            LineSearcher::new(regexes).across_lines.is_some()
        };
        assert!(in_one_piece(Flavor::Xsd, &[r"\d+"]));
        assert!(in_one_piece(Flavor::Java, &[r"^\s*(a|b)$", r"\bc(?!d)"]));
        assert!(in_one_piece(Flavor::Bre, &[r"^\(a*\)\1$"]));
        assert!(!in_one_piece(Flavor::Perl, &["a(*COMMIT)b"]));
    }
}
