//! The one place that reads files and standard input, as people save them.
//!
//! [`Input::text`] and [`Input::for_each_line`] serve most commands. [`Input::next_block`] is for
//! those that need speed or the original bytes.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use memchr::memchr;
use walkdir::WalkDir;

use crate::encoding::{self, Codec, Decoder, Label};
use crate::report;

/// Small enough to stay in the processor's cache between reading and searching.
const BUFFER_SIZE: usize = 64 * 1024;

/// The complaint about a line that must be text, and is not valid in the input's encoding.
pub const UNDECODABLE: &str = "the line cannot be decoded; name the encoding with --encoding, such as --encoding windows-1252";

/// How to turn bytes into text. The default is UTF-8, unless the file says otherwise.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct Decoding {
    /// The encoding of input without a byte-order mark, such as windows-1252 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<Label>,
    #[arg(skip)]
    raw: bool,
    #[arg(skip)]
    forbids_guess: bool,
}

impl Decoding {
    /// Takes the bytes as they are, if `yes`: nothing is detected, decoded or warned of.
    pub fn raw_if(self, yes: bool) -> Decoding {
        Decoding { raw: yes, ..self }
    }

    /// Makes it an error, if `yes`, for a file to look like an encoding that nothing has named.
    pub fn without_guessing_if(self, yes: bool) -> Decoding {
        Decoding { forbids_guess: yes, ..self }
    }

    /// Takes the encoding that a file declares for itself, if `label` names one.
    pub fn declared(self, label: &str) -> Decoding {
        Decoding { encoding: label.parse().ok().or(self.encoding), ..self }
    }
}

/// A file or a stream, read in blocks of whole lines. Its errors begin with its name.
pub struct Input {
    name: String,
    reader: Box<dyn Read>,
    codec: Codec,
    byte_order_mark: Vec<u8>,
    buffer: Vec<u8>,
    /// `buffer[taken..filled]` is read and not yet handed out.
    taken: usize,
    filled: usize,
    has_begun: bool,
    at_end: bool,
    decoder: Decoder,
    may_warn: bool,
    expects_binary: bool,
    expects_lone_cr: bool,
    /// What a block ends with. With `None`, all of the input is one block.
    terminator: Option<u8>,
}

/// Whole lines with their line ends, which only the last line of the input may lack.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    /// The bytes as they were read.
    pub raw: &'a [u8],
    /// The same as UTF-8. What could not be decoded is invalid UTF-8 here.
    pub text: &'a [u8],
}

impl Input {
    /// Opens `path`, or standard input for `-`.
    pub fn open(path: &Path, decoding: Decoding) -> Result<Input> {
        if is_stdin(path) {
            return Input::new("(standard input)", io::stdin(), decoding);
        }
        let name = path.display().to_string();
        let file = File::open(path).with_context(|| name.clone())?;
        Input::new(name, file, decoding)
    }

    /// Reads from `reader`, as far as needed to tell its encoding.
    pub fn new(
        name: impl Into<String>,
        reader: impl Read + 'static,
        decoding: Decoding,
    ) -> Result<Input> {
        let mut input = Input {
            name: name.into(),
            reader: Box::new(reader),
            codec: decoding.encoding.map_or(Codec::UTF_8, |label| label.codec),
            byte_order_mark: Vec::new(),
            buffer: vec![0; BUFFER_SIZE],
            taken: 0,
            filled: 0,
            has_begun: false,
            at_end: false,
            decoder: Decoder::default(),
            may_warn: !decoding.raw,
            expects_binary: false,
            expects_lone_cr: false,
            terminator: Some(b'\n'),
        };
        if !decoding.raw {
            input.detect_encoding(decoding)?;
        }
        Ok(input)
    }

    /// Spares binary data the warning that it is not UTF-8.
    pub fn expect_binary(&mut self) {
        self.expects_binary = true;
    }

    /// Drops the warning about CR without LF, for a caller that takes CR as a line break.
    pub fn expect_lone_cr(&mut self) {
        self.expects_lone_cr = true;
    }

    /// Takes `terminator` for the end of a line, or for `None` only the end of the input.
    pub(crate) fn end_lines_at(&mut self, terminator: Option<u8>) {
        self.terminator = terminator;
        self.expects_lone_cr |= terminator == Some(0);
    }

    /// The name to show for it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its encoding.
    pub(crate) fn codec(&self) -> Codec {
        self.codec
    }

    /// The mark that it began with, which is in no block.
    pub fn byte_order_mark(&self) -> &[u8] {
        &self.byte_order_mark
    }

    /// All of the text, with CRLF as LF, and U+FFFD for what could not be decoded.
    pub fn text(mut self) -> Result<String> {
        let mut text = String::new();
        while let Some(block) = self.next_block()? {
            text.push_str(&String::from_utf8_lossy(block.text).replace("\r\n", "\n"));
        }
        Ok(text)
    }

    /// Calls `visit` with the number and the text of each line that is not blank, as it arrives.
    ///
    /// A line comes without its end, and without the byte-order mark that joining files leaves.
    pub fn for_each_line(mut self, mut visit: impl FnMut(u64, &[u8]) -> Result<()>) -> Result<()> {
        let mut number = 0;
        while let Some(block) = self.next_block()? {
            for line in block.text.split_inclusive(|&byte| byte == b'\n') {
                number += 1;
                let line = without_line_end(line);
                let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line);
                if !line.trim_ascii().is_empty() {
                    visit(number, line)?;
                }
            }
        }
        Ok(())
    }

    /// The next lines. It waits for input only while it has no whole line.
    pub fn next_block(&mut self) -> Result<Option<Block<'_>>> {
        let mut searched = 0;
        let len = loop {
            let pending = &self.buffer[self.taken..self.filled];
            match self.terminator.and_then(|it| self.codec.last_line_end(&pending[searched..], it))
            {
                Some(end) => break searched + end,
                None if self.at_end && pending.is_empty() => return Ok(None),
                None if self.at_end => break pending.len(),
                // An even offset never cuts a UTF-16 unit.
                None => searched = pending.len() & !1,
            }
            self.fill()?;
        };
        let raw = &self.buffer[self.taken..self.taken + len];
        self.taken += len;
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        let text = self.decoder.decode(self.codec, raw);
        if self.may_warn && simdutf8::basic::from_utf8(text).is_err() {
            self.may_warn = false;
            if !(self.expects_binary && memchr(0, text).is_some()) {
                report::warn(format_args!(
                    "{} is not valid {}; name its encoding with --encoding, such as \
                     --encoding windows-1252",
                    self.name,
                    self.codec.name()
                ));
            }
        }
        if self.may_warn && is_first && !self.expects_lone_cr && has_old_mac_line_ends(text) {
            report::warn(format_args!(
                "{} has CR but no LF, so it is one line; convert it with `tr '\\r' '\\n'`",
                self.name
            ));
        }
        Ok(Some(Block { raw, text }))
    }

    fn detect_encoding(&mut self, decoding: Decoding) -> Result<()> {
        while !self.at_end && encoding::may_become_mark(&self.buffer[..self.filled]) {
            self.fill()?;
        }
        let head = &self.buffer[..self.filled];
        if let Some((codec, len)) =
            encoding::byte_order_mark(head).with_context(|| self.name.clone())?
        {
            self.codec = codec;
            self.byte_order_mark = head[..len].to_vec();
            self.taken = len;
        } else if decoding.encoding.is_none_or(|label| label.lacks_byte_order)
            && let Some(codec) = encoding::guess_utf16(head)
            && codec.name() != self.codec.name()
        {
            ensure!(
                !decoding.forbids_guess,
                "{} looks like {}, but no file is changed on a guess; give --encoding {}, or \
                 --encoding utf-8 if it is not",
                self.name,
                codec.name(),
                codec.name().to_ascii_lowercase()
            );
            self.codec = codec;
            report::warn(format_args!(
                "{} looks like {} and is read so; --encoding settles it",
                self.name,
                codec.name()
            ));
        }
        Ok(())
    }

    /// Reads once, after making room.
    fn fill(&mut self) -> Result<()> {
        if self.taken > 0 {
            self.buffer.copy_within(self.taken..self.filled, 0);
            self.filled -= std::mem::take(&mut self.taken);
        }
        if self.filled == self.buffer.len() {
            self.buffer.resize(self.filled + BUFFER_SIZE, 0);
        }
        match self.reader.read(&mut self.buffer[self.filled..]) {
            Ok(0) => self.at_end = true,
            Ok(len) => self.filled += len,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error).context(self.name.clone()),
        }
        Ok(())
    }
}

fn has_old_mac_line_ends(text: &[u8]) -> bool {
    !text.contains(&b'\n') && text.contains(&b'\r') && !text.contains(&0)
}

/// The regular files in `folder` and below, by name. Symbolic links in it are not followed.
pub fn files_under(folder: &Path) -> impl Iterator<Item = Result<PathBuf>> + use<> {
    WalkDir::new(folder).sort_by_file_name().into_iter().filter_map(|entry| match entry {
        Ok(entry) => entry.file_type().is_file().then(|| Ok(entry.into_path())),
        Err(error) => Some(Err(match (error.path(), error.io_error()) {
            (Some(path), Some(cause)) => anyhow!("{}: {cause}", path.display()),
            _ => error.into(),
        })),
    })
}

/// Whether `path` stands for standard input.
pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// `line` without its final LF or CRLF.
pub fn without_line_end(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\n").map_or(line, |line| line.strip_suffix(b"\r").unwrap_or(line))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives one byte a call, as a slow pipe may.
    struct Trickle(std::vec::IntoIter<u8>);

    impl Read for Trickle {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            Ok(self.0.next().map(|byte| buffer[0] = byte).map_or(0, |()| 1))
        }
    }

    #[test]
    fn marks_and_characters_may_arrive_in_pieces() {
        // The bytes of U+0A00 and U+0100 hold a line feed across a unit's edge.
        let marked = "\u{FEFF}é\u{A00}\u{100}\u{A00}\r\n\r\n😀";
        let units = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
        for bytes in [Vec::from(marked), units(u16::to_le_bytes), units(u16::to_be_bytes)] {
            let input = Input::new("pipe", Trickle(bytes.into_iter()), Decoding::default());
            assert_eq!(input.unwrap().text().unwrap(), "é\u{A00}\u{100}\u{A00}\n\n😀");
        }
    }

    #[test]
    fn a_line_may_be_longer_than_the_buffer() {
        let text = format!("a\n\n{}\nb", "x".repeat(3 * BUFFER_SIZE));
        let mut lines = Vec::new();
        let input = Input::new("long", io::Cursor::new(text), Decoding::default()).unwrap();
        let note = |number, line: &[u8]| {
            lines.push((number, line.len()));
            Ok(())
        };
        input.for_each_line(note).unwrap();
        assert_eq!(lines, [(1, 1), (3, 3 * BUFFER_SIZE), (4, 1)]);
    }
}
