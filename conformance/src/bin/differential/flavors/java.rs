//! Java against the JDK.

use polyrex_ir::{Direction, Greed, Kind};

use crate::disagreement::{Disagreement, Fault, holds, is_capture};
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

const FAULTS: &[Fault] = &[
    Fault(
        "the JDK's shortcut for a repeated group without a choice loses or keeps captures",
        |case| {
            case.has_repeat(|repeat| holds(&repeat.body, is_capture)) && is_mended_by_choices(case)
        },
    ),
    Fault(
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
    ),
    Fault(r"the JDK's repeated \R never gives back half of CRLF", |case| {
        case.text().contains("\r\n")
            && case.is_mended_by(&case.pattern().replace(r"\R", r"(?:\r\n|\v)"))
    }),
    Fault("the JDK's length of an unbounded lookbehind overflows", |case| {
        case.both_answer()
            && has_lookbehind(
                case,
                |kind| matches!(kind, Kind::Repeat(repeat) if repeat.max.is_none()),
            )
    }),
    Fault(
        r"the JDK's lookbehind counts \X as nothing, and an astral character as one unit",
        |case| {
            let is_astral = case.text().chars().any(|c| c > '\u{FFFF}');
            case.both_answer()
                && has_lookbehind(case, |_| true)
                && (is_astral || case.spells(&[r"\X"]))
        },
    ),
    Fault(r"the JDK's \b{g} looks from the wrong place", |case| {
        case.both_answer() && case.spells(&[r"\b{g}"])
    }),
    Fault(r"the JDK's \b takes a mark for a word character when its base is not one", |case| {
        case.spells(&[r"\b", r"\B"])
            && case.text().contains(['\u{301}', '\u{30A}'])
            && !case.has_flag('U')
    }),
    Fault("the JDK's lone ß does not match ẞ", |case| {
        case.has_flag('i') && case.text().contains('ẞ') && case.looks_like(r"ß|(?i)df|337")
    }),
    Fault(
        "the JDK misreads an empty operand of &&, or a member that follows a nested class in one",
        |case| case.looks_like(r"(?s)&&(?:\s*[]&]|.*\][^]]+\])"),
    ),
    Fault("the JDK's CANON_EQ rewrites the pattern's text, and can break its syntax", |case| {
        case.only_they_reject() && case.field("flags").contains('c') && !case.pattern().is_ascii()
    }),
    Fault("under CANON_EQ, the JDK's lookbehind counts a class as nothing", |case| {
        case.has_flag('c') && case.both_answer() && case.looks_like(r"(?s)\(\?<[=!].*(?:\[|\\[pP])")
    }),
    Fault(r"the JDK's \X joins two emoji across more than one joiner", |case| {
        case.spells(&[r"\X"])
            && case.text().matches('\u{200D}').count() > 1
            && case.text().matches('😀').count() > 1
    }),
    Fault("the JDK's CANON_EQ passes over escapes and quotations", |case| {
        case.has_flag('c')
            && case.looks_like(r"\\[Qux0]")
            && !(case.pattern().is_ascii() && case.text().is_ascii())
    }),
];
