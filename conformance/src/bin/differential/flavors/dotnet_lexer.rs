//! The .NET lexer language against Mono, which is given the same pattern in .NET's own syntax.
//! That tests the matching, and not our reading of the vendor's documentation.

use crate::fault::Fault;
use crate::grammar::{Grammar, Rules};

const RULES: Rules = &[
    ("op", "5×find 3×find_all 2×replace full is_match"),
    ("flags", "5×ε i"),
    ("branch", "3×‹piece› 3×‹piece›‹piece› 2×‹piece›‹piece›‹piece›"),
    ("piece", "12×‹atom› 8×‹atom›‹count› 2×‹anchor› 2×‹look› 2×‹atom›‹gap› ‹atom›‹gap›‹count›"),
    ("gap", "3×␣→ ␤→ (?#␣a|b*␣)→"),
    (
        "atom",
        r#"10×‹character› 2×. 3×‹macro› 3×‹escape› 3×‹class› 6×‹capture› "‹alnum›‹alnum›"→(?:‹alnum›‹alnum›)"#,
    ),
    ("character", r"4×‹alnum› 2×\u‹hex4› \x‹hex2›"),
    (
        "anchor",
        r"2×^→(?m:^) 2×$→(?m:$) \A \z \Z→\z
        \b→(?:(?<=[\p{L}\d\p{Pc}])(?![\p{L}\d\p{Pc}])|(?<![\p{L}\d\p{Pc}])(?=[\p{L}\d\p{Pc}]))
        \B→(?:(?<=[\p{L}\d\p{Pc}])(?=[\p{L}\d\p{Pc}])|(?<![\p{L}\d\p{Pc}])(?![\p{L}\d\p{Pc}]))",
    ),
    ("look", "(?=‹regex›) (?!‹regex›) (?<=‹regex›) (?<!‹regex›)"),
    (
        "macro",
        r"{All}→[\s\S] {Alpha}→\p{L} {NonAlpha}→\P{L} {Digit}→\d {HexDigit}→[0-9a-fA-F]
        {Word}→[\p{L}\d\p{Pc}] \W→[^\p{L}\d\p{Pc}] {Whitespace}→[\f\t\v\x85\p{Zs}]
        {LineTerminator}→[\n\r\p{Zl}\p{Zp}] \S→[^\f\n\r\t\v\x85\p{Z}]",
    ),
    ("escape", r"\d \D \s \n \t 2×\p{‹category›} \P{‹category›}"),
    ("class", "2×[‹members›] [^‹members›]"),
    ("member", r"4×‹character› 2×‹range› 2×‹escape› \w→\p{L}\d\p{Pc}"),
    ("insert", "x 2×$& $0 $$"),
];

pub const GRAMMAR: Grammar = Grammar {
    rules: &[RULES],
    operators: ["", r"\[]-^"],
    // A mutation would mean different things in the two spellings.
    mutations: "",
    alphabets: &[],
    sizes: [20, 9],
    hangs_on: None,
    faults: &[
        Fault::confirmed(
            "a leading + is a literal here, and an error in .NET",
            |case| case.only_they_reject() && case.pattern().starts_with('+'),
            |case| {
                case.is_mended_with(&[("note", &case.field("note").replace(" as +", r" as \+"))])
            },
        ),
        Fault::confirmed(
            r".NET does not take \- as the end of a range",
            |case| case.spells(&[r"\-"]),
            |case| case.is_mended_with(&[("note", &case.field("note").replace(r"\-", r"\x2D"))]),
        ),
    ],
};
