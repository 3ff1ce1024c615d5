//! How to write a Perl pattern.

use polyrex_syntax::notation::{
    Characters, Lookaround, Lookbehind, Mode, Names, Notation, Operators, Possessive, Property,
    References,
};

pub(crate) const NOTATION: Notation = Notation {
    operators: Operators {
        names: Some(Names::ANGLED),
        atomic: true,
        possessive: Some(Possessive::ATOMIC),
        // In a UTF-8 text, Perl 5.36 lets `x{0}` take an `x`.
        zero_count: false,
        max_count: 65_534,
        ..Operators::COMMON
    },
    characters: Characters { nothing: Some("(?!)"), ..Characters::COMMON },
    sets: &[".", r"[\s\S]"],
    members: &[r"\d", r"\D", r"\w", r"\W", r"\s", r"\S", r"\h", r"\H", r"\v", r"\V"],
    properties: &[
        Property::Category,
        Property::Binary(""),
        Property::ScriptExtensions(""),
        Property::Script("sc="),
    ],
    assertions: &[
        r"\A", "^", r"\z", "$", r"\Z", "(?m:^)", "(?m:$)", r"\b", r"\B", r"(?a:\b)", r"(?a:\B)",
        r"\G",
    ],
    modes: &[Mode::PLAIN, Mode::prefix("(?a)"), Mode::prefix("(?i)"), Mode::prefix("(?iaa)")],
    ascii_caseless: Some("(?iaa:"),
    lookaround: Lookaround::Bounded,
    // Perl 5.36 misses matches of an atomic group in a lookbehind.
    lookbehind: Lookbehind { longest: 255, holds_atomic_groups: false, ..Lookbehind::UNLIMITED },
    references: References {
        highest: u32::MAX,
        forward: true,
        caseless: &["(?i:", "(?iaa:"],
        conditionals: true,
        perl_extensions: true,
    },
    ..Notation::COMMON
};
