//! POSIX against the model, and its GNU forms against glibc, with the model as a second opinion.

use polyrex_ir::Kind;

use crate::disagreement::Disagreement;
use crate::fault::Fault;
use crate::grammar::{Grammar, Rules};

const POSIX: Rules = &[
    ("op", "8×find 3×find_all 2×replace full is_match"),
    ("flags", "8×ε 2×i 2×n b e in nb ne be"),
    ("branch", "6×‹piece› 6×‹piece›‹piece› 3×‹piece›‹piece›‹piece›"),
    (
        "bracket",
        "6×[‹members›] 3×[^‹members›] []‹members›] [^]‹members›] [‹members›-] [-‹members›]",
    ),
    ("member", "8×‹listed› 4×‹ascii-range› 3×[:‹class›:] [.‹alnum›.] ‹range› [=‹alnum›=] [.-.]"),
    ("class", "alnum alpha blank cntrl digit graph lower print punct space upper xdigit"),
    ("insert", r"3×x 3×& 3×\‹group› \& \\ \␤ -"),
];

const BASIC: Rules = &[
    ("pattern", "6×‹branch› ^‹branch› ‹branch›$ ^‹branch›$ *‹branch›"),
    ("regex", "‹branch›"),
    ("atom", r"8×‹char› 2×. 2×‹bracket› 6×‹capture› 3×\‹group›"),
    ("capture", r"\(‹opened›‹regex›\)‹closed›"),
    ("quantifier", r"8×* \{0\} \{1\} \{2\} \{0,\} \{1,\} \{2,\} 2×\{0,1\} \{0,2\} \{1,2\} \{2,3\}"),
];

const EXTENDED: Rules = &[
    ("piece", "12×‹atom› 10×‹atom›‹quantifier› ^ $"),
    ("atom", "8×‹char› 2×. 2×‹bracket› 6×‹capture›"),
    ("quantifier", "‹count›"),
];

const GNU: Rules = &[
    ("member", "32×‹listed› 16×‹ascii-range› 12×[:‹class›:] 4×[.‹alnum›.] 4×[=‹alnum›=] ‹range›"),
    ("pattern", "‹regex›"),
    ("branch", "6×‹piece› 6×‹piece›‹piece› 3×‹piece›‹piece›‹piece› ε"),
    ("piece", "18×‹atom› 12×‹atom›‹quantifier› 3×‹anchor› ‹atom›‹quantifier›‹quantifier›"),
    ("atom", r"20×‹char› 4×. 4×‹bracket› 10×‹capture› 2×\‹group› \w \W \s \S"),
    ("anchor", r"3×^ 3×$ \b \B \< \> \` \'"),
];

const GNU_BASIC: Rules = &[
    ("regex", r"2×‹branch› ‹branch›\|‹branch›"),
    ("quantifier", r"5×* 3×\+ 3×\? \{0\} \{2\} \{1,\} \{,2\} \{,\} \{1,2\}"),
];

const GNU_EXTENDED: Rules = &[("quantifier", "14×‹count› {,2} {,}")];

pub const BRE: Grammar = Grammar {
    rules: &[BASIC, POSIX],
    operators: [r".[\*^$", ""],
    mutations: r"\()[]{}|*+?^$-.,:=12a",
    alphabets: &["a𐐀𐐨😀"],
    // The model takes time that grows with the cube of the text.
    sizes: [10, 5],
    hangs_on: None,
    faults: &[],
};

pub const ERE: Grammar =
    Grammar { rules: &[EXTENDED, POSIX], operators: [r".[\*^$(){|+?", ""], ..BRE };

pub const GNU_BRE: Grammar =
    Grammar { rules: &[GNU_BASIC, GNU, BASIC, POSIX], sizes: [16, 7], faults: GLIBC, ..BRE };

pub const GNU_ERE: Grammar =
    Grammar { rules: &[GNU_EXTENDED, GNU, POSIX], sizes: [16, 7], faults: GLIBC, ..ERE };

fn model_agrees(case: &Disagreement) -> bool {
    case.is_backed_by("posix-model")
}

const GLIBC: &[Fault] = &[
    Fault::confirmed(
        "glibc refuses a range or collating element that is not ASCII",
        |case| {
            case.only_they_reject() && case.looks_like(r"(?s)\[.*(?:[^\0-\x7F]-|[-.=][^\0-\x7F])")
        },
        model_agrees,
    ),
    Fault::confirmed(
        "under i, glibc upper-cases the ends of a range",
        |case| case.has_flag('i') && case.looks_like(r"(?s)\[.+-."),
        model_agrees,
    ),
    Fault::confirmed(
        "glibc takes \\, and \\0 in an interval for a comma and a digit",
        |case| {
            case.theirs.get("result").is_some()
                && case.ours.get("error").is_some()
                && case.looks_like(r"\{[\d,]*\\[,0]")
        },
        model_agrees,
    ),
    Fault::confirmed(
        "under i, glibc miscounts bytes where a letter's upper case is shorter",
        |case| case.has_flag('i') && case.text().contains(['ſ', 'ı']),
        model_agrees,
    ),
    Fault::confirmed(
        "under i, glibc reads upper and lower as alpha",
        |case| case.has_flag('i') && case.spells(&["[:upper:]", "[:lower:]"]),
        model_agrees,
    ),
    Fault::confirmed(
        "under i, glibc never matches an escaped lower-case letter",
        |case| case.has_flag('i') && case.looks_like(r"\\[ac-rt-vx-z]"),
        model_agrees,
    ),
    Fault::confirmed(
        "without n, glibc lets ^ and $ match at a line feed",
        |case| !case.has_flag('n') && case.text().contains('\n') && case.spells(&["^", "$"]),
        model_agrees,
    ),
    Fault::confirmed(
        "glibc misses matches and groups of patterns with back-references",
        |case| case.has_backref(),
        model_agrees,
    ),
    Fault::confirmed(
        "glibc's groups are not those of POSIX",
        |case| case.only_groups_differ(),
        model_agrees,
    ),
    Fault::confirmed(
        "glibc loses or misplaces an anchor in or beside a repetition",
        |case| {
            // Under `b` or `e` an anchor may never hold, and then the IR has none.
            let has_anchor = case.has(|kind| matches!(kind, Kind::Assertion(_)))
                || case.spells(&["(^", "$)", r"$\)"]);
            has_anchor && case.has_repeat(|_| true)
        },
        model_agrees,
    ),
];
