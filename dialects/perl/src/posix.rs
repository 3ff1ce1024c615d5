//! POSIX classes such as `[:alpha:]`, and the shorthands such as `\w`.

use std::sync::LazyLock;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{opt, recognize};
use nom::sequence::preceded;
use polyrex_ir::{CharSet, Error};
use polyrex_syntax::{Parsed, fail};
use polyrex_unicode::{binary_property, general_category};

use crate::flags::Charset;
use crate::grammar::Grammar;

pub(crate) const VERTICAL_SPACE: CharSet =
    CharSet::from_table(&[('\n', '\r'), ('\u{85}', '\u{85}'), ('\u{2028}', '\u{2029}')]);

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

/// The union of general categories and binary properties.
fn union(names: &[&str]) -> CharSet {
    names
        .iter()
        .filter_map(|name| general_category(name).or_else(|| binary_property(name)))
        .collect()
}

static ALNUM: Class = Class::new(|| Forms::of(union(&["Alphabetic", "Nd"])));
static ALPHA: Class = Class::new(|| Forms::of(union(&["Alphabetic"])));
static ALL_ASCII: Class = Class::new(|| Forms::of(ASCII));
static BLANK: Class = Class::new(|| Forms::of(union(&["Zs"]).union(&CharSet::single('\t'))));
static CASED: Class = Class::new(|| Forms::of(union(&["Cased"])));
static CNTRL: Class = Class::new(|| Forms::of(union(&["Cc"])));
static DIGIT: Class = Class::new(|| Forms::of(union(&["Nd"])));
static GRAPH: Class = Class::new(|| Forms::of(union(&["White_Space", "Cc", "Cn"]).complement()));
static LOWER: Class = Class::new(|| Forms::of(union(&["Lowercase"])));
static PRINT: Class = Class::new(|| Forms::of(union(&["Zl", "Zp", "Cc", "Cn"]).complement()));
static PUNCT: Class = Class::new(|| Forms::of(union(&["P"]).union(&CharSet::of("$+<=>^`|~"))));
static SPACE: Class = Class::new(|| Forms::of(union(&["White_Space"])));
static UPPER: Class = Class::new(|| Forms::of(union(&["Uppercase"])));
static VERTICAL: Class = Class::new(|| Forms::of(VERTICAL_SPACE));
static WORD: Class =
    Class::new(|| Forms::of(union(&["Alphabetic", "M", "Nd", "Pc", "Join_Control"])));
static XDIGIT: Class = Class::new(|| Forms::of(union(&["Hex_Digit"])));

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

impl Grammar<'_> {
    /// `[:name:]` or `[:^name:]`. Text that only resembles one is no class, and no error.
    pub(crate) fn posix_class<'i>(&self, input: &'i str) -> Parsed<'i, Option<CharSet>> {
        if let Ok((rest, _)) = collating_element(input) {
            return Err(self.cx.syntax_error(input, rest, "[. .] and [= =] are reserved in Perl"));
        }
        let Ok((inside, caret)) = opening(input) else { return Ok((input, None)) };
        let Some((rest, name)) = plausible_name(inside) else { return Ok((input, None)) };
        let Some(set) = by_name(name, self.flags.charset, self.flags.ignore_case) else {
            let message = format!("unknown POSIX class [:{name}:]");
            return Err(fail(Error::syntax(self.cx.span(input, rest), message)));
        };
        Ok((rest, Some(set.negated_if(caret.is_some()))))
    }
}

fn opening(input: &str) -> Parsed<'_, Option<char>> {
    preceded(tag("[:"), opt(char('^'))).parse(input)
}

/// `[.name.]` or `[=a=]`.
fn collating_element(input: &str) -> Parsed<'_, &str> {
    let (inside, mark) = preceded(char('['), one_of(".=")).parse(input)?;
    let close = || (char(mark), char(']'));
    let word = take_while(|c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    alt((recognize((satisfy(|c| c.is_ascii()), close())), recognize((word, close())))).parse(inside)
}

/// The text up to `:]` (or `;]`), if Perl would take it for a name, if perhaps a misspelled one:
/// 3 to 14 characters with no blanks, no capitals and little punctuation.
fn plausible_name(input: &str) -> Option<(&str, &str)> {
    let ends = |&end: &usize| matches!(input.as_bytes()[end..], [b':' | b';', b']', ..]);
    let end = input.char_indices().map(|(index, _)| index).take(15).find(ends)?;
    let name = &input[..end];
    let count = |test: fn(&char) -> bool| name.chars().filter(test).count();
    let is_plausible = name.chars().count() >= 3
        && count(|c| c.is_ascii_uppercase() || matches!(c, ' ' | '\t')) == 0
        && count(char::is_ascii_punctuation) <= 2
        && count(|&c| "[]:;".contains(c)) <= 1
        && !name.starts_with(']')
        && !name
            .as_bytes()
            .windows(2)
            .any(|pair| pair[0].is_ascii_punctuation() && pair[1] == b']');
    is_plausible.then(|| (&input[end + 2..], name))
}
