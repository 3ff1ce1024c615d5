//! Colour, and showing users' text so that it cannot steer a terminal.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};
use std::io::{self, Write as _};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use tabwriter::{Alignment, TabWriter};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Errors, and answers that are bad news.
pub const BAD: Style = AnsiColor::Red.on_default().bold();
/// Answers that are good news.
pub const GOOD: Style = AnsiColor::Green.on_default();
/// Warnings.
pub const WARNING: Style = AnsiColor::Yellow.on_default().bold();
/// Hints.
pub const HINT: Style = AnsiColor::Cyan.on_default();
/// The headings of tables and sections.
pub const HEADING: Style = Style::new().bold();
/// What matters less.
pub const FAINT: Style = Style::new().dimmed();
/// Matched text.
pub const MATCH: Style = AnsiColor::Red.on_default().bold();
/// The name of a file.
pub const FILE: Style = AnsiColor::Magenta.on_default();
/// The number of a line.
pub const LINE_NUMBER: Style = AnsiColor::Green.on_default();

/// Applies `--color` to every [`Painter`].
pub(crate) fn choose_color(when: clap::ColorChoice) {
    match when {
        clap::ColorChoice::Auto => ColorChoice::Auto,
        clap::ColorChoice::Always => ColorChoice::Always,
        clap::ColorChoice::Never => ColorChoice::Never,
    }
    .write_global();
}

/// Colours text for one stream, unless `--color`, `NO_COLOR` or a pipe says not to.
#[derive(Clone, Copy, Debug)]
pub struct Painter {
    is_on: bool,
}

impl Painter {
    /// Never colours.
    pub const PLAIN: Painter = Painter { is_on: false };

    /// For standard output.
    pub fn stdout() -> Painter {
        Painter { is_on: AutoStream::choice(&io::stdout()) != ColorChoice::Never }
    }

    /// For standard error.
    pub fn stderr() -> Painter {
        Painter { is_on: AutoStream::choice(&io::stderr()) != ColorChoice::Never }
    }

    /// Whether it colours.
    pub fn is_on(self) -> bool {
        self.is_on
    }

    /// The first row of a table.
    pub fn headings(self, names: &[&str]) -> Vec<String> {
        names.iter().map(|name| self.paint(HEADING, name).to_string()).collect()
    }

    /// `text` in `style`. Pass users' text through [`visible`] first.
    pub fn paint<T: Display>(self, style: Style, text: T) -> Painted<T> {
        Painted { style: if self.is_on { style } else { Style::new() }, text }
    }
}

/// The result of [`Painter::paint`].
pub struct Painted<T> {
    style: Style,
    text: T,
}

impl<T: Display> Display for Painted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{:#}", self.style, self.text, self.style)
    }
}

/// Whether `c` can move the cursor, start an escape sequence or reorder a line.
pub fn steers_terminal(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

fn is_invisible(c: char) -> bool {
    // The standard library escapes all that has no glyph, but combining marks too where they
    // begin a text.
    let has_no_glyph = || String::from_iter(['a', c]).escape_debug().count() > 2;
    let is_filler = matches!(c, '\u{34F}' | '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}')
        || matches!(c, '\u{115F}' | '\u{1160}' | '\u{3164}' | '\u{FFA0}');
    steers_terminal(c) || !c.is_ascii() && (is_filler || has_no_glyph())
}

/// `text` on one line, with control and invisible characters written as `\n` or `\u{200b}`.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_invisible) {
        return text.into();
    }
    escaped(text.as_bytes(), is_invisible).into()
}

/// `text` in double quotes, as [`visible`] and with `\"` and `\\`, so that it reads only one way.
pub fn quoted(text: impl AsRef<[u8]>) -> String {
    format!("\"{}\"", escaped(text.as_ref(), |c| matches!(c, '"' | '\\') || is_invisible(c)))
}

/// `bytes` with the chosen characters escaped, and invalid UTF-8 as `\xFF`.
pub fn escaped(bytes: &[u8], needs_escape: impl Fn(char) -> bool) -> String {
    let mut shown = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            if needs_escape(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
        }
        for byte in chunk.invalid() {
            let _ = write!(shown, "\\x{byte:02X}");
        }
    }
    shown
}

/// `value` as one line of JSON, with `\u` escapes for all that could steer a terminal.
pub fn json_line(value: &serde_json::Value) -> String {
    let mut line = String::new();
    for c in value.to_string().chars() {
        if steers_terminal(c) {
            let _ = write!(line, "\\u{:04x}", u32::from(c));
        } else {
            line.push(c);
        }
    }
    line
}

/// The columns that `text` takes on a terminal, not counting its colours.
pub fn width(text: &str) -> usize {
    anstream::adapter::strip_str(text).map(UnicodeWidthStr::width).sum()
}

/// The columns that `c` takes once it is [`visible`].
pub(crate) fn visible_width(c: char) -> usize {
    if is_invisible(c) { c.escape_default().len() } else { c.width().unwrap_or(0) }
}

/// Writes `rows` in columns. Cells may be coloured, and must have no tab or line break.
pub fn write_table(
    out: &mut impl io::Write,
    alignment: Alignment,
    rows: &[Vec<String>],
) -> io::Result<()> {
    let mut table = TabWriter::new(Vec::new()).ansi(true).minwidth(0).alignment(alignment);
    // A cell is aligned only if a tab ends it.
    rows.iter().try_for_each(|row| writeln!(table, "{}\t", row.join("\t")))?;
    let padded = table.into_inner().map_err(|error| error.error().kind())?;
    String::from_utf8_lossy(&padded)
        .lines()
        .try_for_each(|line| writeln!(out, "{}", line.trim_end()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hidden_characters_are_spelled_out() {
        assert_eq!(visible("\x1B[2J\u{9B}\n"), r"\u{1b}[2J\u{9b}\n");
        assert_eq!(visible("\u{202E}\u{200B}\u{A0}"), r"\u{202e}\u{200b}\u{a0}");
        assert_eq!(visible("e\u{301} 日本 \\d'\""), "e\u{301} 日本 \\d'\"");
        assert_eq!(quoted(b"\\n\"\xFF"), r#""\\n\"\xFF""#);
    }

    #[test]
    fn columns_go_by_display_width() {
        let red = Painter { is_on: true }.paint(BAD, "a").to_string();
        let rows = [vec!["日本".into(), "1".into()], vec![red.clone(), "22".into()]];
        let mut out = Vec::new();
        write_table(&mut out, Alignment::Left, &rows).unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), format!("日本  1\n{red}     22\n"));
    }
}
