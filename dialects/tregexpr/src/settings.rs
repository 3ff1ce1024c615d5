//! The properties `WordChars`, `SpaceChars`, `LineSeparators` and `LinePairedSeparator`.

use std::sync::LazyLock;

use polyrex_ir::{CharSet, Error, ErrorKind, LineBreaks};
use polyrex_syntax::{Options, Setting};
use polyrex_unicode::general_category;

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

/// The default line separators, which are also `\v` whatever the setting.
pub(crate) const VERTICAL_SPACES: CharSet =
    CharSet::from_table(&[('\n', '\r'), ('\u{85}', '\u{85}'), ('\u{2028}', '\u{2029}')]);

/// These are word characters whatever `WordChars` says. The unit stops at the surrogates.
static WORD_BEYOND_ASCII: LazyLock<CharSet> = LazyLock::new(|| {
    let all: CharSet = ["L", "M", "N"].into_iter().filter_map(general_category).collect();
    all.intersection(&CharSet::range('\u{80}', '\u{D7FF}'))
});

static WORD: LazyLock<CharSet> = LazyLock::new(|| {
    CharSet::from_table(&[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')]).union(&WORD_BEYOND_ASCII)
});

pub(crate) struct Settings {
    pub word: CharSet,
    pub space: CharSet,
    pub breaks: LineBreaks,
}

impl Settings {
    pub(crate) fn new(options: &Options) -> Result<Settings, Error> {
        let chars = |name| options.settings.text(name).map(CharSet::of);
        let word = chars(WORD_CHARS).map(|chars| chars.union(&WORD_BEYOND_ASCII));
        Ok(Settings {
            word: word.unwrap_or_else(|| WORD.clone()),
            space: chars(SPACE_CHARS).unwrap_or(SPACES),
            breaks: LineBreaks {
                singles: chars(LINE_SEPARATORS).unwrap_or(VERTICAL_SPACES),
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
