//! How to write a Python pattern. It keeps to what every release from 3.11.5 on reads alike.

use polyrex_syntax::notation::{
    Characters, Lookaround, Lookbehind, Mode, Names, Notation, Operators, Possessive, References,
};

use crate::atom::MAX_COUNT;

pub(crate) const NOTATION: Notation = Notation {
    operators: Operators {
        names: Some(Names { open: "(?P<", reference: ("(?P=", ")"), ..Names::ANGLED }),
        atomic: true,
        // In `(?:(a)|b)*+` on `ab`, 3.11 moves the start of the group to the `b`.
        possessive: Possessive { backtracks_between_iterations: false, restores_groups: false },
        max_count: MAX_COUNT,
        ..Operators::COMMON
    },
    characters: Characters {
        by_number: |c| {
            Some(match u32::from(c) {
                code @ ..=0xFF => format!(r"\x{code:02X}"),
                code @ ..=0xFFFF => format!(r"\u{code:04X}"),
                code => format!(r"\U{code:08X}"),
            })
        },
        ..Characters::COMMON
    },
    // Before 3.14 there is no `\z`, and `\B` does not match in an empty text.
    assertions: &[r"\A", "^", r"\Z", "$", "(?m:^)", "(?m:$)", r"\b", r"(?a:\b)"],
    modes: &[Mode::PLAIN, Mode::prefix("(?i)")],
    ascii_caseless: Some("(?ai:"),
    lookaround: Lookaround::Fixed,
    lookbehind: Lookbehind {
        longest: MAX_COUNT as usize,
        refers_to_own_groups: false,
        ..Lookbehind::UNLIMITED
    },
    references: References {
        caseless: &["(?i:", "(?ai:"],
        conditionals: true,
        ..References::up_to(99)
    },
    ..Notation::COMMON
};
