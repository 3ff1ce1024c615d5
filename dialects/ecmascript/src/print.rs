//! How to write a pattern for ECMAScript 2018 or later. It always has the flag `u`.

use polyrex_syntax::notation::{
    Characters, Flags, Lookaround, Mode, Names, Notation, Operators, PairGuard, Property,
    References,
};
use polyrex_syntax::spelling::{inline_flags, without_escapes};

use crate::atom::INFINITY;

pub(crate) const NOTATION: Notation = Notation {
    operators: Operators {
        names: Some(Names::ANGLED),
        max_count: INFINITY - 1,
        ..Operators::COMMON
    },
    characters: Characters {
        by_number: |c| {
            Some(match u32::from(c) {
                code @ ..=0xFF => format!(r"\x{code:02X}"),
                code @ ..=0xFFFF => format!(r"\u{code:04X}"),
                code => format!(r"\u{{{code:X}}}"),
            })
        },
        ..Characters::COMMON
    },
    properties: &[
        Property::Category,
        Property::Binary(""),
        Property::Script("Script="),
        Property::ScriptExtensions("scx="),
    ],
    assertions: &["^", "$", r"\b", r"\B"],
    modes: &[Mode::flags("u"), Mode::flags("iu"), Mode::flags("mu"), Mode::flags("imu")],
    flags: Flags::Apart("imsuy"),
    lookaround: Lookaround::Any,
    references: References::up_to(u32::MAX),
    // V8 tries a match between the halves of a pair, where there is no character to see.
    pair_guard: Some(PairGuard { text: r"(?=[\s\S]|$)", for_lookbehind: false }),
    has_older_releases: true,
    // Flags for a group are new in ES2025.
    is_portable: |text, _| inline_flags(&without_escapes(text)).next().is_none(),
    ..Notation::COMMON
};
