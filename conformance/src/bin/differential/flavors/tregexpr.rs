//! TRegExpr against Free Pascal's unit, with Mono as a second opinion.

use polyrex_ir::{Greed, Kind, Repeat};

use crate::disagreement::{Disagreement, rewrite, rewrite_with};
use crate::fault::Fault;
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

fn is_mended_without_gaps(case: &Disagreement) -> bool {
    let gap = if case.has_flag('x') { r"\(\?#[^)]*\)|#.*\n|[ \t\r\n]" } else { r"\(\?#[^)]*\)" };
    let pattern = case.rewritten(&format!(r"(?<!\\)(?:{gap})+(?=[*+?{{])"), "");
    case.is_mended_by(&pattern) || dotnet_agrees(case)
}

/// Whether Mono gives polyrex's answer. .NET steps from match to match as the unit does.
fn dotnet_agrees(case: &Disagreement) -> bool {
    let pattern = in_dotnet(&format!("(?{}){}", case.field("flags"), case.pattern()));
    case.is_backed_with("mono", &[("flavor", "dotnet"), ("pattern", &pattern), ("flags", "")])
}

/// The pattern in .NET's syntax. A modifier lasts to the end here, and not just to the end of its
/// group. Where that matters, a case is only left unconfirmed.
fn in_dotnet(pattern: &str) -> String {
    const SEPARATORS: &str = r"\n-\r\x85\u2028\u2029";
    const NOT_IN_PAIR: &str = r"(?!(?<=\r)\n)";
    let token = r"(?sx) \\. | \[\^?\]?(?:\\.|[^]])*\] | \(\?[\w-]*\) | \(\?[:\#]
        | (?:[*+?]|\{[\d,]+\})\?? | [.^$]";
    let mut modifiers = String::from("sg");
    let pattern = rewrite_with(pattern, r"\\x\{\p{AHex}{0,4}\}", |escape| {
        format!(r"\u{:0>4}", &escape[3..escape.len() - 1])
    });
    rewrite_with(&pattern, token, |token| {
        if let Some(letters) = token.strip_prefix("(?").and_then(|it| it.strip_suffix(')')) {
            let letters = letters.to_lowercase();
            let (on, off) = letters.split_once('-').unwrap_or((&letters, ""));
            modifiers.push_str(on);
            modifiers.retain(|letter| !off.contains(letter));
            let sign = |letter| if modifiers.contains(letter) { "" } else { "-" };
            return format!("(?{}i)(?{}x)", sign('i'), sign('x'));
        }
        match token {
            "." if modifiers.contains('s') => r"[\s\S]".to_owned(),
            "." => format!("[^{SEPARATORS}]"),
            "^" if modifiers.contains('m') => format!(r"(?:\A|(?<=[{SEPARATORS}]){NOT_IN_PAIR})"),
            "$" if modifiers.contains('m') => format!(r"(?:\z|(?=[{SEPARATORS}]){NOT_IN_PAIR})"),
            "$" | r"\Z" => r"\z".to_owned(),
            _ if token.starts_with('[') => rewrite_with(token, r"(?s)\\.", |escape| {
                members_of(escape).unwrap_or_else(|| escape.to_owned())
            }),
            _ if token.starts_with(['*', '+', '?', '{']) && !modifiers.contains('g') => {
                rewrite(token, r"^(.+?)\??$", "$1?")
            }
            _ => members_of(token).map_or_else(|| token.to_owned(), |it| format!("[{it}]")),
        }
    })
}

/// What an escape stands for, as members of a class, if .NET reads it otherwise.
fn members_of(escape: &str) -> Option<String> {
    let members = match escape {
        r"\d" => "0-9",
        r"\D" => r"\0-/:-\uFFFF",
        r"\s" => r"\x20\t\n\r\f",
        r"\S" => r"\0-\x08\v\x0E-\x1F!-\uFFFF",
        r"\h" => r"\t\p{Zs}",
        r"\H" => r"\S\n-\r\x85\u2028\u2029",
        r"\v" => r"\n-\r\x85\u2028\u2029",
        r"\V" => r"\0-\t\x0E-\x84\x86-\u2027\u202A-\uFFFF",
        r"\z" => "z",
        _ => return None,
    };
    Some(members.to_owned())
}

const FAULTS: &[Fault] = &[
    Fault::confirmed(
        "the unit matches nothing in an empty text",
        |case| case.both_answer() && case.text().is_empty(),
        dotnet_agrees,
    ),
    Fault::confirmed(
        "the unit writes $ for a group that the pattern lacks",
        |case| {
            let dollars = |answer: &serde_json::Value| {
                answer["result"].as_str().map(|text| text.matches('$').count())
            };
            case.field("template").contains('$') && dollars(&case.theirs) > dollars(&case.ours)
        },
        |case| case.is_mended_by(&format!("(?:{}){}", case.pattern(), "()".repeat(40))),
    ),
    Fault::confirmed(
        "the unit repeats the blank or comment before a quantifier",
        |case| {
            case.looks_like(r"\(\?#[^)]*\)[*+?{]")
                || case.has_flag('x') && case.looks_like(r"[ \t\r\n][*+?{]")
        },
        is_mended_without_gaps,
    ),
    Fault::confirmed(
        "the unit's first-character filter skips a start",
        |case| case.both_answer(),
        // No text has U+E000, and the filter gives up at a `.`.
        |case| case.is_mended_by(&format!("(?:{})|.\u{E000}", case.pattern())),
    ),
    Fault::confirmed(
        "under i, the unit upper-cases the ends of a range",
        |case| case.has_flag('i') && case.looks_like(r"(?s)\[.+-[^]]"),
        dotnet_agrees,
    ),
    Fault::confirmed(
        "the unit's Russian ranges lack ё and Ё",
        |case| case.spells(&["а-я", "А-Я", "а-Я"]) && case.text().contains(['ё', 'Ё']),
        |case| {
            let pattern = case.pattern().replace("а-я", "а-яё").replace("А-Я", "А-ЯЁ");
            case.is_mended_by(&pattern.replace("а-Я", "а-ЯёЁ"))
        },
    ),
    Fault::confirmed(
        "the unit's NUL matches at the end of the text",
        |case| case.both_answer() && case.looks_like(r"\\x(?:00|\{0*\})"),
        dotnet_agrees,
    ),
    Fault::confirmed(
        "the unit's []-] lacks the bracket",
        |case| case.spells(&["[]-]", "[^]-]"]),
        |case| case.is_mended_by(&case.pattern().replace("]-]", r"\]\-]")),
    ),
    Fault::confirmed(
        "the unit counts a repeated backreference as one character",
        |case| case.has_repeat(|repeat| matches!(repeat.body.kind(), Kind::Backref(_))),
        dotnet_agrees,
    ),
    Fault::confirmed(
        "inside its group, the unit's backreference sees the new start and the old end",
        |case| case.both_answer() && case.refers_ahead(),
        dotnet_agrees,
    ),
    Fault::confirmed(
        "the unit's counted and lazy loops over groups spoil their counters",
        |case| {
            let loops_over_group =
                case.looks_like(r"\)[*+?{]") || case.has_flag('s') && case.looks_like(r"\.[*+?{]");
            case.both_answer() && loops_over_group && case.has_repeat(is_counted)
        },
        dotnet_agrees,
    ),
];
