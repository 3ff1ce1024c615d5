//! The notation in which a flavor's grammar is written, and the rules that all of them share.
//!
//! A rule is a name and its productions, with whitespace between them. In a production:
//!
//! | sign | meaning |
//! | --- | --- |
//! | `3×` first | it is picked three times as often |
//! | `‹name›` | another rule, or one that the generator builds in |
//! | `ε`, `␣`, `␤` | nothing, a space, a line feed |
//! | `a→b` | polyrex is given `a` and the real engine `b`, which names the same rules |
//!
//! A rule's first production is the one taken once a pattern is large enough, so it must end.

use polyrex_ir::Kind;

use crate::fault::Fault;

pub type Rules = &'static [(&'static str, &'static str)];

/// All that is needed to test one flavor.
pub struct Grammar {
    /// Of rules with the same name, the first counts, and those of `SHARED` come last.
    pub rules: &'static [Rules],
    /// The characters that need a backslash, outside a class and inside one. A character that the
    /// flavor cannot escape there is written as it is.
    pub operators: [&'static str; 2],
    /// What a mutation inserts. With none, nothing is mutated.
    pub mutations: &'static str,
    /// The characters that a case may draw on, beside `ALPHABETS`.
    pub alphabets: &'static [&'static str],
    /// The most tokens before a pattern starts to end, and the most characters of a text.
    pub sizes: [usize; 2],
    /// Whether the real engine may hang on a pattern with this node. It is not asked about those.
    pub hangs_on: Option<fn(&Kind) -> bool>,
    /// The ways in which the real engine is known to go wrong. Each is on the flavor's page.
    pub faults: &'static [Fault],
}

pub const SHARED: Rules = &[
    ("pattern", "‹regex›"),
    ("regex", "6×‹branch› 3×‹branch›|‹branch› ‹branch›|‹branch›|‹branch›"),
    ("branch", "6×‹piece› 6×‹piece›‹piece› 4×‹piece›‹piece›‹piece› ‹piece›‹piece›‹piece›‹piece› ε"),
    ("piece", "3×‹atom› 2×‹atom›‹quantifier›"),
    ("count", "5×* 4×+ 4×? {0} {1} 2×{2} {3} {0,} {1,} {2,} {0,1} {0,2} {1,2} {2,3}"),
    // Loops and groups close together, around the flavor's own `knot`s.
    ("tangle", "‹strand› 3×‹strand›‹strand› 2×‹strand›‹strand›‹strand› 2×‹strand›|‹strand›"),
    (
        "strand",
        "4×‹char› 2×‹char›‹quantifier› 2×ε 3×‹knot› (‹opened›‹tangle›)‹closed›
        2×(‹opened›‹tangle›)‹closed›‹quantifier› 2×(?:‹tangle›)‹quantifier›",
    ),
    ("capture", "(‹opened›‹regex›)‹closed›"),
    ("members", "3×‹member› 3×‹member›‹member› ‹member›‹member›‹member›"),
    ("category", "3×L 3×Lu 3×Ll Lt Lo M Mn N Nd Nl No P Pd Pc Po S Sm So Z Zs Zl C Cc"),
    ("flags", "3×ε 2×‹flag› ‹flag›‹flag›"),
    ("template", "‹insert› 2×‹insert›‹insert› ‹insert›‹insert›‹insert›"),
];

/// A case uses a few characters of one of these, so that its pattern often matches its text.
pub const ALPHABETS: &[&str] = &[
    "ab",
    "ab",
    "ab",
    "ab",
    "abc",
    "abc",
    "aAbB",
    "a\n\r",
    "a\n b",
    "a1_ -,",
    "a-]^[\\&",
    "a.*+?(){}|$#",
    "a \t\n\r\u{B}\u{C}\u{85}\u{A0}\u{2028}\u{2029}",
    "aéÉяЯ中²٣\u{301}",
    "kK\u{212A}sSſ",
    "σςΣǄǅǆ",
];

/// Characters on which engines part ways: by code units, case folding, clusters or white space.
pub const FOLDING_ALPHABETS: &[&str] = &[
    "ab",
    "a𐐀𐐨😀",
    "a😀😎",
    "iIİı\u{307}",
    "sSßẞſ",
    "fiﬁFI",
    "aåÅ\u{212B}",
    "µΜμªⅧⅷ",
    "ιΙ\u{345}θϑϴ",
    "a\u{200D}🇩🇪\u{301}",
    "क\u{94D}😀\u{200D}ᄀ가",
    "a\u{1C}\u{180E}\u{FEFF}\u{85}",
];
