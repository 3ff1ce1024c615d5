//! Gathers the patterns of the arguments and the files, and compiles them as one set.

use std::path::Path;

use anyhow::{Result, ensure};
use polyrex::RegexSet;

use super::Args;
use crate::input::UNDECODABLE;
use crate::report::{self, Diagnostic};

/// The patterns lie end to end, since there may be millions.
#[derive(Default)]
struct Patterns<'a> {
    text: Vec<u8>,
    ends: Vec<usize>,
    /// The file and the line of each that came from one.
    places: Vec<Option<(&'a Path, u64)>>,
}

pub(super) fn compile(args: &Args) -> Result<RegexSet> {
    let mut patterns = Patterns::default();
    for pattern in &args.patterns {
        patterns.push(pattern.as_encoded_bytes(), None);
    }
    for path in &args.pattern_files {
        patterns.read(args, path)?;
    }
    let builder = |index| {
        let mut builder = args.options.builder(patterns.get(index));
        if args.ignore_case {
            builder.case_insensitive(true);
        }
        builder.single_byte(args.reading.single_byte);
        builder
    };
    RegexSet::mixed((0..patterns.ends.len()).map(builder)).map_err(|error| patterns.explain(error))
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

    fn explain(&self, error: polyrex::Error) -> anyhow::Error {
        let Some(index) = error.pattern_index() else {
            return anyhow::Error::new(Diagnostic::new(error, "")).context("the patterns together");
        };
        let error = anyhow::Error::new(Diagnostic::new(error, self.get(index)));
        match self.places[index] {
            Some((path, number)) => error.context(format!("{}:{number}", path.display())),
            None => error,
        }
    }
}
