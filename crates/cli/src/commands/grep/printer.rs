use std::path::Path;

use anstyle::Style;
use anyhow::Result;

use super::Args;
use super::context::Context;
use super::search::Finder;
use crate::input::{self, Input};
use crate::output::Output;
use crate::records::Records;
use crate::style::{self, Painter};

/// Writes selected lines with their context, counts and names in grep's formats.
pub(super) struct Printer<'a> {
    pub(super) out: Output,
    args: &'a Args,
    finder: &'a Finder,
    records: Records,
    context: Option<Context>,
    is_coloured: bool,
    shows_names: bool,
    name: Vec<u8>,
    is_decoded: bool,
    /// That of the next line, if numbers are printed.
    number: u64,
}

/// Why a line is printed.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Selected,
    Context,
}

impl<'a> Printer<'a> {
    pub(super) fn new(args: &'a Args, finder: &'a Finder) -> Printer<'a> {
        Printer {
            out: Output::new(),
            args,
            finder,
            records: args.reading.records(),
            context: Context::new(args),
            is_coloured: Painter::stdout().is_on(),
            shows_names: args.shows_names(),
            name: Vec::new(),
            is_decoded: false,
            number: 1,
        }
    }

    pub(super) fn start_file(&mut self, path: &Path, input: &Input) {
        self.number = 1;
        self.context.iter_mut().for_each(Context::start_file);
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

    /// Whether lines after the last selected one are still to be printed.
    pub(super) fn owes_context(&self) -> bool {
        self.context.as_ref().is_some_and(|context| context.owed > 0)
    }

    /// Takes the next lines of the file, of which none is selected.
    #[inline]
    pub(super) fn unselected(&mut self, mut text: &[u8]) -> Result<()> {
        while let Some(context) = &mut self.context {
            let Some(line) =
                self.records.spans(text, 0..text.len()).next().filter(|_| context.owed > 0)
            else {
                context.hold(text, self.records);
                break;
            };
            context.owed -= 1;
            self.line(&text[..line.end], Role::Context)?;
            text = &text[line.end..];
        }
        if self.args.line_number {
            self.number += self.records.count(text);
        }
        Ok(())
    }

    /// Takes the next line of the file, which is selected.
    #[inline]
    pub(super) fn selected(&mut self, line: &[u8]) -> Result<()> {
        if let Some((is_apart, held)) = self.context.as_mut().map(Context::release) {
            if is_apart {
                self.out.markup("--\n")?;
            }
            self.number = self.number.saturating_sub(held.len() as u64);
            held.iter().try_for_each(|line| self.line(line, Role::Context))?;
        }
        self.line(line, Role::Selected)
    }

    fn line(&mut self, line: &[u8], role: Role) -> Result<()> {
        let (line, number, end) =
            (self.records.content(line), self.number, [self.records.terminator()]);
        self.number += 1;
        let separator = if role == Role::Selected { b":" } else { b"-" };
        let shows_matches = self.args.only_matching || self.is_coloured;
        let matches = match shows_matches && self.args.invert_match == (role == Role::Context) {
            true => self.finder.matches_in(line)?,
            false => Vec::new(),
        };
        if self.args.only_matching {
            return matches.into_iter().try_for_each(|found| {
                self.prefix(number, separator)?;
                self.painted(style::MATCH, &line[found])?;
                self.out.text(&end)
            });
        }
        self.prefix(number, separator)?;
        let mut written = 0;
        for found in matches {
            self.unmatched(&line[written..found.start])?;
            written = found.end;
            self.painted(style::MATCH, &line[found])?;
        }
        self.unmatched(&line[written..])?;
        self.out.text(&end)
    }

    fn prefix(&mut self, number: u64, separator: &[u8]) -> Result<()> {
        if self.shows_names {
            self.name_and(separator)?;
        }
        if self.args.line_number {
            self.painted(style::LINE_NUMBER, itoa::Buffer::new().format(number).as_bytes())?;
            self.out.text(separator)?;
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
