pub(crate) mod json;
mod words;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use polyrex::{Analyzer, Backtracking, Error, Regex};

use crate::alphabet::AnalysisOptions;
use crate::args::{PatternOptions, text_operand_parser};
use crate::input::{Decoding, Input};
use crate::pattern_list;
use crate::style::{self, Painter};

/// Say whether a pattern can be slow on its flavor's own backtracking engine
///
/// The time of one search is linear, polynomial or exponential in the length of the text, or else
/// unknown. Linear is a proof. A finding comes with the constructs that overlap, a text that shows
/// it, and where one is found a linear way to write the same pattern.
///
/// The exit code is 1 for a finding, and otherwise 2 if the flavor rejects a pattern.
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  polyrex lint -f java '^(\w+\s?)*$'
  polyrex lint -f ecmascript --flags i --json --patterns list.txt")]
pub(super) struct Args {
    #[command(flatten)]
    options: PatternOptions,
    #[command(flatten)]
    analysis: AnalysisOptions,
    /// Check the patterns in FILE, one a line; `-` is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "pattern")]
    patterns: Option<PathBuf>,
    #[command(flatten)]
    decoding: Decoding,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// The pattern
    #[arg(required_unless_present = "patterns")]
    #[arg(allow_hyphen_values = true, value_parser = text_operand_parser())]
    pattern: Option<String>,
}

/// All that is said of one pattern.
pub(crate) struct Report {
    found: Backtracking,
    rewrite: Option<String>,
}

/// A line of `--patterns`.
struct Entry {
    line: u64,
    pattern: String,
    report: Result<Report, Error>,
}

/// What can come of a line, as the summary lists them.
const STANDINGS: [&str; 5] = ["linear", "polynomial", "exponential", "unknown", "invalid"];

pub(super) fn run(args: Args) -> Result<ExitCode> {
    if let Some(path) = &args.patterns {
        return audit(&args, path);
    }
    let pattern = args.pattern.as_deref().unwrap_or_default();
    let report = Report::new(&args.analysis.analyzer(), &args.options.compile(pattern)?);
    let output = match args.json {
        true => style::json_line(&json::report(pattern, &report)) + "\n",
        false => words::report(pattern, &report, Painter::stdout()),
    };
    io::stdout().write_all(output.as_bytes())?;
    Ok(u8::from(report.is_finding()).into())
}

fn audit(args: &Args, path: &Path) -> Result<ExitCode> {
    // A bad flag is no fault of any line.
    args.options.compile("")?;
    let patterns = pattern_list::read(Input::open(path, args.decoding)?)?;
    let analyzer = args.analysis.analyzer();
    let entries = pattern_list::map_with_progress(patterns, |line, pattern| {
        let regex = args.options.builder(&pattern).build();
        Entry { line, pattern, report: regex.map(|regex| Report::new(&analyzer, &regex)) }
    })?;
    let output = match args.json {
        true => style::json_line(&json::entries(&entries)) + "\n",
        false => words::entries(&entries, Painter::stdout()),
    };
    io::stdout().write_all(output.as_bytes())?;
    let has_finding =
        entries.iter().any(|entry| entry.report.as_ref().is_ok_and(Report::is_finding));
    let has_error = entries.iter().any(|entry| entry.report.is_err());
    Ok(match (has_finding, has_error) {
        (false, true) => super::Tally::TROUBLE.into(),
        _ => u8::from(has_finding).into(),
    })
}

impl Report {
    pub(crate) fn new(analyzer: &Analyzer, regex: &Regex) -> Report {
        let mut report = Report { found: analyzer.backtracking(regex), rewrite: None };
        if report.is_finding() {
            report.rewrite = analyzer.linear_rewrite(regex);
        }
        report
    }

    fn is_finding(&self) -> bool {
        self.found.slow_text.is_some()
    }
}

/// How many of `entries` have each of the [`STANDINGS`].
fn summary(entries: &[Entry]) -> [(&'static str, usize); 5] {
    let standing =
        |entry: &Entry| entry.report.as_ref().map_or("invalid", |it| it.found.growth.name());
    STANDINGS.map(|name| (name, entries.iter().filter(|entry| standing(entry) == name).count()))
}
