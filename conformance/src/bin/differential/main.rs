//! Differential testing: puts generated requests to polyrex and to a flavor's real engine, shrinks
//! each disagreement, and attributes it to a known fault or fails.

#![forbid(unsafe_code)]

mod disagreement;
mod fault;
mod flavors;
mod generate;
mod grammar;
mod near_match;
mod sample;
mod tally;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use polyrex::Flavor;
use polyrex_conformance::{Oracles, cases_in, reference_of};
use serde_json::Value;

use disagreement::{Outcome, compare, holds, is_answer, judge, regex_of, with_answer};
use fault::Fault;
use generate::Generator;
use grammar::Grammar;
use sample::Sample;
use tally::Tally;

/// Compare polyrex with a flavor's real engine on generated requests
///
/// The exit code is 1 if a disagreement matches no known fault, if a fault is over its ceiling, or
/// if the example of a fault no longer shows it. It is 2 if an engine cannot run.
#[derive(Parser)]
struct Args {
    /// The flavor to test
    flavor: Flavor,
    /// The same seed gives the same requests
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Go on until the real engine has answered this many
    #[arg(long, default_value_t = 200_000)]
    requests: usize,
    /// Stop soon after the first disagreement that no fault explains
    #[arg(long)]
    fail_fast: bool,
    /// Write every shrunk disagreement to this case file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Write every answered request to this case file, with the real engine's answer
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    /// Take the requests from this case file instead of generating them, and apply no ceilings
    #[arg(long, value_name = "FILE")]
    cases: Option<PathBuf>,
}

#[derive(Default)]
struct Run {
    oracles: Oracles,
    /// Shrinking keeps coming back to the same small requests. This has the errors of each, if it
    /// is a disagreement.
    tried: HashMap<String, Option<[String; 2]>>,
    tally: Tally,
}

impl Run {
    /// Returns the shrunk case, if the two disagree.
    fn test(&mut self, mut sample: Sample, theirs: Value, grammar: &Grammar) -> Option<String> {
        let first = match judge(sample.request(), theirs, &self.oracles) {
            Outcome::Differed(disagreement) => disagreement,
            Outcome::Agreed => {
                self.tally.agreed += 1;
                return None;
            }
            Outcome::Unanswered => {
                self.tally.unanswered += 1;
                return None;
            }
        };
        let errors = Some(first.errors().map(String::from));
        sample.shrink(&mut |smaller| {
            let request = smaller.request();
            if would_hang(&request, grammar) {
                return false;
            }
            let tried = self.tried.entry(request.to_string());
            errors
                == *tried.or_insert_with(|| match compare(request, &self.oracles) {
                    Outcome::Differed(disagreement) => {
                        Some(disagreement.errors().map(String::from))
                    }
                    _ => None,
                })
        });
        // An engine that reads beyond its text need not answer the same way twice.
        let shrunk = match compare(sample.request(), &self.oracles) {
            Outcome::Differed(shrunk) => shrunk,
            _ => first,
        };
        let case = shrunk.case().to_string();
        self.tally.add(case.clone(), fault::attribute(grammar.faults, &shrunk));
        Some(case)
    }

    /// Prints each fault whose pinned example no longer shows it. Returns whether there is none.
    fn reproduces(&self, faults: &[Fault]) -> bool {
        let stale = faults.iter().filter_map(|it| Some((it, it.reproduce(&self.oracles).err()?)));
        stale.inspect(|(fault, why)| eprintln!("stale fault \"{}\": {why}", fault.name)).count()
            == 0
    }
}

fn would_hang(request: &Value, grammar: &Grammar) -> bool {
    grammar
        .hangs_on
        .is_some_and(|test| regex_of(request).is_some_and(|regex| holds(&regex.ir().root, test)))
}

fn main() -> io::Result<ExitCode> {
    let args = Args::parse();
    let grammar = flavors::grammar_of(args.flavor);
    let mut generator = Generator::new(args.flavor.name(), grammar, args.seed);
    let mut samples: Box<dyn Iterator<Item = Sample>> = match &args.cases {
        Some(file) => Box::new(
            (cases_in(file).into_iter())
                .filter(|case| case["flavor"] == args.flavor.name())
                .map(|case| Sample::of_case(&case)),
        ),
        None => Box::new(std::iter::repeat_with(|| generator.sample())),
    };
    let mut saved = args.save.map(File::create).transpose()?;
    let mut recorded = args.record.map(File::create).transpose()?;
    let mut run = Run::default();
    loop {
        let wanted = args.requests - run.tally.answered();
        let batch: Vec<Sample> = samples
            .by_ref()
            .filter(|it| !would_hang(&it.request(), grammar))
            .take(wanted.min(500))
            .collect();
        if batch.is_empty() || args.fail_fast && run.tally.unattributed > 0 {
            break;
        }
        let requests: Vec<Value> = batch.iter().map(Sample::request).collect();
        let answers = run.oracles.ask_all(reference_of(args.flavor.name()), &requests);
        for (sample, theirs) in batch.into_iter().zip(answers) {
            if let Some(file) = recorded.as_mut().filter(|_| is_answer(&theirs)) {
                let mut case = with_answer(sample.request(), &theirs);
                case["id"] = format!("{}/gen/{}", args.flavor, run.tally.answered() + 1).into();
                writeln!(file, "{case}")?;
            }
            if let (Some(case), Some(file)) = (run.test(sample, theirs, grammar), &mut saved) {
                writeln!(file, "{case}")?;
            }
        }
    }
    // The ceilings were measured on the generator's requests, and say nothing about any others.
    let is_explained = run.tally.report(args.flavor, args.cases.is_none());
    Ok(if run.reproduces(grammar.faults) && is_explained {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
