//! Escapes outside a class.

use polyrex_ir::{Assertion, CharSet, Error, LineBreaks, Node, Span, WordEdge, Words};
use polyrex_syntax::{Parsed, fail, grapheme};

use crate::character::Escaped;
use crate::grammar::{Grammar, NOT_LINE_FEED, is_pattern_space};
use crate::posix::{VERTICAL_SPACE, word_chars};
use crate::quantifier::braces;

impl Grammar<'_> {
    /// An escape, from its backslash.
    pub(crate) fn escape<'i>(&mut self, start: &'i str) -> Parsed<'i, ()> {
        let Some(rest) = start.get(2..) else { return self.characters(start) };
        let span = self.cx.span(start, rest);
        let assertion = |assertion| Node::assertion(assertion, span);
        let word = |edge| Assertion::Word(edge, Words::new(word_chars(self.flags.charset)));
        let node = match start.as_bytes()[1] {
            b'A' => assertion(Assertion::TextStart),
            b'z' => assertion(Assertion::TextEnd),
            b'Z' => assertion(Assertion::LastLineEnd(LineBreaks::LINE_FEED)),
            b'G' if self.is_separator => assertion(Assertion::TextStart),
            b'G' => assertion(Assertion::SearchStart),
            b'b' | b'B' if rest.starts_with('{') => {
                return self.unicode_boundary(start, &rest[1..]);
            }
            b'b' => assertion(word(WordEdge::Either)),
            b'B' => assertion(word(WordEdge::Neither)),
            b'K' if self.in_lookaround => {
                return Err(fail(Error::syntax(span, r"\K is not allowed in a lookaround")));
            }
            b'K' => Node::reset_start(span),
            b'N' if !self.starts_name(start, rest)?.1 => Node::set(NOT_LINE_FEED, span),
            b'R' => {
                self.cx.charge(8 * size_of::<Node>(), span)?;
                line_break(span)
            }
            b'X' => {
                self.cx.charge(2 * grapheme::COST, span)?;
                grapheme::rest_of_cluster(span)
            }
            b'C' => return Err(fail(Error::syntax(span, r"\C (one byte) was removed from Perl"))),
            b'g' => return self.g_backreference(start),
            b'k' => return self.k_backreference(start),
            b'1'..=b'9' if self.is_backreference(&start[1..]) => {
                return self.plain_backreference(start);
            }
            _ => return self.characters(start),
        };
        self.push(node);
        Ok((rest, ()))
    }

    fn characters<'i>(&mut self, start: &'i str) -> Parsed<'i, ()> {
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
    fn starts_name<'i>(&self, start: &'i str, input: &'i str) -> Parsed<'i, bool> {
        let (next, ()) = self.ignored(input)?;
        let is_name = next.starts_with('{') && braces(next).is_err();
        if is_name && next.len() < input.len() {
            return Err(self.cx.syntax_error(start, next, r"nothing may come between \N and {"));
        }
        Ok((input, is_name))
    }

    /// `\b{gcb}` and its kin, after the brace.
    fn unicode_boundary<'i>(&mut self, start: &'i str, input: &'i str) -> Parsed<'i, ()> {
        let (rest, kind) = self.up_to_brace(start, input)?;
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

/// `\R`, which never gives back half of a CR LF.
fn line_break(span: Span) -> Node {
    let [cr, lf] = ['\r', '\n'].map(|c| Node::char(c, span));
    let after_cr = Node::alternation(vec![lf.clone(), Node::lookahead(true, lf, span)], span);
    let others = Node::set(VERTICAL_SPACE.difference(&CharSet::single('\r')), span);
    Node::alternation(vec![Node::concat(vec![cr, after_cr], span), others], span)
}

/// Writes a pattern that matches `text` literally, even under `x`.
pub(crate) fn quote(text: &str) -> String {
    let mut quoted = String::with_capacity(text.len());
    for c in text.chars() {
        if (c.is_ascii_punctuation() && c != '_') || is_pattern_space(c) {
            quoted.push('\\');
        }
        quoted.push(c);
    }
    quoted
}
