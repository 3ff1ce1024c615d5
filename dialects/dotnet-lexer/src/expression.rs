//! Branches and atoms, and the whitespace and comments between them.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::{anychar, char};
use nom::combinator::recognize;
use nom::multi::many0_count;
use nom::sequence::delimited;
use polyrex_ir::{Assertion, CharSet, LineBreaks, Node};
use polyrex_syntax::{Parsed, fail};

use crate::parser::PatternParser;
use crate::quantifier::starts_counts;

const NOT_LINE_FEED: CharSet = CharSet::from_table(&[('\0', '\t'), ('\x0B', char::MAX)]);

const LINE_START: Assertion = Assertion::LineStart {
    breaks: LineBreaks::LINE_FEED,
    at_text_start: true,
    in_empty_text: true,
    after_final_break: true,
};

const LINE_END: Assertion = Assertion::LineEnd { breaks: LineBreaks::LINE_FEED, at_text_end: true };

/// Skips whitespace and `(?#...)` comments. A comment ends at the first `)`.
pub(crate) fn skip_ignored(input: &str) -> &str {
    let comment = recognize((tag("(?#"), take_till(|c| c == ')'), char(')')));
    let skipped: Parsed<'_, usize> =
        many0_count(alt((take_while1(char::is_whitespace), comment))).parse(input);
    skipped.map_or(input, |(rest, _)| rest)
}

impl PatternParser<'_> {
    /// All of a pattern or of a macro's text.
    pub fn whole<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let parsed = self.alternation(input)?;
        match parsed.0.strip_prefix(')') {
            Some(rest) => Err(self.reject(parsed.0, rest, "`)` has no matching `(`")),
            None => Ok(parsed),
        }
    }

    /// `branch | branch | ...`, up to a `)` or the end.
    pub fn alternation<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let (mut branches, mut items) = (Vec::new(), Vec::new());
        let (mut branch_start, mut rest) = (input, input);
        loop {
            rest = skip_ignored(rest);
            // These rules add to a list, rather than return a node, to keep this frame small.
            (rest, ()) = match rest.as_bytes().first() {
                Some(b'(') => self.group(rest, &mut items),
                Some(b'{') if !starts_counts(rest) => self.macro_call(rest, &mut items),
                Some(b'|' | b')') | None => {
                    let items = std::mem::take(&mut items);
                    branches.push(Node::concat(items, self.span(branch_start, rest)));
                    let Some(next) = rest.strip_prefix('|') else { break };
                    branch_start = next;
                    Ok((next, ()))
                }
                Some(_) => self.simple_item(rest, &mut items),
            }?;
        }
        Ok((rest, Node::alternation(branches, self.span(input, rest))))
    }

    /// Anything but a group or a macro call, with its quantifier.
    #[inline(never)]
    fn simple_item<'i>(&self, input: &'i str, out: &mut Vec<Node>) -> Parsed<'i, ()> {
        let (rest, atom) = self.atom(input)?;
        self.push_quantified(input, rest, atom, out)
    }

    fn atom<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let (rest, c) = anychar(input)?;
        let span = self.span(input, rest);
        let node = match c {
            '[' => return self.class(input),
            '\\' => return self.escape(input),
            '"' => return self.quoted_string(input),
            '.' => Node::set(NOT_LINE_FEED, span),
            '^' => Node::assertion(LINE_START, span),
            '$' => Node::assertion(LINE_END, span),
            // A `+` here is itself: the vendor's Markdown lexer has one for a list bullet.
            '*' | '?' | '{' => {
                let error = self.error(input, rest, &format!("`{c}` has nothing to repeat"));
                return Err(fail(error.with_hint(format!("write `\\{c}` for the character"))));
            }
            _ => self.literal(c, span),
        };
        Ok((rest, node))
    }

    /// `"..."`, in which whitespace counts and a backslash is an ordinary character.
    fn quoted_string<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let quoted: Parsed<'i, &str> =
            delimited(char('"'), take_till(|c| c == '"'), char('"')).parse(input);
        let (rest, text) = quoted.map_err(|_| {
            let error = self.error(input, &input[1..], "the quoted string is not closed");
            fail(error.with_hint(r#"write `\"` for a quotation mark"#))
        })?;
        let characters = text.char_indices().map(|(at, c)| {
            let here = &input[1 + at..];
            self.literal(c, self.span(here, &here[c.len_utf8()..]))
        });
        Ok((rest, Node::concat(characters.collect(), self.span(input, rest))))
    }
}
