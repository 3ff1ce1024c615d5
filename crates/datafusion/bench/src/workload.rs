//! Reads a workload folder, whose format is in docs/performance.md.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use datafusion_common::arrow::array::{ArrayRef, StringArray, StringViewArray};
use datafusion_common::arrow::datatypes::DataType;
use serde_json::Value;

use crate::Result;

pub struct Workload {
    pub name: String,
    pub pattern: String,
    pub haystack: PathBuf,
    /// The group to extract: the first, or the whole match if there is none.
    pub group_index: i32,
}

impl Workload {
    /// The Java patterns that run line by line.
    pub fn read_all(folder: &Path) -> Result<Vec<Workload>> {
        let mut workloads = Vec::new();
        for line in read_to_string(folder.join("workloads.jsonl"))?.lines() {
            let row: Value = serde_json::from_str(line)?;
            let field = |name: &str| row[name].as_str().unwrap_or_default();
            if field("flavor") != "java" || !field("model").starts_with("grep") {
                continue;
            }
            let pattern = match field("flags") {
                "" => field("pattern").to_owned(),
                flags => format!("(?{flags}){}", field("pattern")),
            };
            let groups = polyrex::Regex::new(polyrex::Flavor::Java, &pattern)?.captures_len();
            workloads.push(Workload {
                name: field("name").to_owned(),
                pattern,
                haystack: folder.join("haystacks").join(field("haystack")),
                group_index: i32::from(groups > 1),
            });
        }
        Ok(workloads)
    }

    pub fn group(&self) -> &str {
        self.name.split_once('/').map_or(&self.name, |(group, _)| group)
    }

    /// The haystack's lines, repeated to make `rows`, in arrays of `batch_rows`.
    pub fn batches(
        &self,
        rows: usize,
        batch_rows: usize,
        strings: &DataType,
    ) -> Result<Vec<ArrayRef>> {
        let haystack = read_to_string(&self.haystack)?;
        let lines: Vec<&str> = haystack.lines().collect();
        let lines: Vec<&str> = lines.into_iter().cycle().take(rows).collect();
        let array = |lines: &[&str]| -> ArrayRef {
            match strings {
                DataType::Utf8View => Arc::new(StringViewArray::from_iter_values(lines)),
                _ => Arc::new(StringArray::from_iter_values(lines)),
            }
        };
        Ok(lines.chunks(batch_rows).map(array).collect())
    }
}
