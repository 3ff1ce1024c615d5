//! The time and the memory of the hostile cases, at worst over the flavors that have each.

#[path = "../../../polyrex/tests/hostile/cases.rs"]
mod cases;

use std::collections::BTreeSet;
use std::time::Instant;

use anyhow::{Result, anyhow};
use polyrex::Flavor;

use crate::timing::shown;

pub fn run() -> Result<()> {
    let lists = [cases::may_be_refused, cases::must_be_answered, cases::deeply_nested];
    let mut rows: Vec<(&str, BTreeSet<&str>, f64, Flavor)> = Vec::new();
    for case in lists.iter().flat_map(|list| Flavor::ALL.iter().flat_map(|&flavor| list(flavor))) {
        let start = Instant::now();
        let outcome = case
            .run_on_small_stack()
            .map_err(|fault| anyhow!("{} in {}: {fault}", case.name, case.flavor))?;
        let time = start.elapsed().as_secs_f64();
        let Some((_, outcomes, worst, flavor)) = rows.iter_mut().find(|row| row.0 == case.name)
        else {
            rows.push((case.name, [outcome].into(), time, case.flavor));
            continue;
        };
        outcomes.insert(outcome);
        if time > *worst {
            (*worst, *flavor) = (time, case.flavor);
        }
    }
    println!(
        "| compiled, tested and searched for groups | outcome | slowest flavor |\n| --- | --- | --- |"
    );
    for (name, outcomes, time, flavor) in rows {
        let outcomes = Vec::from_iter(outcomes).join(", or ");
        println!("| `{}` | {outcomes} | {} ({flavor}) |", name.replace('|', r"\|"), shown(time));
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmPeak:")) {
        println!("\nThe process's peak of virtual memory: {}", peak.trim());
    }
    Ok(())
}
