//! Compiling a pattern and matching it once, beside the `regex` crate.

use std::collections::BTreeMap;

use anyhow::Result;
use polyrex::Flavor;

use crate::timing::{Clock, geometric_mean, shown};

const COUNTED_NAME: &str = r"[\p{L}_][\p{L}\p{N}_.\-]{0,255}";

fn ours(flavor: Flavor, pattern: &str, text: &str) -> Option<polyrex::Regex> {
    polyrex::Regex::new(flavor, pattern).ok().filter(|re| re.is_match(text).is_ok())
}

/// ASCII mode is what Java's classes mean, and is much quicker to compile.
fn theirs(unicode: bool, pattern: &str, text: &str) -> Option<regex::bytes::Regex> {
    let re = regex::bytes::RegexBuilder::new(pattern)
        .unicode(unicode)
        .size_limit(1 << 28)
        .build()
        .ok()?;
    std::hint::black_box(re.is_match(text.as_bytes()));
    Some(re)
}

/// The bytes that `make`'s value holds.
fn held<T>(make: impl FnOnce() -> T) -> f64 {
    let mut value = None;
    allocation_counter::measure(|| value = Some(make())).bytes_current as f64
}

pub fn run(cases: &BTreeMap<String, String>, clock: Clock) -> Result<()> {
    println!(
        "| compile and match once | patterns | polyrex | regex | ratio of totals | geometric mean | share no worse |"
    );
    println!("|{}", " --- |".repeat(7));
    for (mode, unicode) in [("ASCII", false), ("Unicode", true)] {
        let (mut times, mut sizes) = (Vec::new(), Vec::new());
        for (pattern, text) in cases {
            let (ours, theirs) =
                (|| ours(Flavor::Java, pattern, text), || theirs(unicode, pattern, text));
            if ours().is_some() && theirs().is_some() {
                times.push((clock.part(200).best(ours), clock.part(200).best(theirs)));
                sizes.push((held(ours), held(theirs)));
            }
        }
        report(&format!("time, `regex` in {mode} mode"), &times, shown);
        report(&format!("memory, `regex` in {mode} mode"), &sizes, |bytes| {
            format!("{:.1} KB", bytes / 1000.0)
        });
    }
    anyhow::ensure!(
        ours(Flavor::Xsd, COUNTED_NAME, "name").is_some()
            && theirs(true, COUNTED_NAME, "name").is_some()
    );
    let pair = (
        clock.best(|| ours(Flavor::Xsd, COUNTED_NAME, "name")),
        clock.best(|| theirs(true, COUNTED_NAME, "name")),
    );
    report(&format!("time, `{COUNTED_NAME}`"), &[pair], shown);
    Ok(())
}

/// A row with the mean of each side.
fn report(label: &str, pairs: &[(f64, f64)], shown: impl Fn(f64) -> String) {
    let count = pairs.len() as f64;
    let (ours, theirs) =
        pairs.iter().fold((0.0, 0.0), |sum, pair| (sum.0 + pair.0, sum.1 + pair.1));
    let ratios: Vec<f64> = pairs.iter().map(|(ours, theirs)| ours / theirs).collect();
    let share = 100.0 * ratios.iter().filter(|&&ratio| ratio <= 1.0).count() as f64 / count;
    let (mean, sides) =
        (geometric_mean(&ratios), [ours, theirs].map(|total| shown(total / count)).join(" | "));
    println!("| {label} | {count} | {sides} | {:.3} | {mean:.3} | {share:.0}% |", ours / theirs);
}
