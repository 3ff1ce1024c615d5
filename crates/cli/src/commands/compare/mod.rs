pub(super) mod answers;
mod audit;
mod causes;
mod conclusions;
mod findings;
pub(crate) mod json;
mod overview;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use polyrex::{Agreement, Flavor, Outcome, SideBySide};
use serde_json::Value;

use crate::alphabet::AnalysisOptions;
use crate::args::{Settings, flavor_parser, text_operand_parser};
use crate::input::Decoding;
use crate::limits::Limits;
use crate::page::{Block, markdown, terminal};
use crate::style::{self, Painter};

/// The exit code if no flavor compiles a pattern.
const NOT_A_PATTERN: u8 = 2;

/// Show where flavors read a pattern differently, or prove that they do not
///
/// With texts, it shows what each flavor makes of each. Without, it finds each cause of
/// different answers, and says what the construct or the rule means in each flavor.
///
/// The exit code is 1 if any line of --patterns differs, and 2 if no flavor accepts a pattern.
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  polyrex compare --flavors java,perl,xsd '\w+'
  polyrex compare --replace '<$1>' '(a|ab)' abc
  polyrex compare --flavors java,xpath --alphabet printable --patterns list.txt")]
pub(super) struct Args {
    /// The flavors to compare, with commas between [default: all]
    #[arg(short, long, value_name = "FLAVORS", value_delimiter = ',')]
    #[arg(value_parser = flavor_parser(), ignore_case = true)]
    flavors: Vec<Flavor>,
    /// Flag letters for every flavor, or as FLAVOR=LETTERS for one; may be repeated
    #[arg(long, value_name = "LETTERS", value_parser = flags_for, allow_hyphen_values = true)]
    flags: Vec<(Option<Flavor>, String)>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    limits: Limits,
    /// Also replace every match in the texts, reading TEMPLATE in each flavor's syntax
    #[arg(long, value_name = "TEMPLATE", requires = "texts", allow_hyphen_values = true)]
    replace: Option<String>,
    /// Also split the texts, by each flavor's rules
    #[arg(long, requires = "texts")]
    split: bool,
    #[command(flatten)]
    analysis: AnalysisOptions,
    /// Audit the patterns in FILE, one a line; `-` is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "pattern")]
    patterns: Option<PathBuf>,
    #[command(flatten)]
    decoding: Decoding,
    /// Print Markdown, to paste into a bug report
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// The pattern
    #[arg(required_unless_present = "patterns")]
    #[arg(allow_hyphen_values = true, value_parser = text_operand_parser())]
    pattern: Option<String>,
    /// Texts to try; put `--` before any that start with `-`
    #[arg(value_name = "TEXT", allow_negative_numbers = true, conflicts_with_all = ["alphabet", "state_limit"])]
    texts: Vec<String>,
}

/// A text, and what the flavors make of it.
struct Trial<'a> {
    text: &'a str,
    answers: Vec<Agreement>,
    /// Every match, by the flavors that agree with another on the first and not on the others.
    later: Vec<Agreement>,
    splits: Vec<Agreement>,
}

pub(super) fn run(mut args: Args) -> Result<ExitCode> {
    if args.flavors.is_empty() {
        args.flavors = Flavor::ALL.into();
    }
    ensure!(
        !args.texts.is_empty() || args.flavors.iter().any(|&flavor| flavor != args.flavors[0]),
        "--flavors needs two flavors or more, such as java,perl"
    );
    if let Some(path) = &args.patterns {
        return audit::run(&args, path);
    }
    let source = args.pattern.as_deref().unwrap_or_default();
    let pattern = args.side_by_side(source);
    let is_accepted = if args.texts.is_empty() {
        let comparison = args.analysis.analyzer().compare(&pattern);
        args.print(
            || json::comparison(source, &comparison),
            || findings::page(source, &comparison),
        )?;
        !comparison.camps.is_empty()
    } else {
        let trials: Vec<Trial<'_>> =
            args.texts.iter().map(|text| args.trial(&pattern, text)).collect();
        args.print(|| json::trials(source, &trials), || answers::page(source, &trials))?;
        trials[0].answers.iter().any(|answer| !matches!(answer.outcome, Outcome::Rejected(_)))
    };
    Ok(if is_accepted { ExitCode::SUCCESS } else { NOT_A_PATTERN.into() })
}

impl Args {
    fn side_by_side(&self, pattern: &str) -> SideBySide {
        SideBySide::with_options(pattern, &self.flavors, |flavor, builder| {
            builder.flags(flags_of(flavor, &self.flags));
            let mut settings = self.settings.for_one_of(flavor, &self.flavors);
            // Scripts pass `--macro` whichever flavors they compare.
            if flavor != Flavor::DotNetLexer {
                settings = settings.without_macros();
            }
            settings.apply(builder);
            self.limits.apply(builder);
        })
    }

    fn trial<'a>(&self, pattern: &SideBySide, text: &'a str) -> Trial<'a> {
        let answers = match &self.replace {
            Some(template) => pattern.replace(text, template),
            None => pattern.run(text),
        };
        let has_match = answers.iter().any(|answer| matches!(answer.outcome, Outcome::Match(_)));
        let all = if has_match { pattern.find_all(text) } else { Vec::new() };
        let is_disputed = |one: &&Agreement| {
            all.iter().any(|it| it.outcome == one.outcome && it.matches != one.matches)
        };
        let mut splits = if self.split { pattern.split(text) } else { Vec::new() };
        splits.retain(|answer| answer.pieces.is_some());
        Trial { text, answers, later: all.iter().filter(is_disputed).cloned().collect(), splits }
    }

    fn print(
        &self,
        json: impl FnOnce() -> Value,
        page: impl FnOnce() -> Vec<Block>,
    ) -> io::Result<()> {
        let output = match (self.json, self.markdown) {
            (true, _) => style::json_line(&json()) + "\n",
            (_, true) => markdown::render(&page()),
            _ => terminal::render(&page(), Painter::stdout()),
        };
        io::stdout().write_all(output.as_bytes())
    }
}

/// The last letters given for `flavor`, or else for every flavor.
pub(crate) fn flags_of(flavor: Flavor, given: &[(Option<Flavor>, String)]) -> &str {
    let last = |wanted| given.iter().rfind(|(flavor, _)| *flavor == wanted);
    last(Some(flavor)).or(last(None)).map_or("", |(_, letters)| letters)
}

pub(crate) fn flags_for(argument: &str) -> Result<(Option<Flavor>, String), polyrex::Error> {
    Ok(match argument.split_once('=') {
        Some((flavor, letters)) => (Some(flavor.parse()?), letters.to_owned()),
        None => (None, argument.to_owned()),
    })
}
