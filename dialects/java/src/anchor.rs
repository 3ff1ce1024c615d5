//! `^`, `$` and the word boundaries.

use polyrex_ir::{Assertion, AttachedMarks, WordEdge, Words};

use crate::flags::Flags;
use crate::sets;

/// `^`. Under `m` it never matches at the end of the text, not even of an empty one.
pub(crate) fn caret(flags: Flags) -> Assertion {
    if !flags.multi_line {
        return Assertion::TextStart;
    }
    Assertion::LineStart {
        breaks: sets::line_breaks(flags),
        at_text_start: true,
        in_empty_text: false,
        after_final_break: false,
    }
}

/// `$`.
pub(crate) fn dollar(flags: Flags) -> Assertion {
    let breaks = sets::line_breaks(flags);
    if flags.multi_line {
        Assertion::LineEnd { breaks, at_text_end: true }
    } else {
        Assertion::LastLineEnd(breaks)
    }
}

/// `\b` or `\B`. They follow `\w`, but an accent belongs to the word even where `\w` is ASCII.
pub(crate) fn word(edge: WordEdge, flags: Flags) -> Assertion {
    let attached = (!flags.unicode_classes)
        .then(|| AttachedMarks { marks: sets::nonspacing_marks(), bases: sets::ASCII_ALNUM });
    Assertion::Word(edge, Words { chars: sets::word(flags), attached })
}
