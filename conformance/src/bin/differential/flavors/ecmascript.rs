//! ECMAScript against V8, in all three of its modes.

use crate::disagreement::{Disagreement, rewrite_with};
use crate::fault::Fault;
use crate::grammar::{FOLDING_ALPHABETS, Grammar, Rules};

const RULES: Rules = &[
    ("pattern", "3×‹regex› ‹tangle›"),
    (
        "knot",
        r"3×\‹group› 2×(?<=‹tangle›) (?<!‹tangle›) (?=‹tangle›) (?!‹tangle›) (?‹switch›:‹tangle›) ‹class› ‹anchor› .",
    ),
    ("op", "5×find_all 5×find 2×replace 2×split full is_match"),
    ("flags", "‹mode› ‹mode›‹letters›"),
    ("mode", "2×ε u v"),
    ("letters", "8×i 3×m 2×s 2×y im is my dg ‹flag›‹flag›"),
    ("flag", "i m s u v y"),
    (
        "piece",
        "36×‹atom› 24×‹atom›‹quantifier› 6×‹anchor› 6×‹look› 2×‹emptyish›‹quantifier› ‹oddity›",
    ),
    (
        "oddity",
        r"3×‹look›‹quantifier› ‹anchor›‹quantifier› ] } { a{,2} \k \c \8 \u{2} \p \- \_ \01 \18 \400",
    ),
    (
        "emptyish",
        "(‹opened›|‹regex›)‹closed› (?:‹regex›|) (?:‹capture›|‹capture›) (?:‹atom›*?) (?:‹capture›?‹atom›?)",
    ),
    ("quantifier", "3×‹count› ‹count›?"),
    ("atom", r"26×‹char› 3×. 4×‹escape› 2×‹code› 6×‹class› 14×‹parens› 4×‹reference›"),
    ("reference", r"5×\‹group› 2×\k<‹old›> \2"),
    ("anchor", r"3×^ 3×$ 2×\b \B"),
    (
        "parens",
        "14×‹capture› 7×(?:‹regex›) 3×(?<‹new›>‹opened›‹regex›)‹closed› 2×(?‹switch›:‹regex›)
        (?:(?<n1>‹opened›‹branch›)‹closed›|(?<n1>‹opened›‹branch›)‹closed›)",
    ),
    ("switch", "3×i m s 2×-i -m -s i-s ms-"),
    ("look", "(?=‹regex›) (?!‹regex›) 2×(?<=‹regex›) (?<!‹regex›)"),
    (
        "code",
        r"2×\x‹hex2› 2×\u‹hex4› 2×\u{‹hex›} \‹octal› \n \r \t \v \0 \cJ \uD83D\uDE00 \uD83D \uDE00",
    ),
    ("escape", r"\d \D \s \S 2×\w 2×\W 3×\p{‹property›} 2×\P{‹property›}"),
    (
        "property",
        "8×‹category› LC Letter gc=Lu Lowercase Upper Alpha ASCII Any Assigned Cased Emoji ID_Start
        White_Space sc=Latin Script=Greek scx=Grek Greek",
    ),
    ("class", "8×[‹members›] 4×[^‹members›] [‹members›-] [] [^] 3×[‹operation›] [^‹operation›]"),
    (
        "operation",
        "‹operand›--‹operand› ‹operand›&&‹operand› ‹operand›‹operand› ‹operand›--‹operand›--‹operand›",
    ),
    (
        "operand",
        r"2×‹listed› 3×‹escape› 3×‹class› 3×\q{‹strings›} \p{Emoji_Keycap_Sequence} \p{RGI_Emoji_Flag_Sequence}",
    ),
    ("strings", "‹string› 2×‹string›|‹string› ‹string›|‹string›|‹string›"),
    ("string", "2×‹listed› 3×‹listed›‹listed› ‹listed›‹listed›‹listed› ε"),
    (
        "member",
        r"16×‹listed› 10×‹range› 6×‹escape› 4×‹code› 2×‹raw› \b \c1 \d-‹listed› \uD800-\uDBFF \uDC00-\uDFFF",
    ),
    (
        "insert",
        r"6×x 2×‹raw› 4×$& 6×$‹group› $0‹group› $‹group›0 2×$<‹old›> $<x> $< $` $' $$ $0 $ \1",
    ),
];

pub const GRAMMAR: Grammar = Grammar {
    rules: &[RULES],
    operators: [r".\?*+{()[|^$", r"\[]-^"],
    mutations: "\\()[]{}|*+?^$-.,&<>=!:/012cikpqu",
    alphabets: FOLDING_ALPHABETS,
    sizes: [24, 9],
    hangs_on: None,
    faults: FAULTS,
};

/// Whether V8 agrees when the single characters of each `\q{...}` stand beside it.
fn is_mended_by_plain_singles(case: &Disagreement) -> bool {
    let respell = |strings: &str| {
        let members = strings[r"\q{".len()..strings.len() - 1].split('|');
        let spell = |it: &str| match it.trim_start_matches('\\').chars().count() {
            1 => format!("[{it}]"),
            _ => format!(r"\q{{{it}}}"),
        };
        format!("[{}]", members.map(spell).collect::<String>())
    };
    case.is_mended_by(&rewrite_with(case.pattern(), r"\\q\{[^{}]*\}", respell))
}

/// Whether V8 agrees when each group that changes `i` is followed by one that changes it back.
fn is_mended_by_restating_case(case: &Disagreement) -> bool {
    let outside = if case.field("flags").contains('i') { "i" } else { "-i" };
    case.is_mended_by(&case.rewritten(MODIFIED_GROUP, &format!("(?:$&(?{outside}:))")))
}

const MODIFIED_GROUP: &str = r"\(\?[ms-]*i[ms-]*:((?:\\.|[^()\\]|\((?1)\))*+)\)";

const FAULTS: &[Fault] = &[
    Fault::capped(
        "V8 lets a name repeat where both groups can take part",
        |case| {
            case.only_we_reject()
                && case.looks_like(r"(?s)\(\?<(\w+)>.*\(\?<\1>")
                && case.spells(&["|"])
        },
        80,
    ),
    Fault::confirmed(
        r"under iv, V8 does not fold a single character in \q{...}",
        |case| case.has_flag('i') && case.spells(&[r"\q{"]),
        is_mended_by_plain_singles,
    ),
    Fault::confirmed(
        r"under iv, V8 does not fold \p{ASCII}",
        |case| case.has_flag('i') && case.has_flag('v') && case.spells(&["{ASCII}"]),
        |case| {
            let positive = case.pattern().replace(r"\p{ASCII}", r"[\0-\x7F]");
            case.is_mended_by(&positive.replace(r"\P{ASCII}", r"[^\0-\x7F]"))
        },
    ),
    Fault::confirmed(
        "V8 gives some atoms the wrong i, in or after a group that changes it",
        |case| case.both_answer() && case.looks_like(MODIFIED_GROUP),
        is_mended_by_restating_case,
    )
    .or_capped(10),
];
