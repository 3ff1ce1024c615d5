//! The `regex` crate, 1.10 or later.

use std::sync::OnceLock;

use polyrex_ir::{Assertion, BehindOrder, CharSet, EmptyIteration, LineBreaks, UnsetGroup};
use polyrex_syntax::notation::{Characters, Mode, Names, Notation, Operators, Property};

use super::{ASCII_WORD, Foreign, Meanings, SIMPLE_FOLDING, fold_simply, union};
use crate::target::Loops;

/// The `regex` crate.
pub static RUST: Foreign = Foreign {
    name: "rust",
    notation: Notation {
        operators: Operators { names: Some(Names::ANGLED), ..Operators::COMMON },
        characters: Characters { subtraction: Some(("--[", "]")), ..Characters::COMMON },
        sets: &[".", "(?s:.)"],
        properties: &[
            Property::Category,
            Property::Binary(""),
            Property::Script(""),
            Property::ScriptExtensions("scx="),
        ],
        assertions: &[
            "^",
            "$",
            r"\A",
            r"\z",
            "(?m:^)",
            "(?m:$)",
            "(?mR:^)",
            "(?mR:$)",
            r"\b",
            r"\B",
            r"\<",
            r"\>",
            r"(?-u:\b)",
            r"(?-u:\B)",
            r"(?-u:\<)",
            r"(?-u:\>)",
        ],
        modes: &[Mode::PLAIN, Mode::prefix("(?i)")],
        ascii_caseless: Some("(?i-u:"),
        ..Notation::COMMON
    },
    loops: Loops::First(EmptyIteration::FailsOnRevisit),
    flags: None,
    meanings,
    known: OnceLock::new(),
    is_escapable: |c, _| c.is_ascii_punctuation() && !"<>".contains(c) || c == ' ',
    hexadecimal: &[("x{", None), ("u{", None), ("x", Some(2)), ("u", Some(4))],
    has_bare_closers: true,
    fold: fold_simply,
    folding: SIMPLE_FOLDING,
    unset: UnsetGroup::Fails,
    behind: BehindOrder::Nearest,
};

fn meanings() -> Meanings {
    let word = union("", &["Alphabetic", "M", "Nd", "Pc", "Join_Control"]);
    Meanings::of_line_feeds(true)
        .assertion(&["$", r"\z"], Assertion::TextEnd)
        .lines("mR", LineBreaks { singles: CharSet::of("\n\r"), pair: Some(('\r', '\n')) }, true)
        .words(&[r"\b", r"\B", r"\<", r"\>"], &word)
        .words(&[r"(?-u:\b)", r"(?-u:\B)", r"(?-u:\<)", r"(?-u:\>)"], &ASCII_WORD)
        .shorthand("d", union("", &["Nd"]))
        .shorthand("s", union("", &["White_Space"]))
        .shorthand("w", word)
}
