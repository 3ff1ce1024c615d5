//! What a backslash starts: a character, a set or an assertion.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{anychar, char, one_of};
use nom::combinator::{opt, verify};
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Assertion, CharSet, Error, Node, Span, WordEdge, Words};
use polyrex_syntax::number::digits;
use polyrex_syntax::{Parsed, fail};

use crate::parser::PatternParser;
use crate::sets::{self, DIGIT, SPACE, WORD};

/// The code point of a character escape, in a pattern or a template. It may be half of a surrogate
/// pair. `error` makes the error for the text between two inputs.
pub(crate) fn code_point<'i>(
    input: &'i str,
    error: impl Fn(&str, &str, &str) -> Error,
) -> Parsed<'i, u32> {
    let (escaped, _) = char('\\')(input)?;
    let hex = |prefix, count| preceded(char(prefix), digits(16, count, count));
    let numbered = alt((surrogate_pair, hex('u', 4), hex('x', 2), digits(8, 3, 3)));
    if let (rest, Some(number)) = opt(numbered).parse(escaped)? {
        return Ok((rest, number as u32));
    }
    let (rest, letter) = opt(anychar).parse(escaped)?;
    let c = match letter {
        None => return Err(fail(error(input, rest, "a backslash has nothing after it"))),
        Some('x') => return Err(fail(error(input, rest, r"`\x` takes two hexadecimal digits"))),
        Some('u') => return Err(fail(error(input, rest, r"`\u` takes four hexadecimal digits"))),
        Some('a') => '\x07',
        Some('e') => '\x1B',
        Some('f') => '\x0C',
        Some('n') => '\n',
        Some('r') => '\r',
        Some('t') => '\t',
        Some('v') => '\x0B',
        // Letters and digits too: there are no back-references.
        Some(other) => other,
    };
    Ok((rest, c.into()))
}

/// `uD83D\uDE00`, after its first backslash.
fn surrogate_pair(input: &str) -> Parsed<'_, u64> {
    let half = |prefix, first: u64| {
        verify(preceded(tag(prefix), digits(16, 4, 4)), move |unit| unit & !0x3FF == first)
    };
    (half("u", 0xD800), half(r"\u", 0xDC00))
        .map(|(high, low)| 0x10000 + ((high & 0x3FF) << 10 | low & 0x3FF))
        .parse(input)
}

/// The character at `code_point`, which was written at `span`.
pub(crate) fn whole_character(code_point: u32, span: Span) -> Result<char, Error> {
    char::from_u32(code_point).ok_or_else(|| {
        Error::unsupported(span, "half of a surrogate pair is not a character")
            .with_hint("write the whole character, or both of its halves in a row")
    })
}

impl PatternParser<'_> {
    /// An escape outside a class.
    pub fn escape<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        if let (rest, Some(assertion)) = opt(assertion).parse(input)? {
            return Ok((rest, Node::assertion(assertion, self.span(input, rest))));
        }
        if let (rest, Some(set)) = opt(|input| self.set_escape(input)).parse(input)? {
            return Ok((rest, Node::set(set, self.span(input, rest))));
        }
        let (rest, code_point) = self.character_escape(input)?;
        let span = self.span(input, rest);
        Ok((rest, self.literal(whole_character(code_point, span).map_err(fail)?, span)))
    }

    pub fn character_escape<'i>(&self, input: &'i str) -> Parsed<'i, u32> {
        code_point(input, |before, after, message| self.error(before, after, message))
    }

    /// `\d`, `\s`, `\w`, `\p{..}` and their complements.
    pub fn set_escape<'i>(&self, input: &'i str) -> Parsed<'i, CharSet> {
        let (rest, letter) = preceded(char('\\'), one_of("dDsSwWpP")).parse(input)?;
        let negated = letter.is_ascii_uppercase();
        match letter.to_ascii_lowercase() {
            'd' => Ok((rest, DIGIT.set(negated))),
            's' => Ok((rest, SPACE.set(negated))),
            'w' => Ok((rest, WORD.set(negated))),
            _ => self.category(input, rest, negated),
        }
    }

    /// The `{name}` of the `\p` or `\P` at `start`.
    fn category<'i>(&self, start: &str, input: &'i str, negated: bool) -> Parsed<'i, CharSet> {
        let braced = delimited(char('{'), take_while(|c| c != '}'), char('}'));
        let (rest, Some(name)) = opt(braced).parse(input)? else {
            return Err(self.reject(start, input, "expected a category in braces"));
        };
        let Some(set) = sets::category(name.trim(), self.shared.ignore_case) else {
            let hint = "only general categories have names here, such as `L` and `Nd`";
            return Err(fail(self.error(start, rest, "unknown category").with_hint(hint)));
        };
        let set = set.negated_if(negated);
        self.shared.cx.charge(set.heap_size(), self.span(start, rest))?;
        Ok((rest, set))
    }
}

fn assertion(input: &str) -> Parsed<'_, Assertion> {
    let word = |edge| Assertion::Word(edge, Words::new(WORD.set(false)));
    preceded(char('\\'), one_of("AZzbB"))
        .map(|letter| match letter {
            'A' => Assertion::TextStart,
            'b' => word(WordEdge::Either),
            'B' => word(WordEdge::Neither),
            // Unlike .NET's, `\Z` does not match before a final line feed.
            _ => Assertion::TextEnd,
        })
        .parse(input)
}

/// A pattern that matches `text` literally.
pub(crate) fn quote(text: &str) -> String {
    let mut pattern = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_whitespace() {
            pattern += &format!("\\u{:04X}", u32::from(c));
        } else {
            pattern.extend(r#".$^{[(|)*+?\""#.contains(c).then_some('\\').into_iter().chain([c]));
        }
    }
    pattern
}
