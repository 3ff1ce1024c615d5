//! What follows a backslash. An escape that has no other meaning is its own character.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::{anychar, char, satisfy};
use nom::sequence::delimited;
use polyrex_ir::{
    Assertion, CharSet, Error, Folding, GroupList, Node, Span, UnsetGroup, WordEdge, Words,
};
use polyrex_syntax::{Failure, Parsed, fail, number};

use crate::case;
use crate::parser::{Item, Parser};
use crate::settings::VERTICAL_SPACES;

const HORIZONTAL_SPACES: CharSet = CharSet::from_table(&[
    ('\t', '\t'),
    (' ', ' '),
    ('\u{A0}', '\u{A0}'),
    ('\u{1680}', '\u{1680}'),
    ('\u{2000}', '\u{200A}'),
    ('\u{202F}', '\u{202F}'),
    ('\u{205F}', '\u{205F}'),
    ('\u{3000}', '\u{3000}'),
]);

pub(crate) const BAD_HEX: &str = r"`\x` needs two hex digits, or braces around at most FFFF";

/// What an escape means in a class, and for the most part outside.
pub(crate) enum Member {
    /// A code point, which `\x` can make a surrogate.
    Code(u32),
    Set(CharSet),
}

impl Parser<'_> {
    /// An escape outside a class.
    pub(crate) fn escape<'i>(&self, input: &'i str) -> Parsed<'i, Item> {
        let (rest, letter) = self.escaped_letter(input)?;
        let span = self.context.span(input, rest);
        let assertion = match letter {
            'A' => Assertion::TextStart,
            'Z' => Assertion::TextEnd,
            'b' | 'B' => {
                self.context.charge_set(&self.settings.word, span)?;
                let edge = if letter == 'b' { WordEdge::Either } else { WordEdge::Neither };
                Assertion::Word(edge, Words::new(self.settings.word.clone()))
            }
            '1'..='9' => {
                return Ok((rest, self.backreference(u32::from(letter) - u32::from('0'), span)));
            }
            _ => return self.character_escape(input),
        };
        Ok((rest, Item::zero_width(Node::assertion(assertion, span))))
    }

    fn character_escape<'i>(&self, input: &'i str) -> Parsed<'i, Item> {
        let (rest, member) = self.member_escape(input)?;
        let span = self.context.span(input, rest);
        match member {
            Member::Set(set) => Ok((rest, Item::wide(Node::set(set, span)))),
            Member::Code(code) => Ok((rest, self.literal(whole_character(code, span)?, span))),
        }
    }

    /// It counts as having width, and may name a group that comes later or never.
    fn backreference(&self, index: u32, span: Span) -> Item {
        let mut groups = GroupList::new();
        if index <= self.last_group {
            self.highest_reference.set(self.highest_reference.get().max(index));
            groups.push(index);
        }
        let folding = if self.modifiers.get().ignore_case { case::FOLDING } else { Folding::Exact };
        Item::wide(Node::backref(groups, folding, UnsetGroup::Fails, span))
    }

    /// An escape that stands for one character, or for one of a set.
    pub(crate) fn member_escape<'i>(&self, input: &'i str) -> Parsed<'i, Member> {
        let (rest, letter) = self.escaped_letter(input)?;
        if let Some(set) = self.predefined_class(letter) {
            self.context.charge_set(&set, self.context.span(input, rest))?;
            return Ok((rest, Member::Set(set)));
        }
        let error = |message| self.context.syntax_error(input, rest, message);
        let (rest, code) = match letter {
            'x' => hex_code(rest).map_err(|_| error(BAD_HEX))?,
            'c' => control_code(rest).map_err(|_| error(r"`\c` needs a letter"))?,
            _ => (rest, unescape(letter).into()),
        };
        Ok((rest, Member::Code(code)))
    }

    fn escaped_letter<'i>(&self, input: &'i str) -> Parsed<'i, char> {
        anychar::<_, Failure>(&input[1..])
            .map_err(|_| self.context.syntax_error(input, "", "the pattern ends in a backslash"))
    }

    fn predefined_class(&self, letter: char) -> Option<CharSet> {
        let set = match letter.to_ascii_lowercase() {
            'd' => CharSet::range('0', '9'),
            'w' => self.settings.word.clone(),
            's' => self.settings.space.clone(),
            'h' => HORIZONTAL_SPACES,
            'v' => VERTICAL_SPACES,
            _ => return None,
        };
        Some(set.negated_if(letter.is_ascii_uppercase()))
    }
}

/// The character that a backslash makes of `letter`, in a pattern or a template.
pub(crate) fn unescape(letter: char) -> char {
    match letter {
        't' => '\t',
        'n' => '\n',
        'r' => '\r',
        'f' => '\x0C',
        'a' => '\x07',
        'e' => '\x1B',
        _ => letter,
    }
}

/// What follows `\x`. Empty braces are U+0000.
pub(crate) fn hex_code(input: &str) -> Parsed<'_, u32> {
    let braced = delimited(char('{'), number::digits(16, 0, usize::MAX), char('}'));
    let code = alt((braced, number::digits(16, 2, 2)));
    code.map_opt(|code| u16::try_from(code).ok().map(u32::from)).parse(input)
}

/// What follows `\c`.
fn control_code(input: &str) -> Parsed<'_, u32> {
    satisfy(|c| c.is_ascii_alphabetic()).map(|c| u32::from(c) % 32).parse(input)
}

/// Refuses half of a UTF-16 pair, which the unit can match and write but UTF-8 cannot.
pub(crate) fn whole_character(code: u32, span: Span) -> Result<char, nom::Err<Failure>> {
    char::from_u32(code).ok_or_else(|| {
        let error = Error::unsupported(span, format!("U+{code:04X} is half of a surrogate pair"));
        fail(error.with_hint("write the whole character itself"))
    })
}

/// Writes a pattern that matches `text` literally, with or without the `x` modifier.
pub(crate) fn quote(text: &str) -> String {
    if text.is_empty() {
        return "(?:)".to_owned();
    }
    let mut pattern = String::with_capacity(text.len());
    for c in text.chars() {
        if "\\^$.[]()|?*+{}-# \t\r\n".contains(c) {
            pattern.push('\\');
        }
        pattern.push(c);
    }
    pattern
}
