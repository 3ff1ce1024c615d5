//! Gathers the patterns of the arguments and the files, and compiles them as one set.

use std::path::Path;

use anyhow::{Result, ensure};
use memchr::memchr_iter;
use polyrex::{LineSearcher, RegexBuilder, RegexSet};

use super::Args;
use super::search::Finder;
use crate::input::UNDECODABLE;
use crate::report::{self, Diagnostic};

/// With `--max-edits` each pattern has an automaton of its own, and they share this much cache.
const MOST_FUZZY_PATTERNS: usize = 10_000;
const FUZZY_CACHE: usize = 256 << 20;
/// Up to this many patterns are all checked for warnings.
const FEW_PATTERNS: usize = 16;

/// The patterns lie end to end, since there may be millions.
#[derive(Default)]
struct Patterns<'a> {
    text: Vec<u8>,
    ends: Vec<usize>,
    /// The file and the line of each that came from one.
    places: Vec<Option<(&'a Path, u64)>>,
}

pub(super) fn compile(args: &Args) -> Result<Finder> {
    let mut patterns = Patterns::default();
    for pattern in &args.patterns {
        if !args.fixed_strings {
            args.reading.check_sees_cr(pattern.as_encoded_bytes());
        }
        patterns.push(pattern.as_encoded_bytes(), None);
    }
    for path in &args.pattern_files {
        patterns.read(args, path)?;
    }
    let all = 0..patterns.ends.len();
    if args.fixed_strings && !takes_text_as_it_is(args) {
        patterns = patterns.escaped(args);
    } else {
        patterns.warn(args);
    }
    let builder = |index| builder(args, patterns.get(index));
    // Even where it is not used, the set holds the patterns to their limits together.
    let set = RegexSet::mixed(all.clone().map(builder))
        .map_err(|error| patterns.explain(error.pattern_index(), error))?;
    let Some(max_edits) = args.max_edits else {
        return Ok(Finder::Exact(set.clone(), LineSearcher::from(set)));
    };
    ensure!(
        all.len() <= MOST_FUZZY_PATTERNS,
        "--max-edits takes up to {MOST_FUZZY_PATTERNS} patterns"
    );
    let cache = args.options.limits.cache_limit.unwrap_or(FUZZY_CACHE) / all.len().max(1);
    let fuzzy = |index| {
        let regex = builder(index).cache_limit(cache).build();
        regex
            .and_then(|it| it.fuzzy(max_edits))
            .map_err(|error| patterns.explain(Some(index), error))
    };
    Ok(Finder::Fuzzy(all.map(fuzzy).collect::<Result<_>>()?))
}

fn builder(args: &Args, pattern: &[u8]) -> RegexBuilder {
    let mut builder = args.options.builder(pattern);
    if args.ignore_case {
        builder.case_insensitive(true);
    }
    builder.single_byte(args.reading.single_byte);
    builder.whole_words(args.word_regexp).whole_text(args.line_regexp);
    builder
}

/// Whether a flag such as XPath's `q` makes the patterns fixed text already.
fn takes_text_as_it_is(args: &Args) -> bool {
    args.options.flags.is_some() && args.options.builder("\\").build().is_ok()
}

impl<'a> Patterns<'a> {
    fn push(&mut self, pattern: &[u8], place: Option<(&'a Path, u64)>) {
        self.text.extend_from_slice(pattern);
        self.ends.push(self.text.len());
        self.places.push(place);
    }

    fn get(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    fn read(&mut self, args: &Args, path: &'a Path) -> Result<()> {
        let mut has_warned = false;
        args.reading.open(path)?.for_each_line(|number, line| {
            if !has_warned && matches!(line, [.., before, b' ' | b'\t'] if *before != b'\\') {
                has_warned = true;
                report::warn(format_args!(
                    "{}:{number}: the blank at the end is part of the pattern; `[ ]` shows that it is meant",
                    path.display()
                ));
            }
            let is_text = args.reading.single_byte || str::from_utf8(line).is_ok();
            ensure!(is_text, "{}:{number}: {UNDECODABLE}", path.display());
            self.push(line, Some((path, number)));
            Ok(())
        })
    }

    /// Patterns that match these as fixed text. Bytes that are not UTF-8 need no escape.
    fn escaped(&self, args: &Args) -> Patterns<'a> {
        let mut escaped = Patterns::default();
        for (index, &place) in self.places.iter().enumerate() {
            let chunks = self.get(index).utf8_chunks().map(|chunk| {
                [polyrex::escape(args.options.flavor, chunk.valid()).as_bytes(), chunk.invalid()]
                    .concat()
            });
            escaped.push(&chunks.flatten().collect::<Vec<_>>(), place);
        }
        escaped
    }

    /// Of a long list, only the first pattern with each escape is read a second time for this.
    fn warn(&self, args: &Args) {
        let (mut is_seen, mut shown, mut asked) = ([false; 256], Vec::new(), None);
        for at in memchr_iter(b'\\', &self.text) {
            let letter = self.text.get(at + 1).copied().unwrap_or_default();
            let is_new = !std::mem::replace(&mut is_seen[usize::from(letter)], true);
            if !letter.is_ascii_alphabetic() || !is_new && self.ends.len() > FEW_PATTERNS {
                continue;
            }
            let index = self.ends.partition_point(|&end| end <= at);
            if asked.replace(index) == Some(index) {
                continue;
            }
            for warning in builder(args, self.get(index)).warnings() {
                if !shown.contains(&warning.message) {
                    let place = self.places[index]
                        .map(|(path, line)| format!("{}:{line}: ", path.display()));
                    report::warn(format_args!("{}{warning}", place.unwrap_or_default()));
                    shown.push(warning.message);
                }
            }
        }
    }

    fn explain(&self, index: Option<usize>, error: polyrex::Error) -> anyhow::Error {
        let Some(index) = index else {
            return anyhow::Error::new(Diagnostic::new(error, "")).context("the patterns together");
        };
        let error = anyhow::Error::new(Diagnostic::new(error, self.get(index)));
        match self.places[index] {
            Some((path, number)) => error.context(format!("{}:{number}", path.display())),
            None => error,
        }
    }
}
