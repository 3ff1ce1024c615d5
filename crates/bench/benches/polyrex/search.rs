//! The workloads: polyrex's time over that of the fastest peer on each row.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};

use crate::engines::{Compile, PEERS};
use crate::native;
use crate::timing::{Clock, print_summary, shown};
use crate::workload::Workload;

/// The engines take turns, so that a busy moment on the machine hits them all.
const TURNS: u32 = 4;

pub fn run(
    rows: &[Workload],
    ours: Compile,
    clock: Clock,
    with_peers: bool,
    with_native: bool,
) -> Result<()> {
    let peers = if with_peers { &PEERS[..] } else { &[] };
    let names: String = peers.iter().map(|(name, _)| format!(" {name} |")).collect();
    println!(
        "| row | polyrex |{names} ratio |{}",
        if with_native { " to its own engine |" } else { "" }
    );
    println!("|{}", " --- |".repeat(3 + peers.len() + usize::from(with_native)));
    let mut ratios: BTreeMap<String, Vec<f64>> = BTreeMap::new();
    let mut allocating = Vec::new();
    for row in rows {
        let texts = row.texts();
        let mut ours = ours(row).with_context(|| row.name.clone())?;
        let count = ours(&texts)?;
        let mut theirs: Vec<_> = (peers.iter())
            .map(|(_, compile)| compile(row).ok())
            .map(|counter| {
                counter.and_then(|mut counter| (counter(&texts).ok()? == count).then_some(counter))
            })
            .collect();
        let is_right = row
            .count
            .map_or(!with_peers || theirs.iter().any(Option::is_some), |right| count == right);
        ensure!(is_right, "{}: polyrex counts {count}, which is wrong", row.name);

        let (mut time, mut times) = (f64::INFINITY, vec![f64::INFINITY; peers.len()]);
        for _ in 0..TURNS {
            time = time.min(clock.part(TURNS).best(|| ours(&texts)));
            // A peer that is far behind cannot be the fastest, and may take seconds.
            for (counter, best) in theirs
                .iter_mut()
                .zip(&mut times)
                .filter(|(_, best)| best.is_infinite() || **best < 0.1)
            {
                *best = counter
                    .as_mut()
                    .map_or(*best, |counter| best.min(clock.part(TURNS).best(|| counter(&texts))));
            }
        }
        let mut recount = 0;
        if allocation_counter::measure(|| recount = ours(&texts).unwrap_or(usize::MAX)).count_total
            > 0
        {
            allocating.push(row.name.as_str());
        }
        ensure!(recount == count, "{}: polyrex counts {recount} once warm", row.name);

        let cell = |time: &f64| {
            if time.is_finite() { format!(" {} |", shown(*time)) } else { " - |".to_owned() }
        };
        let mut ratio_cell =
            |label: String, other: Option<f64>| match other.filter(|other| other.is_finite()) {
                Some(other) => {
                    ratios.entry(label).or_default().push(time / other);
                    format!(" {:.*} |", if time < 0.1 * other { 3 } else { 2 }, time / other)
                }
                None => " - |".to_owned(),
            };
        print!("| {} |{}{}", row.name, cell(&time), times.iter().map(cell).collect::<String>());
        print!(
            "{}",
            ratio_cell(
                format!("`{}/`, to the fastest peer", row.group()),
                times.iter().copied().reduce(f64::min)
            )
        );
        if let Some(engine) = native::engine_of(row).filter(|_| with_native) {
            let own = native::time(engine, row, count)?;
            ratio_cell(format!("`{}/`, to the flavors' own engines", row.group()), own);
            print!("{}", ratio_cell(format!("every row, to {engine}"), own));
        } else if with_native {
            print!(" - |");
        }
        println!();
    }
    print_summary(&ratios);
    println!("\nEvery count is right. Rows on which polyrex allocates once warm: {allocating:?}");
    Ok(())
}
