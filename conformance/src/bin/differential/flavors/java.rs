//! Java against the JDK.

use polyrex_ir::{Direction, Greed, Kind};

use crate::disagreement::{Disagreement, holds, is_capture, rewrite, rewrite_with};
use crate::fault::Fault;
use crate::grammar::{Grammar, Rules};

const RULES: Rules = &[
    ("op", "5×find_all 4×find 2×full 2×replace split is_match"),
    ("flags", "12×ε 4×‹flag› 2×‹flag›‹flag› 3×iu"),
    ("flag", "4×i 4×m 3×s 2×d 2×u 3×U 3×x L c"),
    ("piece", "18×‹atom› 12×‹atom›‹quantifier› 3×‹anchor› ‹oddity›"),
    ("oddity", "3×(?‹switch›) ‹anchor›‹quantifier› ‹atom›‹quantifier›{2} ␣ #c␤ ‹atom›␣‹quantifier›"),
    ("switch", "2×i m s d x u U iu -i -m -s -u -U -x i-s"),
    ("quantifier", "4×‹count› ‹count›? ‹count›+"),
    ("atom", r"24×‹char› 3×. 4×‹escape› 2×‹code› 5×‹class› 14×‹parens› 4×\‹group› \k<‹old›> ‹cluster› \Q‹raw›‹raw›\E"),
    ("cluster", r"\R \X"),
    ("anchor", r"6×^ 6×$ 4×\b 2×\B 2×\A 2×\z 2×\Z 2×\G \b{g}"),
    ("parens", "8×‹capture› 4×(?:‹regex›) (?<‹new›>‹opened›‹regex›)‹closed› (?>‹regex›) (?‹switch›:‹regex›)
        (?=‹regex›) (?!‹regex›) (?<=‹regex›) (?<!‹branch›)"),
    ("code", r"\x‹hex2› \x{‹hex›} \u‹hex4› \0‹octal› \n \r \t \cJ \N{LATIN␣SMALL␣LETTER␣A}"),
    ("escape", r"\d \D \s \S 2×\w \W \h \H \v \V \pL 5×\p{‹property›} 2×\P{‹property›}"),
    ("property", "8×‹category› Is‹category› gc=‹category› Lower Upper Alpha Alnum Punct Graph Print Blank Space
        XDigit ASCII all LD LC L1 IsLatin IsGreek sc=Cyrillic InBasicLatin InGreek IsAlphabetic IsLowercase
        IsUppercase IsTitlecase IsWhite_Space IsLetter IsWord IsEmoji javaLowerCase javaUpperCase
        javaTitleCase javaWhitespace javaLetterOrDigit"),
    ("class", "8×[‹members›] 4×[^‹members›] 2×[‹members›&&‹members›] [^‹members›&&‹class›] [‹members›-] []‹members›]"),
    ("member", r"8×‹listed› 5×‹range› 3×‹escape› 2×‹code› 2×‹class› ‹raw› \Q‹raw›\E"),
    ("insert", r"6×x 6×$0 8×$‹group› 2×${‹old›} $10 2×\$ 2×\\ \n $ \ ${1}"),
];

pub const GRAMMAR: Grammar = Grammar {
    rules: &[RULES],
    operators: [r".\?*+{()[|^$", r"\[]-^"],
    mutations: "\\()[]{}|*+?^$-.,&<>=!:# \n012aEQpkx",
    alphabets: &[
        "a𐐀𐐨😀",
        "iIİı",
        "sSßẞ",
        "aåÅ\u{212B}\u{30A}",
        "µΜμÿŸ",
        "θΘϑϴᾀᾈ",
        "ⅠⅰⒶⓐ",
        "a\u{200D}😀🇩\u{1100}\u{1161}가",
    ],
    sizes: [24, 9],
    hangs_on: None,
    faults: FAULTS,
};

fn has_lookbehind(case: &Disagreement, test: impl Fn(&Kind) -> bool) -> bool {
    case.has(|kind| matches!(kind, Kind::Look(look) if look.direction != Direction::Ahead && holds(&look.body, &test)))
}

/// Whether the JDK agrees once every group has a choice in it, which takes it off its shortcuts.
fn is_mended_by_choices(case: &Disagreement) -> bool {
    case.is_mended_by(&case.rewritten(r"(?<!\\)\)(?=[*+?{])", "|(?!))"))
}

/// Whether the JDK agrees once each lookbehind has a branch that never matches, but makes it try
/// every start. An astral character in the pattern makes it step back by whole characters.
fn is_mended_by_wide_lookbehind(case: &Disagreement) -> bool {
    case.is_mended_by(&case.rewritten(r"\(\?<[=!]", "$&(?!)😀{0,40}|"))
}

/// Whether the JDK agrees once `\b{g}` is spelled as "whole clusters lead up to here".
fn is_mended_by_counting_clusters(case: &Disagreement) -> bool {
    case.is_mended_by(&case.pattern().replace(r"\b{g}", r"(?<=(?!)😀{0,40}|\A\X{0,40}?)"))
}

/// Whether the JDK agrees once `\b` and `\B` are spelled with lookaround: a mark is part of a word
/// if it follows an ASCII letter or digit.
fn is_mended_by_spelling_out_words(case: &Disagreement) -> bool {
    let before = r"(?<=\w|[a-zA-Z0-9]\p{Mn}{1,40})";
    let after = r"(?=\w|(?<=[a-zA-Z0-9]\p{Mn}{0,40})\p{Mn})";
    let edge = format!("(?-ic:{before}(?!{after})|(?!{before}){after})");
    let pattern = case.pattern().replace(r"\b", &edge).replace(r"\B", &format!("(?!{edge})"));
    case.is_mended_by(&pattern)
}

/// Whether the JDK agrees once quoted and escaped characters beyond ASCII are written as they are.
fn is_mended_by_plain_characters(case: &Disagreement) -> bool {
    let unquoted = rewrite(case.pattern(), r"\\Q([\w\pM]*)(?:\\E|\z)", "$1");
    let escape = r"\\(?:u\p{AHex}{4}|x\p{AHex}{2}|x\{\p{AHex}+\}|0[0-3][0-7]{2})";
    case.is_mended_by(&rewrite_with(&unquoted, escape, |escape| {
        let radix = if escape.starts_with(r"\0") { 8 } else { 16 };
        let code = u32::from_str_radix(escape[2..].trim_matches(['{', '}']), radix).ok();
        let plain = code.and_then(char::from_u32).filter(|c| !c.is_ascii() || c.is_alphabetic());
        plain.map_or_else(|| escape.to_owned(), String::from)
    }))
}

/// PCRE2 has Java's possessive loops, and .NET steps from match to match as Java does. Either reads
/// most shrunk patterns alike.
fn another_engine_agrees(case: &Disagreement) -> bool {
    let flags = case.flags_among("imsx");
    [("pcre2", "pcre2"), ("mono", "dotnet")].iter().any(|(oracle, flavor)| {
        case.is_backed_with(oracle, &[("flavor", flavor), ("flags", &flags)])
    })
}

const FAULTS: &[Fault] = &[
    Fault::confirmed(
        "the JDK's shortcut for a repeated group without a choice loses or keeps captures",
        |case| case.has_repeat(|repeat| holds(&repeat.body, is_capture)),
        is_mended_by_choices,
    ),
    Fault::confirmed(
        "the JDK keeps a capture from a failed lookaround, atomic group or possessive loop",
        |case| {
            let commits = |kind: &Kind| match kind {
                Kind::Repeat(repeat) => repeat.greed == Greed::Possessive,
                other => matches!(other, Kind::Look(_) | Kind::Atomic(_)),
            };
            (case.only_groups_differ() || case.both_answer() && case.has_backref())
                && case.has(|kind| {
                    commits(kind) && kind.children().any(|body| holds(body, is_capture))
                })
        },
        another_engine_agrees,
    ),
    Fault::confirmed(
        r"the JDK's repeated \R never gives back half of CRLF",
        |case| case.text().contains("\r\n"),
        |case| case.is_mended_by(&case.pattern().replace(r"\R", r"(?:\r\n|\v)")),
    ),
    Fault::confirmed(
        "the JDK's length of an unbounded lookbehind overflows",
        |case| {
            case.both_answer()
                && has_lookbehind(
                    case,
                    |kind| matches!(kind, Kind::Repeat(repeat) if repeat.max.is_none()),
                )
        },
        is_mended_by_wide_lookbehind,
    ),
    Fault::confirmed(
        r"the JDK's lookbehind counts \X as nothing, and an astral character as one unit",
        |case| {
            let is_astral = case.text().chars().any(|c| c > '\u{FFFF}');
            case.both_answer()
                && has_lookbehind(case, |_| true)
                && (is_astral || case.spells(&[r"\X"]))
        },
        is_mended_by_wide_lookbehind,
    ),
    Fault::confirmed(
        r"the JDK's \b{g} looks from the wrong place",
        |case| case.both_answer() && case.spells(&[r"\b{g}"]),
        is_mended_by_counting_clusters,
    ),
    Fault::confirmed(
        r"the JDK's \b takes a mark for a word character when its base is not one",
        |case| {
            case.spells(&[r"\b", r"\B"])
                && case.text().contains(['\u{301}', '\u{30A}'])
                && !case.has_flag('U')
        },
        is_mended_by_spelling_out_words,
    ),
    Fault::confirmed(
        "the JDK's lone ß does not match ẞ",
        |case| case.has_flag('i') && case.text().contains('ẞ') && case.looks_like(r"ß|(?i)df|337"),
        |case| case.is_mended_by(&case.rewritten(r"ß|(?i)\\(?:xdf|x\{df\}|u00df|0337)", "ẞ")),
    ),
    Fault::capped(
        "the JDK misreads an empty operand of &&, or a member that follows a nested class in one",
        |case| case.looks_like(r"(?s)&&(?:\s*[]&]|.*\][^]]+\])"),
        10,
    ),
    Fault::confirmed(
        "the JDK's CANON_EQ rewrites the pattern's text, and can break its syntax",
        |case| {
            case.only_they_reject()
                && case.field("flags").contains('c')
                && !case.pattern().is_ascii()
        },
        |case| case.is_mended_with(&[("flags", &case.field("flags").replace('c', ""))]),
    ),
    Fault::confirmed(
        "under CANON_EQ, the JDK's lookbehind counts a class as nothing",
        |case| {
            case.has_flag('c')
                && case.both_answer()
                && case.looks_like(r"(?s)\(\?<[=!].*(?:\[|\\[pP])")
        },
        is_mended_by_wide_lookbehind,
    ),
    Fault::confirmed(
        r"the JDK's \X joins two emoji across more than one joiner",
        |case| {
            case.spells(&[r"\X"])
                && case.text().matches('\u{200D}').count() > 1
                && case.text().matches('😀').count() > 1
        },
        |case| case.is_backed_with("perl", &[("flags", "")]),
    ),
    Fault::confirmed(
        "the JDK's CANON_EQ passes over escapes and quotations",
        |case| {
            case.has_flag('c')
                && case.looks_like(r"\\[Qux0]")
                && !(case.pattern().is_ascii() && case.text().is_ascii())
        },
        is_mended_by_plain_characters,
    ),
];
