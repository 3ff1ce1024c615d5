//! Finds the fenced blocks of the manual, for `build.rs` here and for the command's `docs` test.

use std::fs;
use std::path::Path;

pub struct Block {
    /// From the root of the repository.
    pub page: String,
    /// That of the opening fence.
    pub line: usize,
    pub text: String,
}

/// The blocks in `language` of the README and of every page under `docs`, in order.
pub fn blocks(root: &Path, language: &str) -> Vec<Block> {
    let mut found = Vec::new();
    for page in [pages(root, "README.md"), pages(root, "docs")].concat() {
        let markdown = fs::read_to_string(root.join(&page)).expect("a readable page");
        let mut lines = markdown.lines().zip(1..);
        while let Some((opening, line)) = lines.next() {
            let Some((indent, info)) = opening.split_once("```") else { continue };
            if !indent.trim().is_empty() {
                continue;
            }
            let fence = &opening[..opening.len() - info.trim_start_matches('`').len()];
            let text = (lines.by_ref().take_while(|(text, _)| text.trim_end() != fence))
                .map(|(text, _)| format!("{}\n", text.strip_prefix(indent).unwrap_or(text)))
                .collect();
            if info.trim_start_matches('`').split([',', ' ']).next() == Some(language) {
                found.push(Block { page: page.clone(), line, text });
            }
        }
    }
    found
}

fn pages(root: &Path, path: &str) -> Vec<String> {
    let Ok(entries) = fs::read_dir(root.join(path)) else {
        return Vec::from_iter(path.ends_with(".md").then(|| path.to_owned()));
    };
    let mut names: Vec<_> = entries.map(|entry| entry.expect("readable").file_name()).collect();
    names.sort();
    names.iter().flat_map(|name| pages(root, &format!("{path}/{}", name.display()))).collect()
}
