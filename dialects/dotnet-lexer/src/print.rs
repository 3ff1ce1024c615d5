//! How to write a lexer pattern.

use polyrex_syntax::notation::{
    Brackets, Characters, Lookaround, Mode, Notation, Operators, Property,
};

pub(crate) const NOTATION: Notation = Notation {
    operators: Operators {
        non_capturing: false,
        lazy: false,
        max_count: i32::MAX as u32,
        ..Operators::COMMON
    },
    characters: Characters {
        special: r#"\.+*?()|[]{}^$""#,
        // A bare space would be ignored.
        escapes: &[(' ', r"\x20"), ('\t', r"\t"), ('\n', r"\n"), ('\r', r"\r"), ('\x0C', r"\f")],
        by_number: |c| (c.len_utf16() == 1).then(|| format!(r"\u{:04X}", u32::from(c))),
        brackets: Brackets::Utf16,
        nothing: Some("{None}"),
        ..Characters::COMMON
    },
    sets: &[".", "{All}", "{Whitespace}", "{LineTerminator}", "{NonLineTerminator}"],
    properties: &[Property::Category],
    assertions: &[r"\A", r"\z", r"\Z", "^", "$", r"\b", r"\B"],
    modes: &[Mode::PLAIN, Mode::flags("i")],
    lookaround: Lookaround::Any,
    ..Notation::COMMON
};
