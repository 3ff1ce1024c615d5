//! Has `spark.py` time a job in Spark.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::json;

use crate::Result;
use crate::functions::{Job, TEMPLATE, Timing};
use crate::workload::Workload;

pub struct Spark {
    process: Child,
    replies: BufReader<ChildStdout>,
}

impl Spark {
    pub fn start(python: &OsStr) -> Result<Spark> {
        let mut command = Command::new(python);
        command.args(["-c", include_str!("spark.py")]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.spawn()?;
        let replies = BufReader::new(process.stdout.take().ok_or("no pipe from Spark")?);
        Ok(Spark { process, replies })
    }

    pub fn time(&mut self, workload: &Workload, job: Job, rows: usize) -> Result<Timing> {
        let request = json!({
            "haystack": workload.haystack.to_str(),
            "rows": rows,
            "job": job.to_string(),
            "pattern": workload.pattern,
            "group": workload.group_index,
            "template": TEMPLATE,
        });
        writeln!(self.process.stdin.as_mut().ok_or("no pipe to Spark")?, "{request}")?;
        let mut reply = String::new();
        self.replies.read_line(&mut reply)?;
        let (millis, checksum) = reply.trim().split_once(' ').ok_or("Spark gave no answer")?;
        Ok(Timing { millis: millis.parse()?, checksum: checksum.parse()? })
    }

    /// Closes its input, which ends it.
    pub fn stop(mut self) -> Result<()> {
        self.process.wait()?;
        Ok(())
    }
}
