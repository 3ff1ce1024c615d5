//! `^`, `$`, and GNU's anchors for words and for the ends of the text.

use polyrex_ir::{Assertion, LineBreaks, Node, Span, WordEdge, Words};
use polyrex_syntax::{Failure, fail};

use crate::expression::Place;
use crate::parser::PatternParser;

impl PatternParser<'_> {
    /// The anchor that `input` starts with, if it is one in this place.
    pub fn anchor<'i>(
        &self,
        input: &'i str,
        place: Place,
    ) -> Result<Option<(&'i str, Node)>, nom::Err<Failure>> {
        let anywhere = self.syntax.extended;
        let span = |len| self.cx.span(input, &input[len..]);
        Ok(match *input.as_bytes() {
            [b'^', ..] if anywhere || place.starts_branch => {
                self.check_star_after_caret(input, place)?;
                Some((&input[1..], self.line_start(span(1))))
            }
            [b'$', ..] if anywhere || self.ends_branch(&input[1..], place.in_group) => {
                Some((&input[1..], self.line_end(span(1))))
            }
            [b'\\', letter, ..] if self.syntax.gnu => (self.gnu_anchor(letter))
                .map(|assertion| (&input[2..], Node::assertion(assertion, span(2)))),
            _ => None,
        })
    }

    /// POSIX lets `\(^` be an anchor or not. The libraries all make it one, but part ways if a
    /// `*` follows.
    fn check_star_after_caret(&self, input: &str, place: Place) -> Result<(), nom::Err<Failure>> {
        match input.strip_prefix("^*") {
            Some(rest) if place.in_group && !self.syntax.extended && !self.syntax.gnu => {
                let message = "`^*` at the start of a group is not portable";
                let hint = r"write `^\*` for a line that starts with a star, as gnu-bre reads it";
                Err(fail(self.error(input, rest, "REG_BADRPT", message).with_hint(hint)))
            }
            _ => Ok(()),
        }
    }

    fn line_start(&self, span: Span) -> Node {
        let at_text_start = !self.flags.not_line_start;
        let assertion = match (self.flags.newline, at_text_start) {
            (true, _) => Assertion::LineStart {
                breaks: LineBreaks::LINE_FEED,
                at_text_start,
                in_empty_text: at_text_start,
                after_final_break: true,
            },
            (false, true) => Assertion::TextStart,
            (false, false) => return Node::fail(span),
        };
        Node::assertion(assertion, span)
    }

    fn line_end(&self, span: Span) -> Node {
        let at_text_end = !self.flags.not_line_end;
        let assertion = match (self.flags.newline, at_text_end) {
            (true, _) => Assertion::LineEnd { breaks: LineBreaks::LINE_FEED, at_text_end },
            (false, true) => Assertion::TextEnd,
            (false, false) => return Node::fail(span),
        };
        Node::assertion(assertion, span)
    }

    /// No flag changes these.
    fn gnu_anchor(&self, letter: u8) -> Option<Assertion> {
        let word = |edge| Assertion::Word(edge, Words::new(self.locale.word()));
        Some(match letter {
            b'`' => Assertion::TextStart,
            b'\'' => Assertion::TextEnd,
            b'b' => word(WordEdge::Either),
            b'B' => word(WordEdge::Neither),
            b'<' => word(WordEdge::Start),
            b'>' => word(WordEdge::End),
            _ => return None,
        })
    }
}
