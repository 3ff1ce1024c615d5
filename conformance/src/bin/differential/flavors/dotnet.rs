//! .NET against .NET 8.

use crate::fault::Fault;
use crate::grammar::{FOLDING_ALPHABETS, Grammar, Rules};

const RULES: Rules = &[
    ("op", "5×find_all 5×find 2×replace 2×split full is_match"),
    ("flag", "6×i 2×m 2×s 2×x n 6×r 2×e"),
    ("piece", "36×‹atom› 24×‹atom›‹quantifier› 6×‹anchor› 2×‹emptyish›‹quantifier› 2×‹oddity›"),
    ("oddity", r"4×(?‹switch›) 2×‹anchor›‹quantifier› ␣ #c␤ (?#c) ‹atom›␣‹quantifier› ‹atom›(?#c)‹quantifier› a{,2} \10 \<"),
    ("emptyish", "(‹opened›|‹regex›)‹closed› (?:‹regex›|) (?:‹capture›|‹capture›) (?:‹branch›|(‹opened›)‹closed›)"),
    ("switch", "3×i m s x n -i -m -s -x i-s -I+m"),
    ("quantifier", "3×‹count› ‹count›?"),
    ("atom", r"26×‹char› 3×. 4×‹escape› 2×‹code› 5×‹class› 14×‹parens› 5×‹reference›"),
    ("reference", r"5×\‹group› \k<‹group›> 2×\k<‹old›> \k'‹old›' \<‹old›> 2×(?(‹group›)‹branch›|‹branch›) (?(‹group›)‹branch›)
        (?(‹old›)‹branch›|‹branch›) 2×(?<-‹group›>‹regex›) 2×(?<-‹old›>‹regex›) 2×(?<c-‹group›>‹regex›)
        (?<‹old›-‹old›>‹regex›) (?<‹group›>‹regex›)"),
    ("anchor", r"6×^ 6×$ 4×\b 2×\B 2×\A 2×\z 2×\Z 2×\G"),
    ("parens", "14×‹capture› 7×(?:‹regex›) 4×(?<‹new›>‹opened›‹regex›)‹closed› (?'‹old›'‹regex›) (?<3>‹regex›) 2×(?>‹regex›)
        2×(?‹switch›:‹regex›) 6×‹look› (?‹look›‹branch›|‹branch›) (?(‹branch›)‹branch›|‹branch›)"),
    ("look", "(?=‹regex›) (?!‹regex›) 2×(?<=‹regex›) (?<!‹regex›)"),
    ("code", r"2×\x‹hex2› 2×\u‹hex4› \‹octal› \n \r \t \v \e \cJ \uD83D\uDE00 \uD83D"),
    ("escape", r"\d \D \s \S 2×\w \W 4×\p{‹property›} 2×\P{‹property›}"),
    ("property", "8×‹category› Cs IsBasicLatin IsGreek IsCyrillic IsLatin-1Supplement IsHighSurrogates"),
    ("class", "8×[‹members›] 4×[^‹members›] [‹members›-] []‹members›] 3×[‹members›-‹class›] [^‹members›-‹class›]"),
    ("member", r"16×‹listed› 10×‹range› 6×‹escape› 4×‹code› 2×‹raw› \b \d-‹listed› [:alpha:]"),
    ("insert", r"6×x 2×‹raw› 4×$& $0 6×$‹group› $‹group›0 ${1} ${‹old›} ${c} $‹old› $` $' $_ $+ $$ $ \1"),
];

pub const GRAMMAR: Grammar = Grammar {
    rules: &[RULES],
    operators: [r".\?*+{()[|^$", r"\[]-^"],
    mutations: "\\()[]{}|*+?^$-.,<>=!:'# \n0128ckpx",
    alphabets: FOLDING_ALPHABETS,
    sizes: [24, 9],
    hangs_on: None,
    faults: FAULTS,
};

const FAULTS: &[Fault] = &[];
