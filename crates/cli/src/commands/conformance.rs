use std::collections::{BTreeMap, HashSet};
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, ensure};
use flate2::read::MultiGzDecoder;
use polyrex::Flavor;
use polyrex_cases::{self as cases, Responder};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tabwriter::Alignment;

use super::Tally;
use crate::args::flavor_parser;
use crate::input::{self, Decoding, Input, UNDECODABLE};
use crate::limits::RequestLimits;
use crate::output::Output;
use crate::report;
use crate::style::{self, Painter, json_line, visible};

/// Run case files, and print a table of right answers by flavor
///
/// The exit code is 1 if an answer is wrong or unsupported and is not a known difference, or if a
/// known difference has gone. Cases marked as quirks are counted apart and never fail.
#[derive(clap::Args)]
#[command(after_help = "Example:
  polyrex conformance --show 5 cases.jsonl")]
pub(super) struct Args {
    /// Run only the cases of this flavor; may be repeated
    #[arg(short, long = "flavor", value_name = "FLAVOR", value_parser = flavor_parser())]
    #[arg(ignore_case = true)]
    flavors: Vec<Flavor>,
    /// Print up to N failed cases of each flavor, with the answers given
    #[arg(long, value_name = "N", default_value_t = 0)]
    show: usize,
    /// The cases that are expected to fail, one {"id", "reason"} object a line
    #[arg(long, value_name = "FILE")]
    known_differences: Option<PathBuf>,
    /// Do not fail on an answer of `unsupported`; the table still counts it
    #[arg(long)]
    allow_unsupported: bool,
    #[command(flatten)]
    decoding: Decoding,
    /// Case files, or folders to search for .jsonl and .jsonl.gz files
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    limits: RequestLimits,
}

#[derive(Deserialize)]
struct KnownDifference {
    id: String,
    reason: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Right,
    Wrong,
    Unsupported,
    Known,
    /// A known difference that now passes.
    Stale,
    SharedQuirk,
    OtherQuirk,
}

/// The number of cases with each verdict.
#[derive(Clone, Copy, Default)]
struct Score([usize; 7]);

impl Score {
    fn of(&self, verdicts: &[Verdict]) -> usize {
        verdicts.iter().map(|&verdict| self.0[verdict as usize]).sum()
    }

    fn row(&self, name: &str) -> Vec<String> {
        let right = self.of(&[Verdict::Right, Verdict::Stale]);
        let others = [Verdict::Wrong, Verdict::Unsupported, Verdict::Known];
        let firm = right + self.of(&others);
        // Rounded down, so that 100% means every case.
        let share = (right * 10_000).checked_div(firm);
        let share =
            share.map_or("-".into(), |share| format!("{}.{:02}%", share / 100, share % 100));
        let mut row = vec![visible(name).into(), firm.to_string(), right.to_string(), share];
        row.extend(others.map(|verdict| self.of(&[verdict]).to_string()));
        let quirks = self.of(&[Verdict::SharedQuirk, Verdict::OtherQuirk]);
        row.push(format!("{}/{quirks}", self.of(&[Verdict::SharedQuirk])));
        row
    }
}

struct Run<'a> {
    args: &'a Args,
    responder: Responder,
    known: HashSet<String>,
    by_flavor: BTreeMap<String, Score>,
    total: Score,
    has_warned: bool,
    out: Output,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let (known, out) = (known_differences(&args)?, Output::new());
    let mut run = Run {
        args: &args,
        responder: args.limits.responder(),
        known,
        by_flavor: BTreeMap::new(),
        total: Score::default(),
        has_warned: false,
        out,
    };
    let mut tally = Tally::default();
    for path in args.case_files() {
        let outcome =
            path.and_then(|path| for_each_object(&path, args.decoding, |case| run.judge(&case)));
        run.out.flush()?;
        tally.note(outcome.map(|()| false))?;
    }
    ensure!(tally.had_error || !run.by_flavor.is_empty(), "found no cases to run");
    if !run.by_flavor.is_empty() {
        run.write_table(&mut io::stdout())?;
    }
    let unsupported =
        if args.allow_unsupported { 0 } else { run.total.of(&[Verdict::Unsupported]) };
    tally.found = run.total.of(&[Verdict::Wrong, Verdict::Stale]) + unsupported == 0;
    Ok(tally.exit_code())
}

impl Args {
    fn case_files(&self) -> Vec<Result<PathBuf>> {
        let known = self.known_differences.as_deref();
        let holds_cases = |path: &Path| {
            let name = path.to_string_lossy().to_ascii_lowercase();
            (name.ends_with(".jsonl") || name.ends_with(".jsonl.gz"))
                && !known.is_some_and(|known| same_file::is_same_file(known, path).unwrap_or(false))
        };
        let files = |path: &PathBuf| match path.is_dir() {
            true => input::files_under(path)
                .filter(|file| file.as_deref().map_or(true, holds_cases))
                .collect(),
            false => vec![Ok(path.clone())],
        };
        self.paths.iter().flat_map(files).collect()
    }
}

impl Run<'_> {
    fn judge(&mut self, case: &Value) -> Result<()> {
        let flavor = case["flavor"].as_str().context("a case needs a \"flavor\"")?;
        let is_case = case.get("result").or(case.get("error")).is_some();
        ensure!(is_case, "a case needs a \"result\" or an \"error\"");
        let flavor = flavor.to_ascii_lowercase();
        let chosen = &self.args.flavors;
        if !chosen.is_empty() && chosen.iter().all(|chosen| chosen.name() != flavor) {
            return Ok(());
        }
        let answer = self.responder.answer(case);
        let verdict = self.verdict(case, &answer);
        let score = self.by_flavor.entry(flavor).or_default();
        score.0[verdict as usize] += 1;
        self.total.0[verdict as usize] += 1;

        let failures = [Verdict::Wrong, Verdict::Unsupported];
        let is_malformed = verdict == Verdict::Wrong && answer["error"] == "request";
        if is_malformed && !std::mem::replace(&mut self.has_warned, true) {
            let message = answer["message"].as_str().unwrap_or_default();
            report::warn(format_args!("case {} is not a request: {message}", case["id"]));
        }
        if verdict == Verdict::Stale {
            let id = json_line(&case["id"]);
            self.out
                .markup(format_args!("{id} now passes; remove it from the known differences\n"))?;
        } else if failures.contains(&verdict) && score.of(&failures) <= self.args.show {
            self.out.markup(format_args!(
                "case {}\ngot  {}\n\n",
                json_line(case),
                json_line(&answer)
            ))?;
        }
        Ok(())
    }

    fn verdict(&self, case: &Value, answer: &Value) -> Verdict {
        let quirk = &case["quirk"];
        let is_quirk = !(quirk.is_null() || quirk == false || quirk == "");
        let is_known = case["id"].as_str().is_some_and(|id| self.known.contains(id));
        match cases::is_right(case, answer) {
            true if is_quirk => Verdict::SharedQuirk,
            false if is_quirk => Verdict::OtherQuirk,
            true if is_known => Verdict::Stale,
            false if is_known => Verdict::Known,
            true => Verdict::Right,
            false if answer["error"] == "unsupported" => Verdict::Unsupported,
            false => Verdict::Wrong,
        }
    }

    fn write_table(&self, out: &mut impl Write) -> io::Result<()> {
        let headings =
            ["flavor", "cases", "right", "share", "wrong", "unsupported", "known", "quirks shared"];
        let mut rows = vec![Painter::stdout().headings(&headings)];
        rows.extend(self.by_flavor.iter().map(|(flavor, score)| score.row(flavor)));
        rows.push(self.total.row("total"));
        // The names are padded to one width, so that they stay on the left.
        let widest = rows.iter().map(|row| style::width(&row[0])).max().unwrap_or(0);
        for row in &mut rows {
            let padding = widest - style::width(&row[0]);
            row[0] += &" ".repeat(padding);
        }
        style::write_table(out, Alignment::Right, &rows)
    }
}

fn known_differences(args: &Args) -> Result<HashSet<String>> {
    let mut ids = HashSet::new();
    if let Some(path) = &args.known_differences {
        for_each_object(path, args.decoding, |KnownDifference { id, reason }| {
            ensure!(!reason.trim().is_empty(), "a known difference needs a reason");
            ids.insert(id);
            Ok(())
        })?;
    }
    Ok(ids)
}

/// Reads a file of JSON lines, which is gzipped if its name says so.
fn for_each_object<T: DeserializeOwned>(
    path: &Path,
    decoding: Decoding,
    mut visit: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let name = path.display().to_string();
    let input = if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        let file = File::open(path).with_context(|| name.clone())?;
        Input::new(&name, MultiGzDecoder::new(file), decoding)?
    } else {
        Input::open(path, decoding)?
    };
    input.for_each_line(|number, line| {
        let object = serde_json::from_slice(line).map_err(|error| match str::from_utf8(line) {
            Ok(_) => anyhow!(cases::json_fault(&error)),
            Err(_) => anyhow!(UNDECODABLE),
        });
        object.and_then(&mut visit).with_context(|| format!("{name}:{number}"))
    })
}
