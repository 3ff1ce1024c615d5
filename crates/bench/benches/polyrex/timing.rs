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

/// A time in the unit that suits it.
pub fn shown(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (scale, unit) =
        units.into_iter().find(|&(scale, _)| seconds >= scale).unwrap_or((1e-9, "ns"));
    let value = seconds / scale;
    format!("{value:.*} {unit}", usize::from(value < 100.0) + usize::from(value < 10.0))
}
