//! How to write a .NET pattern.

use polyrex_ir::utf16;
use polyrex_syntax::notation::{
    Brackets, Characters, Lookaround, Mode, Names, Notation, Operators, PairGuard, Property,
    References,
};

use crate::reference::MAX_NUMBER;

pub(crate) const NOTATION: Notation = Notation {
    operators: Operators {
        names: Some(Names { are_numbered_last: true, ..Names::ANGLED }),
        // `a(|b)+?c` on `ac` reports only the `c`.
        lazy_over_empty: false,
        atomic: true,
        // The largest count itself stands for no limit.
        max_count: MAX_NUMBER - 1,
        ..Operators::COMMON
    },
    characters: Characters {
        by_number: |c| Some(format!(r"\u{:04X}", utf16::to_unit(c))),
        brackets: Brackets::CodeUnits,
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
    pair_guard: Some(PairGuard { text: r"(?![\uDC00-\uDFFF])", for_lookbehind: false }),
    ..Notation::COMMON
};
