//! The replacement of sed's `s` command: POSIX's, and for the GNU flavors GNU sed's.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::is_not;
use nom::character::complete::{anychar, one_of};
use nom::combinator::peek;
use nom::multi::{many0, many1};
use nom::sequence::preceded;
use polyrex_ir::{CaseReach, Error, Groups, Piece, Template};
use polyrex_syntax::escape::{VERTICAL_TAB, backslashed, control_character};
use polyrex_syntax::{Context, Options, Parsed, char, fail, required};

use crate::escape::sed_byte;
use crate::locale::Locale;
use crate::syntax::Syntax;

struct TemplateParser<'a> {
    cx: Context<'a>,
    syntax: Syntax,
    locale: Locale,
    group_count: u32,
}

pub(crate) fn parse(
    syntax: Syntax,
    source: &str,
    groups: &Groups,
    options: &Options,
) -> Result<Template, Error> {
    let parser = TemplateParser {
        cx: Context::new(source, options.limits),
        syntax,
        locale: Locale::of(options),
        group_count: groups.count(),
    };
    let pieces = parser.cx.finish(many0(|input| parser.piece(input)).parse(source))?;
    Ok(pieces.into_iter().collect())
}

impl<'a> TemplateParser<'a> {
    fn piece(&self, input: &'a str) -> Parsed<'a, Piece> {
        alt((
            is_not("&\\").map(|text: &str| Piece::Literal(text.to_owned())),
            char('&').map(|_| group(0)),
            |input| self.escape(input),
        ))
        .parse(input)
    }

    fn escape(&self, input: &'a str) -> Parsed<'a, Piece> {
        let error = |rest, message: String| Error::template(self.cx.span(input, rest), message);
        let trailing = |at| fail(error(at, "the template ends with a backslash".into()));
        let (rest, c) = preceded(char('\\'), required(anychar, trailing)).parse(input)?;
        match c.to_digit(10) {
            Some(index) if index > self.group_count => {
                Err(fail(error(rest, format!("the pattern has no group {index}"))))
            }
            Some(index) if index > 0 || self.syntax.is_gnu() => Ok((rest, group(index))),
            // Any other character may be the delimiter of the `s` command, which a backslash quotes.
            _ if !c.is_ascii_alphanumeric() => Ok((rest, Piece::Literal(c.into()))),
            _ if self.syntax.is_gnu() => self.gnu_escape(input),
            _ => Err(fail(
                error(rest, format!("POSIX does not define `\\{c}` in a replacement"))
                    .with_hint(format!("{} has GNU sed's escapes", self.syntax.gnu().name())),
            )),
        }
    }

    /// A backslash and a letter. One that has no meaning is the letter.
    fn gnu_escape(&self, input: &'a str) -> Parsed<'a, Piece> {
        // A change of one character is forgotten if another change follows at once.
        let forgotten = (char('\\'), one_of("ul"), peek((char('\\'), one_of("ULE"))));
        alt((
            |input| self.bytes(input),
            forgotten.map(|_| Piece::Literal(String::new())),
            preceded(char('\\'), anychar).map(|letter| self.letter_escape(letter)),
        ))
        .parse(input)
    }

    fn letter_escape(&self, letter: char) -> Piece {
        let c = match letter {
            'U' => return Piece::Case(self.locale.upper_casing(), CaseReach::UntilEnd),
            'L' => return Piece::Case(self.locale.lower_casing(), CaseReach::UntilEnd),
            'u' => return Piece::Case(self.locale.upper_casing(), CaseReach::NextCharacter),
            'l' => return Piece::Case(self.locale.lower_casing(), CaseReach::NextCharacter),
            'E' => return Piece::CaseEnd,
            'v' => VERTICAL_TAB,
            // GNU sed has no `\e`.
            'e' => letter,
            _ => control_character(letter).unwrap_or(letter),
        };
        Piece::Literal(c.into())
    }

    /// A run of byte escapes, which together must be text in the locale's encoding.
    fn bytes(&self, input: &'a str) -> Parsed<'a, Piece> {
        let (rest, bytes) = many1(preceded(char('\\'), sed_byte)).parse(input)?;
        let text = match self.locale {
            Locale::C => bytes.into_iter().map(char::from).collect(),
            Locale::Utf8 => String::from_utf8(bytes).map_err(|_| {
                fail(Error::unsupported(self.cx.span(input, rest), "these bytes are not UTF-8"))
            })?,
        };
        Ok((rest, Piece::Literal(text)))
    }
}

fn group(index: u32) -> Piece {
    Piece::Group([index].into_iter().collect())
}

/// Writes a template that expands to exactly `text`.
pub(crate) fn quote(text: &str) -> String {
    backslashed(text, |c| matches!(c, '\\' | '&'))
}
