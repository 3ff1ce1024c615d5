//! How many patterns `relate` decides, read as Java against read as Perl, and how soon.

use std::collections::BTreeMap;
use std::time::Instant;

use anyhow::{Result, ensure};
use polyrex::{Flavor, Regex};

use crate::timing::shown;

pub fn run(cases: &BTreeMap<String, String>) -> Result<()> {
    let (mut times, mut decided) = (Vec::new(), 0);
    for pattern in cases.keys() {
        let start = Instant::now();
        let Ok(java) = Regex::new(Flavor::Java, pattern) else { continue };
        decided += usize::from(
            Regex::new(Flavor::Perl, pattern)
                .and_then(|perl| polyrex::relate(&java, &perl))
                .is_ok(),
        );
        times.push(start.elapsed().as_secs_f64());
    }
    ensure!(!times.is_empty(), "there are no valid Java patterns");
    times.sort_by(f64::total_cmp);
    let [median, ninetieth, slowest] =
        [50, 90, 100].map(|percent| shown(times[(times.len() - 1) * percent / 100]));
    println!(
        "| valid Java patterns | decided | median | 90th percentile | slowest |\n|{}",
        " --- |".repeat(5)
    );
    let share = 100.0 * decided as f64 / times.len() as f64;
    println!("| {} | {decided} ({share:.1}%) | {median} | {ninetieth} | {slowest} |", times.len());
    Ok(())
}
