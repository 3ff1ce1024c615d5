use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use polyrex::{Explanation, Part, Regex};
use serde_json::{Value, json};

use crate::args::PatternOptions;
use crate::page::{Block, Prose, Table, terminal};
use crate::report::shorten;
use crate::style::{self, Painter};

/// The columns shown at each end of a part's source.
const SOURCE_COLUMNS: usize = 9;

/// Show what a pattern means in its flavor, as a tree in plain words
///
/// It also names the engine that runs the pattern, and says whether linear time is guaranteed.
#[derive(clap::Args)]
#[command(after_help = r"Example:
  polyrex explain -f java '^(?<id>\w+)-\d{2,4}$'")]
pub(super) struct Args {
    #[command(flatten)]
    options: PatternOptions,
    /// Print the explanation as a JSON object
    #[arg(long)]
    json: bool,
    /// The pattern to explain
    #[arg(allow_hyphen_values = true, value_parser = crate::args::text_operand_parser())]
    pattern: String,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let regex = args.options.compile(&args.pattern)?;
    let explanation = polyrex::explain(&regex);
    let output = match args.json {
        true => style::json_line(&as_json(&regex, &explanation)) + "\n",
        false => terminal::render(&page(&regex, &explanation), Painter::stdout()),
    };
    io::stdout().write_all(output.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

fn as_json(regex: &Regex, explanation: &Explanation) -> Value {
    let part = |part: &Part| json!({"depth": part.depth, "span": [part.span.start, part.span.end], "meaning": part.meaning});
    json!({
        "pattern": regex.as_str(),
        "flavor": regex.flavor(),
        "parts": explanation.parts.iter().map(part).collect::<Value>(),
        "rule": explanation.rule,
        "engine": explanation.engine,
        "linear": explanation.not_linear.is_none(),
        "not_linear_because": explanation.not_linear.as_ref().map(|obstacle| obstacle.message()),
    })
}

fn page(regex: &Regex, explanation: &Explanation) -> Vec<Block> {
    let part = |part: &Part| {
        let source = regex.as_str().get(part.span.clone()).unwrap_or_default();
        let source = Prose::styled(style::HINT, shorten(source, SOURCE_COLUMNS, SOURCE_COLUMNS));
        vec![source, Prose::from("  ".repeat(part.depth) + &part.meaning)]
    };
    let linear = match &explanation.not_linear {
        None => Prose::styled(style::GOOD, "linear time is guaranteed"),
        Some(obstacle) => Prose::styled(style::WARNING, obstacle.message()),
    };
    let facts = [
        ("rule", Prose::from(&*explanation.rule)),
        ("engine", Prose::from(&*explanation.engine)),
        ("time", linear),
    ];
    let fact = |(label, value)| vec![Prose::styled(style::HEADING, label), value];
    vec![
        Block::Table(Table::without_headings(explanation.parts.iter().map(part).collect())),
        Block::Gap,
        Block::Table(Table::without_headings(facts.map(fact).into())),
    ]
}
