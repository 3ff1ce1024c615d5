//! Sets of characters that several flavors have, and help with defining others.

use polyrex_ir::CharSet;
use polyrex_unicode::{binary_property, general_category};

/// `.` where only a line feed ends a line.
pub const NOT_LINE_FEED: CharSet = CharSet::from_table(&[('\0', '\t'), ('\x0B', char::MAX)]);

/// `\v`: the characters that Unicode says must end a line.
pub const VERTICAL_SPACE: CharSet =
    CharSet::from_table(&[('\n', '\r'), ('\u{85}', '\u{85}'), ('\u{2028}', '\u{2029}')]);

/// `\d` in ASCII.
pub const ASCII_DIGIT: CharSet = CharSet::range('0', '9');

/// `\s` in ASCII, with the vertical tab.
pub const ASCII_SPACE: CharSet = CharSet::from_table(&[('\t', '\r'), (' ', ' ')]);

/// `\w` in ASCII.
pub const ASCII_WORD: CharSet =
    CharSet::from_table(&[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')]);

/// The space separators at which a line may not be broken.
pub const NO_BREAK_SPACE: CharSet = CharSet::from_table(&[
    ('\u{A0}', '\u{A0}'),
    ('\u{2007}', '\u{2007}'),
    ('\u{202F}', '\u{202F}'),
]);

/// A POSIX class in ASCII, or one of the two that Perl adds: `ascii` and `word`.
pub fn ascii_class(name: &str) -> Option<CharSet> {
    let has: fn(&char) -> bool = match name {
        "alnum" => char::is_ascii_alphanumeric,
        "alpha" => char::is_ascii_alphabetic,
        "ascii" => char::is_ascii,
        "blank" => |&c| c == ' ' || c == '\t',
        "cntrl" => char::is_ascii_control,
        "digit" => char::is_ascii_digit,
        "graph" => char::is_ascii_graphic,
        "lower" => char::is_ascii_lowercase,
        "print" => |c| !c.is_ascii_control(),
        "punct" => char::is_ascii_punctuation,
        "space" => return Some(ASCII_SPACE),
        "upper" => char::is_ascii_uppercase,
        "word" => return Some(ASCII_WORD),
        "xdigit" => char::is_ascii_hexdigit,
        _ => return None,
    };
    Some(('\0'..='\x7F').filter(has).collect())
}

/// The union of general categories and binary properties. The names come from a dialect's code,
/// never from a pattern, so an unknown one is a bug.
pub fn unicode(names: &[&str]) -> CharSet {
    let named = |name: &&str| general_category(name).or_else(|| binary_property(name));
    debug_assert!(names.iter().all(|name| named(name).is_some()), "{names:?}");
    names.iter().filter_map(named).fold(CharSet::empty(), |all, set| all.union(&set))
}

/// `\w` as Unicode Technical Standard #18 defines it.
pub fn unicode_word() -> CharSet {
    crate::cached!(unicode(&["Alphabetic", "M", "Nd", "Pc", "Join_Control"]))
}

/// A set that is worked out on first use and shared from then on.
#[macro_export]
macro_rules! cached {
    ($set:expr) => {{
        static SET: std::sync::LazyLock<polyrex_ir::CharSet> = std::sync::LazyLock::new(|| $set);
        SET.clone()
    }};
}
