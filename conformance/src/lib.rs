//! Reads the case files of this folder and talks to its oracles, for the tests and tools beside it.

#![forbid(unsafe_code)]

mod oracle;
pub mod random;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use flate2::read::GzDecoder;
use serde_json::Value;

pub use oracle::{MONO_NOTE, Oracles, reference_of};

/// Where `path`, a path under `conformance/`, is.
pub fn path_of(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files in `folder`, a path under `conformance/`, in order.
pub fn files_in(folder: &str) -> Vec<PathBuf> {
    let folder = path_of(folder);
    let entries = fs::read_dir(&folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.expect("readable").path()).collect();
    files.sort();
    files
}

/// The cases of a file, which is gzipped if its name says so.
pub fn cases_in(file: &Path) -> Vec<Value> {
    let read = |opened| match file.extension() {
        Some(extension) if extension == "gz" => io::read_to_string(GzDecoder::new(opened)),
        _ => io::read_to_string(opened),
    };
    let text = File::open(file).and_then(read).unwrap_or_else(|error| panic!("{file:?}: {error}"));
    let parse = |line| serde_json::from_str(line).unwrap_or_else(|error| panic!("{line}: {error}"));
    text.lines().map(parse).collect()
}

/// The Rust blocks of the README and the docs, as `build.rs` found them.
#[cfg(doctest)]
mod manual {
    include!(concat!(env!("OUT_DIR"), "/manual.rs"));
}

/// The cases of every case file in every folder of `folder`, a path under `conformance/`.
pub fn cases_under(folder: &str) -> impl Iterator<Item = Value> {
    let suites = files_in(folder).into_iter().filter(|suite| suite.is_dir());
    let files = suites.flat_map(|suite| files_in(&suite.to_string_lossy()));
    let is_case_file = |file: &PathBuf| {
        [".jsonl", ".jsonl.gz"].iter().any(|ending| file.to_string_lossy().ends_with(ending))
    };
    files.filter(is_case_file).flat_map(|file| cases_in(&file))
}
