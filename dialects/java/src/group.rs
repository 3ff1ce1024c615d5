//! Everything in parentheses: groups, lookaround and inline flags.

use nom::Parser as _;
use nom::character::complete::anychar;
use nom::multi::fold_many0;
use polyrex_ir::{Error, Node};
use polyrex_syntax::{Failure, Parsed, fail};

use crate::flags::Flags;
use crate::lookbehind::{Mark, Step};
use crate::parser::Parser;
use crate::quantifier::Operand;
use crate::token::past_next;

#[derive(Clone, Copy)]
enum Kind {
    Capturing(u32),
    Plain,
    Atomic,
    Lookahead { negated: bool },
    Lookbehind { negated: bool },
}

/// A group whose body is yet to be read.
struct Open {
    kind: Kind,
    outer_flags: Flags,
    mark: Mark,
}

impl<'a> Parser<'a> {
    /// A group with its quantifier, which is added to `items`; or flags alone, which add nothing.
    pub fn group(&mut self, input: &'a str, items: &mut Vec<Node>) -> Parsed<'a, ()> {
        let (rest, open) = self.open_group(input)?;
        let Some(open) = open else { return Ok((rest, ())) };
        let (rest, body) = self.context.nested(input, |_| self.alternation(rest))?;
        self.close_group(input, rest, open, body, items)
    }

    #[inline(never)]
    fn open_group(&mut self, input: &'a str) -> Parsed<'a, Option<Open>> {
        let (outer_flags, mark) = (self.flags, self.ruler.mark());
        let (rest, kind) = match self.flags.after('?', &input[1..]) {
            Some(rest) => self.special_group(input, rest)?,
            None => (&input[1..], Some(Kind::Capturing(self.groups.open()))),
        };
        match kind {
            Some(Kind::Atomic) => self.ruler.push(Step::Enter),
            Some(Kind::Lookbehind { .. }) => self.ruler.start_lookbehind(),
            _ => {}
        }
        Ok((rest, kind.map(|kind| Open { kind, outer_flags, mark })))
    }

    /// What follows `(?`.
    fn special_group(&mut self, start: &str, input: &'a str) -> Parsed<'a, Option<Kind>> {
        let (rest, kind) = match anychar::<_, Failure>(input) {
            Ok((rest, '>')) => (rest, Kind::Atomic),
            Ok((rest, sign @ ('=' | '!'))) => (rest, Kind::Lookahead { negated: sign == '!' }),
            Ok((rest, '<')) => match self.flags.any(rest) {
                Ok((rest, sign @ ('=' | '!'))) => (rest, Kind::Lookbehind { negated: sign == '!' }),
                _ => self.named_group(rest)?,
            },
            _ => return self.inline_flags(start, input),
        };
        Ok((rest, Some(kind)))
    }

    fn named_group(&mut self, input: &'a str) -> Parsed<'a, Kind> {
        let (rest, name) = self.group_name(input)?;
        if !self.groups.named(&name).is_empty() {
            let message = format!("there is already a group named {name}");
            return Err(self.context.syntax_error(input, rest, message));
        }
        let index = self.groups.open();
        self.groups.add_name(&name, index);
        Ok((rest, Kind::Capturing(index)))
    }

    /// A name and the `>` after it.
    pub fn group_name(&self, input: &'a str) -> Parsed<'a, String> {
        let letter_or_digit = self.flags.satisfy(|c| c.is_ascii_alphanumeric());
        let append = |mut name: String, c| {
            name.push(c);
            name
        };
        let (rest, name) = fold_many0(letter_or_digit, String::new, append).parse(input)?;
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            let message = "a group name must start with an ASCII letter";
            return Err(self.context.syntax_error(input, past_next(input), message));
        }
        if let Some(rest) = self.flags.after('>', rest) {
            return Ok((rest, name));
        }
        let span = self.context.span_of_next(self.flags.skip(rest));
        let error = Error::syntax(span, "expected > after the group name");
        Err(fail(error.with_hint("a name has only ASCII letters and digits, and no _")))
    }

    /// `i-m)` or `i-m:`, with any flags or none. Each takes effect at once, so `(?x i)` is valid.
    fn inline_flags(&mut self, start: &str, mut input: &'a str) -> Parsed<'a, Option<Kind>> {
        let (after_question_mark, mut on) = (input, true);
        loop {
            input = match self.flags.any(input) {
                Ok((rest, ')')) => return Ok((rest, None)),
                Ok((rest, ':')) => return Ok((rest, Some(Kind::Plain))),
                Ok((rest, '-')) if on => {
                    on = false;
                    rest
                }
                Ok((rest, letter)) if self.flags.switch(letter, on) => rest,
                Ok((rest, _)) => {
                    let span = self.context.span(start, rest);
                    let error = Error::syntax(span, "unknown group type or flag");
                    return Err(fail(match foreign_group_hint(after_question_mark) {
                        Some(hint) => error.with_hint(hint),
                        None => error,
                    }));
                }
                Err(_) => return Err(self.unclosed_group(start)),
            };
        }
    }

    #[inline(never)]
    fn close_group(
        &mut self,
        start: &str,
        input: &'a str,
        Open { kind, outer_flags, mark }: Open,
        body: Node,
        items: &mut Vec<Node>,
    ) -> Parsed<'a, ()> {
        let rest = input.strip_prefix(')').ok_or_else(|| self.unclosed_group(start))?;
        self.flags = outer_flags;
        let span = self.context.span(start, rest);
        let (node, operand) = match kind {
            Kind::Capturing(index) => (Node::capture(index, body, span), Operand::Group),
            Kind::Plain => (body, Operand::Group),
            Kind::Atomic => {
                self.ruler.push(Step::Leave);
                (Node::atomic(body, span), Operand::Other)
            }
            Kind::Lookahead { negated } => {
                self.ruler.end_lookahead(mark);
                (Node::lookahead(negated, body, span), Operand::Other)
            }
            Kind::Lookbehind { negated } => {
                if !self.ruler.end_lookbehind(mark) {
                    let error = Error::syntax(span, "the lookbehind has no obvious maximum length");
                    return Err(fail(error.with_hint(LOOKBEHIND_HINT)));
                }
                (Node::lookbehind(negated, body, span), Operand::Other)
            }
        };
        self.context.check_depth(&node)?;
        self.push_quantified(start, rest, (node, operand, mark), items)
    }

    fn unclosed_group(&self, start: &str) -> nom::Err<Failure> {
        self.context.syntax_error(start, past_next(start), "unclosed group")
    }
}

const LOOKBEHIND_HINT: &str =
    "use bounded counts, and neither a backreference nor a repeated group with a choice in it";

/// Advice on what other flavors write after `(?`.
fn foreign_group_hint(text: &str) -> Option<&'static str> {
    Some(match text.as_bytes() {
        [b'P', b'<', ..] | [b'\'', ..] => "Java writes a named group as (?<name>...)",
        [b'P', b'=', ..] => r"Java writes a named backreference as \k<name>",
        [b'#', ..] => "Java has comments only under the x flag, from # to the end of the line",
        [b'(', ..] => "Java has no conditionals",
        [b'|', ..] => "Java has no branch reset",
        [b'R' | b'&' | b'+' | b'0'..=b'9', ..] | [b'P', b'>', ..] | [b'-', b'0'..=b'9', ..] => {
            "Java has no recursion"
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'-' | b'^', ..] => "the inline flags are i d m s u x U",
        _ => return None,
    })
}
