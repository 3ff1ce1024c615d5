//! The properties `WordChars`, `SpaceChars`, `LineSeparators` and `LinePairedSeparator`.

use polyrex_ir::{CharSet, Error, ErrorKind, LineBreaks};
use polyrex_syntax::sets::{ASCII_WORD, VERTICAL_SPACE, unicode};
use polyrex_syntax::{Options, Setting, cached};

const WORD_CHARS: &str = "word_chars";
const SPACE_CHARS: &str = "space_chars";
const LINE_SEPARATORS: &str = "line_separators";
const LINE_PAIRED_SEPARATOR: &str = "line_paired_separator";

pub(crate) const DECLARED: &[Setting] = &[
    Setting::Text(WORD_CHARS),
    Setting::Text(SPACE_CHARS),
    Setting::Text(LINE_SEPARATORS),
    Setting::Text(LINE_PAIRED_SEPARATOR),
];

const SPACES: CharSet = CharSet::from_table(&[('\t', '\n'), ('\x0C', '\r'), (' ', ' ')]);

/// These are word characters whatever `WordChars` says. The unit stops at the surrogates.
fn word_beyond_ascii() -> CharSet {
    cached!(unicode(&["L", "M", "N"]).intersection(&CharSet::range('\u{80}', '\u{D7FF}')))
}

pub(crate) struct Settings {
    pub word: CharSet,
    pub space: CharSet,
    pub breaks: LineBreaks,
}

impl Settings {
    pub fn new(options: &Options) -> Result<Settings, Error> {
        let chars = |name| options.settings.text(name).map(CharSet::of);
        let word = chars(WORD_CHARS).map(|chars| chars.union(&word_beyond_ascii()));
        Ok(Settings {
            word: word.unwrap_or_else(|| cached!(ASCII_WORD.union(&word_beyond_ascii()))),
            space: chars(SPACE_CHARS).unwrap_or(SPACES),
            breaks: LineBreaks {
                singles: chars(LINE_SEPARATORS).unwrap_or(VERTICAL_SPACE),
                pair: pair(options.settings.text(LINE_PAIRED_SEPARATOR).unwrap_or("\r\n"))?,
            },
        })
    }
}

fn pair(text: &str) -> Result<Option<(char, char)>, Error> {
    let mut chars = text.chars();
    match (chars.next(), chars.next(), chars.next()) {
        (None, ..) => Ok(None),
        (Some(head), Some(tail), None) if head != tail => Ok(Some((head, tail))),
        _ => Err(Error::new(
            ErrorKind::Flags,
            "the paired line separator must be two different characters, or empty",
        )),
    }
}
