//! `*`, `+`, `?` and intervals, and what they mean where there is nothing to repeat.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::one_of;
use nom::combinator::{opt, peek, verify};
use nom::multi::many1_count;
use nom::sequence::{delimited, preceded, terminated};
use polyrex_ir::{Assertion, Error, Greed, Kind, Node};
use polyrex_syntax::number::{decimal, narrow};
use polyrex_syntax::quantifier::{Bounds, operator};
use polyrex_syntax::text::between;
use polyrex_syntax::{Parsed, char, fail, required};

use crate::atom::Place;
use crate::flags::Tool;
use crate::locale::Locale;
use crate::parser::Parser;
use crate::syntax::Syntax;

/// The least `RE_DUP_MAX` that POSIX allows, which is also that of musl and TRE.
pub(crate) const POSIX_DUP_MAX: u32 = 255;
pub(crate) const GNU_DUP_MAX: u32 = 32767;

/// The inside of an interval, as written.
struct Counts {
    min: Option<u64>,
    /// Present if there is a comma.
    max: Option<Option<u64>>,
}

fn counts(input: &str) -> Parsed<'_, Counts> {
    (opt(decimal), opt(preceded(char(','), opt(decimal))))
        .map(|(min, max)| Counts { min, max })
        .parse(input)
}

impl Counts {
    fn is_empty(&self) -> bool {
        self.min.is_none() && self.max.is_none()
    }

    fn is_reversed(&self) -> bool {
        self.min.zip(self.max.flatten()).is_some_and(|(min, max)| min > max)
    }

    fn bounds(&self) -> Bounds {
        (self.min.map_or(0, narrow), self.max.unwrap_or(self.min).map(narrow))
    }
}

impl<'a> Parser<'a> {
    /// The symbol that starts a repetition. A POSIX BRE lacks `+` and `?`, and Emacs lacks `{`.
    pub fn quantifier_symbol(&self, input: &'a str) -> Parsed<'a, char> {
        let syntax = self.syntax;
        let short = alt((syntax.operator('+'), syntax.operator('?')));
        alt((
            char('*'),
            verify(short, |_| syntax.has_alternation()),
            verify(syntax.operator('{'), |_| syntax != Syntax::Emacs),
        ))
        .parse(input)
    }

    /// Applies to `node` the repetitions that follow it. They stack: `a+?` is `(a+)?`.
    pub fn quantified(&self, input: &'a str, mut node: Node) -> Parsed<'a, Node> {
        let mut rest = input;
        while let Ok((after, symbol)) = self.quantifier_symbol(rest) {
            if rest.len() < input.len() {
                self.check_stacking(rest, after, symbol).map_err(fail)?;
            }
            let (after, (min, max)) = match symbol {
                '{' if self.is_literal_brace(after) => break,
                '{' => self.braces(rest, after)?,
                _ => preceded(opt(char('\\')), operator).parse(rest)?,
            };
            let span = node.span().cover(self.cx.span(rest, after));
            node = Node::repeat(node, min, max, Greed::Greedy, span);
            self.cx.check_depth(&node)?;
            rest = after;
        }
        Ok((rest, node))
    }

    /// Whether the repetition between two inputs may follow another.
    fn check_stacking(&self, before: &str, after: &str, symbol: char) -> Result<(), Error> {
        let hint = match (self.syntax, symbol) {
            (Syntax::GnuEre | Syntax::Emacs, _) => return Ok(()),
            (Syntax::Ere, '{') | (Syntax::GnuBre, '+' | '?') => return Ok(()),
            _ if self.has_lenient_basic_operators() => return Ok(()),
            (Syntax::Ere, '?') => "POSIX has no lazy repetition; gnu-ere reads `a*?` as `(a*)?`",
            (Syntax::Ere, _) => "put the first in a group, or use gnu-ere",
            (Syntax::Sre, _) => "gnu-bre takes this with the flag `g`",
            _ => "put the first in a group, or use gnu-bre with the flag `g`",
        };
        let message = format!("`{}` follows another repetition", between(before, after));
        Err(self.error(before, after, "REG_BADRPT", message).with_hint(hint))
    }

    /// Whether a BRE may stack repetitions, and takes a `\{` with nothing before it for a brace.
    fn has_lenient_basic_operators(&self) -> bool {
        matches!(self.flags.tool, Some(Tool::Grep | Tool::Expr))
    }

    /// `{m}`, `{m,}`, `{m,n}` and GNU's `{,n}`. `inside` is what follows the opening brace.
    fn braces(&self, input: &'a str, inside: &'a str) -> Parsed<'a, Bounds> {
        let close =
            required(self.syntax.operator('}'), |_| fail(self.malformed_interval(input, inside)));
        let (rest, counts) = terminated(counts, close).parse(inside)?;
        let bad = |message: &str| self.error(input, rest, "REG_BADBR", message);
        let too_large = |limit| bad(&format!("a count is above the maximum of {limit}"));
        let (min, max) = counts.bounds();
        let largest = max.unwrap_or(min);
        let gnu = self.gnu_name();
        Err(fail(if counts.is_empty() {
            bad("the interval has no count")
        } else if counts.is_reversed() {
            bad("the interval's minimum is above its maximum")
        } else if self.syntax.is_gnu() && largest > GNU_DUP_MAX {
            too_large(GNU_DUP_MAX).with_code("REG_ESIZE")
        } else if !self.syntax.is_gnu() && largest > POSIX_DUP_MAX {
            too_large(POSIX_DUP_MAX).with_hint(format!("{gnu} counts up to {GNU_DUP_MAX}"))
        } else if !self.syntax.is_gnu() && counts.min.is_none() {
            bad("the interval has no minimum").with_hint(format!("write 0, or use {gnu}"))
        } else {
            return Ok((rest, (min, max)));
        }))
    }

    #[cold]
    fn malformed_interval(&self, input: &str, inside: &str) -> Error {
        let close = self.syntax.spell('}');
        let error = match inside.split_once(&close) {
            Some((_, rest)) => {
                self.error(input, rest, "REG_BADBR", "an interval holds only one or two counts")
            }
            None => {
                let message = format!("`{}` has no matching `{close}`", between(input, inside));
                self.error(input, inside, "REG_EBRACE", message)
            }
        };
        error.with_hint(match (self.syntax.is_extended(), self.flags.is(Tool::Grep)) {
            (true, false) => r"write `\{` for a brace, or use gnu-ere with the flag `g`",
            (true, true) => r"write `\{` for a brace",
            (false, _) => "write `{` for a brace",
        })
    }

    /// To `grep -E` and awk, a brace is itself unless counts and then `}` or a second comma follow.
    fn is_literal_brace(&self, inside: &str) -> bool {
        matches!(self.flags.tool, Some(Tool::Grep | Tool::Awk))
            && self.syntax.is_extended()
            && (counts, one_of("},")).parse(inside).is_err()
    }

    /// An anchor is not repeated, except by `grep -E`. Even that leaves word edges alone in a
    /// multibyte locale.
    pub fn after_anchor(&self, input: &'a str, anchor: Node, place: Place) -> Parsed<'a, Node> {
        let is_word_edge =
            matches!(anchor.kind(), Kind::Assertion(kind) if matches!(**kind, Assertion::Word(..)));
        if self.flags.is(Tool::Grep)
            && self.syntax.is_extended()
            && (!is_word_edge || self.locale == Locale::C)
        {
            return self.grep_quantified(input, anchor, place);
        }
        Ok((input, anchor))
    }

    /// A repetition at the start of a branch or after an anchor. `rest` follows its `symbol`.
    pub fn stray_quantifier(
        &self,
        input: &'a str,
        rest: &'a str,
        symbol: char,
        place: Place,
    ) -> Parsed<'a, Node> {
        let span = self.cx.span(input, rest);
        let is_literal = match self.flags.tool {
            _ if !self.syntax.is_extended() => symbol != '{' || self.has_lenient_basic_operators(),
            Some(Tool::Grep) => symbol == '{' && !starts_interval(input),
            tool => tool == Some(Tool::Awk),
        };
        if is_literal {
            self.quantified(rest, self.literal(symbol, span))
        } else if self.flags.is(Tool::Grep) {
            let (rest, _) = self.grep_quantified(input, Node::empty(span), place)?;
            Ok((rest, Node::empty(span)))
        } else {
            Err(fail(self.nothing_to_repeat(input, rest, place)))
        }
    }

    /// The repetitions that `grep -E` applies to an anchor or to nothing.
    fn grep_quantified(&self, input: &'a str, node: Node, place: Place) -> Parsed<'a, Node> {
        let mut ends_group = terminated(many1_count(operator), peek(char(')')));
        if place.in_group
            && let Ok((rest, _)) = ends_group.parse(input)
        {
            let message = "a group ends with a repetition of nothing";
            return Err(fail(self.error(input, rest, "REG_EPAREN", message)));
        }
        if input.starts_with('{') && !starts_interval(input) {
            return Ok((input, node));
        }
        self.quantified(input, node)
    }

    #[cold]
    fn nothing_to_repeat(&self, input: &str, rest: &str, place: Place) -> Error {
        let written = between(input, rest);
        let hint = if place.in_group && place.starts_branch && written == "?" {
            "POSIX has no `(?...)` groups: every group is a plain `(...)`".to_owned()
        } else {
            let literal =
                if self.syntax.is_extended() { format!("\\{written}") } else { "{".into() };
            let gnu = self.gnu_name();
            format!("write `{literal}` for the character, or use {gnu} with the flag `g`")
        };
        self.error(input, rest, "REG_BADRPT", format!("`{written}` has nothing to repeat"))
            .with_hint(hint)
    }
}

/// Whether `input` starts with a well-formed interval of an ERE.
fn starts_interval(input: &str) -> bool {
    let sound = verify(counts, |counts| !counts.is_empty() && !counts.is_reversed());
    delimited(char('{'), sound, char('}')).parse(input).is_ok()
}
