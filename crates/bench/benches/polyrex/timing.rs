use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Takes the best of many repeats, which is the figure least touched by other work on the machine.
#[derive(Clone, Copy)]
pub struct Clock(Duration);

impl Clock {
    pub fn new(millis: u64) -> Clock {
        Clock(Duration::from_millis(millis))
    }

    /// A clock that runs for one of `parts` of the time.
    pub fn part(self, parts: u32) -> Clock {
        Clock(self.0 / parts)
    }

    /// The best time of `work`, in seconds.
    pub fn best<T>(self, mut work: impl FnMut() -> T) -> f64 {
        let (began, mut best, mut batch) = (Instant::now(), f64::INFINITY, 1);
        loop {
            let start = Instant::now();
            for _ in 0..batch {
                black_box(work());
            }
            let elapsed = start.elapsed();
            best = best.min(elapsed.as_secs_f64() / f64::from(batch));
            // Reading the clock must not be what is timed.
            if elapsed < Duration::from_micros(20) {
                batch *= 2;
            } else if began.elapsed() >= self.0 {
                return best;
            }
        }
    }
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

/// Prints for each label the mean of its ratios, with the figures that a mean hides.
pub fn print_summary(ratios: &BTreeMap<String, Vec<f64>>) {
    println!("\n| polyrex's time on | rows | geometric mean | median | worst | rows lost |");
    println!("|{}", " --- |".repeat(6));
    for (label, ratios) in ratios {
        let mut sorted = ratios.clone();
        sorted.sort_by(f64::total_cmp);
        let (rows, mean) = (sorted.len(), geometric_mean(ratios));
        let median = (sorted[(rows - 1) / 2] + sorted[rows / 2]) / 2.0;
        let (worst, lost) = (sorted[rows - 1], sorted.iter().filter(|&&it| it > 1.0).count());
        println!("| {label} | {rows} | {mean:.3} | {median:.3} | {worst:.2} | {lost} |");
    }
}

/// A time in the unit that suits it.
pub fn shown(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (scale, unit) =
        units.into_iter().find(|&(scale, _)| seconds >= scale).unwrap_or((1e-9, "ns"));
    let value = seconds / scale;
    format!("{value:.*} {unit}", usize::from(value < 100.0) + usize::from(value < 10.0))
}
