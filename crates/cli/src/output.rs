//! Standard output for commands that copy files to it.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use same_file::Handle;

use crate::{input, style};

/// Marks an error as one of writing, after which there is no point in reading the next file.
#[derive(Debug)]
pub(crate) struct OutputFailed;

impl Display for OutputFailed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("cannot write the output")
    }
}

/// Buffered standard output. A pipe or a file gets users' text byte for byte; a terminal gets its
/// control characters spelled out.
pub(crate) struct Output {
    writer: BufWriter<StdoutLock<'static>>,
    is_terminal: bool,
    /// The regular file that it goes to, if any.
    file: Option<Handle>,
}

impl Output {
    pub(crate) fn new() -> Output {
        let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|it| it.is_file());
        Output {
            writer: BufWriter::with_capacity(64 * 1024, io::stdout().lock()),
            is_terminal: io::stdout().is_terminal(),
            file: Handle::stdout().ok().filter(is_file),
        }
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Fails if reading `path` would read the output back, without end.
    pub(crate) fn check_is_not(&self, path: &Path) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        let other = match input::is_stdin(path) {
            true => Handle::stdin().ok(),
            false => path.is_file().then(|| Handle::from_path(path).ok()).flatten(),
        };
        ensure!(other.as_ref() != Some(file), "{}: it is also the output", path.display());
        Ok(())
    }

    /// Writes text that came from the user.
    #[inline]
    pub(crate) fn text(&mut self, text: &[u8]) -> Result<()> {
        if !self.is_terminal {
            return self.writer.write_all(text).context(OutputFailed);
        }
        let steers = |c| !matches!(c, '\t' | '\n') && style::steers_terminal(c);
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let content = input::without_line_end(line);
            let end = if content.len() < line.len() { "\n" } else { "" };
            self.markup(format_args!("{}{end}", style::escaped(content, steers)))?;
        }
        Ok(())
    }

    /// Writes what polyrex itself says, colours included.
    pub(crate) fn markup(&mut self, markup: impl Display) -> Result<()> {
        write!(self.writer, "{markup}").context(OutputFailed)
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.writer.flush().context(OutputFailed)
    }
}
