use std::path::Path;

use anstyle::Style;
use anyhow::Result;
use polyrex::LineSearcher;

use super::Args;
use crate::input::{self, Input};
use crate::output::Output;
use crate::style::{self, Painter};

/// Writes selected lines, counts and names in grep's formats.
pub(super) struct Printer<'a> {
    pub(super) out: Output,
    args: &'a Args,
    lines: &'a LineSearcher,
    is_coloured: bool,
    shows_names: bool,
    name: Vec<u8>,
    is_decoded: bool,
}

impl<'a> Printer<'a> {
    pub(super) fn new(args: &'a Args, lines: &'a LineSearcher) -> Printer<'a> {
        Printer {
            out: Output::new(),
            args,
            lines,
            is_coloured: Painter::stdout().is_on(),
            shows_names: args.shows_names(),
            name: Vec::new(),
            is_decoded: false,
        }
    }

    pub(super) fn start_file(&mut self, path: &Path, input: &Input) {
        self.is_decoded = !input.codec().is_utf8();
        self.name = match input::is_stdin(path) {
            true => input.name().into(),
            false => path.as_os_str().as_encoded_bytes().into(),
        };
    }

    pub(super) fn file_name(&mut self) -> Result<()> {
        self.name_and(b"\n")
    }

    pub(super) fn count(&mut self, count: u64) -> Result<()> {
        if self.shows_names {
            self.name_and(b":")?;
        }
        self.out.markup(format_args!("{count}\n"))
    }

    pub(super) fn line(&mut self, number: u64, line: &[u8]) -> Result<()> {
        let shows_matches = self.args.only_matching || self.is_coloured;
        let matches = match shows_matches && !self.args.invert_match {
            true => self.lines.matches_in(line)?,
            false => Vec::new(),
        };
        if self.args.only_matching {
            return matches.into_iter().try_for_each(|found| {
                self.prefix(number)?;
                self.painted(style::MATCH, &line[found])?;
                self.out.text(b"\n")
            });
        }
        self.prefix(number)?;
        let mut written = 0;
        for found in matches {
            self.unmatched(&line[written..found.start])?;
            written = found.end;
            self.painted(style::MATCH, &line[found])?;
        }
        self.unmatched(&line[written..])?;
        self.out.text(b"\n")
    }

    fn prefix(&mut self, number: u64) -> Result<()> {
        if self.shows_names {
            self.name_and(b":")?;
        }
        if self.args.line_number {
            self.painted(style::LINE_NUMBER, itoa::Buffer::new().format(number).as_bytes())?;
            self.out.text(b":")?;
        }
        Ok(())
    }

    fn name_and(&mut self, separator: &[u8]) -> Result<()> {
        let name = std::mem::take(&mut self.name);
        let written = self.painted(style::FILE, &name);
        self.name = name;
        written?;
        self.out.text(separator)
    }

    /// The bytes of a UTF-8 file go out as they came. Those of another are lost in decoding.
    fn unmatched(&mut self, text: &[u8]) -> Result<()> {
        match self.is_decoded {
            true => self.out.text(String::from_utf8_lossy(text).as_bytes()),
            false => self.out.text(text),
        }
    }

    fn painted(&mut self, style: Style, text: &[u8]) -> Result<()> {
        if !self.is_coloured {
            return self.out.text(text);
        }
        self.out.markup(style.render())?;
        self.out.text(text)?;
        self.out.markup(style.render_reset())
    }
}
