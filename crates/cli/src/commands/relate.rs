use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use polyrex::{Error, ErrorKind, Flavor, Limit, Regex, Relation, Relationship};
use serde_json::json;

use crate::alphabet::{self, AnalysisOptions};
use crate::args::{PatternOptions, flavor_parser};
use crate::limits;
use crate::report::Diagnostic;
use crate::style::{self, Painter, quoted};

/// Say whether two patterns are equal, one inside the other, disjoint or overlapping
///
/// It compares the sets of texts that the patterns match, and shows a shortest text that only one
/// does. The answer is exact, or else an error. The exit code is 0 for any answer.
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  polyrex relate -f xsd '\d{3}' '[0-9]+'
  polyrex relate -f xsd '[a-z]+' --other-flavor java '^[a-z]+$'")]
pub(super) struct Args {
    #[command(flatten)]
    options: PatternOptions,
    /// The language of the right pattern, if it is another
    #[arg(long, value_name = "FLAVOR", value_parser = flavor_parser(), ignore_case = true)]
    other_flavor: Option<Flavor>,
    /// The flags of the right pattern, if they are not those of --flags
    #[arg(long, value_name = "LETTERS", allow_hyphen_values = true)]
    other_flags: Option<String>,
    #[command(flatten)]
    analysis: AnalysisOptions,
    /// Print the answer as a JSON object
    #[arg(long)]
    json: bool,
    /// The left pattern
    #[arg(allow_hyphen_values = true, value_parser = crate::args::text_operand_parser())]
    left: String,
    /// The right pattern; with --other-flavor or --other-flags it defaults to the left one
    #[arg(allow_hyphen_values = true, value_parser = crate::args::text_operand_parser())]
    #[arg(required_unless_present_any = ["other_flavor", "other_flags"])]
    right: Option<String>,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let left = args.compile(args.options.clone(), &args.left).context("the left pattern")?;
    let right = args.compile(args.other_options(), args.right.as_ref().unwrap_or(&args.left));
    let right = right.context("the right pattern")?;
    let found =
        args.analysis.analyzer().relate(&left, &right).map_err(|error| refusal(error, &left))?;
    let equal_on = args.equal_on(&left, &right, &found);

    let mut out = io::stdout().lock();
    if args.json {
        let mut answer = polyrex_cases::relationship(&found);
        answer["equal_on"] = json!(equal_on);
        writeln!(out, "{}", style::json_line(&answer))?;
        return Ok(ExitCode::SUCCESS);
    }
    let (name, meaning) = words(found.relation);
    writeln!(out, "{}: {meaning}", Painter::stdout().paint(style::HEADING, name))?;
    for (label, text) in [("only left: ", &found.only_left), ("only right:", &found.only_right)] {
        if let Some(text) = text {
            writeln!(out, "  {label} {}", quoted(text))?;
        }
    }
    if let Some(name) = equal_on {
        writeln!(out, "They are equal with --alphabet {name}.")?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn other_options(&self) -> PatternOptions {
        let mut options = self.options.clone();
        options.flavor = self.other_flavor.unwrap_or(options.flavor);
        options.flags = self.other_flags.clone().or(options.flags);
        options
    }

    /// Compiles one of the two patterns, with the settings that are meant for its flavor.
    fn compile(&self, mut options: PatternOptions, pattern: &str) -> Result<Regex, Diagnostic> {
        let flavors = [self.options.flavor, self.other_flavor.unwrap_or(self.options.flavor)];
        options.settings = options.settings.for_one_of(options.flavor, &flavors);
        options.compile(pattern)
    }

    /// The largest named alphabet on which the patterns are equal, if they are not so on all.
    fn equal_on(&self, left: &Regex, right: &Regex, found: &Relationship) -> Option<&'static str> {
        let examples = || found.only_left.iter().chain(&found.only_right);
        let may_help = found.relation != Relation::Equal && self.analysis.alphabet.is_none();
        alphabet::NAMED.into_iter().filter(|_| may_help).find_map(|(name, alphabet)| {
            if examples().any(|text| text.chars().all(|c| alphabet.contains(c))) {
                return None;
            }
            let narrower = self.analysis.analyzer().alphabet(alphabet).relate(left, right).ok()?;
            (narrower.relation == Relation::Equal).then_some(name)
        })
    }
}

fn refusal(error: Error, left: &Regex) -> anyhow::Error {
    match error.kind() {
        ErrorKind::Limit(Limit::States) => {
            anyhow::anyhow!("{}, or narrow the question with --alphabet", limits::message(&error))
        }
        _ => Diagnostic::new(error, left.as_str()).into(),
    }
}

fn words(relation: Relation) -> (&'static str, &'static str) {
    match relation {
        Relation::Equal => ("equal", "they match the same texts"),
        Relation::Subset => ("subset", "the right matches every text that the left does, and more"),
        Relation::Superset => {
            ("superset", "the left matches every text that the right does, and more")
        }
        Relation::Disjoint => ("disjoint", "no text matches both"),
        _ => ("overlap", "some texts match both, and some only one"),
    }
}
