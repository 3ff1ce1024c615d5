//! The command line, with a file for each command.
//!
//! A command is an `Args` whose doc comment is its help and whose `after_help` is an example, and
//! a `run` that returns grep's exit codes: 0 for yes, 1 for no, and `Err` or 2 for an error.

use std::process::ExitCode;

use clap::{ColorChoice, Parser, Subcommand};

use crate::{report, style};

mod batch;

/// The exit code after an error.
const TROUBLE: u8 = 2;

/// A regex engine that speaks other engines' languages exactly
#[derive(Parser)]
#[command(name = "polyrex", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// When to use colour; `auto` does on a terminal, unless NO_COLOR is set
    #[arg(long, alias = "colour", global = true, value_name = "WHEN", default_value = "auto")]
    #[arg(display_order = 100, overrides_with = "color")]
    color: ColorChoice,
}

#[derive(Subcommand)]
enum Command {
    Batch(batch::Args),
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let cli = Cli::parse();
    style::choose_color(cli.color);
    let outcome = match cli.command {
        Command::Batch(args) => batch::run(args),
    };
    outcome.unwrap_or_else(|error| {
        if report::is_closed_pipe(&error) {
            return ExitCode::SUCCESS;
        }
        report::error(&error);
        TROUBLE.into()
    })
}
