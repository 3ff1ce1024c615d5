//! What follows a backslash.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::anychar;
use nom::combinator::verify;
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Assertion, Error, WordEdge};
use polyrex_syntax::{Failure, Parsed, fail};

use crate::atom::Atom;
use crate::parser::Parser;
use crate::token::past_next;
use crate::{anchor, names, property, sets};

impl<'a> Parser<'a> {
    /// An escape outside a class.
    pub fn escape(&self, input: &'a str) -> Parsed<'a, Atom> {
        let (rest, letter) = self.escaped_letter(input)?;
        let atom = match letter {
            '1'..='9' => return Ok(self.numbered_reference(letter, rest)),
            'k' => return self.named_reference(input, rest),
            'b' => return self.boundary(input, rest),
            'B' => Atom::Anchor(anchor::word(WordEdge::Neither, self.flags)),
            'A' => Atom::Anchor(Assertion::TextStart),
            'G' => Atom::Anchor(Assertion::SearchStart),
            'Z' => Atom::Anchor(Assertion::LastLineEnd(sets::line_breaks(self.flags))),
            'z' => Atom::Anchor(Assertion::TextEnd),
            'R' => Atom::LineBreak,
            'X' => Atom::Cluster,
            _ => return self.character_escape(input),
        };
        Ok((rest, atom))
    }

    /// An escape that is valid in a class too: a character, a shorthand or a property.
    pub fn character_escape(&self, input: &'a str) -> Parsed<'a, Atom> {
        let (rest, letter) = self.escaped_letter(input)?;
        if let Some(set) = sets::shorthand(letter, self.flags) {
            return Ok((rest, Atom::Shorthand(set)));
        }
        let expect = |parsed: Parsed<'a, u32>, message| {
            parsed.map_err(|_| self.context.syntax_error(input, rest, message))
        };
        let (rest, code_point) = match letter {
            'p' | 'P' => return self.property(input, rest, letter == 'P'),
            'a' => (rest, 0x07),
            'e' => (rest, 0x1B),
            'f' => (rest, 0x0C),
            'n' => (rest, 0x0A),
            'r' => (rest, 0x0D),
            't' => (rest, 0x09),
            '0' => expect(self.octal(rest), r"\0 needs one to three octal digits")?,
            'c' => expect(self.control(rest), r"\c needs a character")?,
            'u' => expect(self.utf16(rest), r"\u needs four hexadecimal digits")?,
            'x' => expect(
                self.hexadecimal(rest),
                r"\x needs two hexadecimal digits, or at most 10FFFF in braces",
            )?,
            'N' => self.named_character(input, rest)?,
            _ if letter.is_ascii_alphanumeric() => return Err(self.bad_escape(input, letter)),
            _ => (rest, letter.into()),
        };
        Ok((rest, Atom::Char(code_point)))
    }

    fn escaped_letter(&self, input: &'a str) -> Parsed<'a, char> {
        anychar::<_, Failure>(&input[1..])
            .map_err(|_| self.context.syntax_error(input, "", "the pattern ends in a backslash"))
    }

    fn octal(&self, input: &'a str) -> Parsed<'a, u32> {
        let three = verify(self.flags.digits(8, 3, 3), |&value| value <= 0o377);
        alt((three, self.flags.digits(8, 1, 2))).parse(input)
    }

    /// Any character will do, and case is not folded: `\ca` is `!`.
    fn control(&self, input: &'a str) -> Parsed<'a, u32> {
        self.flags.any(input).map(|(rest, c)| (rest, u32::from(c) ^ 0x40))
    }

    fn hexadecimal(&self, input: &'a str) -> Parsed<'a, u32> {
        let brace = |brace| self.flags.satisfy(move |c| c == brace);
        let braced = delimited(brace('{'), self.flags.digits(16, 1, usize::MAX), brace('}'));
        let braced = verify(braced, |&value| value <= char::MAX.into());
        alt((self.flags.digits(16, 2, 2), braced)).parse(input)
    }

    /// Four digits. A surrogate pair written as two such escapes is one character.
    fn utf16(&self, input: &'a str) -> Parsed<'a, u32> {
        let unit = || self.flags.digits(16, 4, 4);
        let exactly = |wanted| self.flags.satisfy(move |c| c == wanted);
        let high = verify(unit(), |unit| (0xD800..0xDC00).contains(unit));
        let low = verify(unit(), |unit| (0xDC00..0xE000).contains(unit));
        let pair = (high, preceded((exactly('\\'), exactly('u')), low))
            .map(|(high, low)| 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00));
        alt((pair, unit())).parse(input)
    }

    fn named_character(&self, start: &str, input: &'a str) -> Parsed<'a, u32> {
        let Some(inside) = self.flags.after('{', input) else {
            let error = Error::syntax(self.context.span(start, input), r"\N needs a {name}");
            return Err(fail(error.with_hint(r"write [^\n] for anything but a line feed")));
        };
        let (rest, name) = self.braced_name(start, inside)?;
        let unknown = || {
            let error = Error::syntax(self.context.span(start, rest), "unknown character name");
            let by_number = name.starts_with("U+");
            fail(if by_number {
                error.with_hint(r"Java writes a number as \x{...}")
            } else {
                error
            })
        };
        Ok((rest, names::character(name).ok_or_else(unknown)?))
    }

    /// `{name}` or one letter, after `\p` or `\P`.
    fn property(&self, start: &str, input: &'a str, negated: bool) -> Parsed<'a, Atom> {
        let input = self.flags.skip(input);
        let (rest, name) = match input.strip_prefix('{') {
            Some(inside) => self.braced_name(start, self.flags.skip(inside))?,
            None => (past_next(input), &input[..input.len() - past_next(input).len()]),
        };
        let span = self.context.span(start, rest);
        let set = property::lookup(name, self.flags)
            .ok_or_else(|| fail(property::unknown(name, self.flags, span)))?;
        self.context.charge_set(&set, span)?;
        Ok((rest, Atom::Class(set.negated_if(negated))))
    }

    /// The text up to a closing brace. A comment can hide the brace, yet stays in the name.
    fn braced_name(&self, start: &str, input: &'a str) -> Parsed<'a, &'a str> {
        let mut cursor = input;
        while let Ok((rest, c)) = self.flags.any(cursor) {
            if c == '}' {
                return Ok((rest, &input[..input.len() - rest.len() - 1]));
            }
            cursor = rest;
        }
        Err(self.context.syntax_error(start, input, "the name has no closing }"))
    }

    /// `\b` or `\b{g}`. Any other brace is a count.
    fn boundary(&self, start: &str, input: &'a str) -> Parsed<'a, Atom> {
        let Some(rest) = self.flags.skip(input).strip_prefix("{g") else {
            return Ok((input, Atom::Anchor(anchor::word(WordEdge::Either, self.flags))));
        };
        match self.flags.after('}', rest) {
            Some(rest) => Ok((rest, Atom::ClusterBoundary)),
            None => Err(self.context.syntax_error(start, past_next(rest), r"expected \b{g}")),
        }
    }

    /// The first digit always counts, and further ones while that many groups have been opened.
    fn numbered_reference(&self, first: char, mut input: &'a str) -> (&'a str, Atom) {
        let mut group = u32::from(first) - u32::from('0');
        while let Ok((rest, digit)) = self.flags.digits(10, 1, 1)(input) {
            match group.saturating_mul(10).saturating_add(digit) {
                longer if longer <= self.groups.count() => (input, group) = (rest, longer),
                _ => break,
            }
        }
        (input, Atom::Backreference(group))
    }

    fn named_reference(&self, start: &str, input: &'a str) -> Parsed<'a, Atom> {
        let Some(inside) = self.flags.after('<', input) else {
            return Err(self.context.syntax_error(start, input, r"\k needs a <name>"));
        };
        let (rest, name) = self.group_name(inside)?;
        let Some(&group) = self.groups.named(&name).first() else {
            let message = format!("no group named {name} comes before this");
            return Err(self.context.syntax_error(start, rest, message));
        };
        Ok((rest, Atom::Backreference(group)))
    }

    #[cold]
    fn bad_escape(&self, input: &str, letter: char) -> nom::Err<Failure> {
        let message = match letter {
            '1'..='9' | 'A' | 'B' | 'G' | 'R' | 'X' | 'Z' | 'b' | 'k' | 'z' => {
                format!(r"\{letter} is not valid in a class")
            }
            'E' => r"\E without \Q".to_owned(),
            _ => format!(r"unknown escape \{letter}"),
        };
        let error = Error::syntax(self.context.span(input, &input[2..]), message);
        let hint = match letter {
            'b' => r"write \x08 for a backspace",
            '1'..='7' | 'o' => r"an octal escape starts with a zero, as in \012",
            'g' => r"Java writes a backreference as \1 or \k<name>",
            'K' => r"Java has no \K; use a lookbehind or a group",
            _ => return fail(error),
        };
        fail(error.with_hint(hint))
    }
}
