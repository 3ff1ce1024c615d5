//! What starts with a backslash.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{anychar, satisfy, space0};
use nom::combinator::{map_opt, not, success};
use nom::sequence::{delimited, preceded};
use polyrex_ir::{Assertion, CharSet, LineBreaks, Node, WordEdge, Words};
use polyrex_syntax::class::Member;
use polyrex_syntax::escape::{caret_notation, control_character};
use polyrex_syntax::foreign::unknown_escape;
use polyrex_syntax::number::{digits, narrow};
use polyrex_syntax::perl::line_break;
use polyrex_syntax::sets::{NOT_LINE_FEED, VERTICAL_SPACE};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, Rule, char, grapheme, required};

use crate::atom::braces;
use crate::parser::Parser;

/// A number in braces, after a `prefix`. Blanks may stand just inside the braces.
fn braced<'a>(prefix: &'static str, radix: u32) -> impl Rule<'a, u64> {
    delimited((char('{'), space0, tag(prefix)), digits(radix, 1, usize::MAX), (space0, char('}')))
}

impl<'a> Parser<'a> {
    /// An escape outside a class.
    pub fn escape(&mut self, start: &'a str) -> Parsed<'a, Node> {
        let (rest, letter) = self.escaped_letter(start)?;
        let span = self.cx.span(start, rest);
        let assertion = |assertion| Node::assertion(assertion, span);
        let word = |edge| Assertion::Word(edge, Words::new(self.flags.word_chars()));
        let node = match letter {
            'A' => assertion(Assertion::TextStart),
            'z' => assertion(Assertion::TextEnd),
            'Z' => assertion(Assertion::LastLineEnd(LineBreaks::LINE_FEED)),
            'G' => assertion(Assertion::SearchStart),
            'b' => assertion(word(WordEdge::Either)),
            'B' => assertion(word(WordEdge::Neither)),
            'K' if self.in_lookaround => {
                return Err(self.cx.syntax_error(
                    start,
                    rest,
                    r"\K is not allowed in a lookaround",
                ));
            }
            'K' => Node::reset_start(span),
            // In `\N{2}` the braces are a quantifier.
            'N' if !rest.starts_with('{') || braces(rest).is_ok() => Node::set(NOT_LINE_FEED, span),
            'R' if self.flags.has_few_breaks => line_break(self.cx, &CharSet::of("\r\n"), span)?,
            'R' => line_break(self.cx, &VERTICAL_SPACE, span)?,
            'X' => {
                self.cx.charge(grapheme::COST, span)?;
                grapheme::cluster_without_conjuncts(span)
            }
            'C' => return Err(self.unsupported(start, rest, r"\C, which matches one byte")),
            'g' => return self.g_reference(start),
            'k' => return self.k_backreference(start),
            _ => {
                if matches!(letter, '1'..='9')
                    && let (rest, Some(node)) = self.numbered_backreference(start)?
                {
                    return Ok((rest, node));
                }
                let (rest, member) = self.character_escape(start)?;
                let (set, span) = (member.into_set(self.flags.case()), self.cx.span(start, rest));
                self.cx.charge(set.heap_size(), span)?;
                return Ok((rest, Node::set(set, span)));
            }
        };
        Ok((rest, node))
    }

    /// An escape that is valid in a class too.
    pub fn character_escape(&self, start: &'a str) -> Parsed<'a, Member> {
        let (rest, letter) = self.escaped_letter(start)?;
        let code = |rule, hint| self.code_point(start, rest, rule, hint);
        match letter {
            '0'..='7' => digits(8, 1, 3).map(narrow).map(Member::Code).parse(past_next(start)),
            'o' => code(|input| braced("", 8).parse(input), r"write \o{351}"),
            'x' => code(
                |input| {
                    alt((braced("", 16), preceded(not(char('{')), digits(16, 1, 2)))).parse(input)
                },
                r"write \xE9 or \x{20AC}",
            ),
            'N' => code(
                |input| braced("U+", 16).parse(input),
                r"write \N{U+20AC}; PCRE2 has no character names",
            ),
            'c' => code(
                |input| {
                    let printable = satisfy(|c| matches!(c, ' '..='~'));
                    printable.map(|c| caret_notation(c.to_ascii_uppercase()).into()).parse(input)
                },
                r"write \cA",
            ),
            'p' | 'P' => self.property(start, rest, letter == 'P'),
            _ if !letter.is_ascii_alphanumeric() => Ok((rest, letter.into())),
            _ => {
                let shorthand = || self.flags.shorthand(letter).map(Member::Set);
                let member = control_character(letter).map(Member::from).or_else(shorthand);
                let unknown = |_| match "ABCGKRXZz".contains(letter) {
                    true => self.cx.syntax_error(start, rest, "this cannot stand in a class"),
                    false => unknown_escape(self.cx, start),
                };
                required(map_opt(success(member), |member| member), unknown).parse(rest)
            }
        }
    }

    fn escaped_letter(&self, start: &'a str) -> Parsed<'a, char> {
        preceded(char('\\'), required(anychar, |_| unknown_escape(self.cx, start))).parse(start)
    }

    /// The character whose number `rule` reads at `input`. A surrogate is none.
    fn code_point(
        &self,
        start: &'a str,
        input: &'a str,
        rule: fn(&'a str) -> Parsed<'a, u64>,
        hint: &str,
    ) -> Parsed<'a, Member> {
        required(map_opt(rule.map(narrow), char::from_u32), |at| {
            let end = rule(at).map_or(at, |(rest, _)| rest);
            self.cx.hinted_error(
                start,
                end,
                format!("{} needs a character's code", &start[..2]),
                hint,
            )
        })
        .map(Member::from)
        .parse(input)
    }
}
