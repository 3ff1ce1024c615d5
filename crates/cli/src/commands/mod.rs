//! The command line, with a file for each command.
//!
//! A command is an `Args` whose doc comment is its help and whose `after_help` is an example, and
//! a `run` that returns grep's exit codes: 0 for yes, 1 for no, and `Err` or 2 for an error.

use std::process::ExitCode;
use std::{env, panic, thread};

use anyhow::Context;
use clap::{ArgMatches, ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::output::OutputFailed;
use crate::{report, style};

mod batch;
pub(crate) mod compare;
mod completions;
mod conformance;
mod explain;
mod flavors;
mod grep;
mod lex;
pub(crate) mod lint;
mod r#match;
mod playground;
mod relate;
mod replace;
pub(crate) mod translate;

/// A regex engine that speaks other engines' languages exactly
#[derive(Parser)]
#[command(name = "polyrex", version, max_term_width = 100)]
#[command(after_help = r"Example:
  polyrex match -f xsd '\d{3}-[A-Z]{2}' 123-AB

The exit code is 0 for a match, 1 for none and 2 for an error.")]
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
    Match(r#match::Args),
    Grep(grep::Args),
    Replace(replace::Args),
    Compare(compare::Args),
    Relate(relate::Args),
    Lint(lint::Args),
    Explain(explain::Args),
    Lex(lex::Args),
    Translate(translate::Args),
    Playground(playground::Args),
    Flavors(flavors::Args),
    Batch(batch::Args),
    Conformance(conformance::Args),
    Completions(completions::Args),
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let parse = |matches: ArgMatches| Ok((Cli::from_arg_matches(&matches)?, nest_limit(&matches)));
    let (cli, levels) = match read_arguments().and_then(parse) {
        Ok(parsed) => parsed,
        Err(error) => return report::usage(&error),
    };
    style::choose_color(cli.color);
    let outcome = match levels {
        Some(levels) => dispatch_with_room(cli.command, levels),
        None => dispatch(cli.command),
    };
    outcome.unwrap_or_else(|error| {
        if report::is_closed_pipe(&error) {
            return ExitCode::SUCCESS;
        }
        report::error(&error);
        Tally::TROUBLE.into()
    })
}

/// A bare `--color` is `--color auto` to grep. That reading comes second, so that `--color always`
/// keeps its meaning.
fn read_arguments() -> Result<ArgMatches, clap::Error> {
    let mut arguments: Vec<_> = env::args_os().collect();
    Cli::command().try_get_matches_from(&arguments).or_else(|error| {
        let is_bare = |at: &usize| {
            let value = arguments.get(at + 1).and_then(|it| it.to_str()).unwrap_or_default();
            matches!(arguments[*at].to_str(), Some("--color" | "--colour"))
                && value.parse::<ColorChoice>().is_err()
                && !arguments[..*at].iter().any(|it| it == "--")
                && !matches!(arguments[at - 1].to_str(), Some("-e" | "--regexp"))
        };
        let bare: Vec<_> = (1..arguments.len()).filter(is_bare).collect();
        bare.iter().for_each(|&at| arguments[at].push("=auto"));
        let command = arguments.iter().skip(1).find(|it| !it.as_encoded_bytes().starts_with(b"-"));
        if bare.is_empty() || command.is_none_or(|it| it != "grep") {
            return Err(error);
        }
        Cli::command().try_get_matches_from(arguments)
    })
}

fn nest_limit(matches: &ArgMatches) -> Option<usize> {
    matches.subcommand()?.1.try_get_one("nest_limit").ok()?.copied()
}

/// Runs `command` on a stack that holds patterns nested `levels` deep.
fn dispatch_with_room(command: Command, levels: usize) -> anyhow::Result<ExitCode> {
    // Several times what the library asks for, since only the pages in use take memory.
    const STACK_FOR_A_LEVEL: usize = 16 << 10;
    const BASE_STACK: usize = 8 << 20;
    let thread = thread::Builder::new().stack_size(BASE_STACK + levels * STACK_FOR_A_LEVEL);
    let running = thread.spawn(|| dispatch(command)).context("no room for this --nest-limit")?;
    running.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
}

fn dispatch(command: Command) -> anyhow::Result<ExitCode> {
    match command {
        Command::Match(args) => r#match::run(args),
        Command::Grep(args) => grep::run(args),
        Command::Replace(args) => replace::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Relate(args) => relate::run(args),
        Command::Lint(args) => lint::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Lex(args) => lex::run(args),
        Command::Translate(args) => translate::run(args),
        Command::Playground(args) => playground::run(args),
        Command::Flavors(args) => flavors::run(args),
        Command::Batch(args) => batch::run(args),
        Command::Conformance(args) => conformance::run(args),
        Command::Completions(args) => completions::run(args),
    }
}

/// What a command that goes on after an error has met so far.
#[derive(Default)]
struct Tally {
    found: bool,
    had_error: bool,
}

impl Tally {
    const TROUBLE: u8 = 2;

    /// Notes the outcome for one file or text. Only a failure to write ends the command.
    fn note(&mut self, outcome: anyhow::Result<bool>) -> anyhow::Result<()> {
        match outcome {
            Ok(found) => self.found |= found,
            Err(error) if error.is::<OutputFailed>() => return Err(error),
            Err(error) => {
                report::error(&error);
                self.had_error = true;
            }
        }
        Ok(())
    }

    fn exit_code(&self) -> ExitCode {
        if self.had_error { Tally::TROUBLE } else { u8::from(!self.found) }.into()
    }
}
