//! Times polyrex beside other engines. Every figure is a ratio of times from the same run.

mod backrefs;
mod compile;
mod engines;
mod hostile;
mod native;
mod relate;
mod sample;
mod scaling;
mod search;
mod sets;
mod threads;
mod timing;
mod workload;

use std::path::PathBuf;

use clap::{Parser, ValueEnum};

use workload::Workload;

/// Times polyrex beside other engines.
#[derive(Parser)]
struct Args {
    /// A folder with workloads.jsonl and haystacks/ [default: a small set on generated text]
    workloads: Option<PathBuf>,
    /// What to measure
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "search,columns,sets,compile,relate,threads,scaling"
    )]
    parts: Vec<Part>,
    /// Only the rows whose name has one of these
    #[arg(long, value_delimiter = ',')]
    rows: Vec<String>,
    /// A case file whose Java patterns are compiled and related [default: our Java suite]
    #[arg(long)]
    patterns: Option<PathBuf>,
    /// Also time each flavor's own engine (see `just install-oracles`)
    #[arg(long)]
    native: bool,
    /// Time polyrex alone, for profiling
    #[arg(long)]
    alone: bool,
    /// The milliseconds of repeats from which each engine's best time is taken
    #[arg(long, default_value_t = 100)]
    millis: u64,
    /// Passed by cargo
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// The workloads, with counts checked and allocations counted
    Search,
    /// The workloads that go line by line, as a column of values that are only tested
    Columns,
    /// Many patterns at once, cold and warm, from the folder's sets.jsonl
    Sets,
    /// Compiling and matching once
    Compile,
    /// Relating each pattern as Java to itself as Perl
    Relate,
    /// Two threads on one regex
    Threads,
    /// Ten times the text, on patterns that make other engines blow up
    Scaling,
    /// Backreferences that take quadratic time, beside the JDK and Perl (see `just install-oracles`)
    Backrefs,
    /// Patterns and texts that a stranger might send
    Hostile,
}

fn main() -> anyhow::Result<()> {
    let args = Args::parse();
    // Cargo runs a benchmark in its package's folder.
    let from_root =
        |path: &PathBuf| PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..").join(path);
    let patterns = args.patterns.as_ref().map(from_root);
    let clock = timing::Clock::new(args.millis);
    let is_wanted =
        |name: &str| args.rows.is_empty() || args.rows.iter().any(|part| name.contains(part));
    let rows = || -> anyhow::Result<Vec<Workload>> {
        let mut rows = match &args.workloads {
            Some(folder) => workload::load(&from_root(folder))?,
            None => sample::workloads(),
        };
        rows.retain(|row| is_wanted(&row.name));
        Ok(rows)
    };
    for part in &args.parts {
        match part {
            Part::Search => {
                search::run(&rows()?, engines::polyrex, clock, !args.alone, args.native)?
            }
            Part::Columns => {
                let tests: Vec<_> = rows()?.into_iter().filter_map(Workload::into_test).collect();
                search::run(&tests, engines::polyrex_column, clock, !args.alone, false)?;
            }
            Part::Sets => {
                let mut rows = match &args.workloads {
                    Some(folder) => sets::load(&from_root(folder))?,
                    None => sets::samples(),
                };
                rows.retain(|row| is_wanted(&row.name));
                sets::run(&rows, clock, !args.alone)?;
            }
            Part::Backrefs => {
                let mut rows = backrefs::workloads();
                rows.retain(|row| is_wanted(&row.name));
                search::run(&rows, engines::polyrex, clock, false, true)?;
            }
            Part::Compile => compile::run(&workload::java_cases(patterns.as_deref())?, clock)?,
            Part::Hostile => hostile::run()?,
            Part::Relate => relate::run(&workload::java_cases(patterns.as_deref())?)?,
            Part::Threads => threads::run()?,
            Part::Scaling => scaling::run(clock)?,
        }
        println!();
    }
    Ok(())
}
