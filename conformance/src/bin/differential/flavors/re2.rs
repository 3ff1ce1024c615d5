//! RE2 against RE2.

use crate::disagreement::Disagreement;
use crate::fault::Fault;
use crate::grammar::{FOLDING_ALPHABETS, Grammar, Rules};

const RULES: Rules = &[
    ("knot", r"‹anchor› . (?:|‹strand›)‹quantifier› (?:‹strand›|)‹quantifier›"),
    ("op", "5×find_all 5×find 2×replace 2×full is_match"),
    ("flag", "6×i 3×m 2×s 2×U"),
    ("piece", "36×‹atom› 26×‹atom›‹quantifier› 6×‹anchor› 6×‹emptyish›‹quantifier› 3×‹oddity›"),
    (
        "oddity",
        r"4×(?‹switch›) 2×‹anchor›‹quantifier› 2×\Q‹raw›‹raw›\E \Q‹raw›‹raw›\E‹quantifier› ‹atom›‹count›\Q\E?
        ‹atom›‹count›(?‹switch›)‹count› a{,2} a{01} (?:a{40}){26} (?)",
    ),
    (
        "emptyish",
        "(‹opened›|‹regex›)‹closed› (?:‹regex›|) (?:‹atom›||‹atom›) (?:‹atom›‹quantifier›) (‹atom›‹quantifier›)",
    ),
    ("switch", "3×i m s U -i -m -s -U i-s"),
    ("quantifier", "3×‹count› ‹count›?"),
    ("atom", r"26×‹char› 3×. 4×‹escape› 2×‹code› 5×‹class› 14×‹parens›"),
    ("anchor", r"3×^ 3×$ 2×\b \B \A \z"),
    (
        "parens",
        "12×‹capture› 8×(?:‹regex›) (?P<‹new›>‹opened›‹regex›)‹closed› (?<n1>‹opened›‹regex›)‹closed› 2×(?‹switch›:‹regex›)",
    ),
    ("code", r"2×\x‹hex2› 2×\x{‹hex›} \‹octal› \n \r \t \v \0"),
    ("escape", r"\d \D \s \S 2×\w \W \pL \PN 4×\p{‹property›} 2×\P{‹property›}"),
    ("property", "8×‹category› ^‹category› Any Greek Latin Cyrillic Common Inherited"),
    ("class", "8×[‹members›] 4×[^‹members›] [‹members›-] []‹members›]"),
    (
        "member",
        r"8×‹listed› 5×‹range› 3×‹escape› 2×‹code› 2×[:‹posix›:] [:^‹posix›:] ‹raw› \d-‹listed›",
    ),
    (
        "posix",
        "alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit",
    ),
    ("insert", r"6×x 2×‹raw› 6×\0 6×\‹group› \‹group›0 \\ \n $1 &"),
];

pub const GRAMMAR: Grammar = Grammar {
    rules: &[RULES],
    operators: [r".\?*+{()[|^$", r"\[]-^"],
    mutations: "\\()[]{}|*+?^$-.,<>=!: 0128EPQipx",
    alphabets: FOLDING_ALPHABETS,
    sizes: [24, 9],
    hangs_on: None,
    faults: FAULTS,
};

/// The `regex` crate has the same rule for loops, and never stops inside a character.
fn crate_agrees(case: &Disagreement) -> bool {
    let pattern = case.rewritten(r"\\[bB]", "(?-u:$&)");
    case.is_backed_with("crates", &[("flavor", "rust"), ("pattern", &pattern)])
}

const FAULTS: &[Fault] = &[
    Fault::confirmed(
        r"RE2 finds \B inside a character",
        |case| case.spells(&[r"\B"]) && !case.text().is_ascii(),
        crate_agrees,
    ),
    Fault::confirmed(
        "a loop of RE2 that prefers to match nothing goes on anyway",
        |case| case.has_repeat(|it| it.max.is_none() && it.body.properties().can_be_empty()),
        crate_agrees,
    )
    .or_capped(4),
];
