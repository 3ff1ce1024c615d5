//! How to write a Java pattern.

use polyrex_syntax::notation::{
    Characters, Lookaround, Lookbehind, Mode, Names, Notation, Operators, PairGuard, Possessive,
    Property, References,
};

use crate::quantifier::MAX_COUNT;

pub(crate) const NOTATION: Notation = Notation {
    operators: Operators {
        names: Some(Names { underscore: false, ..Names::ANGLED }),
        atomic: true,
        possessive: Some(Possessive { backtracks_between_iterations: false, ..Possessive::ATOMIC }),
        // The largest count itself stands for no limit.
        max_count: MAX_COUNT - 1,
        ..Operators::COMMON
    },
    characters: Characters {
        subtraction: Some(("&&[^", "]")),
        nothing: Some("(?!)"),
        ..Characters::COMMON
    },
    sets: &[".", r"[\s\S]", r"(?U:\w)", r"(?U:\W)", r"(?U:\s)", r"(?U:\S)"],
    members: &[r"\d", r"\D", r"\w", r"\W", r"\s", r"\S", r"\h", r"\H", r"\v", r"\V"],
    properties: &[Property::Category, Property::Binary("Is"), Property::Script("Is")],
    assertions: &[
        r"\A", "^", r"\z", "$", r"\Z", "(?d:$)", "(?m:^)", "(?m:$)", "(?dm:^)", "(?dm:$)", r"\b",
        r"\B", r"(?U:\b)", r"(?U:\B)", r"\G",
    ],
    modes: &[Mode::PLAIN, Mode::prefix("(?U)"), Mode::prefix("(?i)"), Mode::prefix("(?iu)")],
    ascii_caseless: Some("(?i:"),
    lookaround: Lookaround::Bounded,
    // The JDK accepts longer ones, but its sums of lengths overflow.
    lookbehind: Lookbehind { longest: 1 << 20, ..Lookbehind::UNLIMITED },
    references: References {
        forward: true,
        caseless: &["(?i:", "(?iu:"],
        ..References::up_to(u32::MAX)
    },
    // The JDK counts in UTF-16 units unless the pattern has a character above U+FFFF written out.
    pair_guard: Some(PairGuard { text: "\u{10000}{0}", for_lookbehind: true }),
    ..Notation::COMMON
};
