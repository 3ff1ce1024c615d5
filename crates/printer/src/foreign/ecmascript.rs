//! ECMAScript 2018 or later, with the `u` flag.

use std::sync::OnceLock;

use polyrex_ir::{Assertion, BehindOrder, CharSet, EmptyIteration, UnsetGroup};
use polyrex_syntax::notation::{
    Characters, Lookaround, Mode, Names, Notation, Operators, PairGuard, Property, References,
};

use super::{ASCII_DIGIT, ASCII_WORD, Foreign, Meanings, SIMPLE_FOLDING, fold_simply, union};
use crate::target::Loops;

/// ECMAScript with the `u` flag.
pub static ECMASCRIPT: Foreign = Foreign {
    name: "ecmascript",
    notation: Notation {
        operators: Operators { names: Some(Names::ANGLED), ..Operators::COMMON },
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
        modes: &[Mode::PLAIN, Mode::flags("i")],
        lookaround: Lookaround::Any,
        references: References::up_to(u32::MAX),
        // V8 tries a match between the halves of a pair, where there is no character to see.
        pair_guard: Some(PairGuard { text: r"(?=[\s\S]|$)", for_lookbehind: false }),
        ..Notation::COMMON
    },
    loops: Loops::First(EmptyIteration::FailsIfOptional),
    flags: Some("u"),
    meanings,
    known: OnceLock::new(),
    is_escapable: |c, in_class| r"^$\.*+?()[]{}|/".contains(c) || (in_class && c == '-'),
    hexadecimal: &[("u{", None), ("x", Some(2)), ("u", Some(4))],
    has_bare_closers: false,
    fold: fold_simply,
    folding: SIMPLE_FOLDING,
    unset: UnsetGroup::MatchesEmpty,
    behind: BehindOrder::Backwards,
};

fn meanings() -> Meanings {
    Meanings::default()
        .set(".", CharSet::of("\n\r\u{2028}\u{2029}").complement())
        .set("(?s:.)", CharSet::all())
        .assertion(&["^"], Assertion::TextStart)
        .assertion(&["$"], Assertion::TextEnd)
        .words(&[r"\b", r"\B"], &ASCII_WORD)
        .shorthand("d", ASCII_DIGIT)
        .shorthand("s", union("\t\n\x0B\x0C\r\u{FEFF}", &["Z"]))
        .shorthand("w", ASCII_WORD)
}
