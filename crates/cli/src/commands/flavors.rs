use std::io::{self, Write};
use std::process::ExitCode;

use polyrex::Flavor;
use tabwriter::Alignment;

use crate::args::flavor_parser;
use crate::style::{self, Painter};

/// List the flavors, or the flags of one
#[derive(clap::Args)]
#[command(after_help = "Examples:
  polyrex flavors
  polyrex flavors java")]
pub(super) struct Args {
    /// The flavor whose flags to explain
    #[arg(value_parser = flavor_parser(), ignore_case = true)]
    flavor: Option<Flavor>,
}

pub(super) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let mut out = io::stdout().lock();
    let rows: Vec<Vec<String>> = match args.flavor {
        None => {
            let headings = Painter::stdout().headings(&["flavor", "flags", "follows"]);
            [headings]
                .into_iter()
                .chain(Flavor::ALL.iter().map(|&flavor| summary(flavor)))
                .collect()
        }
        Some(flavor) => {
            writeln!(out, "{flavor}: {}", flavor.reference())?;
            let flag =
                |(letters, meaning): (&str, &str)| vec![format!("  {letters}"), meaning.into()];
            flavor.flags().map(flag).collect()
        }
    };
    if rows.is_empty() {
        writeln!(out, "  no flags")?;
    }
    style::write_table(&mut out, Alignment::Left, &rows)?;
    Ok(ExitCode::SUCCESS)
}

fn summary(flavor: Flavor) -> Vec<String> {
    let letters: Vec<&str> = flavor.flags().map(|(letters, _)| letters).collect();
    let flags = if letters.is_empty() { "none".to_owned() } else { letters.join(" ") };
    vec![flavor.to_string(), flags, flavor.reference().to_owned()]
}
