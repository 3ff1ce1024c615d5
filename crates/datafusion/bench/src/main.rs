//! Times testing, extracting and replacing on a million rows: `bench WORKLOADS [PYTHON]`.
//!
//! polyrex's and DataFusion's functions are called as a query calls them, a batch at a time. Given
//! a Python that has pyspark, it times Spark too. All three must agree on the answers.

mod functions;
mod memory;
mod spark;
mod workload;

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;

use datafusion_common::arrow::datatypes::DataType;

use crate::functions::{Call, Job};
use crate::spark::Spark;
use crate::workload::Workload;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROWS: usize = 1_000_000;
/// DataFusion's default.
const BATCH_ROWS: usize = 8192;

/// Ratios, under what they compare and for which rows.
#[derive(Default)]
struct Ratios(BTreeMap<(String, String), Vec<f64>>);

fn main() -> Result<()> {
    let mut arguments = std::env::args_os().skip(1);
    let folder = arguments.next().ok_or("usage: bench WORKLOADS [PYTHON]")?;
    let mut spark = arguments.next().map(|python| Spark::start(&python)).transpose()?;
    let (mut ratios, mut most_extra_bytes) = (Ratios::default(), [0, 0]);
    for workload in Workload::read_all(Path::new(&folder))? {
        let in_spark = |job| spark.as_mut().map(|it| it.time(&workload, job, ROWS)).transpose();
        let in_spark = Job::ALL.map(in_spark).into_iter().collect::<Result<Vec<_>>>()?;
        for strings in [DataType::Utf8, DataType::Utf8View] {
            let batches = workload.batches(ROWS, BATCH_ROWS, &strings)?;
            // One small array, timed again and again, would be read from the processor's cache and
            // the large one from memory. So the small size is timed as ten different arrays.
            let sizes = [ROWS / 10, ROWS].map(|rows| workload.batches(ROWS, rows, &strings));
            let sizes = sizes.into_iter().collect::<Result<Vec<_>>>()?;
            for (job, in_spark) in Job::ALL.into_iter().zip(&in_spark) {
                let ours = Call::polyrex(job, &workload, &strings)?;
                let time = ours.time(&batches)?;
                print!(
                    "{:16}{:9}{job:9}{:8.1} ms",
                    workload.name,
                    strings.to_string(),
                    time.millis
                );
                // DataFusion rejects lookaround and atomic groups.
                let theirs = Call::datafusion(job, &workload, &strings)?.time(&batches).ok();
                for (peer, theirs) in [("DataFusion", theirs), ("Spark", *in_spark)] {
                    let Some(theirs) = theirs else { continue };
                    print!("   {peer} {:8.1} ms", theirs.millis);
                    if theirs.checksum == time.checksum {
                        let title = format!("over {peer}, {strings}");
                        ratios.add(&title, &workload, job, time.millis / theirs.millis);
                    } else {
                        print!(" (other answers)");
                    }
                }
                println!();

                let mut millis = [0.0; 2];
                for (size, arrays) in sizes.iter().enumerate() {
                    millis[size] = ours.time(arrays)?.millis / arrays.len() as f64;
                    let extra = memory::beyond_result(|| ours.invoke(&arrays[0]))?;
                    most_extra_bytes[size] = most_extra_bytes[size].max(extra);
                }
                ratios.add(
                    "ten times the rows in one array",
                    &workload,
                    job,
                    millis[1] / millis[0],
                );
            }
        }
    }
    ratios.print();
    println!(
        "\nMost bytes beyond the result, for {} and {ROWS} rows: {most_extra_bytes:?}",
        ROWS / 10
    );
    spark.map_or(Ok(()), Spark::stop)
}

impl Ratios {
    fn add(&mut self, title: &str, workload: &Workload, job: Job, ratio: f64) {
        for rows in ["all".to_owned(), job.to_string(), format!("{}/", workload.group())] {
            self.0.entry((title.to_owned(), rows)).or_default().push(ratio);
        }
    }

    fn print(self) {
        println!("\n| time | rows | geometric mean | median | worst row | rows over 1 |");
        println!("| --- | --- | --- | --- | --- | --- |");
        for ((title, rows), mut ratios) in self.0 {
            ratios.sort_by(f64::total_cmp);
            let len = ratios.len();
            let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / len as f64).exp();
            let (median, worst) =
                ((ratios[(len - 1) / 2] + ratios[len / 2]) / 2.0, ratios[len - 1]);
            let lost = ratios.iter().filter(|&&ratio| ratio > 1.0).count();
            println!(
                "| {title} | {rows} | {mean:.3} | {median:.3} | {worst:.2} | {lost} of {len} |"
            );
        }
    }
}
