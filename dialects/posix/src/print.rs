//! How to write a POSIX pattern.

use polyrex_ir::CharSet;
use polyrex_syntax::notation::{
    Brackets, Characters, Flags, Mode, Notation, Operators, References,
};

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
const CASE_MODES: &[Mode] = &[Mode::PLAIN, Mode::flags("i")];

pub(crate) const fn notation(syntax: Syntax) -> Notation {
    let (extended, gnu) = (syntax.is_extended(), syntax.is_gnu());
    let predates_posix = matches!(syntax, Syntax::Emacs | Syntax::Sre);
    Notation {
        operators: Operators {
            basic: !extended,
            alternation: syntax.has_alternation(),
            bare_short_forms: matches!(syntax, Syntax::Emacs),
            non_capturing: false,
            lazy: false,
            zero_count: !matches!(syntax, Syntax::Emacs),
            // With a largest count of 1, this has counts written out.
            counts_multiply: matches!(syntax, Syntax::Emacs),
            max_count: match syntax {
                Syntax::Emacs => 1,
                Syntax::GnuBre | Syntax::GnuEre => GNU_DUP_MAX,
                Syntax::Bre | Syntax::Ere | Syntax::Sre => POSIX_DUP_MAX,
            },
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
        members: if predates_posix { &[] } else { CLASSES },
        assertions: match gnu {
            true => &["^", "$", r"\`", r"\'", r"\b", r"\B", r"\<", r"\>"],
            false => &["^", "$"],
        },
        modes: if predates_posix { CASE_MODES } else { MODES },
        // Other flavors' `s`, `a` and `x` are not these, and no library has these.
        flags: Flags::Apart(if predates_posix {
            "i"
        } else if gnu {
            "inbeg"
        } else {
            "inbe"
        }),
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
