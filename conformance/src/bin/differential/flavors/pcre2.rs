//! PCRE2 against its interpreter.

use polyrex_ir::{Direction, Features, Kind, Verb};

use crate::disagreement::Disagreement;
use crate::fault::Fault;
use crate::grammar::{FOLDING_ALPHABETS, Grammar, Rules};

const RULES: Rules = &[
    ("knot", r"2×\‹group› (?(‹group›)‹strand›|‹strand›) 2×(?‹group›) 4×‹verb› (?>‹tangle›) (?=‹tangle›) (?!‹tangle›) \K ‹anchor› ."),
    ("op", "5×find_all 5×find 2×replace 2×split full is_match"),
    ("flag", "6×i 3×m 2×s 2×x 4×u n J U D"),
    ("pattern", r"40×‹regex› 13×‹tangle› \G(?:‹regex›) (?:‹char›(?R)|‹regex›) (*UCP)‹regex› 2×(*NO_START_OPT)‹regex›
        (?(DEFINE)‹capture›)‹regex›"),
    ("piece", "36×‹atom› 24×‹atom›‹quantifier› 6×‹anchor› 3×‹emptyish›‹quantifier› 3×‹oddity› 4×‹verb›"),
    ("oddity", r"5×(?‹switch›) 3×\K ‹anchor›‹quantifier› ␣ #c␤ (?#c) \E ‹atom›␣‹quantifier› ‹atom›(?#c)‹quantifier›
        2×\Q‹raw›‹raw›\E \Q‹raw›‹raw›\E‹quantifier› ‹atom›‹count›\Q\E?"),
    ("emptyish", "(‹opened›|‹regex›)‹closed› (?:‹regex›|) (?:‹capture›|‹capture›) (?:‹branch›|(‹opened›)‹closed›)"),
    ("verb", "3×(*F) 2×(*PRUNE) 2×(*SKIP) 2×(*COMMIT) 3×(*THEN) 3×(*ACCEPT) (*:m) (*SKIP:m) (*PRUNE:m) (*ACCEPT)??"),
    ("switch", "4×i m s x xx n J U ir a aD aW aS aP aT ^ ^i -i -m -s -x i-s"),
    ("quantifier", "24×‹count› 6×‹count›? 4×‹count›+ ‹interval›"),
    ("interval", "3×{,2} 2×{␣1,␣2␣} {2,1} {,}"),
    ("atom", r"26×‹char› 3×. 4×‹escape› 2×‹code› 5×‹class› 14×‹parens› 4×‹reference› ‹cluster›"),
    ("cluster", r"\R \X \N"),
    ("reference", r"5×\‹group› \g‹group› \g{-‹group›} \g{+1} \k<‹old›> \k{‹old›} (?P=‹old›) 3×(?‹group›) \g<‹group›>
        (?-‹group›) (?+1) (?&‹old›) 2×(?(‹group›)‹branch›|‹branch›) (?(‹group›)‹branch›) (?(-‹group›)‹branch›)
        (?(<‹old›>)‹branch›|‹branch›) (?(‹old›)‹branch›) (?(R)‹branch›|‹branch›) (?(R‹group›)‹branch›|‹branch›)"),
    ("anchor", r"6×^ 6×$ 4×\b 2×\B 2×\A 2×\z 2×\Z \G [[:<:]] [[:>:]]"),
    ("parens", "14×‹capture› 7×(?:‹regex›) 2×(?<‹new›>‹opened›‹regex›)‹closed› (?'‹old›'‹opened›‹regex›)‹closed› 2×(?>‹regex›)
        2×(?‹switch›:‹regex›) (?|‹regex›) (?|‹capture›|‹capture›) 6×‹look› 2×(?‹look›‹branch›|‹branch›)"),
    ("look", "3×(?=‹regex›) 3×(?!‹regex›) 2×(?<=‹bounded›) (?<!‹bounded›) (?<=‹bounded›|‹bounded›) (*pla:‹regex›)"),
    ("bounded", "3×‹atom› 2×‹atom›‹atom› ‹atom›? ‹atom›{1,2} ‹anchor› ‹atom›‹verb›"),
    ("code", r"\x‹hex2› \x{‹hex›} \N{U+‹hex›} \o{‹octal›} \‹octal› \n \r \t \cJ"),
    ("escape", r"\d \D \s \S 2×\w \W \h \H \v \V \pL 4×\p{‹property›} 2×\P{‹property›}"),
    ("property", "12×‹category› ^‹category› L& Lower Upper Alpha ASCII Any Cased Greek sc=Latin scx:Latn Common
        Xan Xsp Xps Xwd Xuc l_u"),
    ("class", "8×[‹members›] 4×[^‹members›] [‹members›-] []‹members›]"),
    ("member", r"8×‹listed› 5×‹range› 3×‹escape› 2×‹code› 2×[:‹posix›:] [:^‹posix›:] ‹raw› \Q‹raw›\E"),
    ("posix", "alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit"),
    ("insert", r"6×x 2×‹raw› 4×$& $0 6×$‹group› ${1} ${‹old›} $‹old› $<‹old›> $` $' $_ $+ $$ $ \1"),
];

pub const GRAMMAR: Grammar = Grammar {
    rules: &[RULES],
    operators: [r".\?*+{()[|^$", r"\[]-^"],
    mutations: "\\()[]{}|*+?^$-.,&<>=!:'# \n012aEPQRgkx",
    alphabets: FOLDING_ALPHABETS,
    sizes: [24, 9],
    hangs_on: None,
    faults: FAULTS,
};

fn is_mended_without_optimisations(case: &Disagreement) -> bool {
    case.is_mended_by(&format!("(*NO_START_OPT)(*NO_AUTO_POSSESS){}", case.pattern()))
}

fn jit_agrees(case: &Disagreement) -> bool {
    case.is_backed_with("pcre2-jit", &[("pattern", &format!("(*NO_START_OPT){}", case.pattern()))])
}

fn perl_agrees(case: &Disagreement) -> bool {
    case.is_backed_with("perl", &[("flavor", "perl"), ("flags", &case.flags_among("imsxn"))])
}

fn is_lookbehind_with_verb(kind: &Kind) -> bool {
    matches!(kind, Kind::Look(look) if look.direction != Direction::Ahead
        && look.body.properties().has(Features::VERB | Features::ACCEPT))
}

const FAULTS: &[Fault] = &[
    Fault::capped(
        "polyrex refuses PCRE2's callouts, extended classes, non-atomic lookaround and the like",
        |case| {
            case.errors()[0] == "unsupported"
                && case.looks_like(r"\(\?(?:[C\[*]|<\*|(?:R|[-+]?\d+|(?:&|P>)\w*)\(|\(R&)|\\C")
        },
        30,
    ),
    Fault::confirmed(
        "PCRE2 rules out a match before it meets endless recursion",
        |case| case.ours["message"].as_str().is_some_and(|it| it.starts_with("endless recursion")),
        is_mended_without_optimisations,
    )
    .or_capped(10),
    Fault::confirmed(
        "PCRE2's optimiser skips starts that a verb would have acted on",
        |case| case.has(|kind| matches!(kind, Kind::Verb(_))),
        is_mended_without_optimisations,
    ),
    Fault::confirmed(
        "PCRE2 makes a repetition possessive that a call has to backtrack into",
        |case| case.has(|kind| matches!(kind, Kind::Call(_))),
        |case| case.is_mended_by(&format!("(*NO_AUTO_POSSESS){}", case.pattern())),
    ),
    Fault::confirmed(
        "in an anchored match, PCRE2 does not ignore a (*SKIP:name) without its mark",
        |case| case.has(|kind| matches!(kind, Kind::Verb(Verb::SkipToMark(_)))),
        |case| {
            !case.looks_like(r"\(\*(?:MARK)?:")
                && case.is_mended_by(&case.rewritten(r"\(\*SKIP:[^)]+\)", "(?:)"))
        },
    ),
    Fault::confirmed(
        "PCRE2's interpreter lets an earlier lookahead or alternation catch a (*THEN)",
        |case| case.has(|kind| *kind == Kind::Verb(Verb::Then)),
        jit_agrees,
    ),
    Fault::confirmed(
        "PCRE2 takes a pattern for anchored by a later branch of a group under {0}",
        |case| case.has_repeat(|it| it.max == Some(0)) && case.spells(&["|"]),
        |case| case.is_mended_by(&format!("(?:|(*F)){}", case.pattern())),
    ),
    Fault::confirmed(
        "PCRE2 tries a branch of a lookbehind at lengths that it cannot have, which a verb shows",
        |case| case.both_answer() && case.has(is_lookbehind_with_verb),
        jit_agrees,
    )
    .or_capped(4),
    Fault::confirmed(
        r"PCRE2's \X ends after a regional indicator, even before a mark",
        |case| case.spells(&[r"\X"]) && case.text().contains(|c| ('🇦'..='🇿').contains(&c)),
        perl_agrees,
    ),
    Fault::confirmed(
        "under i, a wide range of PCRE2 loses its characters above U+00FF",
        |case| case.has_flag('i') && case.looks_like(r"-[\x{2D30}-\x{A700}]"),
        perl_agrees,
    ),
];
