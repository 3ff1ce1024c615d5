//! `^`, `$`, and GNU's anchors for words and for the ends of the text.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::anychar;
use nom::combinator::{map_opt, verify};
use nom::sequence::preceded;
use polyrex_ir::{Assertion, LineBreaks, Node, WordEdge, Words};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, char, fail, forbidden};

use crate::atom::Place;
use crate::parser::Parser;
use crate::syntax::Syntax;

impl<'a> Parser<'a> {
    /// An anchor. In a BRE, `^` and `$` are anchors only at the ends of a branch, and in an SRE
    /// only at those of the pattern.
    pub fn anchor(&self, input: &'a str, place: Place) -> Parsed<'a, Node> {
        let anywhere = self.syntax.is_extended();
        let may_anchor = !(place.in_group && self.syntax == Syntax::Sre);
        let is_last = || self.ends_branch(past_next(input), place.in_group);
        let caret = verify(char('^'), |_| anywhere || (may_anchor && place.starts_branch));
        let dollar = verify(char('$'), |_| anywhere || (may_anchor && is_last()));
        let gnu = map_opt(preceded(char('\\'), anychar), |letter| self.gnu_anchor(letter));
        let (rest, assertion) = alt((
            (caret, |rest| self.no_star_after_caret(input, rest, place)).map(|_| self.line_start()),
            dollar.map(|_| self.line_end()),
            gnu.map(Some),
        ))
        .parse(input)?;
        let span = self.cx.span(input, rest);
        Ok((rest, assertion.map_or_else(|| Node::fail(span), |it| Node::assertion(it, span))))
    }

    /// POSIX lets `\(^` be an anchor or not. The libraries all make it one, but part ways if a
    /// `*` follows.
    fn no_star_after_caret(&self, start: &str, input: &'a str, place: Place) -> Parsed<'a, ()> {
        let is_disputed = place.in_group && self.syntax == Syntax::Bre;
        forbidden(verify(char('*'), |_| is_disputed), |_, after| {
            let message = "`^*` at the start of a group is not portable";
            let hint = r"write `^\*` for a line that starts with a star, as gnu-bre reads it";
            fail(self.error(start, after, "REG_BADRPT", message).with_hint(hint))
        })
        .parse(input)
    }

    /// What `^` asserts, or `None` if the flags leave it no place to match.
    fn line_start(&self) -> Option<Assertion> {
        let at_text_start = !self.flags.not_line_start;
        if !self.anchors_at_lines() {
            return at_text_start.then_some(Assertion::TextStart);
        }
        Some(Assertion::LineStart {
            breaks: LineBreaks::LINE_FEED,
            at_text_start,
            in_empty_text: at_text_start,
            after_final_break: true,
        })
    }

    /// The same for `$`.
    fn line_end(&self) -> Option<Assertion> {
        let at_text_end = !self.flags.not_line_end;
        if !self.anchors_at_lines() {
            return at_text_end.then_some(Assertion::TextEnd);
        }
        Some(Assertion::LineEnd { breaks: LineBreaks::LINE_FEED, at_text_end })
    }

    fn anchors_at_lines(&self) -> bool {
        self.flags.newline || self.syntax == Syntax::Emacs
    }

    /// The anchor that GNU writes as a backslash and `letter`. No flag changes these.
    fn gnu_anchor(&self, letter: char) -> Option<Assertion> {
        let word = |edge| Assertion::Word(edge, Words::new(self.locale.word()));
        Some(match letter {
            _ if !self.syntax.is_gnu() => return None,
            '`' => Assertion::TextStart,
            '\'' => Assertion::TextEnd,
            'b' => word(WordEdge::Either),
            'B' => word(WordEdge::Neither),
            '<' => word(WordEdge::Start),
            '>' => word(WordEdge::End),
            _ => return None,
        })
    }
}
