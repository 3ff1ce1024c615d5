//! How to write a .NET pattern.

use polyrex_syntax::notation::{
    Brackets, Characters, Lookaround, Mode, Notation, Operators, Property, References,
};

use crate::reference::MAX_NUMBER;

pub(crate) const NOTATION: Notation = Notation {
    // Names are left out, since named groups are numbered after the others.
    operators: Operators { max_count: MAX_NUMBER - 1, ..Operators::COMMON },
    characters: Characters {
        by_number: |c| (c.len_utf16() == 1).then(|| format!(r"\u{:04X}", u32::from(c))),
        brackets: Brackets::Utf16,
        nothing: Some("(?!)"),
        ..Characters::COMMON
    },
    properties: &[Property::Category],
    assertions: &[r"\A", "^", r"\z", "$", r"\Z", "(?m:^)", "(?m:$)", r"\b", r"\B", r"\G"],
    modes: &[Mode::PLAIN, Mode::prefix("(?i)")],
    lookaround: Lookaround::Any,
    references: References {
        forward: true,
        caseless: &["(?i:"],
        conditionals: true,
        ..References::up_to(MAX_NUMBER)
    },
    ..Notation::COMMON
};
