//! Skips the text in which no match can start.
//!
//! This is the inner literal optimisation of Hyperscan and `regex-automata`. Every match holds one
//! of some needles, after a prefix of known bytes that may be empty. So the
//! search finds the next needle with vector instructions, and walks back over what could be its
//! prefix. No match starts before that place, and the engine goes on from there. Since the walk never
//! goes behind the engine, no byte is read more than a few times.
//!
//! For `\w+@\w+` in `to bob@home` the needle is `@` and a word byte, and the prefix is a run of word
//! bytes. The needle is found at 6, the walk goes back to 3, and the DFA starts there.

mod byteset;
mod effectiveness;
mod inner;
mod last;
mod needles;
mod teddy;
mod vector;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use memchr::memmem;
use polyrex_ir::{Features, Pattern};

pub(crate) use byteset::ByteSet;
pub(crate) use effectiveness::Effectiveness;
pub(crate) use vector::ByteFinder;

use crate::search::Batch;
use crate::text::HALF;
use crate::tuning::count_work;
use crate::{Encoding, Text};
use inner::{ByteRun, InnerLiteral};
use teddy::Teddy;
use vector::{Hits, Level};

/// Planning recurses with large frames, and a deeper tree is seldom worth them.
const MOST_DEPTH: usize = 48;
/// A prefilter that is expected to take this many times as long as the DFA is not even tried.
const HOPELESS_COST: f32 = 3.0;
/// Needles at a smaller share of positions than this are in few lines of a hundred bytes.
const RARE: f32 = 0.001;

#[derive(Debug)]
pub(crate) struct Prefilter {
    teddy: Teddy,
    prefix: Vec<ByteRun>,
    looks_back: usize,
    /// Whether the needles are the matches, so that no engine has to look at them.
    is_exact: bool,
    /// Whether the needles are expected in few lines of a text.
    is_rare: bool,
    last_literal: Option<Box<memmem::Finder<'static>>>,
}

/// A prefilter in the hands of one search.
#[derive(Clone, Copy)]
pub(crate) struct Skipper<'a> {
    pub(crate) prefilter: &'a LazyPrefilter,
    /// The prefilter has nothing new to say before this position.
    pub(crate) known_until: usize,
}

impl Skipper<'_> {
    /// One that skips nothing.
    pub(crate) fn none() -> Skipper<'static> {
        static NONE: LazyPrefilter = LazyPrefilter { source: None, built: OnceLock::new() };
        NONE.skipper()
    }
}

/// A place where a match may be.
pub(crate) struct Candidate {
    /// No match starts before this.
    pub(crate) earliest_start: usize,
    /// Nothing is known of matches that start after this.
    pub(crate) needle: usize,
}

/// A prefilter that is built when a search first has a use for it.
#[derive(Debug, Default)]
pub(crate) struct LazyPrefilter {
    source: Option<(Arc<Pattern>, bool)>,
    built: OnceLock<Option<Box<Prefilter>>>,
}

impl LazyPrefilter {
    pub(crate) fn new(pattern: &Arc<Pattern>, single_byte: bool) -> LazyPrefilter {
        // A verb acts on attempts that fail, so none may be left out.
        let properties = pattern.root.properties();
        let applies = !properties.has(Features::VERB)
            && !pattern.rules.is_right_to_left
            && properties.depth() <= MOST_DEPTH;
        LazyPrefilter {
            source: applies.then(|| (pattern.clone(), single_byte)),
            built: OnceLock::new(),
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self) -> Option<&Prefilter> {
        self.built.get_or_init(|| self.build()).as_deref()
    }

    #[inline(always)]
    pub(crate) fn skipper(&self) -> Skipper<'_> {
        Skipper { prefilter: self, known_until: 0 }
    }

    /// The prefilter, if it has been built and finds the matches by itself.
    #[inline(always)]
    pub(crate) fn exact(&self) -> Option<&Prefilter> {
        self.built.get()?.as_deref().filter(|prefilter| prefilter.is_exact)
    }

    #[cold]
    fn build(&self) -> Option<Box<Prefilter>> {
        let (pattern, single_byte) = self.source.as_ref()?;
        let root = pattern.outline();
        let mut inner = InnerLiteral::new(&root, *single_byte);
        inner.is_exact &= !pattern.rules.counts_code_units;
        // The estimate is rough, and the effectiveness puts aside a prefilter that does not pay.
        let is_promising = inner.needles.0.iter().all(|needle| !needle.places.is_empty())
            && (inner.is_exact || inner.cost() < HOPELESS_COST);
        let is_rare = inner.needles.frequency() < RARE;
        let InnerLiteral { needles, prefix, looks_back, is_exact } = inner;
        is_promising.then(|| {
            Box::new(Prefilter {
                teddy: Teddy::new(needles, Level::best()),
                prefix,
                looks_back,
                is_exact,
                is_rare,
                last_literal: last::last_literal(&root, *single_byte).map(Box::new),
            })
        })
    }
}

impl Prefilter {
    pub(crate) fn is_rare(&self) -> bool {
        self.is_rare
    }

    /// False if `bytes` lack the literal that every match has late in it.
    #[inline]
    pub(crate) fn has_last_literal(&self, bytes: &[u8]) -> bool {
        self.last_literal.as_ref().is_none_or(|literal| literal.find(bytes).is_some())
    }

    /// The first match from `from`, for an exact prefilter.
    #[inline]
    pub(crate) fn find_exactly(&self, bytes: &[u8], from: usize) -> Option<Range<usize>> {
        let mut first = None;
        self.teddy.each_needle(bytes, from, |found| first.replace(found).is_some());
        first
    }

    /// The next matches from `from`, for an exact prefilter. Returns how many it put in `batch`,
    /// which is at most `most`, and where the search after them should start.
    #[inline(never)]
    pub(crate) fn find_batch(
        &self,
        bytes: &[u8],
        from: usize,
        batch: &mut Batch,
        most: usize,
    ) -> (usize, usize) {
        let mut len = 0;
        self.teddy.each_needle(bytes, from, |found| {
            batch[len] = (found.start, found.end);
            len += 1;
            len < most
        });
        (len, if len == most { batch[len - 1].1 } else { bytes.len() })
    }

    /// A position from `from` on that is not beyond the first needle, and is nearly always its own.
    #[inline]
    pub(crate) fn next_needle(&self, bytes: &[u8], from: usize) -> Option<usize> {
        self.teddy.find(bytes, from, &mut Hits::new(), &mut 0)
    }

    /// The first candidate from `from`, or `None` if there is no further match.
    #[inline(always)]
    pub(crate) fn first(&self, text: &Text<'_>, from: usize) -> Option<Candidate> {
        self.find(text, from, &mut Hits::new(), &mut 0)
    }

    #[inline(always)]
    fn find(
        &self,
        text: &Text<'_>,
        from: usize,
        hits: &mut Hits,
        misses: &mut usize,
    ) -> Option<Candidate> {
        if text.encoding == Encoding::CodeUnits {
            return self.find_among_code_units(text, from);
        }
        let first = from.saturating_sub(self.looks_back);
        let needle = self.teddy.find(text.bytes, first, hits, misses)? + self.looks_back;
        if needle > text.len() {
            return None;
        }
        let mut start = needle;
        for run in self.prefix.iter().rev() {
            let floor = start.saturating_sub(run.most).max(from);
            while start > floor && run.bytes.contains(text.bytes[start - 1]) {
                start -= 1;
            }
        }
        count_work(2 * needle - start - from);
        Some(Candidate { earliest_start: text.unit_start(start), needle })
    }

    /// The needles are whole characters, and a match may start at the second half of one.
    #[inline(never)]
    fn find_among_code_units(&self, text: &Text<'_>, from: usize) -> Option<Candidate> {
        let whole = text.in_whole_characters();
        let Candidate { earliest_start, needle } = self.first(&whole, whole.unit_start(from))?;
        Some(Candidate {
            earliest_start: earliest_start.max(from),
            needle: text.len().min(needle + HALF),
        })
    }
}
