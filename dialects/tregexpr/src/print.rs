//! How to write a TRegExpr pattern.

use polyrex_syntax::notation::{Characters, Mode, Notation, Operators, References};

pub(crate) const NOTATION: Notation = Notation {
    operators: Operators {
        loops_need_width: true,
        max_count: 99_999_999,
        empty: "(?:)",
        ..Operators::COMMON
    },
    characters: Characters {
        by_number: |c| (Characters::COMMON.by_number)(c).filter(|_| c.len_utf16() == 1),
        ..Characters::COMMON
    },
    members: &[r"\d", r"\D", r"\w", r"\W", r"\s", r"\S", r"\h", r"\H", r"\v", r"\V"],
    // A modifier lasts to the end of its group.
    assertions: &["^", "$", r"\A", r"\Z", "(?:(?m)^)", "(?:(?m)$)", r"\b", r"\B"],
    // Under `r`, which starts on, a range of all Russian letters gains `ё`.
    modes: &[Mode::PLAIN, Mode::flags("-r"), Mode::flags("i")],
    references: References { forward: true, caseless: &["(?:(?i)"], ..References::up_to(9) },
    ..Notation::COMMON
};
