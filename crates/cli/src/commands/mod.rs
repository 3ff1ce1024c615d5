//! The command line, with a file for each command.

mod batch;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// A regex engine that speaks other engines' languages exactly.
#[derive(Parser)]
#[command(name = "polyrex", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Answer JSON requests, one a line, from standard input
    Batch,
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Batch => batch::run(),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("polyrex: {error:#}");
        ExitCode::from(2)
    })
}
