//! The throughput of two threads on one shared regex, over that of one.

use std::thread;

use anyhow::Result;
use polyrex::{Flavor, Regex};

use crate::sample;
use crate::timing::Clock;

type Work = fn(&Regex, &str) -> usize;

pub fn run() -> Result<()> {
    let log = sample::log(5000);
    let lines: Vec<&str> = log.lines().collect();
    let rows: [(&str, Flavor, &str, Work); 3] = [
        ("is_match", Flavor::Xsd, r"\d{4}-\d\d-\d\d WARN .*", |re, line| {
            re.is_match(line).map_or(0, usize::from)
        }),
        ("find_iter", Flavor::Java, r"\b[a-z]{5}\b", |re, line| re.find_iter(line).count()),
        ("captures", Flavor::Perl, r"\[(\w)\w*\] \1", |re, line| {
            re.captures(line).iter().flatten().count()
        }),
    ];
    // Two threads with a regex each show what the machine itself allows.
    println!(
        "| two threads over one, line by line | one shared regex | a regex each |\n| --- | --- | --- |"
    );
    for (name, flavor, pattern, work) in rows {
        let [shared, other] = [Regex::new(flavor, pattern)?, Regex::new(flavor, pattern)?];
        let pass =
            |re: &Regex| (0..100).flat_map(|_| &lines).map(|line| work(re, line)).sum::<usize>();
        let time = |regexes: &[&Regex]| {
            Clock::new(300).best(|| {
                thread::scope(|scope| {
                    for re in regexes {
                        scope.spawn(|| std::hint::black_box(pass(re)));
                    }
                })
            })
        };
        let mut best = [f64::INFINITY; 3];
        for _ in 0..4 {
            let times = [time(&[&shared]), time(&[&shared, &shared]), time(&[&shared, &other])];
            best = std::array::from_fn(|index| best[index].min(times[index]));
        }
        println!(
            "| `{name}`, `{pattern}` | {:.2} | {:.2} |",
            2.0 * best[0] / best[1],
            2.0 * best[0] / best[2]
        );
    }
    Ok(())
}
