use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Deserialize;

/// One row of `workloads.jsonl`.
#[derive(Clone, Deserialize)]
pub struct Workload {
    pub name: String,
    pub flavor: String,
    pub model: Model,
    pub pattern: String,
    pub flags: String,
    /// The same pattern in the syntax of the peers.
    pub peer_pattern: String,
    /// Whether the peers run in Unicode mode.
    pub unicode: bool,
    /// The name of the file as it is read, and then its contents.
    pub haystack: String,
    /// The right count. Where there is none, the peers that run the row say what it is.
    pub count: Option<usize>,
}

/// What is counted.
#[derive(Clone, Copy, PartialEq, Deserialize, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Model {
    /// Matches.
    Count,
    /// The bytes that they cover.
    CountSpans,
    /// Groups that took part, group 0 included.
    CountCaptures,
    /// Lines that match.
    Grep,
    /// As `Count`, line by line.
    GrepCount,
    /// As `CountCaptures`, line by line.
    GrepCaptures,
}

impl Workload {
    /// The texts that are searched one by one.
    pub fn texts(&self) -> Vec<&str> {
        match self.model {
            Model::Count | Model::CountSpans | Model::CountCaptures => vec![&self.haystack],
            Model::Grep | Model::GrepCount | Model::GrepCaptures => self.haystack.lines().collect(),
        }
    }

    /// The row that counts the lines which match, if this one goes line by line.
    pub fn into_test(self) -> Option<Workload> {
        match self.model {
            Model::Grep => Some(self),
            Model::GrepCount | Model::GrepCaptures => {
                Some(Workload { model: Model::Grep, count: None, ..self })
            }
            Model::Count | Model::CountSpans | Model::CountCaptures => None,
        }
    }

    pub fn group(&self) -> &str {
        self.name.split('/').next().unwrap_or_default()
    }
}

pub fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

pub fn load(folder: &Path) -> Result<Vec<Workload>> {
    let row = |line| -> Result<Workload> {
        let mut row: Workload = serde_json::from_str(line)?;
        row.haystack = read(&folder.join("haystacks").join(&row.haystack))?;
        Ok(row)
    };
    read(&folder.join("workloads.jsonl"))?.lines().map(row).collect()
}

/// Each distinct Java pattern without flags in a case file, with the first text given for it.
pub fn java_cases(file: Option<&Path>) -> Result<BTreeMap<String, String>> {
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../conformance/suites/java");
    let files = match file {
        Some(file) => vec![file.to_owned()],
        None => fs::read_dir(own)?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?,
    };
    let mut cases = BTreeMap::new();
    for file in files {
        for line in read(&file)?.lines() {
            let case: serde_json::Value = serde_json::from_str(line)?;
            let field = |name: &str| case[name].as_str().unwrap_or_default().to_owned();
            if field("flavor") == "java" && field("flags").is_empty() {
                cases.entry(field("pattern")).or_insert_with(|| field("text"));
            }
        }
    }
    Ok(cases)
}
