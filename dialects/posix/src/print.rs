//! How to write a POSIX pattern.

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
            subtraction: None,
            nothing: None,
        },
        sets: if gnu { &[".", r"\w", r"\W", r"\s", r"\S"] } else { &["."] },
        members: CLASSES,
        assertions: match gnu {
            true => &["^", "$", r"\`", r"\'", r"\b", r"\B", r"\<", r"\>"],
            false => &["^", "$"],
        },
        modes: MODES,
        references: if gnu || !extended { References::up_to(9) } else { References::NONE },
        ..Notation::COMMON
    }
}
