//! Differential testing: puts generated requests to polyrex and to a flavor's real engine, shrinks
//! each disagreement, and attributes it to a known fault or fails.

#![forbid(unsafe_code)]

mod disagreement;
mod flavors;
mod generate;
mod grammar;
mod sample;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use polyrex::Flavor;
use polyrex_conformance::{Oracles, cases_in, reference_of};
use serde_json::Value;

use disagreement::{Fault, Outcome, compare, holds, judge, regex_of};
use generate::Generator;
use grammar::Grammar;
use sample::Sample;

/// Compare polyrex with a flavor's real engine on generated requests
///
/// The exit code is 1 if a disagreement matches no known fault, and 2 if the engine cannot run.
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
    /// Write every shrunk disagreement to this case file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Take the requests from this case file instead of generating them
    #[arg(long, value_name = "FILE")]
    cases: Option<PathBuf>,
}

#[derive(Default)]
struct Run {
    oracles: Oracles,
    /// Shrinking keeps coming back to the same small requests. This has the errors of each, if it
    /// is a disagreement.
    tried: HashMap<String, Option<[String; 2]>>,
    agreed: usize,
    unanswered: usize,
    /// The count and the shortest case of each fault.
    attributed: BTreeMap<&'static str, (usize, String)>,
    unattributed: usize,
    shown: BTreeSet<String>,
}

impl Run {
    fn differed(&self) -> usize {
        self.unattributed + self.attributed.values().map(|(count, _)| count).sum::<usize>()
    }

    /// Returns the shrunk case, if the two disagree.
    fn test(&mut self, mut sample: Sample, theirs: Value, grammar: &Grammar) -> Option<String> {
        let first = match judge(sample.request(), theirs, &self.oracles) {
            Outcome::Differed(disagreement) => disagreement,
            Outcome::Agreed => {
                self.agreed += 1;
                return None;
            }
            Outcome::Unanswered => {
                self.unanswered += 1;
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
        if let Some(Fault(name, _)) =
            grammar.faults.iter().find(|Fault(_, explains)| explains(&shrunk))
        {
            let (count, shortest) = self.attributed.entry(name).or_insert((0, case.clone()));
            *count += 1;
            if case.len() < shortest.len() {
                shortest.clone_from(&case);
            }
        } else {
            self.unattributed += 1;
            if self.shown.insert(case.clone()) {
                println!("{case}");
            }
        }
        Some(case)
    }

    fn report(&self, flavor: Flavor) {
        for (name, (count, shortest)) in &self.attributed {
            eprintln!("{count:>7}  {name}\n         {shortest}");
        }
        let Run { agreed, unanswered, unattributed, .. } = self;
        let (answered, attributed) = (agreed + self.differed(), self.differed() - unattributed);
        eprintln!(
            "{flavor}: {answered} compared, {agreed} agreed, {attributed} attributed, \
             {unattributed} unattributed; {unanswered} more had no answer from the real engine"
        );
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
    let mut run = Run::default();
    loop {
        let wanted = args.requests - run.agreed - run.differed();
        let batch: Vec<Sample> = samples
            .by_ref()
            .filter(|it| !would_hang(&it.request(), grammar))
            .take(wanted.min(500))
            .collect();
        if batch.is_empty() {
            break;
        }
        let requests: Vec<Value> = batch.iter().map(Sample::request).collect();
        let answers = run.oracles.ask_all(reference_of(args.flavor.name()), &requests);
        for (sample, theirs) in batch.into_iter().zip(answers) {
            if let (Some(case), Some(file)) = (run.test(sample, theirs, grammar), &mut saved) {
                writeln!(file, "{case}")?;
            }
        }
    }
    run.report(args.flavor);
    Ok(if run.unattributed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
