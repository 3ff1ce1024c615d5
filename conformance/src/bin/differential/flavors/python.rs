//! Python against CPython's `re`.

use polyrex_ir::{Condition, Kind};

use crate::disagreement::holds;
use crate::fault::Fault;
use crate::grammar::{FOLDING_ALPHABETS, Grammar, Rules};

const RULES: Rules = &[
    (
        "knot",
        r"3×\‹group› 2×(?(‹group›)‹strand›|‹strand›) (?>‹tangle›) (?=‹tangle›) (?!‹tangle›) (?‹switch›:‹tangle›) ‹anchor› .",
    ),
    ("op", "5×find_all 5×find 2×replace 2×split full is_match"),
    ("flag", "6×i 3×m 2×s 2×x 2×a"),
    ("pattern", "12×‹regex› 4×‹tangle› (?‹flag›)‹regex› (?u)(?#c)(?‹flag›)‹regex›"),
    ("piece", "36×‹atom› 24×‹atom›‹quantifier› 6×‹anchor› 3×‹emptyish›‹quantifier› 2×‹oddity›"),
    (
        "oddity",
        "(?‹switch›) ‹anchor›‹quantifier› 2×␣ 2×#c␤ 2×(?#c) ‹atom›␣‹quantifier› ‹atom›(?#c)‹quantifier›",
    ),
    (
        "emptyish",
        "(‹opened›|‹regex›)‹closed› (?:‹regex›|) (?:‹capture›|‹capture›) (?:(‹opened›‹anchor›)‹closed›|‹atom›)",
    ),
    ("switch", "3×i m s x 2×a u ai 2×-i -m -s -x i-s"),
    ("quantifier", "12×‹count› 4×‹count›? 3×‹count›+ ‹interval›"),
    ("interval", "4×{,2} 2×{,} {1,␣2} {2,1} {}"),
    ("atom", r"26×‹char› 3×. 4×‹escape› 2×‹code› 5×‹class› 14×‹parens› 4×‹reference›"),
    (
        "reference",
        r"5×\‹group› (?P=‹old›) 2×(?(‹group›)‹branch›|‹branch›) (?(‹group›)‹branch›) (?(‹old›)‹branch›|‹branch›)",
    ),
    ("anchor", r"3×^ 3×$ 2×\b 2×\B \A \z \Z"),
    (
        "parens",
        "14×‹capture› 7×(?:‹regex›) 2×(?P<‹new›>‹opened›‹regex›)‹closed› 2×(?>‹regex›) 3×(?‹switch›:‹regex›) 6×‹look›",
    ),
    ("look", "2×(?=‹regex›) 2×(?!‹regex›) (?<=‹fixed›) (?<!‹fixed›) (?<=‹fixed›|‹fixed›)"),
    ("fixed", "4×‹atom› 2×‹atom›‹atom› ‹atom›{2} ‹anchor›"),
    (
        "code",
        r"2×\x‹hex2› 2×\u‹hex4› \U0000‹hex4› \U00010400 \‹octal› \n \r \t \v \0 \N{latin␣small␣letter␣a}",
    ),
    ("escape", r"\d \D \s \S 2×\w \W"),
    ("class", "8×[‹members›] 4×[^‹members›] [‹members›-] []‹members›]"),
    ("member", r"16×‹listed› 10×‹range› 6×‹escape› 4×‹code› 2×‹raw› \b && [:alpha:]"),
    (
        "insert",
        r"6×x 2×‹raw› 4×\g<0> 6×\‹group› 2×\g<‹group›> \g<‹old›> \‹group›0 \‹octal› \0 \\ \n \b \- \x41 $1 \g \ ",
    ),
];

pub const GRAMMAR: Grammar = Grammar {
    rules: &[RULES],
    operators: [r".\?*+{()[|^$", r"\[]-^"],
    mutations: "\\()[]{}|*+?^$-.,&<>=!:# \n0128aLPgNx",
    alphabets: FOLDING_ALPHABETS,
    sizes: [24, 9],
    hangs_on: None,
    faults: FAULTS,
};

/// Whether the node is a group that holds a condition on itself.
fn tests_itself(kind: &Kind) -> bool {
    let Kind::Capture(group, body) = kind else { return false };
    holds(body, |kind| {
        matches!(kind, Kind::Conditional(it)
            if matches!(&it.condition, Condition::GroupSet(groups) if groups.contains(group)))
    })
}

const FAULTS: &[Fault] = &[
    Fault::confirmed(
        "Python picks its starts by the outer flags, for a class at the start of (?a:...) or (?u:...)",
        |case| case.looks_like(r"\(\?[imsx]*[au][\w-]*:"),
        |case| case.is_mended_by(&case.rewritten(r"\(\?[imsx]*[au][\w-]*:", "$&(?=)")),
    ),
    Fault::confirmed(
        "in Python, a condition inside its own group compares the marks of two iterations",
        |case| case.both_answer() && case.has(tests_itself),
        |case| case.is_backed_with("mono", &[("flavor", "dotnet")]),
    )
    .or_capped(10),
    Fault::confirmed(
        "under i, a Python range past U+FFFF takes a character by the start of its full upper case",
        |case| {
            case.has_flag('i') && case.looks_like(r"[^\x{10000}-\x{10FFFF}]-[\x{10000}-\x{10FFFF}]")
        },
        |case| {
            let split = r"-\\uFFFF\\U00010000-";
            case.is_mended_by(
                &case.rewritten(r"(?<![\x{10000}-\x{10FFFF}])-(?=[\x{10000}-\x{10FFFF}])", split),
            )
        },
    ),
];
