//! Selects the lines of one file.

use std::io;
use std::ops::{ControlFlow, Range};
use std::path::Path;

use anyhow::{Context, Result};
use memchr::memchr;
use polyrex::{Error, FuzzyRegex, LineSearcher, RegexSet};

use super::Args;
use super::printer::Printer;
use crate::records::Records;
use crate::{input, report};

/// The compiled patterns.
pub(super) enum Finder {
    Exact(RegexSet, LineSearcher),
    Fuzzy(Vec<FuzzyRegex>),
}

pub(super) struct Search<'a> {
    pub(super) args: &'a Args,
    pub(super) finder: &'a Finder,
    pub(super) printer: Printer<'a>,
}

impl Search<'_> {
    /// Searches one file, and says whether a line was selected.
    pub(super) fn file(&mut self, path: &Path) -> Result<bool> {
        let Search { args, finder, printer } = self;
        if !input::is_stdin(path) && path.is_dir() {
            let error = io::Error::other("it is a folder; -r searches the files in it");
            return Err(error).context(path.display().to_string());
        }
        let (records, prints_lines) =
            (args.reading.records(), !(args.asks_whether() || args.count));
        if prints_lines {
            printer.out.check_is_not(path)?;
        }
        let mut input = args.reading.open(path)?;
        input.expect_binary();
        input.end_lines_at(Some(records.terminator()));
        let name = input.name().to_owned();
        printer.start_file(path, &input);

        let minds_binary = prints_lines && !args.text && records != Records::ZeroTerminated;
        let mut most = args.max_count.unwrap_or(u64::MAX);
        if args.asks_whether() {
            most = most.min(1);
        }
        let (mut selected, mut is_binary) = (0_u64, false);
        while (selected < most || printer.owes_context() && !is_binary)
            && let Some(block) = input.next_block()?
        {
            let (text, mut passed, is_searching) = (block.text, 0, selected < most);
            is_binary = is_binary || minds_binary && memchr(0, text).is_some();
            let prints_lines = prints_lines && !is_binary;
            let visit = |line: Range<usize>| {
                selected += 1;
                if prints_lines {
                    printer.unselected(&text[passed..line.start])?;
                    passed = line.end;
                    printer.selected(&text[line])?;
                } else if is_binary {
                    report::warn(format_args!("{name}: binary file matches; -a prints its lines"));
                    most = selected;
                }
                Ok(if selected < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
            };
            if is_searching {
                finder
                    .select(text, records, args.invert_match, visit)
                    .with_context(|| name.clone())?;
            }
            if prints_lines {
                printer.unselected(&text[passed..])?;
            }
            printer.out.flush()?;
        }
        let is_listed =
            if selected > 0 { args.files_with_matches } else { args.files_without_match };
        if is_listed && !args.quiet {
            printer.file_name()?;
        } else if args.count && !args.asks_whether() {
            printer.count(selected)?;
        }
        Ok(selected > 0)
    }
}

impl Finder {
    /// What `-o` prints and colour marks in a line. With edits that is the best match alone.
    pub(super) fn matches_in(&self, line: &[u8]) -> Result<Vec<Range<usize>>, Error> {
        let regexes = match self {
            Finder::Exact(_, lines) => return lines.matches_in(line),
            Finder::Fuzzy(regexes) => regexes,
        };
        let each = regexes.iter().filter_map(|regex| regex.find(line).transpose());
        let each = each.map(|found| found.map(|it| (it.cost(), it.get_match().range())));
        let all = each.collect::<Result<Vec<_>, _>>()?.into_iter();
        let best = all.min_by_key(|(cost, span)| (*cost, span.start, usize::MAX - span.end));
        Ok(best.map(|(_, span)| span).filter(|span| !span.is_empty()).into_iter().collect())
    }

    /// Visits the records of `text` that match, or with `inverts` the others.
    fn select(
        &self,
        text: &[u8],
        records: Records,
        inverts: bool,
        mut visit: impl FnMut(Range<usize>) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        if let (Finder::Exact(_, lines), Records::Lines) = (self, records) {
            return select_lines(lines, text, inverts, visit);
        }
        for span in records.spans(text, 0..text.len()) {
            let is_selected = self.is_match(records.content(&text[span.clone()]))? != inverts;
            if is_selected && visit(span)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn is_match(&self, line: &[u8]) -> Result<bool, Error> {
        match self {
            Finder::Exact(set, _) => set.is_match(line),
            Finder::Fuzzy(regexes) => (regexes.iter().map(|regex| regex.is_match(line)))
                .find(|outcome| *outcome != Ok(false))
                .unwrap_or(Ok(false)),
        }
    }
}

/// As [`Finder::select`], searching all of `text` in one piece.
fn select_lines(
    lines: &LineSearcher,
    text: &[u8],
    inverts: bool,
    mut visit: impl FnMut(Range<usize>) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let mut at = 0;
    let end_of_text = inverts.then_some(Ok(text.len()..text.len()));
    for matching in lines.find_iter(text).chain(end_of_text) {
        let matching = matching?;
        if inverts {
            for line in Records::Lines.spans(text, at..matching.start) {
                if visit(line)?.is_break() {
                    return Ok(());
                }
            }
            at = matching.end;
        } else if visit(matching)?.is_break() {
            break;
        }
    }
    Ok(())
}
