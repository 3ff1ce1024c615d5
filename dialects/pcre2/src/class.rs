//! Bracketed classes.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{anychar, one_of};
use nom::combinator::{not, opt, recognize, value};
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded, terminated};
use polyrex_ir::{Assertion, CharSet, Node, WordEdge, Words};
use polyrex_syntax::class::{Member, Members};
use polyrex_syntax::escape::BACKSPACE;
use polyrex_syntax::perl::BLANKS;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, char, forbidden, required};

use crate::parser::Parser;

/// A place in a class. `\Q` and `\E` can stand anywhere in one, even inside a range.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    input: &'a str,
    is_quoted: bool,
}

impl<'a> Cursor<'a> {
    /// What follows `symbol`, if that comes next and is not quoted.
    fn past(self, symbol: char) -> Option<&'a str> {
        self.input.strip_prefix(symbol).filter(|_| !self.is_quoted)
    }
}

/// What PCRE2 takes for `[:name:]`, `[.name.]` or `[=name=]`. It gives the mark and the name.
fn posix_syntax(input: &str) -> Parsed<'_, (char, &str)> {
    let (inside, mark) = preceded(char('['), one_of(":.=")).parse(input)?;
    let close = || (char(mark), char(']'));
    let stop = alt((recognize(close()), recognize((char('['), char(mark))), tag("]")));
    let item = alt((preceded(char('\\'), one_of(r"]\")), preceded(not(stop), anychar)));
    terminated(recognize(many0_count(item)), close()).map(|name| (mark, name)).parse(inside)
}

impl<'a> Parser<'a> {
    /// `[[:<:]]` or `[[:>:]]`: a word boundary, and a lookaround for the side that the word is on.
    pub fn word_edge(&self, input: &'a str) -> Parsed<'a, [Node; 2]> {
        let is_start = alt((value(true, char('<')), value(false, char('>'))));
        let (rest, is_start) = delimited(tag("[[:"), is_start, tag(":]]")).parse(input)?;
        let (span, chars) = (self.cx.span(input, rest), self.flags.word_chars());
        let boundary = Assertion::Word(WordEdge::Either, Words::new(chars.clone()));
        let look = if is_start { Node::lookahead } else { Node::lookbehind };
        Ok((rest, [Node::assertion(boundary, span), look(false, Node::set(chars, span), span)]))
    }

    /// A class, from its `[`.
    pub fn class(&self, start: &'a str) -> Parsed<'a, Node> {
        forbidden(posix_syntax, |at, after| {
            let message = "a POSIX class must stand inside a class";
            self.cx.hinted_error(at, after, message, "write [[:alpha:]]")
        })
        .parse(start)?;
        let mut cursor = self.skip(past_next(start), false);
        let negated = cursor.past('^').inspect(|rest| cursor = self.skip(rest, false)).is_some();
        let mut members = Members::default();
        // The first member may be a `]`.
        let rest = loop {
            cursor = self.class_item(start, cursor, &mut members)?.1;
            if let Some(rest) = cursor.past(']') {
                break rest;
            }
        };
        let span = self.cx.span(start, rest);
        let set = members.into_set(self.flags.case(), self.cx, span)?;
        Ok((rest, Node::set(set.negated_if(negated), span)))
    }

    fn class_item(
        &self,
        start: &'a str,
        at: Cursor<'a>,
        members: &mut Members,
    ) -> Parsed<'a, Cursor<'a>> {
        let (rest, first) = self.class_atom(start, at)?;
        let next = self.skip(rest, at.is_quoted);
        let end =
            next.past('-').map(|rest| self.skip(rest, false)).filter(|end| end.past(']').is_none());
        let (rest, next, (first, last)) = match (first, end) {
            (Member::Set(set), None) => {
                members.add_as_is(set, self.cx, self.cx.span(at.input, rest))?;
                return Ok((rest, next));
            }
            (Member::Code(only), None) => (rest, next, (only, only)),
            (first, Some(end)) => {
                let (rest, last) = self.class_atom(start, end)?;
                (
                    rest,
                    self.skip(rest, end.is_quoted),
                    self.cx.range_ends((at.input, rest), &first, &last)?,
                )
            }
        };
        members.add(CharSet::from_code_points(first, last));
        Ok((rest, next))
    }

    fn class_atom(
        &self,
        start: &'a str,
        Cursor { input, is_quoted }: Cursor<'a>,
    ) -> Parsed<'a, Member> {
        let literal = required(anychar, |_| self.cx.unclosed_class(start)).map(Member::from);
        match input.as_bytes() {
            _ if is_quoted => {}
            [b'\\', b'b', ..] => return Ok((&input[2..], BACKSPACE.into())),
            [b'\\', letter @ (b'g' | b'k' | b'8' | b'9'), ..] => {
                return Ok((&input[2..], char::from(*letter).into()));
            }
            [b'\\', ..] => return self.character_escape(input),
            _ => {
                if let (rest, Some((mark, name))) = opt(posix_syntax).parse(input)? {
                    return self.posix_class(input, rest, mark, name);
                }
            }
        }
        { literal }.parse(input)
    }

    fn posix_class(
        &self,
        start: &'a str,
        rest: &'a str,
        mark: char,
        name: &str,
    ) -> Parsed<'a, Member> {
        if mark != ':' {
            return Err(self.cx.syntax_error(start, rest, "PCRE2 has no collating elements"));
        }
        match self.flags.posix_class(name.strip_prefix('^').unwrap_or(name)) {
            Some(set) => Ok((rest, Member::Set(set.negated_if(name.starts_with('^'))))),
            None => Err(self.cx.syntax_error(start, rest, "unknown POSIX class")),
        }
    }

    /// Passes over `\Q` and `\E`, and under `xx` over blanks that are not quoted.
    fn skip(&self, mut input: &'a str, mut is_quoted: bool) -> Cursor<'a> {
        loop {
            (input, is_quoted) = match input.as_bytes() {
                [b'\\', b'E', ..] => (&input[2..], false),
                [b'\\', b'Q', ..] if !is_quoted => (&input[2..], true),
                _ if !is_quoted && self.flags.extended_classes && input.starts_with(BLANKS) => {
                    (&input[1..], false)
                }
                _ => return Cursor { input, is_quoted },
            };
        }
    }
}
