//! What a backslash starts: a character, a set or an assertion.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{anychar, one_of};
use nom::combinator::opt;
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Assertion, CharSet, Error, Node, Span, WordEdge, Words};
use polyrex_syntax::escape::{VERTICAL_TAB, control_character};
use polyrex_syntax::number::{digits, narrow};
use polyrex_syntax::{Checked, Parsed, Rejection, char, fail, required, utf16};

use crate::parser::Parser;
use crate::sets::{self, DIGIT, SPACE, WORD};

/// The code point of a character escape, in a pattern or a template. It may be half of a surrogate
/// pair. `error` makes the error for the text between two inputs.
pub(crate) fn code_point<'a>(
    input: &'a str,
    error: impl Fn(&str, &str, &str) -> Rejection,
) -> Parsed<'a, u32> {
    let (escaped, _) = char('\\')(input)?;
    let malformed = |message| {
        let error = &error;
        move |at| error(input, at, message)
    };
    let exactly = |count, radix| move |input| digits(radix, count, count).map(narrow).parse(input);
    let utf16 = alt((utf16::surrogate_pair(exactly(4, 16), tag(r"\u")), exactly(4, 16)));
    let letter = anychar.map(|letter| match letter {
        'v' => VERTICAL_TAB,
        // Any other letter or digit is itself too: there are no backreferences.
        _ => control_character(letter).unwrap_or(letter),
    });
    alt((
        preceded(char('u'), required(utf16, malformed(r"`\u` takes four hexadecimal digits"))),
        preceded(
            char('x'),
            required(exactly(2, 16), malformed(r"`\x` takes two hexadecimal digits")),
        ),
        exactly(3, 8),
        required(letter, malformed("a backslash has nothing after it")).map(u32::from),
    ))
    .parse(escaped)
}

/// The character at `code_point`, which was written at `span`.
pub(crate) fn whole_character(code_point: u32, span: Span) -> Checked<char> {
    char::from_u32(code_point).ok_or_else(|| {
        let error = Error::unsupported(span, "half of a surrogate pair is not a character");
        fail(error.with_hint("write the whole character, or both of its halves in a row"))
    })
}

impl<'a> Parser<'a> {
    /// An escape outside a class.
    pub fn escape(&self, input: &'a str) -> Parsed<'a, Node> {
        if let (rest, Some(assertion)) = opt(assertion).parse(input)? {
            return Ok((rest, Node::assertion(assertion, self.span(input, rest))));
        }
        if let (rest, Some(set)) = opt(|input| self.set_escape(input)).parse(input)? {
            return Ok((rest, Node::set(set, self.span(input, rest))));
        }
        let (rest, code_point) = self.character_escape(input)?;
        let span = self.span(input, rest);
        Ok((rest, self.literal(whole_character(code_point, span)?, span)))
    }

    pub fn character_escape(&self, input: &'a str) -> Parsed<'a, u32> {
        code_point(input, |before, after, message| self.syntax_error(before, after, message))
    }

    /// `\d`, `\s`, `\w`, `\p{..}` and their complements.
    pub fn set_escape(&self, input: &'a str) -> Parsed<'a, CharSet> {
        let (rest, letter) = preceded(char('\\'), one_of("dDsSwWpP")).parse(input)?;
        let negated = letter.is_ascii_uppercase();
        match letter.to_ascii_lowercase() {
            'd' => Ok((rest, DIGIT.set(negated))),
            's' => Ok((rest, SPACE.set(negated))),
            'w' => Ok((rest, WORD.set(negated))),
            _ => self.property(input, rest, negated),
        }
    }

    /// The `{name}` of the `\p` or `\P` at `start`.
    fn property(&self, start: &str, input: &'a str, negated: bool) -> Parsed<'a, CharSet> {
        let braced = delimited(char('{'), take_while(|c| c != '}'), char('}'));
        let malformed = |at| self.syntax_error(start, at, "expected a category in braces");
        let (rest, name) = required(braced, malformed).parse(input)?;
        let Some(set) = sets::category(name.trim(), self.flags.ignore_case) else {
            let hint = "only general categories have names here, such as `L` and `Nd`";
            return Err(self.hinted_error(start, rest, "unknown category", hint));
        };
        let set = set.negated_if(negated);
        self.cx.charge(set.heap_size(), self.span(start, rest))?;
        Ok((rest, set))
    }
}

fn assertion(input: &str) -> Parsed<'_, Assertion> {
    let word = |edge| Assertion::Word(edge, Words::new(WORD.set(false)));
    let kind = alt((
        char('A').map(|_| Assertion::TextStart),
        // Unlike .NET's, `\Z` does not match before a final line feed.
        one_of("Zz").map(|_| Assertion::TextEnd),
        char('b').map(|_| word(WordEdge::Either)),
        char('B').map(|_| word(WordEdge::Neither)),
    ));
    preceded(char('\\'), kind).parse(input)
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
