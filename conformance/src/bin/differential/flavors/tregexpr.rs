//! TRegExpr against Free Pascal's unit.

use polyrex_ir::{Greed, Kind, Repeat};

use crate::disagreement::Fault;
use crate::grammar::{Grammar, Rules};

const RULES: Rules = &[
    ("op", "5×find_all 4×find 2×replace 2×split is_match"),
    ("flags", "10×ε 3×i 3×m 2×-s 2×-g x -r im m-s i-g"),
    ("piece", "20×‹atom› 10×‹single›‹quantifier› 2×‹parens›‹quantifier› 3×‹anchor› ‹oddity›"),
    ("oddity", "4×(?‹switch›) ␣ #c␤ (?#c)"),
    ("switch", "2×i m s x g r I -i -m -s -g -r i-s"),
    ("quantifier", "3×‹count› ‹count›?"),
    ("atom", r"12×‹single› 4×‹parens› \‹group›"),
    ("single", "12×‹char› 2×. 2×‹escape› ‹code› 3×‹class›"),
    ("anchor", r"3×^ 3×$ 2×\b \B \A \Z"),
    ("parens", "2×‹capture› (?:‹regex›)"),
    ("code", r"2×\x‹hex2› 2×\x{‹hex4›} \n \r \t \f \cJ \z"),
    ("escape", r"\d \D \s \S \w \W \h \H \v \V"),
    ("class", "8×[‹members›] 4×[^‹members›] [‹members›-] []‹members›]"),
    ("member", "8×‹listed› 4×‹range› 3×‹escape› 2×‹code› ‹raw›"),
    (
        "insert",
        r"6×x 2×‹alnum› 4×$& 2×$0 6×$‹group› ${‹group›} ${} $ \$ \\ \n \1 2×\U 2×\L 2×\u 2×\l \E",
    ),
];

pub const GRAMMAR: Grammar = Grammar {
    rules: &[RULES],
    operators: [r".\?*+{()[|^$", r"\[]-^"],
    mutations: "\\()[]{}|*+?^$-.,:# 12ax",
    alphabets: &["аяАЯёЁж", "ßÿŸa€"],
    sizes: [20, 9],
    hangs_on: None,
    faults: FAULTS,
};

/// Whether the unit counts this loop on its stack of counters.
fn is_counted(repeat: &Repeat) -> bool {
    repeat.greed == Greed::Lazy || repeat.min > 1 || repeat.max.is_some_and(|max| max != 1)
}

const FAULTS: &[Fault] = &[
    Fault("the unit matches nothing in an empty text", |case| {
        case.both_answer() && case.text().is_empty()
    }),
    Fault("the unit writes $ for a group that the pattern lacks", |case| {
        let dollars = |answer: &serde_json::Value| {
            answer["result"].as_str().map(|text| text.matches('$').count())
        };
        case.field("template").contains('$') && dollars(&case.theirs) > dollars(&case.ours)
    }),
    Fault("the unit repeats the blank or comment before a quantifier", |case| {
        case.looks_like(r"\(\?#[^)]*\)[*+?{]")
            || case.has_flag('x') && case.looks_like(r"[ \t\r\n][*+?{]")
    }),
    Fault("the unit's first-character filter skips a start", |case| {
        // No text has U+E000, and the filter gives up at a `.`.
        case.both_answer() && case.is_mended_by(&format!("(?:{})|.\u{E000}", case.pattern()))
    }),
    Fault("under i, the unit upper-cases the ends of a range", |case| {
        case.has_flag('i') && case.looks_like(r"(?s)\[.+-[^]]")
    }),
    Fault("the unit's Russian ranges lack ё and Ё", |case| {
        case.spells(&["а-я", "А-Я", "а-Я"]) && case.text().contains(['ё', 'Ё'])
    }),
    Fault("the unit's NUL matches at the end of the text", |case| {
        case.both_answer() && case.looks_like(r"\\x(?:00|\{0*\})")
    }),
    Fault("the unit's []-] lacks the bracket", |case| case.spells(&["[]-]", "[^]-]"])),
    Fault("the unit counts a repeated backreference as one character", |case| {
        case.has_repeat(|repeat| matches!(repeat.body.kind(), Kind::Backref(_)))
    }),
    Fault(
        "inside its group, the unit's backreference sees the new start and the old end",
        |case| case.both_answer() && case.refers_ahead(),
    ),
    Fault("the unit's counted and lazy loops over groups spoil their counters", |case| {
        let loops_over_group =
            case.looks_like(r"\)[*+?{]") || case.has_flag('s') && case.looks_like(r"\.[*+?{]");
        case.both_answer() && loops_over_group && case.has_repeat(is_counted)
    }),
];
