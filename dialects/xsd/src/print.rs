//! How to write an XML Schema or XPath pattern.

use polyrex_syntax::notation::{Characters, Mode, Notation, Operators, Property, References};

pub(crate) const SCHEMA: Notation = Notation {
    operators: Operators { non_capturing: false, lazy: false, ..Operators::COMMON },
    characters: Characters {
        special: r"\.+*?()|[]{}",
        escapes: &[('\t', r"\t"), ('\n', r"\n"), ('\r', r"\r")],
        // Character references are the business of the XML around the pattern.
        by_number: |_| None,
        subtraction: Some(("-[", "]")),
        ..Characters::COMMON
    },
    members: &[r"\d", r"\D", r"\w", r"\W", r"\s", r"\S", r"\i", r"\I", r"\c", r"\C"],
    properties: &[Property::Category, Property::Block("Is")],
    // Saxon rejects two bare hyphens in a row in a class.
    is_portable: |text, _| !text.contains('[') || !text.replace(r"\-", "").contains("--"),
    ..Notation::COMMON
};

pub(crate) const XPATH: Notation = Notation {
    operators: Operators::COMMON,
    characters: Characters { special: Characters::COMMON.special, ..SCHEMA.characters },
    assertions: &["^", "$"],
    modes: &[Mode::PLAIN, Mode::flags("m"), Mode::flags("i"), Mode::flags("im")],
    references: References::up_to(u32::MAX),
    ..SCHEMA
};
