//! Perl against Perl, whose second opinion is itself with an optimisation defeated, or PCRE2.

use polyrex_ir::{Condition, Direction, Features, Greed, Kind, Node, Verb};

use crate::disagreement::{Disagreement, holds, is_capture};
use crate::fault::Fault;
use crate::grammar::{Grammar, Rules};

const RULES: Rules = &[
    ("op", "5×find_all 5×find 2×replace 2×split full is_match"),
    ("flag", "6×i 3×m 2×s 2×x xx n a aa u"),
    ("piece", "36×‹atom› 24×‹atom›‹quantifier› 6×‹anchor› 2×‹oddity› ‹verb›"),
    ("oddity", r"4×(?‹switch›) 2×\K ‹anchor›‹quantifier› ␣ #c␤ (?#c) ‹atom›␣‹quantifier› ‹atom›(?#c)‹quantifier›"),
    ("verb", "3×(*F) (*PRUNE) (*SKIP) (*COMMIT) (*THEN) (*ACCEPT) (*:m) (*SKIP:m)"),
    ("switch", "3×i m s x xx n a aa u ^ ^i -i -m -s -x i-s"),
    ("quantifier", "12×‹count› 3×‹count›? 2×‹count›+ ‹interval›"),
    ("interval", "3×{,2} 2×{␣1,␣2␣} {2,1} {,}"),
    ("atom", r"26×‹char› 3×. 4×‹escape› 2×‹code› 5×‹class› 14×‹parens› 4×‹reference› ‹cluster›"),
    ("cluster", r"\R \X \N"),
    ("reference", r"5×\‹group› \g‹group› \g{‹group›} \g{-‹group›} \k<‹old›> \k{‹old›} (?P=‹old›) 2×(?‹group›)
        (?-‹group›) (?&‹old›) (?(‹group›)‹branch›|‹branch›) (?(‹group›)‹branch›) (?(<‹old›>)‹branch›|‹branch›)"),
    ("anchor", r"6×^ 6×$ 4×\b 2×\B 2×\A 2×\z 2×\Z"),
    ("pattern", r"30×‹regex› \G(?:‹regex›) (?:‹char›(?R)|‹regex›)"),
    ("parens", "14×‹capture› 7×(?:‹regex›) 2×(?<‹new›>‹opened›‹regex›)‹closed› 2×(?>‹regex›) 2×(?‹switch›:‹regex›)
        (?|‹regex›) 6×‹look› (?‹look›‹branch›|‹branch›)"),
    ("look", "2×(?=‹regex›) 2×(?!‹regex›) (?<=‹bounded›) (?<!‹bounded›) (?<=‹bounded›|‹bounded›)"),
    ("bounded", "3×‹atom› 2×‹atom›‹atom› ‹atom›? ‹atom›{1,2} ‹anchor›"),
    ("code", r"\x‹hex2› \x{‹hex›} \N{U+‹hex›} \o{‹octal›} \‹octal› \n \r \t \cJ"),
    ("escape", r"\d \D \s \S 2×\w \W \h \H \v \V \pL 4×\p{‹property›} 2×\P{‹property›}"),
    ("property", "8×‹category› ^‹category› L& Lower Upper Title Alpha Punct Word Space ASCII Any Cased Greek
        sc=Latin InCyrillic PosixUpper XPosixPunct"),
    ("class", "8×[‹members›] 4×[^‹members›] [‹members›-] []‹members›]"),
    ("member", r"8×‹listed› 5×‹range› 3×‹escape› 2×‹code› 2×[:‹posix›:] [:^‹posix›:] ‹raw›"),
    ("posix", "alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit"),
    ("insert", r"6×x 2×‹raw› 6×$& 6×$‹group› ${1} ${‹old›} $+{‹old›} $` $' \$ \\ \n 2×\U 2×\L 2×\u 2×\l \E $0"),
];

pub const GRAMMAR: Grammar = Grammar {
    rules: &[RULES],
    operators: [r".\?*+{()[|^$", r"\[]-^"],
    mutations: "\\()[]{}|*+?^$-.,&<>=!:# \n012aPgkx",
    alphabets: &[
        "a𐐀𐐨😀",
        "iIİı\u{307}",
        "sSßẞſ",
        "fiﬁFI",
        "aåÅ\u{212B}",
        "µΜμªⅧ¡",
        "a\u{200D}🇩🇪\u{301}",
    ],
    sizes: [24, 9],
    hangs_on: None,
    faults: FAULTS,
};

fn is_fixed(node: &Node) -> bool {
    node.properties().max_len() == Some(node.properties().min_len())
}

/// Whether the node gives up the ways of matching that it has not tried.
fn is_atomic(kind: &Kind) -> bool {
    matches!(kind, Kind::Atomic(_))
        || matches!(kind, Kind::Repeat(repeat) if repeat.greed == Greed::Possessive)
}

fn is_varying_lookbehind_condition(kind: &Kind) -> bool {
    if let Kind::Conditional(conditional) = kind
        && let Condition::Look(condition) = &conditional.condition
        && let Kind::Look(look) = condition.kind()
    {
        return look.direction != Direction::Ahead && !is_fixed(&look.body);
    }
    false
}

/// Whether a path through the node can set a group, and then be given up.
fn can_abandon_capture(kind: &Kind) -> bool {
    let has_capture = |kind: &Kind| kind.children().any(|child| holds(child, is_capture));
    let is_choice = |kind: &Kind| matches!(kind, Kind::Alternation(_)) && has_capture(kind);
    match kind {
        Kind::Look(look) => look.negated && has_capture(kind),
        Kind::Conditional(_) => has_capture(kind),
        Kind::Repeat(repeat) => holds(&repeat.body, is_choice),
        _ => false,
    }
}

fn has_verb(case: &Disagreement, test: fn(Verb) -> bool) -> bool {
    case.has(|kind| matches!(kind, Kind::Verb(verb) if test(*verb)))
}

/// Whether Perl agrees when it can tell nothing beforehand about where a match starts.
fn is_mended_by_blind_start(case: &Disagreement) -> bool {
    case.is_mended_by(&format!("(?:|(*F)[^a]+)(?:{}|(*F))", case.pattern()))
}

fn is_mended_without_tries(case: &Disagreement) -> bool {
    case.is_mended_with(&[("tries", "off")])
}

/// PCRE2 is asked without its own optimisations, which would change what a verb does.
fn pcre2_agrees(case: &Disagreement) -> bool {
    let pattern = format!("(*NO_START_OPT)(*NO_AUTO_POSSESS){}", case.pattern());
    let unicode_classes = if case.field("flags").contains('a') { "" } else { "u" };
    let flags = format!("J{unicode_classes}{}", case.flags_among("imsxn"));
    case.is_backed_with("pcre2", &[("flavor", "pcre2"), ("pattern", &pattern), ("flags", &flags)])
}

/// PCRE2 too keeps a capture from a condition that has failed, where .NET does not.
fn pcre2_or_dotnet_agrees(case: &Disagreement) -> bool {
    let flags = case.flags_among("imsxn");
    pcre2_agrees(case) || case.is_backed_with("mono", &[("flavor", "dotnet"), ("flags", &flags)])
}

const FAULTS: &[Fault] = &[
    Fault::confirmed(
        "the driver's full match puts its anchors inside (?R), and (*ACCEPT) skips them",
        |case| {
            case.field("op") == "full"
                && case.has(|kind| matches!(kind, Kind::Call(0) | Kind::Verb(Verb::Accept)))
        },
        pcre2_agrees,
    ),
    Fault::confirmed(
        "Perl rules out a match before it meets endless recursion",
        |case| {
            case.ours["message"]
                .as_str()
                .is_some_and(|message| message.starts_with("endless recursion"))
        },
        |case| is_mended_by_blind_start(case) || pcre2_agrees(case),
    ),
    Fault::confirmed(
        "Perl finds a user-defined property missing only when a match reaches it",
        |case| case.only_we_reject() && case.looks_like(r"\\[pP]\{\^?\s*I[sn]\w+\s*\}"),
        |case| {
            let property = case.rewritten(r"(?s).*?(\\[pP]\{\^?\s*I[sn]\w+\s*\}).*", "$1");
            case.is_mended_with(&[("pattern", &property), ("op", "is_match"), ("text", "a")])
        },
    ),
    Fault::confirmed(
        "Perl takes a named group as a condition",
        |case| case.only_we_reject() && case.looks_like(r"\(\?\(\?<\w+>"),
        pcre2_agrees,
    ),
    Fault::confirmed(
        "under i, Perl refuses a range of one character that folds to several",
        |case| case.only_they_reject() && case.has_flag('i') && case.looks_like(r"([ßẞİﬁ])-\1"),
        pcre2_agrees,
    ),
    Fault::confirmed(
        "Perl misjudges a lookbehind of varying length as a condition",
        |case| case.has(is_varying_lookbehind_condition),
        pcre2_agrees,
    )
    .or_capped(6),
    Fault::capped(
        "Perl lets a verb act beyond its lookaround",
        |case| {
            case.has(
            |kind| matches!(kind, Kind::Look(look) if look.body.properties().has(Features::VERB)),
        )
        },
        10,
    ),
    Fault::confirmed(
        "Perl has Unicode 14, in which combining accents belong to no script",
        |case| {
            case.looks_like(r"\\[pP]\{\^?(?:Gree?k|Latin)")
                && case.text().contains(['\u{301}', '\u{307}'])
        },
        pcre2_agrees,
    ),
    Fault::capped(
        "Perl measures what a lookbehind can never match: a dead branch, or a call to itself",
        |case| case.only_they_reject() && case.looks_like(r"(?s)\(\?<[=!].*\(\?\(?\d+\)"),
        12,
    ),
    Fault::confirmed(
        r"under x, Perl skips a blank after \N{...} in a class",
        |case| case.has_flag('x') && case.looks_like(r"(?s)\[.*\\N\{[^}]*\}[\s#]"),
        pcre2_agrees,
    ),
    Fault::confirmed(
        "Perl's loops of fixed width mishandle a verb inside them, or an (*ACCEPT) beside them",
        |case| {
            let accepts = has_verb(case, |verb| verb == Verb::Accept);
            case.has_repeat(|it| {
                is_fixed(&it.body) && (accepts || it.body.properties().has(Features::VERB))
            })
        },
        pcre2_agrees,
    )
    .or_capped(4),
    Fault::confirmed(
        "Perl's x{0} can consume an x",
        |case| case.has_repeat(|repeat| repeat.max == Some(0)),
        |case| case.is_mended_by(&case.rewritten(r"\{0\}[?+]?", "{0}?")),
    ),
    Fault::confirmed(
        "Perl's shortcut for a repeated group of fixed width unsets it, or confines a verb",
        |case| {
            case.has_repeat(|it| it.min == 0 && is_capture(it.body.kind()) && is_fixed(&it.body))
        },
        |case| case.is_mended_by(&case.rewritten(r"(?<![\\#])\)(?=[*?{])", "|(*F)a+)")),
    ),
    Fault::confirmed(
        r"Perl's lazy \R* cannot step over CRLF to the text that follows it",
        |case| case.looks_like(r"\\R(?:[*+?]|\{[^}]*\})\?") && case.text().contains("\r\n"),
        pcre2_agrees,
    ),
    Fault::confirmed(
        "Perl's trie takes half of a fold for a whole",
        |case| case.has_flag('i'),
        is_mended_without_tries,
    ),
    Fault::confirmed(
        "Perl takes an empty lookahead as a condition for false",
        |case| case.looks_like(r"\(\?\(\?<?[=!]\)"),
        pcre2_agrees,
    ),
    Fault::confirmed(
        "Perl lets a flag in a conditional outlast it",
        |case| case.looks_like(r"(?s)\(\?\(.*\(\?[\w^-]+\).*\)."),
        pcre2_agrees,
    ),
    Fault::confirmed(
        "Perl fails an atomic group in a lookbehind",
        |case| case.both_answer() && case.looks_like(r"(?s)\(\?<[=!].*(?:\(\?>|[?*+}]\+)"),
        pcre2_agrees,
    ),
    Fault::confirmed(
        "Perl's optimiser skips starts, or merges branches, that a verb would have acted on",
        |case| has_verb(case, |verb| verb != Verb::Accept),
        |case| is_mended_by_blind_start(case) || is_mended_without_tries(case),
    ),
    Fault::confirmed(
        "Perl's (*ACCEPT) ends only an atomic group around it",
        |case| {
            let accepts = |kind: &Kind| *kind == Kind::Verb(Verb::Accept);
            case.has(|kind| is_atomic(kind) && kind.children().any(|body| holds(body, accepts)))
        },
        pcre2_agrees,
    ),
    Fault::confirmed("Perl's optimiser loses a match", |_| true, is_mended_by_blind_start),
    Fault::confirmed(
        r"Perl keeps a \K from a failed path",
        |case| {
            case.has(|kind| {
                matches!(kind, Kind::Atomic(_) | Kind::Repeat(_))
                    && kind.children().any(|body| holds(body, |kind| *kind == Kind::ResetStart))
            })
        },
        pcre2_agrees,
    ),
    Fault::confirmed(
        "in Perl, a reference before the end of its group sees a capture from a failed path",
        |case| case.both_answer() && case.refers_ahead(),
        pcre2_agrees,
    ),
    Fault::confirmed(
        "Perl keeps a capture from a failed path",
        |case| {
            (case.only_groups_differ() || case.both_answer() && case.has_backref())
                && case.has(can_abandon_capture)
        },
        pcre2_or_dotnet_agrees,
    )
    .or_capped(6),
];
