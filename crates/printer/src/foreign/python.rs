//! Python's `re`, 3.11.5 or later, on `str`.

use std::sync::OnceLock;

use polyrex_ir::{
    Assertion, BehindOrder, CharSet, EmptyIteration, Folding, LineBreaks, UnsetGroup,
};
use polyrex_syntax::notation::{
    Characters, Lookaround, Lookbehind, Mode, Names, Notation, Operators, Possessive, References,
};
use polyrex_unicode::{cased_chars, simple_lower, widen};

use super::{ASCII_WORD, Foreign, Meanings, union};
use crate::target::Loops;

/// Python's `re`.
pub static PYTHON: Foreign = Foreign {
    name: "python",
    notation: Notation {
        operators: Operators {
            names: Some(Names { open: "(?P<", reference: ("(?P=", ")"), ..Names::ANGLED }),
            atomic: true,
            // In `(?:(a)|b)*+` on `ab`, 3.11 moves the start of the group to the `b`.
            possessive: Possessive { backtracks_between_iterations: false, restores_groups: false },
            max_count: u32::MAX - 1,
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
        // Before 3.14, `\B` does not match in an empty text.
        assertions: &[
            r"\A",
            "^",
            r"\Z",
            "$",
            "(?m:^)",
            "(?m:$)",
            r"\b",
            r"(?!\b)",
            r"(?a:\b)",
            r"(?!(?a:\b))",
        ],
        modes: &[Mode::PLAIN, Mode::prefix("(?i)")],
        ascii_caseless: Some("(?ai:"),
        lookaround: Lookaround::Fixed,
        lookbehind: Lookbehind {
            longest: u32::MAX as usize - 1,
            refers_to_own_groups: false,
            ..Lookbehind::UNLIMITED
        },
        references: References {
            caseless: &["(?i:", "(?ai:"],
            conditionals: true,
            ..References::up_to(99)
        },
        ..Notation::COMMON
    },
    loops: Loops::First(EmptyIteration::EndsLoopIfOptional),
    flags: None,
    meanings,
    known: OnceLock::new(),
    is_escapable: |c, _| c.is_ascii_punctuation() || c == ' ',
    hexadecimal: &[("x", Some(2)), ("u", Some(4)), ("U", Some(8))],
    has_bare_closers: true,
    fold,
    folding: Folding::Pairwise { name: "lower", alike: |a, b| simple_lower(a) == simple_lower(b) },
    unset: UnsetGroup::Fails,
    behind: BehindOrder::Nearest,
};

fn meanings() -> Meanings {
    let word = union("_", &["L", "N"]);
    Meanings::of_line_feeds(true)
        .assertion(&[r"\Z"], Assertion::TextEnd)
        .assertion(&["$"], Assertion::LastLineEnd(LineBreaks::LINE_FEED))
        .words(&[r"\b", r"(?!\b)"], &word)
        .words(&[r"(?a:\b)", r"(?!(?a:\b))"], &ASCII_WORD)
        .shorthand("d", union("", &["Nd"]))
        .shorthand("s", union("\x1C\x1D\x1E\x1F", &["White_Space"]))
        .shorthand("w", word)
}

/// The manual gives the rule for ASCII letters alone: they also match `İ`, `ı`, `ſ` and Kelvin.
fn fold(members: &CharSet) -> Option<CharSet> {
    let is_stated = !cased_chars().any(|c| !c.is_ascii() && members.contains(c));
    is_stated.then(|| widen(members, |_, _| true))
}
