//! XML Schema and XPath against Saxon, with Xerces and Perl as second opinions.

use polyrex_ir::Kind;

use crate::disagreement::{Disagreement, Fault};
use crate::grammar::{Grammar, Rules};

const SCHEMA: Rules = &[
    ("op", "is_match"),
    ("flags", "ε"),
    ("branch", "20×‹piece› 20×‹piece›‹piece› 14×‹piece›‹piece›‹piece› ε"),
    ("piece", "10×‹atom› 6×‹single›‹quantifier› ‹parens›‹quantifier›"),
    ("atom", "3×‹single› ‹parens›"),
    ("single", "10×‹char› 2×. 2×‹escape› 3×‹class›"),
    ("parens", "‹capture›"),
    ("quantifier", "20×‹count› {02} {0,0}"),
    ("escape", r"\d \D \s \S \w \W \i \I \c \C \n \r \t 4×\p{‹property›} 2×\P{‹property›}"),
    (
        "property",
        "12×‹category› IsBasicLatin IsLatin-1Supplement IsGreek IsCyrillic IsDeseret IsPrivateUse IsNope",
    ),
    (
        "class",
        "6×[‹members›] 3×[^‹members›] 2×[‹members›-‹class›] [^‹members›-‹class›] [-‹members›] [‹members›-]",
    ),
    ("member", "12×‹listed› 6×‹range› 5×‹escape› -"),
];

const XPATH_ADDS: Rules = &[
    ("op", "3×replace 2×is_match split"),
    ("flags", "8×ε 2×s 2×m 2×i x sm mi ix q qi"),
    ("pattern", "5×‹regex› ^(?:‹regex›)$"),
    ("atom", r"18×‹single› 6×‹parens› ^ $ 3×\‹group›"),
    ("parens", "3×‹capture› (?:‹regex›)"),
    ("quantifier", "3×‹count› ‹count›?"),
    ("template", "[‹insert›] [‹insert›,‹insert›]"),
    ("insert", r"8×$0 12×$‹group› $2 $10 $25 2×\$ 2×\\ 2×x ‹odd-insert›"),
    ("odd-insert", r"$ \n $01 $00 ${1} &"),
];

pub const XSD: Grammar = Grammar {
    rules: &[SCHEMA],
    operators: [r".\?*+{}()[]|", r"\[]-^"],
    mutations: r"\()[]{}|*+?^$-., 12apP:",
    alphabets: &["a𐐀𐐨😀𝟎", "a:·€\u{3000}。\u{E000}"],
    sizes: [18, 7],
    hangs_on: Some(
        |kind| matches!(kind, Kind::Repeat(it) if it.max.is_none() && it.body.properties().max_len() == Some(0)),
    ),
    faults: SAXON,
};

pub const XPATH: Grammar =
    Grammar { rules: &[XPATH_ADDS, SCHEMA], operators: [r".\?*+{}()[]|^$", r"\[]-^"], ..XSD };

/// Whether a second engine gives polyrex's answer: Xerces, or Perl, which reads a shrunk pattern alike
/// unless it has an escape or a class of XML Schema's own.
fn is_backed(case: &Disagreement) -> bool {
    let is_schema = case.field("flavor") != "xpath";
    // Xerces has XML Schema 1.0, in which an unknown block is an error.
    let unknown = r"\\[pP]\{Is(?!(?:BasicLatin|Latin-1Supplement|Greek|Cyrillic|Deseret|PrivateUse)\})[^}]*\}";
    if is_schema
        && case.is_backed_with("xerces", &[("pattern", &case.rewritten(unknown, r"[\\s\\S]"))])
    {
        return true;
    }
    let template = case.field("template").replace("$0", "$&");
    let pattern = case.rewritten(r"\\([1-9])", r"(?($1)\\$1)");
    // These classes are close to XML's name characters, and a miss only leaves a case unattributed.
    let names = [
        (r"\i", r"[\pL_:]"),
        (r"\I", r"[^\pL_:]"),
        (r"\c", r"[-.:\w\x{10000}-\x{EFFFF}]"),
        (r"\C", r"[^-.:\w\x{10000}-\x{EFFFF}]"),
    ];
    let pattern =
        names.iter().fold(pattern, |pattern, (escape, class)| pattern.replace(escape, class));
    let pattern = if is_schema { format!(r"\A(?:{pattern})\z") } else { pattern };
    case.is_backed_with("perl", &[("pattern", &pattern), ("template", &template)])
}

const SAXON: &[Fault] = &[
    Fault("Saxon takes a lone } for a character", |case| {
        case.ours["message"].as_str().is_some_and(|message| message.contains("`}`"))
            && case.only_we_reject()
    }),
    Fault("Saxon takes any characters in a block's name", |case| {
        case.only_we_reject() && case.looks_like(r"\\[pP]\{Is[^}]*[^A-Za-z0-9}-]")
    }),
    Fault("Saxon refuses two hyphens that are no range", |case| {
        case.only_they_reject() && case.spells(&["--]", "--["])
    }),
    Fault("in 1.0, Saxon takes a lone hyphen after any ^ for the first of its class", |case| {
        case.only_we_reject() && case.spells(&["^-"]) && is_backed(case)
    }),
    Fault("Saxon refuses a lazy quantifier on an anchor", |case| {
        case.only_they_reject() && case.looks_like(r"[$^](?:[*+?]|\{[\d,]+\})\?")
    }),
    Fault("Saxon reads $01 as $0 and 1", |case| {
        case.both_answer()
            && case
                .field("template")
                .split("$0")
                .skip(1)
                .any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    }),
    Fault("under m, Saxon's $ matches after a final line feed", |case| {
        case.has_flag('m') && case.spells(&["$"]) && case.text().ends_with('\n')
    }),
    Fault("under i, Saxon does not fold the character before a class's final hyphen", |case| {
        case.has_flag('i') && case.is_mended_by(&case.rewritten(r"(?<!\\)-(?=\]|-\[)", r"\\-"))
    }),
    Fault("Saxon subtracts wrongly from a complement", |case| {
        case.both_answer() && case.looks_like(r"(?s)\[(?:\^.|.*\\[PDSWIC]).*-\[")
    }),
    Fault("Saxon adds wrongly to a complement", |case| {
        case.looks_like(r"(?s)\[.*\\P") && is_backed(case)
    }),
    Fault("Saxon mishandles a loop whose body can be empty", |case| {
        // The IR has no node for a count of one.
        (case.has_repeat(|repeat| repeat.body.properties().can_be_empty())
            || case.spells(&["){1}"]))
            && is_backed(case)
    }),
    Fault("Saxon goes back into a loop wrongly, or loses a group when it does", |case| {
        case.has_repeat(|_| true) && is_backed(case)
    }),
];
