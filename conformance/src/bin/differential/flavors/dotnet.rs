//! .NET against .NET 8.

use polyrex_ir::{Direction, Greed, Kind};

use crate::disagreement::{Disagreement, holds, rewrite};
use crate::fault::Fault;
use crate::grammar::{FOLDING_ALPHABETS, Grammar, Rules};

const RULES: Rules = &[
    ("pattern", "3×‹regex› ‹tangle›"),
    ("knot", r"2×\‹group› (?(‹group›)‹strand›|‹strand›) 2×(?<-‹group›>‹tangle›) (?<c-‹group›>‹tangle›) (?<1>‹tangle›) (?>‹tangle›) 2×(?<=‹tangle›) (?=‹tangle›) (?!‹tangle›) ‹anchor› ."),
    ("op", "5×find_all 5×find 2×replace 2×split full is_match"),
    ("flag", "6×i 2×m 2×s 2×x n 6×r 2×e"),
    ("piece", "36×‹atom› 24×‹atom›‹quantifier› 6×‹anchor› 2×‹emptyish›‹quantifier› 2×‹oddity›"),
    ("oddity", r"4×(?‹switch›) 2×‹anchor›‹quantifier› ␣ #c␤ (?#c) ‹atom›␣‹quantifier› ‹atom›(?#c)‹quantifier› a{,2} \10 \<"),
    ("emptyish", "(‹opened›|‹regex›)‹closed› (?:‹regex›|) (?:‹capture›|‹capture›) (?:‹branch›|(‹opened›)‹closed›)"),
    ("switch", "3×i m s x n -i -m -s -x i-s -I+m"),
    ("quantifier", "3×‹count› ‹count›?"),
    ("atom", r"26×‹char› 3×. 4×‹escape› 2×‹code› 5×‹class› 14×‹parens› 5×‹reference›"),
    ("reference", r"5×\‹group› \k<‹group›> 2×\k<‹old›> \k'‹old›' \<‹old›> 2×(?(‹group›)‹branch›|‹branch›) (?(‹group›)‹branch›)
        (?(‹old›)‹branch›|‹branch›) 2×(?<-‹group›>‹regex›) 2×(?<-‹old›>‹regex›) 2×(?<c-‹group›>‹regex›)
        (?<‹old›-‹old›>‹regex›) (?<‹group›>‹regex›)"),
    ("anchor", r"6×^ 6×$ 4×\b 2×\B 2×\A 2×\z 2×\Z 2×\G"),
    ("parens", "14×‹capture› 7×(?:‹regex›) 4×(?<‹new›>‹opened›‹regex›)‹closed› (?'‹old›'‹regex›) (?<3>‹regex›) 2×(?>‹regex›)
        2×(?‹switch›:‹regex›) 6×‹look› (?‹look›‹branch›|‹branch›) (?(‹branch›)‹branch›|‹branch›)"),
    ("look", "(?=‹regex›) (?!‹regex›) 2×(?<=‹regex›) (?<!‹regex›)"),
    ("code", r"2×\x‹hex2› 2×\u‹hex4› \‹octal› \n \r \t \v \e \cJ \uD83D\uDE00 \uD83D"),
    ("escape", r"\d \D \s \S 2×\w \W 4×\p{‹property›} 2×\P{‹property›}"),
    ("property", "8×‹category› Cs IsBasicLatin IsGreek IsCyrillic IsLatin-1Supplement IsHighSurrogates"),
    ("class", "8×[‹members›] 4×[^‹members›] [‹members›-] []‹members›] 3×[‹members›-‹class›] [^‹members›-‹class›]"),
    ("member", r"16×‹listed› 10×‹range› 6×‹escape› 4×‹code› 2×‹raw› \b \d-‹listed› [:alpha:]"),
    ("insert", r"6×x 2×‹raw› 4×$& $0 6×$‹group› $‹group›0 ${1} ${‹old›} ${c} $‹old› $` $' $_ $+ $$ $ \1"),
];

pub const GRAMMAR: Grammar = Grammar {
    rules: &[RULES],
    operators: [r".\?*+{()[|^$", r"\[]-^"],
    mutations: "\\()[]{}|*+?^$-.,<>=!:'# \n0128ckpx",
    alphabets: FOLDING_ALPHABETS,
    sizes: [24, 9],
    hangs_on: None,
    faults: FAULTS,
};

/// Mono has the older engine, which hardly rewrites a pattern.
fn mono_agrees(case: &Disagreement) -> bool {
    case.is_backed_by("mono")
}

fn runs_leftwards(case: &Disagreement) -> bool {
    case.field("flags").contains('r')
        || case.has(|kind| matches!(kind, Kind::Look(look) if look.direction != Direction::Ahead))
}

/// Whether .NET agrees when each lazy loop has a maximum, and so other instructions.
fn is_mended_by_counting(case: &Disagreement) -> bool {
    let pattern = case.rewritten(r"(?<!\\)\*\?", "{0,999}?");
    let pattern = rewrite(&pattern, r"(?<!\\)\+\?", "{1,999}?");
    case.is_mended_by(&rewrite(&pattern, r",\}\?", ",999}?"))
}

/// Whether .NET agrees when an assertion that always holds follows each quantifier, so that no loop
/// touches another.
fn is_mended_by_parting_loops(case: &Disagreement) -> bool {
    case.is_mended_by(&case.rewritten(r"(?<![\\(])(?:[*+?]|\{\d+,?\d*\})\??", r"$&(?!\\b\\B)"))
}

const INLINE_FLAGS: &str = r"(?i)\(\?[-+imnsx]+(?=[:)])";

const FAULTS: &[Fault] = &[
    Fault::confirmed(
        "a lazy loop of .NET that matches nothing corrupts the start of what encloses it",
        |case| {
            case.has_repeat(|it| {
                it.greed == Greed::Lazy && it.max.is_none() && it.body.properties().can_be_empty()
            })
        },
        is_mended_by_counting,
    ),
    Fault::confirmed(
        "after a condition that starts with (?, .NET's next plain group does not capture",
        |case| case.looks_like(r"(?s)\(\?\(\?.*\((?!\?)"),
        // The empty group takes the blow, and under `n` is not counted.
        |case| case.is_mended_by(&case.rewritten(r"\(\?\(\?(?:<?[=!]|[:>])", "$&(?n:())")),
    ),
    Fault::confirmed(
        ".NET refuses inline flags directly inside a conditional on an expression",
        |case| case.only_they_reject() && case.spells(&["(?("]) && case.looks_like(INLINE_FLAGS),
        |case| case.is_mended_by(&case.rewritten(INLINE_FLAGS, "(?:")),
    ),
    Fault::confirmed(
        ".NET's optimiser takes a pattern that runs leftwards for one that runs rightwards",
        |case| case.both_answer() && runs_leftwards(case),
        mono_agrees,
    ),
    Fault::confirmed(
        ".NET's optimiser never backtracks into a balancing group at the end",
        |case| case.has(|kind| matches!(kind, Kind::Balance(_))),
        mono_agrees,
    ),
    Fault::confirmed(
        ".NET's optimiser merges a loop with an atomic loop inside it",
        |case| case.has_repeat(|it| holds(&it.body, |kind| matches!(kind, Kind::Atomic(_)))),
        mono_agrees,
    ),
    Fault::confirmed(
        ".NET makes one loop of two nested ones, which changes their captures",
        |case| case.has_repeat(|it| matches!(it.body.kind(), Kind::Repeat(_))),
        is_mended_by_parting_loops,
    ),
    Fault::confirmed(
        r".NET's optimiser makes a loop atomic that \B has to backtrack into",
        |case| case.spells(&[r"\B"]) && case.has_repeat(|_| true),
        mono_agrees,
    ),
    Fault::capped(
        ".NET leaves the group of a balance unset, if its body ends before the popped capture",
        |case| case.has(|kind| matches!(kind, Kind::Balance(it) if it.pushed.is_some())),
        10,
    ),
];
