use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use polyrex::{Captures, Flavor, Regex};
use serde_json::{Value, json};
use tabwriter::Alignment;

use super::Tally;
use crate::args::{PatternOptions, operand_parser};
use crate::report;
use crate::style::{self, Painter, quoted, visible};

/// Show the first match in each text, and its groups
///
/// Offsets count UTF-8 bytes. The exit code is 0 if any text matches.
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  polyrex match -f java '(?<year>\d{4})-(\d\d)' 'due 2024-05'
  polyrex match -f perl --flags i --json -- '-[a-z]+' -Wall")]
pub(super) struct Args {
    #[command(flatten)]
    options: PatternOptions,
    /// Print one JSON object for each text
    #[arg(long)]
    json: bool,
    /// What to look for
    #[arg(allow_hyphen_values = true, value_parser = operand_parser())]
    pattern: OsString,
    /// The texts to try; put `--` before any that start with `-`
    #[arg(value_name = "TEXT", required = true, allow_negative_numbers = true)]
    texts: Vec<String>,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let regex = args.options.compile(args.pattern.as_encoded_bytes())?;
    warn_of_anchors(&regex);
    let (mut out, mut tally) = (io::stdout().lock(), Tally::default());
    for (number, text) in (1..).zip(&args.texts) {
        let outcome = regex.captures(text).with_context(|| format!("text {number}"));
        match &outcome {
            Ok(groups) if args.json => {
                writeln!(out, "{}", style::json_line(&as_json(&regex, text, groups.as_ref())))?
            }
            Ok(groups) => describe(&mut out, &regex, text, groups.as_ref())?,
            Err(_) => {}
        }
        tally.note(outcome.map(|groups| groups.is_some()))?;
    }
    Ok(tally.exit_code())
}

/// People bring `^` and `$` along from other flavors, and then nothing matches.
fn warn_of_anchors(regex: &Regex) {
    let pattern = regex.as_str();
    let found = match (pattern.starts_with('^'), pattern.ends_with('$')) {
        _ if !matches!(regex.flavor(), Flavor::Xsd | Flavor::Xsd10) => return,
        (false, false) => return,
        (true, true) => "`^` and `$` are ordinary characters",
        (true, false) => "`^` is an ordinary character",
        (false, true) => "`$` is an ordinary character",
    };
    report::warn(format_args!(
        "{found} in {}, which matches the whole text without anchors; xpath has anchors",
        regex.flavor()
    ));
}

fn as_json(regex: &Regex, text: &str, groups: Option<&Captures<'_>>) -> Value {
    let each = groups.iter().flat_map(|groups| groups.iter().zip(regex.capture_names()));
    let each = each.map(|(group, name)| {
        let span = group.map(|group| [group.start(), group.end()]);
        json!({"name": name, "span": span, "text": group.map(|group| group.as_str())})
    });
    json!({"text": text, "matched": groups.is_some(), "groups": each.collect::<Value>()})
}

fn describe(
    out: &mut impl Write,
    regex: &Regex,
    text: &str,
    groups: Option<&Captures<'_>>,
) -> io::Result<()> {
    let painter = Painter::stdout();
    let Some(groups) = groups else {
        return writeln!(out, "{}: {}", quoted(text), painter.paint(style::BAD, "no match"));
    };
    writeln!(out, "{}: {}", quoted(text), painter.paint(style::GOOD, "match"))?;
    let rows =
        groups.iter().zip(regex.capture_names()).enumerate().map(|(index, (group, name))| {
            let label = format!("  {index} {}", visible(name.unwrap_or(""))).trim_end().to_owned();
            match group {
                Some(group) => vec![label, format!("{:?}", group.range()), quoted(group.as_str())],
                None => vec![label, painter.paint(style::FAINT, "unset").to_string()],
            }
        });
    style::write_table(out, Alignment::Left, &rows.collect::<Vec<_>>())
}
