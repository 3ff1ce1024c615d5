//! Which of many patterns match each line of a text: a `RegexSet` beside the other ways to tell.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};
use serde::Deserialize;

use crate::timing::{Clock, shown};
use crate::{sample, workload};

/// One row of `sets.jsonl`.
#[derive(Deserialize)]
pub struct Row {
    pub name: String,
    flavor: String,
    /// The peers read the same text, in ASCII mode where they have one.
    patterns: Vec<String>,
    /// The name of the file as it is read, and then its contents.
    haystack: String,
}

/// Counts the patterns that match a line.
type Counter = Box<dyn Fn(&str) -> Result<usize>>;
type Compile = fn(&Row) -> Result<Counter>;

const OTHER_WAYS: [(&str, Compile); 4] = [
    ("polyrex loop", polyrex_loop),
    ("pcre2-jit loop", pcre2_loop),
    ("regex::RegexSet", regex_set),
    ("regex-filtered", regex_filtered),
];

fn polyrex_set(row: &Row) -> Result<Counter> {
    let set = polyrex::RegexSet::new(row.flavor.parse()?, &row.patterns)?;
    Ok(Box::new(move |line| Ok(set.matches(line)?.iter().count())))
}

fn polyrex_loop(row: &Row) -> Result<Counter> {
    let flavor = row.flavor.parse()?;
    let regexes = row.patterns.iter().map(|pattern| polyrex::Regex::new(flavor, pattern));
    let regexes = regexes.collect::<Result<Vec<_>, _>>()?;
    Ok(Box::new(move |line| regexes.iter().map(|re| Ok(usize::from(re.is_match(line)?))).sum()))
}

fn pcre2_loop(row: &Row) -> Result<Counter> {
    let compile = |pattern: &String| pcre2::bytes::RegexBuilder::new().jit(true).build(pattern);
    let regexes = row.patterns.iter().map(compile).collect::<Result<Vec<_>, _>>()?;
    Ok(Box::new(move |line| {
        regexes.iter().map(|re| Ok(usize::from(re.is_match(line.as_bytes())?))).sum()
    }))
}

fn regex_set(row: &Row) -> Result<Counter> {
    let mut builder = regex::bytes::RegexSetBuilder::new(&row.patterns);
    let set = builder.unicode(false).size_limit(1 << 30).dfa_size_limit(1 << 30).build()?;
    Ok(Box::new(move |line| Ok(set.matches(line.as_bytes()).iter().count())))
}

fn regex_filtered(row: &Row) -> Result<Counter> {
    let builder = regex_filtered::Builder::new();
    let set = row.patterns.iter().try_fold(builder, |all, pattern| all.push(pattern))?.build()?;
    Ok(Box::new(move |line| Ok(set.matching(line).count())))
}

pub fn load(folder: &Path) -> Result<Vec<Row>> {
    let row = |line| -> Result<Row> {
        let mut row: Row = serde_json::from_str(line)?;
        row.haystack = workload::read(&folder.join("haystacks").join(&row.haystack))?;
        Ok(row)
    };
    workload::read(&folder.join("sets.jsonl"))?.lines().map(row).collect()
}

/// Sets of each kind, made from the words of a generated log.
pub fn samples() -> Vec<Row> {
    let log = sample::log(1000);
    let is_word = |word: &&str| word.len() > 3 && word.bytes().all(|it| it.is_ascii_lowercase());
    let words: BTreeSet<&str> = log.split([' ', '\n']).filter(is_word).collect();
    let row = |name: &str, len: usize, pattern: fn(usize, &str) -> String| {
        let spread = words.iter().step_by((words.len() / len).max(1)).take(len);
        let patterns = spread.enumerate().map(|(number, word)| pattern(number, word)).collect();
        Row { name: name.into(), flavor: "java".into(), patterns, haystack: log.clone() }
    };
    vec![
        row("sets/words", 1000, |_, word| format!(r"\b{word}\b")),
        row("sets/rules", 300, |_, word| format!(r"(?i)(?:INFO|WARN) .{{0,100}}\b{word}s? (\w+)")),
        row("sets/anchored", 60, |number, _| format!(r"^2026-\d\d-{:02} [A-Z]+ \[\w+\]", number)),
        row("sets/no-literals", 40, |number, _| format!(r"\b[a-m]{{{}}}[n-z]\b", number + 1)),
        row("sets/few", 5, |_, word| format!(r"{word} [a-z]+")),
    ]
}

/// The count, and the best times of compiling with a first pass, and of a later pass.
fn measure(compile: Compile, row: &Row, clock: Clock) -> Result<(usize, [f64; 2])> {
    let lines: Vec<&str> = row.haystack.lines().collect();
    let pass = |count: &Counter| lines.iter().map(|line| count(line)).sum::<Result<usize>>();
    let counter = compile(row)?;
    let count = pass(&counter)?;
    let cold = clock.best(|| compile(row).and_then(|counter| pass(&counter)));
    Ok((count, [cold, clock.best(|| pass(&counter))]))
}

pub fn run(rows: &[Row], clock: Clock, with_others: bool) -> Result<()> {
    let ways = if with_others { &OTHER_WAYS[..] } else { &[] };
    let names: String = ways.iter().map(|(name, _)| format!(" {name} |")).collect();
    println!("| cold / warm | patterns | matches | `RegexSet` |{names} to the best |");
    println!("|{}", " --- |".repeat(5 + ways.len()));
    let cell = |[cold, warm]: [f64; 2]| format!("{} / {}", shown(cold), shown(warm));
    for row in rows {
        let (count, ours) = measure(polyrex_set, row, clock)?;
        print!("| {} | {} | {count} | {} |", row.name, row.patterns.len(), cell(ours));
        let mut best = [f64::NAN; 2];
        for (number, &(name, compile)) in ways.iter().enumerate() {
            match measure(compile, row, clock) {
                Ok((theirs, times)) if theirs == count => {
                    best = [best[0].min(times[0]), best[1].min(times[1])];
                    print!(" {} |", cell(times));
                }
                // The loop over polyrex is the definition of the answer.
                Ok((theirs, _)) => {
                    ensure!(number > 0, "{}: the {name} counts {theirs}", row.name);
                    print!(" counts {theirs} |");
                }
                Err(_) => print!(" - |"),
            }
        }
        let [cold, warm] = [0, 1].map(|at| ours[at] / best[at]);
        println!(
            " {} |",
            if cold.is_nan() { "-".into() } else { format!("{cold:.2} / {warm:.2}") }
        );
    }
    Ok(())
}
