//! The escapes that mean the same inside a class and outside.

use nom::Parser;
use nom::character::complete::anychar;
use polyrex_ir::{CharSet, Error};
use polyrex_syntax::{Parsed, fail, number};

use crate::grammar::{BLANKS, Checked, Grammar};
use crate::posix;

/// What an escape, or a member of a class, stands for.
pub(crate) enum Escaped {
    CodePoint(u64),
    /// Two or more code points, from `\N{...}`.
    Sequence(Vec<u64>),
    /// A named class, which `i` does not widen.
    Set(CharSet),
}

impl From<char> for Escaped {
    fn from(c: char) -> Escaped {
        Escaped::CodePoint(c.into())
    }
}

impl Grammar<'_> {
    /// An escape for characters, from its backslash.
    pub(crate) fn character_escape<'i>(&mut self, start: &'i str) -> Parsed<'i, Escaped> {
        let Some(letter) = start[1..].chars().next() else {
            return Err(self.cx.syntax_error(start, "", "trailing backslash"));
        };
        let rest = &start[1 + letter.len_utf8()..];
        let (rest, code) = match letter {
            'a' => (rest, 0x07),
            'e' => (rest, 0x1B),
            'f' => (rest, 0x0C),
            'n' => (rest, 0x0A),
            'r' => (rest, 0x0D),
            't' => (rest, 0x09),
            // Outside a class it is a word boundary, and does not come here.
            'b' => (rest, 0x08),
            'c' => self.control(start, rest)?,
            'x' => self.hexadecimal(start, rest)?,
            'o' => self.braced_octal(start, rest)?,
            '0'..='7' => self.fixed_digits(start, &start[1..], 8, 3)?,
            'N' => return self.named_character(start, rest),
            'p' | 'P' => return self.property(start).map(|(rest, set)| (rest, Escaped::Set(set))),
            _ => match posix::shorthand(letter, self.flags.charset) {
                Some(set) => return Ok((rest, Escaped::Set(set))),
                None if self.flags.strict && letter.is_ascii_alphanumeric() => {
                    return Err(self.cx.syntax_error(start, rest, "unknown escape"));
                }
                None => (rest, letter.into()),
            },
        };
        Ok((rest, Escaped::CodePoint(code)))
    }

    /// The text before the next `}`, without blanks at its ends, and then the brace.
    pub(crate) fn up_to_brace<'i>(&self, start: &'i str, input: &'i str) -> Parsed<'i, &'i str> {
        let unclosed = || self.cx.syntax_error(start, input, "missing } in the escape");
        let (inside, rest) = input.split_once('}').ok_or_else(unclosed)?;
        Ok((rest, inside.trim_matches(BLANKS)))
    }

    fn control<'i>(&self, start: &'i str, input: &'i str) -> Parsed<'i, u64> {
        let next: Parsed<'i, char> = anychar.parse(input);
        match next {
            Ok((rest, '{')) => Err(self.cx.syntax_error(start, rest, r"\c{ is reserved")),
            Ok((rest, c @ ' '..='~')) => Ok((rest, u64::from(c.to_ascii_uppercase()) ^ 0x40)),
            _ => Err(self.cx.syntax_error(start, input, r"\c needs a printable ASCII character")),
        }
    }

    fn hexadecimal<'i>(&self, start: &'i str, input: &'i str) -> Parsed<'i, u64> {
        let Some(inside) = input.strip_prefix('{') else {
            return self.fixed_digits(start, input, 16, 2);
        };
        let (rest, digits) = self.up_to_brace(start, inside)?;
        Ok((rest, self.braced_value(digits, 16, start, rest)?))
    }

    fn braced_octal<'i>(&self, start: &'i str, input: &'i str) -> Parsed<'i, u64> {
        let malformed = |rest| self.cx.syntax_error(start, rest, r"\o needs digits in braces");
        let inside = input.strip_prefix('{').ok_or_else(|| malformed(input))?;
        match self.up_to_brace(start, inside)? {
            (rest, "") => Err(malformed(rest)),
            (rest, digits) => Ok((rest, self.braced_value(digits, 8, start, rest)?)),
        }
    }

    /// Up to `count` digits; none at all make a NUL.
    fn fixed_digits<'i>(
        &self,
        start: &'i str,
        input: &'i str,
        radix: u32,
        count: usize,
    ) -> Parsed<'i, u64> {
        let (rest, code) = number::digits(radix, 0, count)(input)?;
        let is_exact =
            input.len() - rest.len() == count && !rest.starts_with(|c: char| c.is_digit(radix));
        if self.flags.strict && !is_exact {
            let message = format!("this escape needs exactly {count} digits in (?[ ])");
            return Err(self.cx.syntax_error(start, rest, message));
        }
        Ok((rest, code))
    }

    /// Perl reads as many digits as there are, and passes over the rest.
    fn braced_value(&self, text: &str, radix: u32, start: &str, rest: &str) -> Checked<u64> {
        let digits = leading_digits(text, radix);
        if self.flags.strict && (digits.is_empty() || digits != text) {
            return Err(self.cx.syntax_error(start, rest, "invalid digits in the escape"));
        }
        let code = number::value(digits.chars(), radix);
        if i64::try_from(code).is_err() {
            return Err(self.cx.syntax_error(start, rest, "the code point is too large"));
        }
        Ok(code)
    }

    /// `\N{U+263A}`, `\N{U+41.301}` or `\N{WHITE SMILING FACE}`.
    fn named_character<'i>(&mut self, start: &'i str, input: &'i str) -> Parsed<'i, Escaped> {
        let Some(inside) = input.strip_prefix('{') else {
            let error = Error::syntax(self.cx.span(start, input), r"\N in a class needs {name}");
            return Err(fail(error.with_hint(r"[^\n] is any character but a line feed")));
        };
        let (rest, text) = self.up_to_brace(start, inside)?;
        let code_point = |digits: &str| {
            let is_number =
                digits.starts_with(|c| c != '_') && leading_digits(digits, 16) == digits;
            if !is_number {
                return Err(self.cx.syntax_error(start, rest, "invalid hexadecimal number"));
            }
            self.braced_value(digits, 16, start, rest)
        };
        let codes = match text.strip_prefix("U+") {
            Some(numbers) => numbers.split('.').map(code_point).collect::<Checked<_>>()?,
            None => self.characters_named(text, start, rest)?,
        };
        match codes[..] {
            [code] => Ok((rest, Escaped::CodePoint(code))),
            _ => Ok((rest, Escaped::Sequence(codes))),
        }
    }
}

/// The digits at the start of `text`, each of which may follow one underscore.
fn leading_digits(text: &str, radix: u32) -> &str {
    let mut rest = text;
    while let Some(next) =
        rest.strip_prefix('_').unwrap_or(rest).strip_prefix(|c: char| c.is_digit(radix))
    {
        rest = next;
    }
    &text[..text.len() - rest.len()]
}
