mod patterns;
mod printer;

use std::ffi::OsString;
use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use memchr::{memchr, memchr_iter};
use polyrex::LineSearcher;

use self::printer::Printer;
use super::Tally;
use crate::args::{PatternOptions, Reading};
use crate::input::{self, files_under, without_line_end};
use crate::report;

/// Print the lines that match
///
/// Each line is a text of its own, without its LF or CRLF, so an xsd pattern must match all of it.
#[derive(clap::Args)]
#[command(args_override_self = true)]
#[command(override_usage = "polyrex grep [OPTIONS] -f <FLAVOR> <PATTERN> [FILE]...
       polyrex grep [OPTIONS] -f <FLAVOR> -e <PATTERN>... [FILE]...")]
#[command(after_help = r"Examples:
  polyrex grep -f java -n '\b(\w+) \1\b' notes.txt
  polyrex grep -f xsd -v '\d{3}-[A-Z]{2}' codes.txt
  polyrex grep -f ere -ri -e todo -e fixme .")]
pub(super) struct Args {
    #[command(flatten)]
    options: PatternOptions,
    /// Look for this pattern, which may start with `-`; may be repeated
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<OsString>,
    /// Look for the patterns in this file, one a line; blank lines are passed over
    #[arg(long = "file", value_name = "FILE")]
    pattern_files: Vec<PathBuf>,
    /// Match letters in either case, by the flavor's own rule
    #[arg(short, long)]
    ignore_case: bool,
    /// Select the lines that do not match
    #[arg(short = 'v', long)]
    invert_match: bool,
    /// Print each line's number
    #[arg(short = 'n', long)]
    line_number: bool,
    /// Print only the number of selected lines in each file
    #[arg(short, long)]
    count: bool,
    /// Print only the matches, each on a line
    #[arg(short, long)]
    only_matching: bool,
    /// Print only the names of the files with a selected line
    #[arg(short = 'l', long)]
    files_with_matches: bool,
    /// Print nothing, and stop at the first selected line
    #[arg(short, long)]
    quiet: bool,
    /// Search the files in folders, without following the symbolic links in them
    #[arg(short, long)]
    recursive: bool,
    /// Print the file's name even if there is only one
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    with_filename: bool,
    /// Print no file names before lines
    #[arg(long)]
    no_filename: bool,
    /// Print lines of binary files too
    #[arg(short = 'a', long)]
    text: bool,
    #[command(flatten)]
    reading: Reading,
    /// What to look for, unless -e or --file says
    #[arg(required_unless_present_any = ["patterns", "pattern_files"])]
    pattern: Option<OsString>,
    /// The files to search; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub(super) fn run(mut args: Args) -> Result<ExitCode> {
    if args.patterns.is_empty() && args.pattern_files.is_empty() {
        args.patterns.extend(args.pattern.take());
    } else if let Some(first_file) = args.pattern.take() {
        args.files.insert(0, first_file.into());
    }
    let lines = LineSearcher::from(patterns::compile(&args)?);
    let mut search = Search { args: &args, lines: &lines, printer: Printer::new(&args, &lines) };
    let mut tally = Tally::default();
    for path in args.paths() {
        tally.note(path.and_then(|path| search.file(&path)))?;
        search.printer.out.flush()?;
        if args.quiet && tally.found {
            return Ok(ExitCode::SUCCESS);
        }
    }
    Ok(tally.exit_code())
}

impl Args {
    fn shows_names(&self) -> bool {
        let searches_folder = self.recursive && self.files.iter().all(|path| path.is_dir());
        !self.no_filename && (self.with_filename || self.files.len() > 1 || searches_folder)
    }

    /// The files to search, in order.
    fn paths(&self) -> Box<dyn Iterator<Item = Result<PathBuf>> + '_> {
        match (self.files.is_empty(), self.recursive) {
            (true, false) => Box::new([Ok("-".into())].into_iter()),
            (true, true) => Box::new(files_under(Path::new(".")).map(|path| path.map(without_dot))),
            (false, _) => Box::new(self.files.iter().flat_map(|path| {
                let is_walked = self.recursive && !input::is_stdin(path) && path.is_dir();
                let inside = is_walked.then(|| files_under(path)).into_iter().flatten();
                inside.chain((!is_walked).then(|| Ok(path.clone())))
            })),
        }
    }
}

/// `./name` as `name`, unless that would mean standard input.
fn without_dot(path: PathBuf) -> PathBuf {
    match path.strip_prefix(".") {
        Ok(name) if !input::is_stdin(name) => name.to_owned(),
        _ => path,
    }
}

struct Search<'a> {
    args: &'a Args,
    lines: &'a LineSearcher,
    printer: Printer<'a>,
}

impl Search<'_> {
    /// Searches one file, and says whether a line was selected.
    fn file(&mut self, path: &Path) -> Result<bool> {
        let Search { args, lines, printer } = self;
        if !input::is_stdin(path) && path.is_dir() {
            bail!("{}: it is a folder; -r searches the files in it", path.display());
        }
        let prints_lines = !(args.quiet || args.files_with_matches || args.count);
        if prints_lines {
            printer.out.check_is_not(path)?;
        }
        let mut input = args.reading.open(path)?;
        input.expect_binary();
        let name = input.name().to_owned();
        printer.start_file(path, &input);

        let (mut selected, mut number, mut is_binary) = (0_u64, 1, false);
        while let Some(block) = input.next_block()? {
            let text = block.text;
            is_binary = is_binary || prints_lines && !args.text && memchr(0, text).is_some();
            let wants_one = args.quiet || args.files_with_matches || is_binary;
            let mut numbered = 0;
            let flow = select(lines, text, args.invert_match, |line| {
                selected += 1;
                if wants_one {
                    return Ok(ControlFlow::Break(()));
                }
                if prints_lines {
                    if args.line_number {
                        number += count_lines(&text[numbered..line.start]) + 1;
                        numbered = line.end;
                    }
                    printer.line(number - 1, without_line_end(&text[line]))?;
                }
                Ok(ControlFlow::Continue(()))
            });
            if flow.with_context(|| name.clone())?.is_break() {
                if is_binary {
                    report::warn(format_args!("{name}: binary file matches; -a prints its lines"));
                }
                break;
            }
            if args.line_number {
                number += count_lines(&text[numbered..]);
            }
            printer.out.flush()?;
        }
        match (args.quiet, args.files_with_matches) {
            (false, true) if selected > 0 => printer.file_name()?,
            (false, false) if args.count => printer.count(selected)?,
            _ => {}
        }
        Ok(selected > 0)
    }
}

/// Visits the lines of `text` that match, or with `inverts` the others.
fn select(
    lines: &LineSearcher,
    text: &[u8],
    inverts: bool,
    mut visit: impl FnMut(Range<usize>) -> Result<ControlFlow<()>>,
) -> Result<ControlFlow<()>> {
    let mut at = 0;
    let end_of_text = inverts.then_some(Ok(text.len()..text.len()));
    for matching in lines.find_iter(text).chain(end_of_text) {
        let matching = matching?;
        if !inverts && visit(matching.clone())?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        while inverts && at < matching.start {
            let end = memchr(b'\n', &text[at..]).map_or(text.len(), |len| at + len + 1);
            if visit(at..end)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            at = end;
        }
        at = matching.end;
    }
    Ok(ControlFlow::Continue(()))
}

fn count_lines(text: &[u8]) -> u64 {
    memchr_iter(b'\n', text).count() as u64
}
