mod splice;

use std::collections::HashSet;
use std::ffi::OsString;
use std::mem::take;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::builder::TypedValueParser;
use polyrex::{ErrorKind, LineSearcher, Regex, Template};

use self::splice::{Replacement, Splicer};
use super::Tally;
use crate::args::{PatternOptions, Reading, operand_parser};
use crate::encoding::Codec;
use crate::in_place::Draft;
use crate::input::{self, Block, Input};
use crate::output::Output;
use crate::report::Diagnostic;

/// Replace every match, line by line, as `sed s///g` does
///
/// The encoding, the line ends and every byte that is not replaced stay as they were. The exit code
/// is 1 if nothing matched.
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  echo 2024-05-17 | polyrex replace -f java '(\d+)-(\d+)-(\d+)' '$3.$2.$1'
  polyrex replace -f ere --in-place 'colou?r' '[&]' notes.txt")]
pub(super) struct Args {
    #[command(flatten)]
    options: PatternOptions,
    /// Change the files instead of printing the result; each is changed wholly or not at all
    #[arg(long, requires = "files")]
    in_place: bool,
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
        Ok(Replacer { lines: LineSearcher::new([regex.clone()]), regex, template, reading })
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
            if !text.ends_with(b"\n") {
                let line_end = if follows_crlf { "\r\n" } else { "\n" };
                *missing_line_end = codec.encode(line_end.as_bytes())?.into();
            }
            follows_crlf = text.ends_with(b"\r\n");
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
        let (mut groups, mut new) = (self.regex.capture_locations(), Replacement::default());
        let (needs_groups, mut has_matched) = (self.template.needs_groups(), false);
        for span in self.lines.find_iter(text) {
            let span = span?;
            let whole = &text[span.clone()];
            let line = input::without_line_end(whole);
            // A last line without an end is a block of its own.
            let is_crlf = whole.ends_with(b"\r\n") || line.len() == whole.len() && follows_crlf;
            let in_block = |range: Range<usize>| span.start + range.start..span.start + range.end;
            let mut replace =
                |found: Range<usize>, group: &dyn Fn(usize) -> Option<Range<usize>>| {
                    new.text.clear();
                    new.copies.clear();
                    let copied = |source, copy| new.copies.push((in_block(source), copy));
                    self.template.expand_into(line, group, &mut new.text, copied)?;
                    splicer.splice(in_block(found), &new, is_crlf)
                };
            if self.regex.is_right_to_left() {
                let matches: Vec<_> = self.regex.captures_iter(line).collect::<Result<_, _>>()?;
                for groups in matches.iter().rev() {
                    let group = |index| groups.get(index).map(|group| group.range());
                    replace(group(0).unwrap_or_default(), &group)?;
                }
            } else if needs_groups {
                let mut matches = self.regex.captures_iter(line);
                while let Some(found) = matches.read_next(&mut groups)? {
                    replace(found.range(), &|index| groups.get(index).map(|(a, b)| a..b))?;
                }
            } else {
                for found in self.regex.find_iter(line) {
                    let found = found?;
                    replace(found.range(), &|_| Some(found.range()))?;
                }
            }
            has_matched = true;
        }
        splicer.finish()?;
        Ok(has_matched)
    }
}
