//! Calls with the answers that Spark gave. The tests of `polyrex-datafusion` use this file too.

use std::path::PathBuf;

use serde_json::Value;

#[derive(Debug)]
pub struct Row {
    pub function: String,
    pub args: Vec<Value>,
    /// The result, or the class of the error.
    pub answer: Result<Value, String>,
}

impl Row {
    pub fn is_string(&self, argument: usize) -> bool {
        argument < if self.function == "regexp_replace" { 3 } else { 2 }
    }
}

/// Our own calls, as `record.py` recorded them.
pub fn own() -> Vec<Row> {
    parse(include_str!("rows.jsonl"))
}

/// The calls in the file that `POLYREX_SPARK_ROWS` names.
pub fn external() -> Vec<Row> {
    let path = std::env::var_os("POLYREX_SPARK_ROWS").expect("POLYREX_SPARK_ROWS names a file");
    parse(&std::fs::read_to_string(PathBuf::from(path)).unwrap())
}

fn parse(lines: &str) -> Vec<Row> {
    let row = |line: &str| {
        let row: Value = serde_json::from_str(line).unwrap();
        let error = row["error"].as_str().map(str::to_owned);
        Row {
            function: row["function"].as_str().unwrap().to_owned(),
            args: row["args"].as_array().unwrap().clone(),
            answer: error.map_or_else(|| Ok(row["result"].clone()), Err),
        }
    };
    let rows: Vec<Row> = lines.lines().map(row).collect();
    assert!(!rows.is_empty());
    rows
}
