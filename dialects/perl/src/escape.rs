//! Escapes outside a class.

use nom::Parser as _;
use nom::sequence::preceded;
use polyrex_ir::{Assertion, Error, LineBreaks, Node, WordEdge, Words};
use polyrex_syntax::perl::line_break;
use polyrex_syntax::sets::{NOT_LINE_FEED, VERTICAL_SPACE};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, char, fail, grapheme};

use crate::character::Escaped;
use crate::parser::{Parser, Purpose};
use crate::quantifier::braces;
use crate::sets::word_chars;

impl<'a> Parser<'a> {
    /// An escape, from its backslash.
    pub fn escape(&mut self, start: &'a str) -> Parsed<'a, ()> {
        let (rest, letter) = self.escaped_letter(start)?;
        let span = self.cx.span(start, rest);
        let assertion = |assertion| Node::assertion(assertion, span);
        let word = |edge| Assertion::Word(edge, Words::new(word_chars(self.flags.charset)));
        let node = match letter {
            'A' => assertion(Assertion::TextStart),
            'z' => assertion(Assertion::TextEnd),
            'Z' => assertion(Assertion::LastLineEnd(LineBreaks::LINE_FEED)),
            'G' if self.purpose == Purpose::Split => assertion(Assertion::TextStart),
            'G' => assertion(Assertion::SearchStart),
            'b' | 'B' if rest.starts_with('{') => {
                return self.unicode_boundary(start, rest);
            }
            'b' => assertion(word(WordEdge::Either)),
            'B' => assertion(word(WordEdge::Neither)),
            'K' if self.in_lookaround => {
                return Err(fail(Error::syntax(span, r"\K is not allowed in a lookaround")));
            }
            'K' => Node::reset_start(span),
            'N' if !self.starts_name(start, rest)?.1 => Node::set(NOT_LINE_FEED, span),
            'R' => line_break(self.cx, &VERTICAL_SPACE, span)?,
            'X' => {
                self.cx.charge(2 * grapheme::COST, span)?;
                grapheme::rest_of_cluster(span)
            }
            'C' => return Err(fail(Error::syntax(span, r"\C (one byte) was removed from Perl"))),
            'g' => return self.g_backreference(start),
            'k' => return self.k_backreference(start),
            '1'..='9' if self.is_backreference(past_next(start)) => {
                return self.numbered_backreference(start);
            }
            _ => return self.escaped_atom(start),
        };
        self.push(node);
        Ok((rest, ()))
    }

    fn escaped_atom(&mut self, start: &'a str) -> Parsed<'a, ()> {
        let (rest, escaped) = self.character_escape(start)?;
        let span = self.cx.span(start, rest);
        match escaped {
            Escaped::CodePoint(code) => self.push_code_point(code, span),
            Escaped::Sequence(codes) => {
                codes.into_iter().for_each(|c| self.push_code_point(c, span))
            }
            Escaped::Set(set) => self.push(Node::set(set, span)),
        }
        Ok((rest, ()))
    }

    /// Whether the braces of a name follow `\N`. In `\N{2}` they are a quantifier.
    fn starts_name(&self, start: &'a str, input: &'a str) -> Parsed<'a, bool> {
        let (next, ()) = self.ignored(input)?;
        let is_name = next.starts_with('{') && braces(next).is_err();
        if is_name && next.len() < input.len() {
            return Err(self.cx.syntax_error(start, next, r"nothing may come between \N and {"));
        }
        Ok((input, is_name))
    }

    /// The braces of `\b{gcb}` and its kin.
    fn unicode_boundary(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, ()> {
        let (rest, kind) = preceded(char('{'), self.up_to_brace(start)).parse(input)?;
        let span = self.cx.span(start, rest);
        match kind {
            "g" | "gcb" => {}
            "lb" | "sb" | "wb" => {
                self.refuse(start, rest, format!("{}{{{kind}}} is not supported", &start[..2]));
            }
            _ => {
                let error = Error::syntax(span, "unknown kind of boundary");
                return Err(fail(error.with_hint("the kinds are gcb, lb, sb and wb")));
            }
        }
        self.cx.charge(grapheme::COST, span)?;
        // An empty text has no boundary.
        let ends = [Assertion::TextStart, Assertion::TextEnd].map(|end| Node::assertion(end, span));
        let has_text = Node::lookahead(true, Node::concat(ends.into(), span), span);
        let boundary = Node::concat(vec![has_text, grapheme::boundary(span)], span);
        let negated = start.starts_with(r"\B");
        self.push(if negated { Node::lookahead(true, boundary, span) } else { boundary });
        Ok((rest, ()))
    }
}
