//! Errors and warnings, on standard error.

use std::borrow::Cow;
use std::env;
use std::fmt::{self, Display};
use std::io::{self, Write};
use std::ops::Range;
use std::process::ExitCode;

use polyrex::ErrorKind;

use crate::limits;
use crate::style::{self, Painter, visible};

/// The most columns shown on each side of a span, and at each end of a long one.
const CONTEXT_COLUMNS: usize = 30;

/// The library's names for options, and the command line's.
const OPTION_NAMES: [(&str, &str); 7] = [
    ("case_insensitive", "--ignore-case"),
    ("define_macro", "--macro"),
    ("single_byte", "--single-byte"),
    ("word_chars", "--word-chars"),
    ("space_chars", "--space-chars"),
    ("line_separators", "--line-separators"),
    ("line_paired_separator", "--line-paired-separator"),
];

/// An error in a pattern or a template, which [`error`] shows with its span underlined.
#[derive(Debug)]
pub struct Diagnostic {
    error: polyrex::Error,
    source: Vec<u8>,
}

impl Diagnostic {
    /// `source` is the text that the error's span points into.
    pub fn new(error: polyrex::Error, source: impl AsRef<[u8]>) -> Diagnostic {
        Diagnostic { error, source: source.as_ref().to_vec() }
    }
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.error.kind() {
            ErrorKind::Syntax => "bad pattern: ",
            ErrorKind::Template => "bad template: ",
            ErrorKind::Unsupported => "unsupported: ",
            _ => "",
        })?;
        let mut message = limits::message(&self.error);
        if self.error.kind() == ErrorKind::Flags {
            for (method, option) in OPTION_NAMES {
                message = message.replace(method, option);
            }
        }
        f.write_str(&message)?;
        self.error.code().map_or(Ok(()), |code| write!(f, " [{code}]"))
    }
}

impl std::error::Error for Diagnostic {}

/// Shows `error` with its context. Nothing in it can steer the terminal.
pub fn error(error: &anyhow::Error) {
    // With standard error closed there is nobody left to tell.
    let _ = io::stderr().write_all(render(error, Painter::stderr()).as_bytes());
}

/// Shows clap's help or complaint, which may quote an argument.
pub(crate) fn usage(error: &clap::Error) -> ExitCode {
    let steers = |c| c != '\n' && style::steers_terminal(c);
    let _ =
        if error.use_stderr() && env::args_os().any(|arg| arg.to_string_lossy().contains(steers)) {
            io::stderr().write_all(style::escaped(error.to_string().as_bytes(), steers).as_bytes())
        } else {
            error.print()
        };
    if error.use_stderr() { 2 } else { 0 }.into()
}

/// Shows a warning of one line.
pub fn warn(message: impl Display) {
    let label = Painter::stderr().paint(style::WARNING, "warning:");
    let _ = writeln!(io::stderr(), "polyrex: {label} {}", visible(&message.to_string()));
}

/// Whether `error` says only that the reader of the output has gone.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let kind = match cause.downcast_ref::<serde_json::Error>() {
            Some(error) => error.io_error_kind(),
            None => cause.downcast_ref().map(io::Error::kind),
        };
        kind == Some(io::ErrorKind::BrokenPipe)
    })
}

fn render(error: &anyhow::Error, painter: Painter) -> String {
    let label = painter.paint(style::BAD, "error:");
    let describe = |cause: &(dyn std::error::Error + 'static)| {
        cause.downcast_ref().map_or_else(|| cause.to_string(), limits::describe)
    };
    let causes: Vec<String> = error.chain().map(describe).collect();
    let mut text = format!("polyrex: {label} {}\n", visible(&causes.join(": ")));
    if let Some(Diagnostic { error, source }) = error.downcast_ref() {
        text.extend(error.span().map(|span| underline(source, span, painter)));
        if let Some(hint) = limits::hint(error) {
            text += &format!("  {} {}\n", painter.paint(style::HINT, "hint:"), visible(hint));
        }
    }
    text
}

/// The line of `source` where `span` starts, and a line of carets under the span.
///
/// A long line is cut to the span's surroundings, and one of several lines gets its number.
pub fn underline(source: impl AsRef<[u8]>, span: Range<usize>, painter: Painter) -> String {
    underline_within(source, span, CONTEXT_COLUMNS, painter)
}

/// As [`underline`], with at most `columns` on each side of the span and at each end of it.
pub fn underline_within(
    source: impl AsRef<[u8]>,
    span: Range<usize>,
    columns: usize,
    painter: Painter,
) -> String {
    let source = source.as_ref();
    let is_break = |&byte: &u8| byte == b'\n';
    let start = character_start(source, span.start.min(source.len()));
    let line_start = source[..start].iter().rposition(is_break).map_or(0, |at| at + 1);
    let line_end = source[start..].iter().position(is_break).map_or(source.len(), |at| start + at);
    let end = character_start(source, span.end.clamp(start, line_end));

    let piece = |range: Range<usize>| String::from_utf8_lossy(&source[range]);
    let before = shorten(&piece(line_start..start), 0, columns);
    let inside = shorten(&piece(start..end), columns, columns);
    let after = shorten(piece(end..line_end).trim_end_matches('\r'), columns, 0);

    let margin = match source.iter().any(is_break) {
        true => format!("  {} | ", 1 + source[..start].iter().filter(|b| is_break(b)).count()),
        false => "    ".to_owned(),
    };
    let indent = " ".repeat(margin.len() + style::width(&before));
    let carets = painter.paint(style::BAD, "^".repeat(style::width(&inside).max(1)));
    format!("{}{before}{inside}{after}\n{indent}{carets}\n", painter.paint(style::FAINT, margin))
}

/// In single-byte mode a span can cut a character, which is shown whole all the same.
fn character_start(source: &[u8], at: usize) -> usize {
    let starts = |&at: &usize| source.get(at).is_none_or(|byte| byte & 0xC0 != 0x80);
    (at.saturating_sub(3)..=at).rfind(starts).unwrap_or(at)
}

/// `text` made visible, and cut to its first `head` and last `tail` columns.
pub(crate) fn shorten(text: &str, head: usize, tail: usize) -> String {
    visible(&cut(text, head, tail)).into_owned()
}

/// `text` cut to what takes `head` and `tail` columns once it is made visible.
pub(crate) fn cut(text: &str, head: usize, tail: usize) -> Cow<'_, str> {
    fn bytes_within(chars: impl Iterator<Item = char>, mut columns: usize) -> usize {
        let fits = |&c: &char| {
            let left = columns.checked_sub(style::visible_width(c).max(1));
            left.inspect(|&left| columns = left).is_some()
        };
        chars.take_while(fits).map(char::len_utf8).sum()
    }
    let head_end = bytes_within(text.chars(), head);
    let tail_start = text.len() - bytes_within(text.chars().rev(), tail);
    if tail_start <= head_end + 1 {
        return text.into();
    }
    format!("{}…{}", &text[..head_end], &text[tail_start..]).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(source: &str, span: Range<usize>) -> Vec<String> {
        underline(source, span, Painter::PLAIN).lines().map(String::from).collect()
    }

    #[test]
    fn carets_follow_wide_and_escaped_characters() {
        assert_eq!(lines("日\t本)", 4..7), [r"    日\t本)", "        ^^"]);
        assert_eq!(lines("a(", 2..2), ["    a(", "      ^"]);
    }

    #[test]
    fn one_of_several_lines_is_numbered() {
        assert_eq!(lines("a\nb(c\r\nd", 3..4), ["  2 | b(c", "       ^"]);
    }

    #[test]
    fn a_long_line_is_cut_around_the_span() {
        let side = "a".repeat(CONTEXT_COLUMNS);
        let shown = lines(&format!("{side}{side}){side}{side}"), 60..61);
        assert_eq!(shown, [format!("    …{side}){side}…"), format!("{:35}^", "")]);
    }
}
