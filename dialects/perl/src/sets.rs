//! The sets behind POSIX classes such as `[:alpha:]`, and shorthands such as `\w`.

use std::sync::LazyLock;

use polyrex_ir::CharSet;
use polyrex_syntax::sets::{VERTICAL_SPACE, unicode, unicode_word};
use polyrex_unicode::binary_property;

use crate::flags::Charset;

const ASCII: CharSet = CharSet::range('\0', '\x7F');

/// A class in each of its forms, so that using it computes nothing.
struct Forms {
    unicode: [CharSet; 2],
    ascii: [CharSet; 2],
}

type Class = LazyLock<Forms>;

impl Forms {
    fn of(set: CharSet) -> Forms {
        let with_complement = |set: CharSet| [set.clone(), set.complement()];
        Forms { ascii: with_complement(set.intersection(&ASCII)), unicode: with_complement(set) }
    }

    fn get(&self, charset: Charset, negated: bool) -> CharSet {
        let forms = if charset == Charset::Unicode { &self.unicode } else { &self.ascii };
        forms[usize::from(negated)].clone()
    }
}

static ALNUM: Class = Class::new(|| Forms::of(unicode(&["Alphabetic", "Nd"])));
static ALPHA: Class = Class::new(|| Forms::of(unicode(&["Alphabetic"])));
static ALL_ASCII: Class = Class::new(|| Forms::of(ASCII));
static BLANK: Class = Class::new(|| Forms::of(unicode(&["Zs"]).union(&CharSet::single('\t'))));
static CASED: Class = Class::new(|| Forms::of(unicode(&["Cased"])));
static CNTRL: Class = Class::new(|| Forms::of(unicode(&["Cc"])));
static DIGIT: Class = Class::new(|| Forms::of(unicode(&["Nd"])));
static GRAPH: Class = Class::new(|| Forms::of(unicode(&["White_Space", "Cc", "Cn"]).complement()));
static LOWER: Class = Class::new(|| Forms::of(unicode(&["Lowercase"])));
static PRINT: Class = Class::new(|| Forms::of(unicode(&["Zl", "Zp", "Cc", "Cn"]).complement()));
static PUNCT: Class = Class::new(|| Forms::of(unicode(&["P"]).union(&CharSet::of("$+<=>^`|~"))));
static SPACE: Class = Class::new(|| Forms::of(unicode(&["White_Space"])));
static UPPER: Class = Class::new(|| Forms::of(unicode(&["Uppercase"])));
static VERTICAL: Class = Class::new(|| Forms::of(VERTICAL_SPACE));
static WORD: Class = Class::new(|| Forms::of(unicode_word()));
static XDIGIT: Class = Class::new(|| Forms::of(unicode(&["Hex_Digit"])));

/// The POSIX class of this name. Under `i`, `upper` and `lower` are every character with case.
pub(crate) fn by_name(name: &str, charset: Charset, ignore_case: bool) -> Option<CharSet> {
    let class = match name {
        "lower" | "upper" if ignore_case => &CASED,
        "alnum" => &ALNUM,
        "alpha" => &ALPHA,
        "ascii" => &ALL_ASCII,
        "blank" => &BLANK,
        "cntrl" => &CNTRL,
        "digit" => &DIGIT,
        "graph" => &GRAPH,
        "lower" => &LOWER,
        "print" => &PRINT,
        "punct" => &PUNCT,
        "space" => &SPACE,
        "upper" => &UPPER,
        "word" => &WORD,
        "xdigit" => &XDIGIT,
        _ => return None,
    };
    Some(class.get(charset, false))
}

/// `\d`, `\s`, `\w`, `\h`, `\v`, or in upper case its complement. `a` leaves the last two alone.
pub(crate) fn shorthand(letter: char, charset: Charset) -> Option<CharSet> {
    let (class, charset) = match letter.to_ascii_lowercase() {
        'd' => (&DIGIT, charset),
        's' => (&SPACE, charset),
        'w' => (&WORD, charset),
        'h' => (&BLANK, Charset::Unicode),
        'v' => (&VERTICAL, Charset::Unicode),
        _ => return None,
    };
    Some(class.get(charset, letter.is_ascii_uppercase()))
}

/// `\w`.
pub(crate) fn word_chars(charset: Charset) -> CharSet {
    WORD.get(charset, false)
}

/// Whether `c` may be part of a group's name.
pub(crate) fn is_word(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_alphanumeric() || c == '_' } else { WORD.unicode[0].contains(c) }
}

/// Whether `c` may start a group's name.
pub(crate) fn is_name_start(c: char) -> bool {
    let starts_identifier = || binary_property("XID_Start").is_some_and(|set| set.contains(c));
    is_word(c) && if c.is_ascii() { !c.is_ascii_digit() } else { starts_identifier() }
}
