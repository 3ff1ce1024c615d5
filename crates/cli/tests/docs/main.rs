//! Keeps the commands in the README and under `docs` true. Their Rust blocks are doctests of the
//! conformance crate.

#![cfg(unix)]

use std::path::Path;

mod console;
#[path = "../../../../conformance/manual.rs"]
mod manual;
mod shell;

const POLYREX: &str = env!("CARGO_BIN_EXE_polyrex");

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}
