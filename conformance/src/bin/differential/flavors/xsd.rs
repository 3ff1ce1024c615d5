//! XML Schema and XPath against Saxon, with Xerces and Perl as second opinions.

use polyrex_ir::Kind;

use crate::disagreement::{Disagreement, rewrite, rewrite_with};
use crate::fault::Fault;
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

/// Whether a second engine gives polyrex's answer.
fn is_backed(case: &Disagreement) -> bool {
    case.field("flavor") != "xpath" && xerces_agrees(case) || perl_agrees(case)
}

fn xerces_agrees(case: &Disagreement) -> bool {
    // Xerces has XML Schema 1.0, in which an unknown block is an error.
    let pattern = case.rewritten(UNKNOWN_BLOCK, r"[\\s\\S]");
    case.is_backed_with("xerces", &[("flavor", "xsd-1.0"), ("pattern", &pattern)])
}

/// The escape of a block that the grammar does not mean to exist.
const UNKNOWN_BLOCK: &str =
    r"\\[pP]\{Is(?!(?:BasicLatin|Latin-1Supplement|Greek|Cyrillic|Deseret|PrivateUse)\})[^}]*\}";

const ESCAPE: &str = r"(?s)\\[pP]\{[^}]*\}|\\.";

fn perl_agrees(case: &Disagreement) -> bool {
    let (is_xpath, by_lines) = (case.field("flavor") == "xpath", case.has_flag('m'));
    let token = format!(r"{ESCAPE}|(\[(?:\\.|[^][]|(?1))*\])|[.^$]");
    let pattern = rewrite_with(case.pattern(), &token, |token| match token.as_bytes() {
        [b'[', ..] => class_in_perl(token),
        [b'\\', digit @ b'1'..=b'9'] => format!("(?({}){token})", char::from(*digit)),
        [b'\\', ..] => escape_in_perl(token).unwrap_or_else(|| token.to_owned()),
        b"." if !case.has_flag('s') => r"[^\n\r]".to_owned(),
        b"^" | b"$" if !is_xpath => format!(r"\{token}"),
        b"$" if by_lines => r"(?:(?=\n)|(?<!\n)\z)".to_owned(),
        b"$" => r"(?:\z)".to_owned(),
        _ => format!("(?:{token})"),
    });
    let pattern = if is_xpath { pattern } else { format!(r"\A(?:{pattern})\z") };
    let template = case.field("template").replace("$0", "$&");
    case.is_backed_with("perl", &[("pattern", &pattern), ("template", &template)])
}

/// A class as a choice among its members, with lookahead for its `^` and its subtraction.
fn class_in_perl(class: &str) -> String {
    let inside = &class[1..class.len() - 1];
    let subtraction = rewrite(inside, r"(?s)^(?:\\.|[^[])*", "");
    let (members, unless) = match inside.strip_suffix(&format!("-{subtraction}")) {
        Some(members) if subtraction.ends_with(']') => {
            (members, format!("(?!{})", class_in_perl(&subtraction)))
        }
        _ => (inside, String::new()),
    };
    let (look, members) = members.strip_prefix('^').map_or(('=', members), |rest| ('!', rest));
    let member = r"(?s)\\[pP]\{[^}]*\}|\\[dDsSwWiIcC]|(\\.|[^-])(?:-(?1))?|-";
    let choices = rewrite_with(members, member, |member| {
        let caret = if member.starts_with('^') { r"\" } else { "" };
        format!("|{}", escape_in_perl(member).unwrap_or_else(|| format!("[{caret}{member}]")))
    });
    format!(r"(?:{unless}(?{look}(*F){choices})[\s\S])")
}

/// An escape that stands for a set. The `i` flag does not widen these.
fn escape_in_perl(escape: &str) -> Option<String> {
    const NAME_START: &str = concat!(
        r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}",
        r"\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}"
    );
    let letter = escape.strip_prefix('\\')?.chars().next()?;
    let set = match letter.to_ascii_lowercase() {
        'd' => r"\p{Nd}".to_owned(),
        's' => r"[\x20\t\n\r]".to_owned(),
        'w' => r"[^\pP\pZ\pC]".to_owned(),
        'i' => format!("[{NAME_START}]"),
        'c' => format!(r"[-.0-9\xB7\x{{300}}-\x{{36F}}\x{{203F}}\x{{2040}}{NAME_START}]"),
        'p' if rewrite(escape, UNKNOWN_BLOCK, "").is_empty() => return Some(r"[\s\S]".to_owned()),
        'p' => format!(r"\p{}", escape[2..].replace("{Is", "{Block=")),
        _ => return None,
    };
    let look = if letter.is_ascii_uppercase() { '!' } else { '=' };
    Some(format!(r"(?-i:(?{look}{set})[\s\S])"))
}

const SAXON: &[Fault] = &[
    Fault::confirmed(
        "Saxon takes a lone } for a character",
        |case| {
            case.ours["message"].as_str().is_some_and(|message| message.contains("`}`"))
                && case.only_we_reject()
        },
        |case| {
            case.is_backed_with(
                "xerces",
                &[("flavor", "xsd-1.0"), ("op", "compile"), ("flags", "")],
            )
        },
    ),
    Fault::capped(
        "Saxon takes any characters in a block's name",
        |case| case.only_we_reject() && case.looks_like(r"\\[pP]\{Is[^}]*[^A-Za-z0-9}-]"),
        30,
    ),
    Fault::confirmed(
        "Saxon refuses two hyphens that are no range",
        |case| case.only_they_reject() && case.spells(&["--]", "--["]),
        |case| case.is_mended_by(&case.rewritten(r"--(?=\])|-(?=-\[)", r"\\$&")),
    ),
    Fault::confirmed(
        "in 1.0, Saxon takes a lone hyphen after any ^ for the first of its class",
        |case| case.only_we_reject() && case.spells(&["^-"]),
        xerces_agrees,
    ),
    Fault::confirmed(
        "Saxon refuses a lazy quantifier on an anchor",
        |case| case.only_they_reject() && case.looks_like(r"[$^](?:[*+?]|\{[\d,]+\})\?"),
        perl_agrees,
    ),
    Fault::confirmed(
        "Saxon reads $01 as $0 and 1",
        |case| {
            case.both_answer()
                && case
                    .field("template")
                    .split("$0")
                    .skip(1)
                    .any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        },
        |case| {
            case.is_mended_with(&[(
                "template",
                &rewrite(case.field("template"), r"\$0+(?=\d)", r"\$"),
            )])
        },
    ),
    Fault::confirmed(
        "under m, Saxon's $ matches after a final line feed",
        |case| case.has_flag('m') && case.spells(&["$"]) && case.text().ends_with('\n'),
        perl_agrees,
    ),
    Fault::confirmed(
        "under i, Saxon does not fold the character before a class's final hyphen",
        |case| case.has_flag('i'),
        |case| case.is_mended_by(&case.rewritten(r"(?<!\\)-(?=\]|-\[)", r"\\-")),
    ),
    Fault::confirmed(
        "Saxon subtracts wrongly from a complement",
        |case| case.both_answer() && case.looks_like(r"(?s)\[(?:\^.|.*\\[PDSWIC]).*-\["),
        is_backed,
    ),
    Fault::confirmed(
        "Saxon adds wrongly to a complement",
        |case| case.looks_like(r"(?s)\[.*\\[PDSWIC]"),
        is_backed,
    ),
    Fault::confirmed(
        "Saxon mishandles a loop whose body can be empty",
        // The IR has no node for a count of one.
        |case| case.has_repeat(|it| it.body.properties().can_be_empty()) || case.spells(&["){1}"]),
        is_backed,
    ),
    Fault::confirmed(
        "Saxon goes back into a loop wrongly, or loses a group when it does",
        |case| case.has_repeat(|_| true),
        is_backed,
    ),
];
