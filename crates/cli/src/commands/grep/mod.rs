mod context;
mod filters;
mod patterns;
mod printer;
mod search;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;

use self::filters::Filters;
use self::printer::Printer;
use self::search::Search;
use super::Tally;
use crate::args::{PatternOptions, Reading};
use crate::input::{self, files_under};
use crate::output::OutputFailed;

/// Print the lines that match
///
/// Each line is a text of its own, without its LF or CRLF, so an xsd pattern must match all of it.
#[derive(clap::Args)]
#[command(args_override_self = true)]
// Fixed text is the same in every flavor.
#[command(mut_arg("flavor", |flavor| {
    let flavor = flavor.required(false).required_unless_present("fixed_strings");
    flavor.default_value_if("fixed_strings", "true", "gnu-bre")
}))]
#[command(override_usage = "polyrex grep [OPTIONS] -f <FLAVOR> <PATTERN> [FILE]...
       polyrex grep [OPTIONS] -f <FLAVOR> -e <PATTERN>... [FILE]...")]
#[command(after_help = r"Examples:
  polyrex grep -f java -n '\b(\w+) \1\b' notes.txt
  polyrex grep -f xsd -v '\d{3}-[A-Z]{2}' codes.txt
  polyrex grep -f ere -ri -e todo -e fixme .
  polyrex grep -F -C2 --max-edits 2 'Julius Caesar' notes.txt")]
pub(super) struct Args {
    #[command(flatten)]
    options: PatternOptions,
    /// Look for this pattern, which may start with `-`; may be repeated
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<OsString>,
    /// Look for the patterns in this file, one a line; blank lines are passed over
    #[arg(long = "file", value_name = "FILE")]
    pattern_files: Vec<PathBuf>,
    /// Take the patterns as fixed text; -f may then be left out
    #[arg(short = 'F', long)]
    fixed_strings: bool,
    /// Match only whole words: no letter, digit or `_` may stand next to a match
    #[arg(short, long)]
    word_regexp: bool,
    /// Match only whole lines
    #[arg(short = 'x', long)]
    line_regexp: bool,
    /// Allow up to K characters to be inserted, deleted or substituted
    #[arg(long, value_name = "K")]
    max_edits: Option<u32>,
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
    #[arg(short = 'l', long, overrides_with = "files_without_match")]
    files_with_matches: bool,
    /// Print only the names of the files without a selected line
    #[arg(short = 'L', long)]
    files_without_match: bool,
    /// Stop reading a file after N selected lines
    #[arg(short, long, value_name = "N")]
    max_count: Option<u64>,
    /// Print N lines after each selected line
    #[arg(short = 'A', long, value_name = "N")]
    after_context: Option<usize>,
    /// Print N lines before each selected line
    #[arg(short = 'B', long, value_name = "N")]
    before_context: Option<usize>,
    /// Print N lines on both sides
    #[arg(short = 'C', long, value_name = "N")]
    context: Option<usize>,
    /// Say nothing of files that cannot be read
    #[arg(short = 's', long)]
    no_messages: bool,
    /// Print nothing, and stop at the first selected line
    #[arg(short, long)]
    quiet: bool,
    /// Search the files in folders, without following the symbolic links in them
    #[arg(short, long)]
    recursive: bool,
    #[command(flatten)]
    filters: Filters,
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
    let finder = patterns::compile(&args)?;
    let mut search = Search { args: &args, finder: &finder, printer: Printer::new(&args, &finder) };
    let mut tally = Tally::default();
    for path in args.paths().take_while(|_| args.max_count != Some(0) || args.files_without_match) {
        let is_lost = path.is_err();
        match path.and_then(|path| search.file(&path)) {
            Err(error) if args.no_messages && (is_lost || is_unreadable(&error)) => {
                tally.had_error = true
            }
            outcome => tally.note(outcome)?,
        }
        search.printer.out.flush()?;
        if args.quiet && tally.found {
            return Ok(ExitCode::SUCCESS);
        }
    }
    Ok(tally.exit_code())
}

fn is_unreadable(error: &anyhow::Error) -> bool {
    error.is::<io::Error>() && !error.is::<OutputFailed>()
}

impl Args {
    /// Whether it is enough to know if a file has a selected line.
    fn asks_whether(&self) -> bool {
        self.quiet || self.files_with_matches || self.files_without_match
    }

    fn shows_names(&self) -> bool {
        let searches_folder = self.recursive && self.files.iter().all(|path| path.is_dir());
        !self.no_filename && (self.with_filename || self.files.len() > 1 || searches_folder)
    }

    /// The files to search, in order.
    fn paths(&self) -> Box<dyn Iterator<Item = Result<PathBuf>> + '_> {
        match (self.files.is_empty(), self.recursive) {
            (true, false) => Box::new([Ok("-".into())].into_iter()),
            (true, true) => Box::new(self.walk(Path::new(".")).map(|path| path.map(without_dot))),
            (false, _) => Box::new(self.files.iter().flat_map(|path| {
                let is_walked = self.recursive && !input::is_stdin(path) && path.is_dir();
                let inside = is_walked.then(|| self.walk(path)).into_iter().flatten();
                let is_searched = !is_walked && (input::is_stdin(path) || self.filters.admit(path));
                inside.chain(is_searched.then(|| Ok(path.clone())))
            })),
        }
    }

    /// The files in `folder` whose own names pass the filters.
    fn walk(&self, folder: &Path) -> impl Iterator<Item = Result<PathBuf>> {
        let passes =
            |path: &PathBuf| self.filters.admit(path.file_name().unwrap_or_default().as_ref());
        files_under(folder).filter(move |path| path.as_ref().map_or(true, passes))
    }
}

/// `./name` as `name`, unless that would mean standard input.
fn without_dot(path: PathBuf) -> PathBuf {
    match path.strip_prefix(".") {
        Ok(name) if !input::is_stdin(name) => name.to_owned(),
        _ => path,
    }
}
