//! How to write a POSIX pattern.

use polyrex_ir::CharSet;
use polyrex_syntax::notation::{Brackets, Characters, Mode, Notation, Operators, References};

use crate::quantifier::{GNU_DUP_MAX, POSIX_DUP_MAX};
use crate::syntax::Syntax;

const CLASSES: &[&str] = &[
    "[:alnum:]",
    "[:alpha:]",
    "[:blank:]",
    "[:cntrl:]",
    "[:digit:]",
    "[:graph:]",
    "[:lower:]",
    "[:print:]",
    "[:punct:]",
    "[:space:]",
    "[:upper:]",
    "[:xdigit:]",
];

const MODES: &[Mode] = &[Mode::PLAIN, Mode::flags("n"), Mode::flags("i"), Mode::flags("in")];

pub(crate) const fn notation(syntax: Syntax) -> Notation {
    let Syntax { extended, gnu } = syntax;
    Notation {
        operators: Operators {
            basic: !extended,
            alternation: extended || gnu,
            non_capturing: false,
            lazy: false,
            max_count: if gnu { GNU_DUP_MAX } else { POSIX_DUP_MAX },
            ..Operators::COMMON
        },
        characters: Characters {
            special: syntax.special_characters(),
            escapes: &[],
            by_number: |_| None,
            brackets: Brackets::Posix,
            nothing: None,
            ..Characters::COMMON
        },
        sets: if gnu { &[".", r"\w", r"\W", r"\s", r"\S"] } else { &["."] },
        members: CLASSES,
        assertions: match gnu {
            true => &["^", "$", r"\`", r"\'", r"\b", r"\B", r"\<", r"\>"],
            false => &["^", "$"],
        },
        modes: MODES,
        references: if gnu || !extended { References::up_to(9) } else { References::NONE },
        is_portable: has_portable_ranges,
        ..Notation::COMMON
    }
}

/// glibc rejects a range beyond ASCII, and when it ignores case it moves the ends of a range that
/// mixes letters with more.
fn has_portable_ranges(text: &str, ignores_case: bool) -> bool {
    let mut ranges = text
        .match_indices('-')
        .filter_map(|(at, _)| text[..at].chars().next_back().zip(text[at + 1..].chars().next()));
    let is_portable = |(first, last): (char, char)| {
        let range = CharSet::range(first, last);
        let mut letters = [CharSet::range('A', 'Z'), CharSet::range('a', 'z')].into_iter();
        let is_unmixed = letters.all(|case| range.is_subset(&case) || range.is_disjoint(&case));
        // A hyphen before the closing bracket makes no range.
        last == ']' || first.is_ascii() && last.is_ascii() && (is_unmixed || !ignores_case)
    };
    !text.contains('[') || ranges.all(is_portable)
}
