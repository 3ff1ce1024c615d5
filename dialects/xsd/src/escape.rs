//! What follows a backslash.

use nom::Parser as _;
use nom::character::complete::anychar;
use nom::sequence::preceded;
use polyrex_ir::{CharSet, Node};
use polyrex_syntax::escape::control_character;
use polyrex_syntax::{Parsed, char, required};

use crate::parser::{Language, Parser};
use crate::sets;
use crate::token::Place;

/// What an escape, or a member of a class, stands for.
pub(crate) enum Escaped {
    Char(char),
    Set(CharSet),
}

impl<'a> Parser<'a> {
    /// An escape outside a class.
    pub fn escape(&self, input: &'a str) -> Parsed<'a, Node> {
        if self.is_xpath() && (char('\\'), self.digit()).parse(input).is_ok() {
            return self.backreference(input);
        }
        let (rest, escape) = self.character_escape(Place::Outside, input)?;
        let span = self.cx.span(input, rest);
        match escape {
            Escaped::Char(c) => Ok((rest, Node::char(c, span))),
            Escaped::Set(set) => Ok((rest, Node::set(set, span))),
        }
    }

    /// `SingleCharEsc | MultiCharEsc | catEsc | complEsc`
    pub fn character_escape(&self, place: Place, input: &'a str) -> Parsed<'a, Escaped> {
        let trailing = |_| self.cx.syntax_error(input, "", "the pattern ends in a backslash");
        let letter = required(self.token(place, anychar), trailing);
        let (rest, letter) = preceded(char('\\'), letter).parse(input)?;
        if let Some(c) = single_character(self.language, letter) {
            return Ok((rest, Escaped::Char(c)));
        }
        let (rest, set) = match sets::shorthand(letter) {
            Some(set) => (rest, set),
            None if matches!(letter, 'p' | 'P') => {
                self.property(place, input, rest, letter == 'P')?
            }
            None => {
                let message = format!("unknown escape `\\{letter}`");
                return Err(self.cx.hinted_error(input, rest, message, self.escape_hint(letter)));
            }
        };
        self.cx.charge_set(&set, self.cx.span(input, rest))?;
        Ok((rest, Escaped::Set(set)))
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

/// `SingleCharEsc`: the character that `letter` stands for after a backslash.
fn single_character(language: Language, letter: char) -> Option<char> {
    match letter {
        'n' | 'r' | 't' => control_character(letter),
        _ => is_metacharacter(language, letter).then_some(letter),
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
