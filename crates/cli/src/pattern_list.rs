//! `--patterns`: a file with one pattern a line.

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use crate::input::Input;
use crate::report;

/// Each line that is not blank, as it stands: a space at its end is part of the pattern.
pub(crate) fn read(input: Input) -> Result<Vec<(u64, String)>> {
    let (name, mut patterns) = (input.name().to_owned(), Vec::new());
    input.for_each_line(|line, bytes| {
        let pattern = str::from_utf8(bytes).ok();
        let pattern = pattern
            .with_context(|| format!("{name}: line {line} cannot be decoded; use --encoding"))?;
        ensure!(
            !pattern.contains('\r'),
            "{name}: line {line} has a bare CR; end lines with LF or CRLF"
        );
        patterns.push((line, pattern.to_owned()));
        Ok(())
    })?;
    ensure!(!patterns.is_empty(), "{name} has no patterns");
    let is_padded = |(_, pattern): &&(u64, String)| pattern.trim_ascii().len() < pattern.len();
    if let Some((line, _)) = patterns.iter().find(is_padded) {
        report::warn(format_args!(
            "{name}: white space at either end of a line, as on line {line}, is part of its pattern"
        ));
    }
    Ok(patterns)
}

/// Does `work` on each pattern, with a bar on standard error if that is a terminal.
pub(crate) fn map_with_progress<T>(
    patterns: Vec<(u64, String)>,
    work: impl Fn(u64, String) -> T,
) -> Result<Vec<T>> {
    let look = ProgressStyle::with_template("{bar:40} {pos}/{len} patterns")?;
    let progress = ProgressBar::new(patterns.len() as u64).with_style(look);
    let results = patterns.into_iter().map(|(line, pattern)| work(line, pattern));
    let results = results.inspect(|_| progress.inc(1)).collect();
    progress.finish_and_clear();
    Ok(results)
}
