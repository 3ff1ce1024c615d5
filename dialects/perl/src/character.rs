//! The escapes that mean the same inside a class and outside.

use nom::Parser as _;
use nom::character::complete::{anychar, satisfy};
use nom::combinator::{opt, recognize};
use nom::multi::many0_count;
use nom::sequence::preceded;
use polyrex_ir::CharSet;
use polyrex_syntax::escape::{BACKSPACE, caret_notation, control_character};
use polyrex_syntax::number::{digit, digits};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Checked, Parsed, char, forbidden, number, required};

use crate::parser::Parser;
use crate::sets;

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

impl<'a> Parser<'a> {
    /// An escape for characters, from its backslash.
    pub fn character_escape(&mut self, start: &'a str) -> Parsed<'a, Escaped> {
        let (rest, letter) = self.escaped_letter(start)?;
        let (rest, code) = match letter {
            // Outside a class it is a word boundary, and does not come here.
            'b' => (rest, BACKSPACE.into()),
            'c' => self.control(start, rest)?,
            'x' => self.hexadecimal(start, rest)?,
            'o' => self.braced_octal(start, rest)?,
            '0'..='7' => self.fixed_digits(start, past_next(start), 8, 3)?,
            'N' => return self.named_character(start, rest),
            'p' | 'P' => {
                let (rest, set) = self.property(start, rest, letter == 'P')?;
                return Ok((rest, Escaped::Set(set)));
            }
            _ => return self.letter_escape(start, rest, letter).map(|escaped| (rest, escaped)),
        };
        Ok((rest, Escaped::CodePoint(code)))
    }

    /// A backslash and the character after it.
    pub fn escaped_letter(&self, start: &'a str) -> Parsed<'a, char> {
        let trailing = |_| self.cx.syntax_error(start, "", "trailing backslash");
        preceded(char('\\'), required(anychar, trailing)).parse(start)
    }

    /// An escape that ends with its `letter`. One that has no meaning is the letter.
    fn letter_escape(&self, start: &str, rest: &str, letter: char) -> Checked<Escaped> {
        match (control_character(letter), sets::shorthand(letter, self.flags.charset)) {
            (Some(control), _) => Ok(control.into()),
            (_, Some(set)) => Ok(Escaped::Set(set)),
            _ if self.flags.strict && letter.is_ascii_alphanumeric() => {
                Err(self.cx.syntax_error(start, rest, "unknown escape"))
            }
            _ => Ok(letter.into()),
        }
    }

    fn control(&self, start: &'a str, input: &'a str) -> Parsed<'a, u64> {
        let no_brace =
            forbidden(char('{'), |_, after| self.cx.syntax_error(start, after, r"\c{ is reserved"));
        let printable = required(satisfy(|c| matches!(c, ' '..='~')), |at| {
            self.cx.syntax_error(start, at, r"\c needs a printable ASCII character")
        });
        preceded(no_brace, printable)
            .map(|c| caret_notation(c.to_ascii_uppercase()).into())
            .parse(input)
    }

    fn hexadecimal(&self, start: &'a str, input: &'a str) -> Parsed<'a, u64> {
        match opt(preceded(char('{'), self.up_to_brace(start))).parse(input)? {
            (rest, Some(digits)) => Ok((rest, self.braced_value(digits, 16, start, rest)?)),
            (_, None) => self.fixed_digits(start, input, 16, 2),
        }
    }

    fn braced_octal(&self, start: &'a str, input: &'a str) -> Parsed<'a, u64> {
        let malformed = |rest| self.cx.syntax_error(start, rest, r"\o needs digits in braces");
        match preceded(required(char('{'), malformed), self.up_to_brace(start)).parse(input)? {
            (rest, "") => Err(malformed(rest)),
            (rest, digits) => Ok((rest, self.braced_value(digits, 8, start, rest)?)),
        }
    }

    /// Up to `count` digits; none at all make a NUL.
    fn fixed_digits(
        &self,
        start: &'a str,
        input: &'a str,
        radix: u32,
        count: usize,
    ) -> Parsed<'a, u64> {
        let (rest, code) = digits(radix, 0, count).parse(input)?;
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
    fn named_character(&self, start: &'a str, input: &'a str) -> Parsed<'a, Escaped> {
        let open = required(char('{'), |at| {
            let hint = r"[^\n] is any character but a line feed";
            self.cx.hinted_error(start, at, r"\N in a class needs {name}", hint)
        });
        let (rest, text) = preceded(open, self.up_to_brace(start)).parse(input)?;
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
    let digits = recognize(many0_count((opt(char('_')), digit(radix)))).parse(text);
    digits.map_or("", |(_, digits)| digits)
}
