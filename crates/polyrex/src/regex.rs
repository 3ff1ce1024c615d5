use std::fmt;
use std::sync::{Arc, OnceLock};

use polyrex_ir::{self as ir, Pattern};
use polyrex_matcher::{self as matcher, Extent, Iter, Matcher, Search, Searcher};
use polyrex_syntax::Options;

use crate::haystack::{check_can_slice, engine_text};
use crate::names::SharedNames;
use crate::variants::Variants;
use crate::{
    CaptureLocations, CaptureMatches, Captures, Error, Flavor, Haystack, Match, Matches,
    RegexBuilder, Text,
};

/// A compiled pattern of one [`Flavor`].
///
/// It is cheap to clone, and threads can share one without waiting for each other. Every method
/// takes a `str` or bytes (see [`Haystack`]). The `_at` methods start at a byte offset but still see
/// the whole text, so lookbehind and anchors keep their context; an offset past the end or inside a
/// character is an [`ErrorKind::Input`](crate::ErrorKind::Input).
///
/// ```
/// use polyrex::{Flavor, Regex};
///
/// // Perl takes the first branch that matches; POSIX takes the longest.
/// assert_eq!(Regex::new(Flavor::Perl, "a|ab")?.find("ab")?.unwrap().as_str(), "a");
/// assert_eq!(Regex::new(Flavor::Ere, "a|ab")?.find("ab")?.unwrap().as_str(), "ab");
/// # Ok::<(), polyrex::Error>(())
/// ```
#[derive(Clone)]
pub struct Regex(pub(crate) Arc<Compiled>);

pub(crate) struct Compiled {
    flavor: Flavor,
    source: String,
    /// The pattern's bytes, if they are not UTF-8 and so not those of `source`.
    raw_source: Option<Box<[u8]>>,
    pub(crate) options: Options,
    pub(crate) matcher: Matcher,
    /// What splitting uses instead of `matcher`.
    pub(crate) separator: Option<Box<Matcher>>,
    pub(crate) variants: OnceLock<Box<Variants>>,
    captures_len: usize,
    names: Option<Box<SharedNames>>,
}

impl Regex {
    /// Compiles `pattern` with no flags and the default limits.
    pub fn new(flavor: Flavor, pattern: &str) -> Result<Regex, Error> {
        Regex::builder(flavor, pattern).build()
    }

    /// Starts a [`RegexBuilder`], to set flags, options or limits.
    pub fn builder(flavor: Flavor, pattern: &str) -> RegexBuilder {
        RegexBuilder::new(flavor, pattern)
    }

    /// The flavor's usual test: whether the whole text matches in XML Schema, and whether any part
    /// does in the others.
    #[inline]
    pub fn is_match<H: Haystack + ?Sized>(&self, haystack: &H) -> Result<bool, Error> {
        Ok(self.0.matcher.test(self.engine_text(haystack.as_text()))?)
    }

    /// As [`is_match`](Regex::is_match), for a match that starts at `start` or later.
    pub fn is_match_at<H: Haystack + ?Sized>(
        &self,
        haystack: &H,
        start: usize,
    ) -> Result<bool, Error> {
        let text = self.engine_text(haystack.as_text());
        check_offset(text, start)?;
        self.check_direction(start)?;
        Ok(self.0.matcher.is_match(text, Search::from(start))?)
    }

    /// The first match. In XML Schema that is the whole text or nothing.
    #[inline]
    pub fn find<'h, H: Haystack + ?Sized>(
        &self,
        haystack: &'h H,
    ) -> Result<Option<Match<'h, H::Text>>, Error> {
        self.find_at(haystack, 0)
    }

    /// The first match that starts at `start` or later.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// let word = Regex::new(Flavor::Java, r"\b\w+")?;
    /// assert_eq!(word.find_at("one two", 1)?.unwrap().as_str(), "two");
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    #[inline]
    pub fn find_at<'h, H: Haystack + ?Sized>(
        &self,
        haystack: &'h H,
        start: usize,
    ) -> Result<Option<Match<'h, H::Text>>, Error> {
        let text = haystack.as_text();
        self.check_text(text, start)?;
        let found = self.searcher(text).find(Search::from(start))?;
        Ok(found.map(|range| Match::new(text, range)))
    }

    /// Every match, stepping past empty ones as the flavor does. It ends after an error.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// let count = |flavor| Regex::new(flavor, "a*?").map(|re| re.find_iter("aa").count());
    /// assert_eq!((count(Flavor::Java)?, count(Flavor::Perl)?), (3, 5));
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    #[inline(always)]
    pub fn find_iter<'r, 'h, H: Haystack + ?Sized>(
        &'r self,
        haystack: &'h H,
    ) -> Matches<'r, 'h, H::Text> {
        self.find_iter_at(haystack, 0)
    }

    /// Every match that starts at `start` or later.
    #[inline(always)]
    pub fn find_iter_at<'r, 'h, H: Haystack + ?Sized>(
        &'r self,
        haystack: &'h H,
        start: usize,
    ) -> Matches<'r, 'h, H::Text> {
        let text = haystack.as_text();
        Matches { text, iter: self.iter(&self.0.matcher, text, start) }
    }

    /// The groups of the first match.
    pub fn captures<'h, H: Haystack + ?Sized>(
        &self,
        haystack: &'h H,
    ) -> Result<Option<Captures<'h, H::Text>>, Error> {
        self.captures_at(haystack, 0)
    }

    /// The groups of the first match that starts at `start` or later.
    pub fn captures_at<'h, H: Haystack + ?Sized>(
        &self,
        haystack: &'h H,
        start: usize,
    ) -> Result<Option<Captures<'h, H::Text>>, Error> {
        self.first_captures(haystack.as_text(), Search::from(start))
    }

    /// The groups of every match. It ends after an error.
    #[inline(always)]
    pub fn captures_iter<'r, 'h, H: Haystack + ?Sized>(
        &'r self,
        haystack: &'h H,
    ) -> CaptureMatches<'r, 'h, H::Text> {
        self.captures_iter_at(haystack, 0)
    }

    /// The groups of every match that starts at `start` or later.
    #[inline(always)]
    pub fn captures_iter_at<'r, 'h, H: Haystack + ?Sized>(
        &'r self,
        haystack: &'h H,
        start: usize,
    ) -> CaptureMatches<'r, 'h, H::Text> {
        CaptureMatches { regex: self, matches: self.find_iter_at(haystack, start) }
    }

    /// The groups of a match that spans the whole text, as Java's `Matcher.matches` finds it.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// let re = Regex::new(Flavor::Java, "(a|ab)")?;
    /// assert_eq!(&re.full_match("ab")?.unwrap()[1], "ab");
    /// assert!(re.full_match("abc")?.is_none());
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn full_match<'h, H: Haystack + ?Sized>(
        &self,
        haystack: &'h H,
    ) -> Result<Option<Captures<'h, H::Text>>, Error> {
        self.full_match_at(haystack, 0)
    }

    /// The groups of a match that spans the text from `start` to its end.
    pub fn full_match_at<'h, H: Haystack + ?Sized>(
        &self,
        haystack: &'h H,
        start: usize,
    ) -> Result<Option<Captures<'h, H::Text>>, Error> {
        self.first_captures(
            haystack.as_text(),
            Search { extent: Extent::ToEnd, ..Search::from(start) },
        )
    }

    /// A buffer for [`captures_read`](Regex::captures_read) and [`CaptureMatches::read_next`].
    pub fn capture_locations(&self) -> CaptureLocations {
        CaptureLocations::new(self.captures_len())
    }

    /// The first match, with its groups written to `locations`. Without a match, what `locations`
    /// holds means nothing.
    #[inline]
    pub fn captures_read<'h, H: Haystack + ?Sized>(
        &self,
        locations: &mut CaptureLocations,
        haystack: &'h H,
    ) -> Result<Option<Match<'h, H::Text>>, Error> {
        self.captures_read_at(locations, haystack, 0)
    }

    /// As [`captures_read`](Regex::captures_read), for a match that starts at `start` or later.
    #[inline]
    pub fn captures_read_at<'h, H: Haystack + ?Sized>(
        &self,
        locations: &mut CaptureLocations,
        haystack: &'h H,
        start: usize,
    ) -> Result<Option<Match<'h, H::Text>>, Error> {
        self.read(locations, haystack.as_text(), Search::from(start))
    }

    /// The number of groups, group 0 included.
    #[inline]
    pub fn captures_len(&self) -> usize {
        self.0.captures_len
    }

    /// The name of each group in order, or `None`. Of several names for a group, it gives one.
    pub fn capture_names(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        let mut names = vec![None; self.captures_len()];
        for (index, name) in self.ir().groups.names() {
            names[index as usize].get_or_insert(name);
        }
        names.into_iter()
    }

    /// Every pair of a name and a group that it stands for, in the order of the groups. Some flavors
    /// let groups share a name, or one group have several.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// let either = Regex::new(Flavor::Perl, "(?|(?<a>x)|(?<b>y))(?<a>z)")?;
    /// assert_eq!(either.named_groups().collect::<Vec<_>>(), [("a", 1), ("b", 1), ("a", 2)]);
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn named_groups(&self) -> impl Iterator<Item = (&str, usize)> {
        self.ir().groups.names().into_iter().map(|(index, name)| (name, index as usize))
    }

    /// The pattern as it was given.
    pub fn as_str(&self) -> &str {
        &self.0.source
    }

    /// The flavor that the pattern is written in.
    pub fn flavor(&self) -> Flavor {
        self.0.flavor
    }

    /// The flags as the flavor's letters, with those set by typed methods.
    pub fn flags(&self) -> &str {
        &self.0.options.flags
    }

    /// Whether searches run from the end of the text to its start, as under .NET's flag `r`.
    ///
    /// The first match is then the rightmost, and iterators give the last one first. The `_at`
    /// methods refuse an offset other than 0.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// let pairs = Regex::builder(Flavor::DotNet, r"\d\d").flags("r").build()?;
    /// assert!(pairs.is_right_to_left());
    /// assert_eq!(pairs.replace_all("12345", ",$0")?, "1,23,45");
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    #[inline]
    pub fn is_right_to_left(&self) -> bool {
        self.ir().rules.is_right_to_left
    }

    /// Whether searches are guaranteed to take time linear in the text. Lookaround and atomic groups
    /// keep the guarantee; backreferences, recursion, and groups in a lookaround of unbounded length
    /// do not. A linear pattern meets the step limit
    /// only if huge counts make each character cost hundreds of steps.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// assert!(Regex::new(Flavor::Java, r"(?>x+x+)+(?=y)")?.is_linear());
    /// assert!(!Regex::new(Flavor::Java, r"(\w+) \1")?.is_linear());
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn is_linear(&self) -> bool {
        self.obstacle_to_linear_time().is_none()
    }

    /// Frees the working memory that searches have left, such as the states of the lazy DFA, for this
    /// regex and its clones. Memory that a search or an iterator is using stays.
    ///
    /// There is seldom a need: a regex keeps a bounded number of caches, each within
    /// [`cache_limit`](RegexBuilder::cache_limit), and frees them when it is dropped.
    pub fn release_caches(&self) {
        let variants = self.0.variants.get().into_iter().flat_map(|it| it.compiled());
        variants
            .chain(self.0.separator.as_deref())
            .chain([&self.0.matcher])
            .for_each(Matcher::release_caches);
    }

    /// For polyrex's own tools. It is no part of the API and may change in any release.
    #[doc(hidden)]
    #[inline]
    pub fn ir(&self) -> &Pattern {
        self.0.matcher.pattern()
    }

    pub(crate) fn compile(
        flavor: Flavor,
        bytes: &[u8],
        pattern: Pattern,
        options: Options,
    ) -> Result<Regex, Error> {
        let matcher = |pattern| Matcher::new(pattern, options.limits, options.single_byte);
        let groups = &pattern.groups;
        let names = groups.has_names().then(|| Box::new(SharedNames::new(groups.clone())));
        let captures_len = groups.count() as usize + 1;
        let separator = match pattern.separator.clone() {
            Some(root) => {
                Some(Box::new(matcher(Pattern::new(root, groups.clone(), pattern.rules))?))
            }
            None => None,
        };
        let matcher = matcher(pattern)?;
        let (source, variants) = (String::from_utf8_lossy(bytes).into_owned(), OnceLock::new());
        let raw_source = (source.as_bytes() != bytes).then(|| bytes.into());
        Ok(Regex(Arc::new(Compiled {
            flavor,
            source,
            raw_source,
            options,
            matcher,
            separator,
            variants,
            captures_len,
            names,
        })))
    }

    /// A builder that would make this regex again.
    pub(crate) fn to_builder(&self) -> RegexBuilder {
        let bytes = self.0.raw_source.as_deref().unwrap_or(self.0.source.as_bytes());
        let mut builder = RegexBuilder::from_bytes(self.flavor(), bytes);
        builder.options = self.0.options.clone();
        builder
    }

    pub(crate) fn obstacle_to_linear_time(&self) -> Option<ir::Error> {
        self.0.matcher.obstacle_to_linear_time()
    }

    #[inline]
    pub(crate) fn engine_text<'h, T: Text + ?Sized>(&self, text: &'h T) -> matcher::Text<'h> {
        engine_text(text, self.0.options.single_byte)
    }

    #[inline(always)]
    fn searcher<'h, T: Text + ?Sized>(&self, text: &'h T) -> Searcher<'_, 'h> {
        self.0.matcher.searcher(self.engine_text(text))
    }

    /// The matches of `matcher`, which is one of this regex's, from `start` on.
    #[inline(always)]
    pub(crate) fn iter<'r, 'h, T: Text + ?Sized>(
        &self,
        matcher: &'r Matcher,
        text: &'h T,
        start: usize,
    ) -> Iter<'r, 'h> {
        let refusal = self.check_text(text, start).err().map(|error| error.0);
        Iter::new(matcher.searcher(self.engine_text(text)), Search::from(start), refusal)
    }

    /// Fails unless the offsets of a search from `start` can slice `text`.
    #[inline(always)]
    pub(crate) fn check_text<T: Text + ?Sized>(&self, text: &T, start: usize) -> Result<(), Error> {
        check_can_slice(text, self.0.options.single_byte)?;
        check_offset(self.engine_text(text), start)?;
        self.check_direction(start)
    }

    /// A search that comes from the right has no use for a start on the left.
    #[inline(always)]
    pub(crate) fn check_direction(&self, start: usize) -> Result<(), Error> {
        if start > 0 && self.is_right_to_left() { Err(starts_at_the_end()) } else { Ok(()) }
    }

    pub(crate) fn wrap<'h, T: Text + ?Sized>(
        &self,
        text: &'h T,
        locations: CaptureLocations,
    ) -> Captures<'h, T> {
        Captures {
            text,
            locations,
            names: self.0.names.as_deref().map(SharedNames::for_this_thread),
        }
    }

    fn first_captures<'h, T: Text + ?Sized>(
        &self,
        text: &'h T,
        search: Search,
    ) -> Result<Option<Captures<'h, T>>, Error> {
        let mut locations = self.capture_locations();
        Ok(self.read(&mut locations, text, search)?.map(|_| self.wrap(text, locations)))
    }

    #[inline]
    fn read<'h, T: Text + ?Sized>(
        &self,
        locations: &mut CaptureLocations,
        text: &'h T,
        search: Search,
    ) -> Result<Option<Match<'h, T>>, Error> {
        let slots = locations.slots_for(self.captures_len());
        self.check_text(text, search.start)?;
        let found = self.searcher(text).captures(search, slots)?;
        Ok(found.map(|range| Match::new(text, range)))
    }
}

#[inline(always)]
pub(crate) fn check_offset(text: matcher::Text<'_>, offset: usize) -> Result<(), Error> {
    if offset == 0 || text.is_boundary(offset) {
        Ok(())
    } else {
        Err(bad_offset(offset, text.len()))
    }
}

#[cold]
fn starts_at_the_end() -> Error {
    let message = "a search from right to left cannot start at an offset";
    ir::Error::new(ir::ErrorKind::Unsupported, message)
        .with_hint("search an `Input` with a range")
        .into()
}

#[cold]
fn bad_offset(offset: usize, len: usize) -> Error {
    let place = if offset > len { "past the end of the text" } else { "inside a character" };
    Error::input(format!("offset {offset} is {place}"))
}

impl fmt::Display for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex")
            .field(&self.flavor())
            .field(&self.as_str())
            .field(&self.flags())
            .finish()
    }
}
