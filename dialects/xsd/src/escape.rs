//! What follows a backslash.

use std::sync::LazyLock;

use nom::character::complete::anychar;
use polyrex_ir::{CharSet, Node};
use polyrex_syntax::{Failure, Parsed};
use polyrex_unicode::general_category;

use crate::parser::{Language, Parser, Place};

pub(crate) enum Escape {
    Char(char),
    Set(CharSet),
}

const SPACE: CharSet = CharSet::from_table(&[('\t', '\n'), ('\r', '\r'), (' ', ' ')]);

/// `NameStartChar` of XML 1.0, fifth edition.
const NAME_START: CharSet = CharSet::from_table(&[
    (':', ':'),
    ('A', 'Z'),
    ('_', '_'),
    ('a', 'z'),
    ('\u{C0}', '\u{D6}'),
    ('\u{D8}', '\u{F6}'),
    ('\u{F8}', '\u{2FF}'),
    ('\u{370}', '\u{37D}'),
    ('\u{37F}', '\u{1FFF}'),
    ('\u{200C}', '\u{200D}'),
    ('\u{2070}', '\u{218F}'),
    ('\u{2C00}', '\u{2FEF}'),
    ('\u{3001}', '\u{D7FF}'),
    ('\u{F900}', '\u{FDCF}'),
    ('\u{FDF0}', '\u{FFFD}'),
    ('\u{10000}', '\u{EFFFF}'),
]);

/// What `NameChar` adds to it.
const NAME_REST: CharSet = CharSet::from_table(&[
    ('-', '.'),
    ('0', '9'),
    ('\u{B7}', '\u{B7}'),
    ('\u{300}', '\u{36F}'),
    ('\u{203F}', '\u{2040}'),
]);

static NAME: LazyLock<CharSet> = LazyLock::new(|| NAME_START.union(&NAME_REST));

/// All but punctuation, separators and others. So it has `+` and `$`, and lacks `_`.
static WORD: LazyLock<CharSet> =
    LazyLock::new(|| ["L", "M", "N", "S"].into_iter().filter_map(general_category).collect());

impl Parser<'_> {
    /// An escape outside a class.
    pub(crate) fn escape_atom<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        if self.is_xpath() && self.digit(&input[1..]).is_ok() {
            return self.back_reference(input);
        }
        let (rest, escape) = self.escape(Place::Outside, input)?;
        let span = self.context.span(input, rest);
        match escape {
            Escape::Char(c) => Ok((rest, Node::char(c, span))),
            Escape::Set(set) => Ok((rest, Node::set(set, span))),
        }
    }

    /// `SingleCharEsc | MultiCharEsc | catEsc | complEsc`
    pub(crate) fn escape<'i>(&self, place: Place, input: &'i str) -> Parsed<'i, Escape> {
        let (rest, letter) = anychar::<_, Failure>(self.skip(place, &input[1..]))
            .map_err(|_| self.context.syntax_error(input, "", "the pattern ends in a backslash"))?;
        if let Some(c) = single_char_esc(self.language, letter) {
            return Ok((rest, Escape::Char(c)));
        }
        let (rest, set) = match multi_char_esc(letter.to_ascii_lowercase()) {
            Some(set) => (rest, set.negated_if(letter.is_ascii_uppercase())),
            None if matches!(letter, 'p' | 'P') => {
                self.cat_esc(place, letter == 'P', input, rest)?
            }
            None => {
                let message = format!("unknown escape `\\{letter}`");
                return Err(self.hinted_error((input, rest), message, self.escape_hint(letter)));
            }
        };
        self.context.charge_set(&set, self.context.span(input, rest))?;
        Ok((rest, Escape::Set(set)))
    }

    fn escape_hint(&self, letter: char) -> &'static str {
        match letter {
            '0'..='9' if self.is_xpath() => "a back-reference cannot be in a class",
            '1'..='9' => "XML Schema has no back-references; the xpath flavor does",
            'x' | 'u' | 'U' | '0' | 'a' | 'e' | 'f' | 'v' => {
                "write the character itself, or in an XML file a reference such as `&#x41;`"
            }
            'A' | 'Z' | 'z' if self.is_xpath() => "the anchors are `^` and `$`",
            'A' | 'Z' | 'z' => "the pattern always matches the whole text, so it needs no anchors",
            'b' | 'B' | '<' | '>' => "this flavor has no word boundaries",
            _ if letter.is_alphanumeric() => "the class escapes are `\\s \\i \\c \\d \\w \\p{..}`",
            _ => "only metacharacters may be escaped: drop the backslash",
        }
    }
}

fn single_char_esc(language: Language, letter: char) -> Option<char> {
    match letter {
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        _ => is_metacharacter(language, letter).then_some(letter),
    }
}

fn multi_char_esc(letter: char) -> Option<CharSet> {
    match letter {
        's' => Some(SPACE),
        'i' => Some(NAME_START),
        'c' => Some(NAME.clone()),
        'd' => general_category("Nd"),
        'w' => Some(WORD.clone()),
        _ => None,
    }
}

fn is_metacharacter(language: Language, c: char) -> bool {
    r"\|.?*+(){}-[]^".contains(c) || (c == '$' && language == Language::XPath)
}

/// Writes a pattern that matches `text` literally.
pub(crate) fn quote(language: Language, text: &str) -> String {
    let mut pattern = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\n' => pattern.push_str(r"\n"),
            '\r' => pattern.push_str(r"\r"),
            '\t' => pattern.push_str(r"\t"),
            // Only a class keeps a space from the `x` flag.
            ' ' if language == Language::XPath => pattern.push_str("[ ]"),
            _ if is_metacharacter(language, c) => pattern.extend(['\\', c]),
            _ => pattern.push(c),
        }
    }
    pattern
}
