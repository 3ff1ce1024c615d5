//! How to write an RE2 pattern.

use polyrex_syntax::notation::{Flags, Mode, Names, Notation, Operators, Property};

use crate::quantifier::MAX_COUNT;

pub(crate) const NOTATION: Notation = Notation {
    operators: Operators {
        // Go and older releases have only this form.
        names: Some(Names { open: "(?P<", ..Names::ANGLED }),
        max_count: MAX_COUNT,
        counts_multiply: true,
        ..Operators::COMMON
    },
    sets: &[".", "(?s:.)"],
    properties: &[Property::Category, Property::Script("")],
    assertions: &["^", "$", r"\A", r"\z", "(?m:^)", "(?m:$)", r"\b", r"\B"],
    modes: &[Mode::PLAIN, Mode::prefix("(?i)")],
    flags: Flags::Inline("imsU"),
    searches_by_bytes: true,
    merges_loops: true,
    ..Notation::COMMON
};
