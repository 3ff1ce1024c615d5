//! Times each flavor's own engine, through the drivers in `native/`.

use std::fs;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use crate::workload::Workload;

pub fn engine_of(row: &Workload) -> Option<&'static str> {
    Some(match row.flavor.as_str() {
        "java" => "jdk",
        "xsd" | "xsd-1.0" => "xerces",
        "perl" => "perl",
        "tregexpr" => "tregexpr",
        "bre" | "ere" | "gnu-bre" | "gnu-ere" => "glibc",
        _ => return None,
    })
}

/// The engine's best time in seconds, or `None` if it fails on the row or counts otherwise.
pub fn time(engine: &str, row: &Workload, count: usize) -> Result<Option<f64>> {
    let folder = tempfile::tempdir()?;
    let [pattern, haystack] = ["pattern", "haystack"].map(|name| folder.path().join(name));
    fs::write(&pattern, &row.pattern)?;
    fs::write(&haystack, &row.haystack)?;
    let model = serde_json::to_value(row.model)?;
    let output = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/native/run"))
        .args([engine, &row.flavor, model.as_str().unwrap_or_default(), &format!("={}", row.flags)])
        .args([pattern, haystack])
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(output.status.success(), "{engine} did not start");
    let figures: Vec<f64> = String::from_utf8(output.stdout)?
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<_, _>>()?;
    Ok(match figures[..] {
        [counted, seconds] if counted == count as f64 => Some(seconds),
        _ => None,
    })
}
