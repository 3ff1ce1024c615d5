//! Makes a doctest of each Rust block in the manual, so that a new page needs no entry anywhere.

use std::path::Path;
use std::{env, fs};

mod manual;

fn main() {
    println!("cargo::rerun-if-changed=../README.md\ncargo::rerun-if-changed=../docs");
    let blocks = manual::blocks(Path::new(".."), "rust");
    assert!(!blocks.is_empty(), "the manual has no Rust blocks");
    let out = Path::new(&env::var_os("OUT_DIR").expect("cargo sets it")).join("manual.rs");
    fs::write(out, blocks.iter().map(doctest).collect::<String>()).expect("OUT_DIR is writable");
}

fn doctest(manual::Block { page, line, text }: &manual::Block) -> String {
    // This lets a block use `?`. In the page itself, readers would see it.
    let ending = match text.contains("fn main(") {
        true => "",
        false => "Ok::<(), Box<dyn std::error::Error>>(())\n",
    };
    let name = page.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    format!("#[doc = {:?}]\nmod {name}_line_{line} {{}}\n", format!("```\n{text}{ending}```"))
}
