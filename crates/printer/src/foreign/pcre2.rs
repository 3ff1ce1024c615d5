//! PCRE2, 10.40 or later, with `PCRE2_UTF` but not `PCRE2_UCP`, and the line feed as its newline.

use std::sync::OnceLock;

use polyrex_ir::{Assertion, BehindOrder, CharSet, LineBreaks, UnsetGroup};
use polyrex_syntax::notation::{
    Characters, Lookaround, Mode, Names, Notation, Operators, Property, References,
};

use super::{ASCII_DIGIT, ASCII_WORD, Foreign, Meanings, SIMPLE_FOLDING, fold_simply, union};
use crate::target::Loops;

/// PCRE2 in UTF mode.
pub static PCRE2: Foreign = Foreign {
    name: "pcre2",
    notation: Notation {
        operators: Operators {
            names: Some(Names::ANGLED),
            atomic: true,
            max_count: 65_535,
            ..Operators::COMMON
        },
        characters: Characters { nothing: Some("(?!)"), ..Characters::COMMON },
        members: &[r"\d", r"\D", r"\w", r"\W", r"\s", r"\S", r"\h", r"\H", r"\v", r"\V"],
        properties: &[
            Property::Category,
            Property::Binary(""),
            Property::Script("sc:"),
            Property::ScriptExtensions("scx:"),
        ],
        assertions: &[r"\A", "^", r"\z", "$", r"\Z", "(?m:^)", "(?m:$)", r"\b", r"\B", r"\G"],
        modes: &[Mode::PLAIN, Mode::prefix("(?i)")],
        lookaround: Lookaround::FixedBranches,
        references: References {
            highest: 65_535,
            forward: true,
            caseless: &["(?i:"],
            conditionals: true,
            perl_extensions: true,
        },
        ..Notation::COMMON
    },
    loops: Loops::Unrolled,
    flags: None,
    meanings,
    known: OnceLock::new(),
    is_escapable: |c, _| c.is_ascii_punctuation() || c == ' ',
    hexadecimal: &[("x{", None), ("x", Some(2))],
    has_bare_closers: true,
    fold: fold_simply,
    folding: SIMPLE_FOLDING,
    unset: UnsetGroup::Fails,
    behind: BehindOrder::Nearest,
};

fn meanings() -> Meanings {
    Meanings::of_line_feeds(false)
        .assertion(&[r"\z"], Assertion::TextEnd)
        .assertion(&["$", r"\Z"], Assertion::LastLineEnd(LineBreaks::LINE_FEED))
        .assertion(&[r"\G"], Assertion::SearchStart)
        .words(&[r"\b", r"\B"], &ASCII_WORD)
        .shorthand("d", ASCII_DIGIT)
        .shorthand("s", CharSet::of("\t\n\x0B\x0C\r "))
        .shorthand("w", ASCII_WORD)
        .shorthand("h", union("\t\u{180E}", &["Zs"]))
        .shorthand("v", union("\n\x0B\x0C\r\u{85}", &["Zl", "Zp"]))
}
