use std::collections::HashSet;
use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::builder::TypedValueParser;
use polyrex::{ErrorKind, LineSearcher, Regex};
use polyrex_ir::Template;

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
    for path in &args.files {
        tally.note(match args.in_place {
            true => replacer.change_file(path, &mut done),
            false => replacer.print_file(path, &mut out),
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
        let (pattern, reading) = (args.pattern.as_encoded_bytes(), args.reading);
        let located = |error: polyrex::Error| match error.kind() {
            ErrorKind::Template => Diagnostic::new(error, &args.template),
            _ => Diagnostic::new(error, pattern),
        };
        let mut builder = args.options.builder(pattern);
        let regex = builder.single_byte(reading.single_byte).build().map_err(located)?;
        let template = regex.template_ir(&args.template).map_err(located)?;
        Ok(Replacer { lines: LineSearcher::new([regex.clone()]), regex, template, reading })
    }

    fn print_file(&self, path: &Path, out: &mut Output) -> Result<bool> {
        out.check_is_not(path)?;
        self.rewrite(self.reading.open(path)?, &mut Sink::Output(out))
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
        let has_matched = self.rewrite(self.reading.open(path)?, &mut Sink::Draft(&mut draft))?;
        if has_matched {
            draft.commit().with_context(name)?;
        }
        Ok(has_matched)
    }

    fn rewrite(&self, mut input: Input, sink: &mut Sink<'_>) -> Result<bool> {
        let (name, mut codec) = (input.name().to_owned(), input.codec());
        ensure!(!codec.is_stateful(), "{name}: {} cannot be rewritten in part", codec.name());
        // A terminal shows UTF-8, whatever the file holds.
        let shows_text = matches!(sink, Sink::Output(out) if out.is_terminal());
        if shows_text {
            codec = Codec::UTF_8;
        } else {
            sink.write(input.byte_order_mark())?;
        }
        let (mut has_matched, mut follows_crlf) = (false, false);
        while let Some(Block { raw, text }) = input.next_block()? {
            let raw = if shows_text { text } else { raw };
            let mut splicer = Splicer { sink, codec, raw, copied: 0 };
            has_matched |=
                self.rewrite_block(text, follows_crlf, &mut splicer).context(name.clone())?;
            follows_crlf = text.ends_with(b"\r\n");
            if let Sink::Output(out) = sink {
                out.flush()?;
            }
        }
        Ok(has_matched)
    }

    fn rewrite_block(
        &self,
        text: &[u8],
        follows_crlf: bool,
        splicer: &mut Splicer<'_, '_>,
    ) -> Result<bool> {
        let (mut groups, mut new) = (self.regex.capture_locations(), Vec::new());
        let (needs_groups, mut has_matched) = (self.template.needs_groups(), false);
        for span in self.lines.find_iter(text) {
            let span = span?;
            let whole = &text[span.clone()];
            let line = input::without_line_end(whole);
            // A last line without an end is a block of its own.
            let is_crlf = whole.ends_with(b"\r\n") || line.len() == whole.len() && follows_crlf;
            let mut replace = |found: Range<usize>, group: &dyn Fn(u32) -> Option<Range<usize>>| {
                new.clear();
                self.template.expand(
                    line,
                    group,
                    self.reading.single_byte,
                    &polyrex_ir::Limits::default(),
                    &mut new,
                )?;
                if is_crlf && new.contains(&b'\n') {
                    new = with_crlf(&new);
                }
                splicer.splice(span.start + found.start..span.start + found.end, &new)
            };
            if needs_groups {
                let mut matches = self.regex.captures_iter(line);
                while let Some(found) = matches.read_next(&mut groups)? {
                    replace(found.range(), &|index| groups.get(index as usize).map(|(a, b)| a..b))?;
                }
            } else {
                for found in self.regex.find_iter(line) {
                    let found = found?;
                    replace(found.range(), &|_| Some(found.range()))?;
                }
            }
            has_matched = true;
        }
        splicer.sink.write(splicer.raw)?;
        Ok(has_matched)
    }
}

/// Copies a block's original bytes, with new text in the place of some.
struct Splicer<'a, 'b> {
    sink: &'a mut Sink<'b>,
    codec: Codec,
    /// The bytes not yet copied or replaced.
    raw: &'a [u8],
    /// Where they begin in the decoded text.
    copied: usize,
}

impl Splicer<'_, '_> {
    fn splice(&mut self, old: Range<usize>, new: &[u8]) -> Result<()> {
        let gap = old.start.checked_sub(self.copied).context("two matches overlap")?;
        let (kept, rest) = self.raw.split_at(self.codec.raw_len(self.raw, gap)?);
        self.sink.write(kept)?;
        self.sink.write(&self.codec.encode(new)?)?;
        self.raw = &rest[self.codec.raw_len(rest, old.len())?..];
        self.copied = old.end;
        Ok(())
    }
}

/// A line that a template breaks in two gets the file's kind of line end.
fn with_crlf(text: &[u8]) -> Vec<u8> {
    let mut new = Vec::with_capacity(text.len() + 1);
    for &byte in text {
        if byte == b'\n' && new.last() != Some(&b'\r') {
            new.push(b'\r');
        }
        new.push(byte);
    }
    new
}
