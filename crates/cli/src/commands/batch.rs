use std::io::{self, BufRead, Write};
use std::process::ExitCode;

use crate::cases;

pub(super) fn run() -> anyhow::Result<ExitCode> {
    let mut out = io::stdout().lock();
    for line in io::stdin().lock().split(b'\n') {
        writeln!(out, "{}", cases::answer_line(&line?))?;
        out.flush()?;
    }
    Ok(ExitCode::SUCCESS)
}
