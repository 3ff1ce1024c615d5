mod splice;
mod subject;

use std::collections::HashSet;
use std::ffi::OsString;
use std::mem::take;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::builder::TypedValueParser;
use polyrex::{CaptureLocations, ErrorKind, LineSearcher, Regex, Template};

use self::splice::{Replacement, Splicer};
use self::subject::Subject;
use super::Tally;
use crate::args::{PatternOptions, Reading, operand_parser};
use crate::encoding::Codec;
use crate::in_place::Draft;
use crate::input::{self, Block, Input};
use crate::output::Output;
use crate::records::Records;
use crate::report::{self, Diagnostic};

/// Replace every match, line by line, as `sed s///g` does
///
/// The encoding, the line ends and every byte that is not replaced stay as they were. The exit code
/// is 1 if nothing matched.
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  echo 2024-05-17 | polyrex replace -f java '(\d+)-(\d+)-(\d+)' '$3.$2.$1'
  polyrex replace -f ere --in-place 'colou?r' '[&]' notes.txt
  polyrex replace -f perl --whole-file '(\w)-\n(\w)' '$1$2' notes.txt")]
pub(super) struct Args {
    #[command(flatten)]
    options: PatternOptions,
    /// Change the files instead of printing the result; each is changed wholly or not at all
    #[arg(long, requires = "files")]
    in_place: bool,
    /// Search each file as one text, so that a match may span lines
    #[arg(long, conflicts_with = "null_data")]
    whole_file: bool,
    #[command(flatten)]
    reading: Reading,
    /// What to look for
    #[arg(allow_hyphen_values = true, value_parser = operand_parser())]
    pattern: OsString,
    /// What to put in its place, in the flavor's own replacement syntax
    #[arg(allow_hyphen_values = true)]
    #[arg(value_parser = operand_parser().try_map(|it| it.into_string().or(Err("it is not UTF-8"))))]
    template: String,
    /// The files to read; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub(super) fn run(mut args: Args) -> Result<ExitCode> {
    let replacer = Replacer::new(&args)?;
    if args.files.is_empty() {
        args.files.push("-".into());
    }
    let (mut out, mut tally, mut done) = (Output::new(), Tally::default(), HashSet::new());
    let mut missing_line_end = Vec::new();
    for path in &args.files {
        tally.note(match args.in_place {
            true => replacer.change_file(path, &mut done),
            false => replacer.print_file(path, &mut out, &mut missing_line_end),
        })?;
    }
    out.flush()?;
    Ok(tally.exit_code())
}

struct Replacer {
    regex: Regex,
    lines: LineSearcher,
    template: Template,
    reading: Reading,
    whole_file: bool,
}

/// Where the new text goes.
enum Sink<'a> {
    Output(&'a mut Output),
    Draft(&'a mut Draft),
}

impl Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match self {
            Sink::Output(out) => out.text(bytes),
            Sink::Draft(draft) => Ok(draft.write(bytes)?),
        }
    }
}

impl Replacer {
    fn new(args: &Args) -> Result<Replacer, Diagnostic> {
        let pattern = args.pattern.as_encoded_bytes();
        let reading = args.reading.without_guessing_if(args.in_place);
        let located = |error: polyrex::Error| match error.kind() {
            ErrorKind::Template => Diagnostic::new(error, &args.template),
            _ => Diagnostic::new(error, pattern),
        };
        let mut builder = args.options.builder(pattern);
        let regex = builder.single_byte(reading.single_byte).build().map_err(located)?;
        let template = regex.template(&args.template).map_err(located)?;
        builder.warnings().iter().for_each(report::warn);
        reading.check_sees_cr(pattern);
        let (lines, whole_file) = (LineSearcher::new([regex.clone()]), args.whole_file);
        Ok(Replacer { lines, regex, template, reading, whole_file })
    }

    fn print_file(
        &self,
        path: &Path,
        out: &mut Output,
        missing_line_end: &mut Vec<u8>,
    ) -> Result<bool> {
        out.check_is_not(path)?;
        self.rewrite(self.reading.open(path)?, &mut Sink::Output(out), missing_line_end)
    }

    /// `done` has the files already changed, which a second name must not change again.
    fn change_file(&self, path: &Path, done: &mut HashSet<PathBuf>) -> Result<bool> {
        ensure!(!input::is_stdin(path), "standard input cannot be changed in place");
        let name = || path.display().to_string();
        let target = path.canonicalize().with_context(name)?;
        if !done.insert(target.clone()) {
            return Ok(false);
        }
        let mut draft = Draft::new(&target).with_context(name)?;
        let input = self.reading.open(path)?;
        let has_matched = self.rewrite(input, &mut Sink::Draft(&mut draft), &mut Vec::new())?;
        if has_matched {
            draft.commit().with_context(name)?;
        }
        Ok(has_matched)
    }

    /// `missing_line_end` is what the file before lacked. As in sed, it is written only if more
    /// follows, and this file's takes its place.
    fn rewrite(
        &self,
        mut input: Input,
        sink: &mut Sink<'_>,
        missing_line_end: &mut Vec<u8>,
    ) -> Result<bool> {
        let name = input.name().to_owned();
        let (records, terminator) = (self.reading.records(), self.reading.records().terminator());
        input.end_lines_at((!self.whole_file).then_some(terminator));
        let is_stateful = input.codec().is_stateful();
        ensure!(!is_stateful, "{name}: {} cannot be rewritten in part", input.codec().name());
        // A terminal shows UTF-8, whatever the file holds.
        let shows_text = matches!(sink, Sink::Output(out) if out.is_terminal());
        let (codec, mut mark) = match shows_text {
            true => (Codec::UTF_8, Vec::new()),
            false => (input.codec(), input.byte_order_mark().to_vec()),
        };
        let (mut has_matched, mut follows_crlf) = (false, false);
        while let Some(Block { raw, text }) = input.next_block()? {
            sink.write(&take(missing_line_end))?;
            sink.write(&take(&mut mark))?;
            let raw = if shows_text { text } else { raw };
            let splicer = Splicer::new(sink, codec, Block { raw, text });
            has_matched |= self.rewrite_block(text, follows_crlf, splicer).context(name.clone())?;
            if !text.ends_with(&[terminator]) {
                let line_end = if follows_crlf { &b"\r\n"[..] } else { &[terminator] };
                *missing_line_end = codec.encode(line_end)?.into();
            }
            follows_crlf = records == Records::Lines && text.ends_with(b"\r\n");
            if let Sink::Output(out) = sink {
                out.flush()?;
            }
        }
        // A file may be a mark and nothing else.
        if missing_line_end.is_empty() {
            sink.write(&mark)?;
        }
        Ok(has_matched)
    }

    fn rewrite_block(
        &self,
        text: &[u8],
        follows_crlf: bool,
        mut splicer: Splicer<'_, '_>,
    ) -> Result<bool> {
        let (records, mut has_matched) = (self.reading.records(), false);
        let mut scratch = (self.regex.capture_locations(), Replacement::default());
        let mut rewrite = |subject: Subject<'_>| {
            self.rewrite_subject(&subject, &mut splicer, &mut scratch)
                .map(|found| has_matched |= found)
        };
        let record = |span| Subject::record(text, span, records, follows_crlf);
        match records {
            _ if self.whole_file => rewrite(Subject::file(text, self.reading.keep_cr))?,
            Records::Lines => {
                self.lines.find_iter(text).try_for_each(|span| rewrite(record(span?)))?
            }
            _ => records.spans(text, 0..text.len()).try_for_each(|span| rewrite(record(span)))?,
        }
        splicer.finish()?;
        Ok(has_matched)
    }

    fn rewrite_subject(
        &self,
        subject: &Subject<'_>,
        splicer: &mut Splicer<'_, '_>,
        (groups, new): &mut (CaptureLocations, Replacement),
    ) -> Result<bool> {
        let (text, mut has_matched) = (&*subject.seen, false);
        let mut replace = |found: Range<usize>, group: &dyn Fn(usize) -> Option<Range<usize>>| {
            has_matched = true;
            new.text.clear();
            new.copies.clear();
            let group = |index| group(index).map(|span| subject.in_original(span));
            let copied = |source, copy| new.copies.push((subject.in_block(source), copy));
            self.template.expand_into(subject.original, group, &mut new.text, copied)?;
            splicer.splice(subject.in_block(subject.in_original(found)), new, subject.is_crlf)
        };
        if self.regex.is_right_to_left() {
            let matches: Vec<_> = self.regex.captures_iter(text).collect::<Result<_, _>>()?;
            for groups in matches.iter().rev() {
                let group = |index| groups.get(index).map(|group| group.range());
                replace(group(0).unwrap_or_default(), &group)?;
            }
        } else if self.template.needs_groups() {
            let mut matches = self.regex.captures_iter(text);
            while let Some(found) = matches.read_next(groups)? {
                replace(found.range(), &|index| groups.get(index).map(|(a, b)| a..b))?;
            }
        } else {
            for found in self.regex.find_iter(text) {
                let found = found?;
                replace(found.range(), &|_| Some(found.range()))?;
            }
        }
        Ok(has_matched)
    }
}
