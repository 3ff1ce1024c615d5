//! The `rust` flavor against the `regex` crate.

use crate::grammar::{FOLDING_ALPHABETS, Grammar, Rules};

const RULES: Rules = &[
    ("pattern", "3×‹regex› ‹tangle›"),
    ("knot", r"‹anchor› . (?:|‹strand›)‹quantifier› (?:‹strand›|)‹quantifier›"),
    ("op", "5×find_all 5×find 2×replace 2×split full is_match"),
    ("flag", "6×i 4×m 2×s 2×x 3×R 2×U u"),
    ("piece", "36×‹atom› 26×‹atom›‹quantifier› 7×‹anchor› 6×‹emptyish›‹quantifier› 3×‹oddity›"),
    ("oddity", "5×(?‹switch›) 2×‹anchor›‹quantifier› 2×‹atom›‹count›‹count› ␣ #c␤ ‹atom›␣‹quantifier› a{,2} ‹atom›{␣1,␣2}"),
    ("emptyish", "(‹opened›|‹regex›)‹closed› (?:‹regex›|) (?:‹atom›||‹atom›) (?:‹atom›‹quantifier›) (‹atom›‹quantifier›)"),
    ("switch", "3×i m s x U R mR u 2×-u i-u -i -m -s -x -U"),
    ("quantifier", "3×‹count› ‹count›?"),
    ("atom", r"26×‹char› 3×. 4×‹escape› 2×‹code› 5×‹class› 14×‹parens›"),
    ("anchor", r"5×^ 5×$ 3×\b 2×\B \A \z \< \> \b{start} \b{end} \b{start-half} \b{end-half}"),
    ("parens", "12×‹capture› 8×(?:‹regex›) (?P<‹new›>‹opened›‹regex›)‹closed› (?<‹new›>‹opened›‹regex›)‹closed› 3×(?‹switch›:‹regex›)
        2×(?:‹word›|‹word›|‹word›) (?:‹char›*‹branch›|‹char›*‹branch›)"),
    ("word", "2×‹char› 2×‹char›‹char› ‹char›‹char›‹char› ε"),
    ("code", r"2×\x‹hex2› \x{‹hex›} \u‹hex4› \u{‹hex›} \n \r \t \v"),
    ("escape", r"\d \D \s \S 2×\w \W \pL \PN 4×\p{‹property›} 2×\P{‹property›}"),
    ("property", "8×‹category› Any ASCII Greek sc=Latin scx:Grek gc!=Lu Lowercase Upper Alphabetic is_letter Age=6.0"),
    ("class", "8×[‹members›] 4×[^‹members›] [‹members›-] []‹members›] 3×[‹operation›] [^‹operation›]"),
    ("operation", "‹members›‹operator›‹members› ‹members›‹operator›‹members›‹operator›‹members›"),
    ("operator", "&& -- ~~"),
    ("member", r"8×‹listed› 5×‹range› 3×‹escape› 2×‹code› 2×[:‹posix›:] [:^‹posix›:] ‹raw› 2×‹class›"),
    ("posix", "alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit"),
    ("insert", r"6×x 2×‹raw› 4×$0 6×$‹group› 2×${‹group›} ${‹old›} $‹old› ${+1} $01 ${} ${ $& $$ $ \1"),
];

pub const GRAMMAR: Grammar = Grammar {
    rules: &[RULES],
    operators: [r".\?*+{()[|^$", r"\[]-^"],
    mutations: "\\()[]{}|*+?^$-.,&~<>=!:# \n012Pbpux",
    alphabets: FOLDING_ALPHABETS,
    sizes: [24, 9],
    hangs_on: None,
    faults: &[],
};
