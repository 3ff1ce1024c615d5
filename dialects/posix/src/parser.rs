//! The parser's state, and the rules from a whole pattern down to a sequence.

use nom::Parser as _;
use nom::bytes::complete::take_while;
use polyrex_ir::{Assertion, Error, Groups, Node, Pattern, Rules, Span, Stepping};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Context, Options, Parsed, fail};

use crate::atom::Place;
use crate::flags::{Flags, Tool};
use crate::locale::Locale;
use crate::reference::Referable;
use crate::source::Source;
use crate::syntax::Syntax;

const RULES: Rules = Rules { stepping: Stepping::NoEmptyAfterMatch, ..Rules::LONGEST };

pub(crate) struct Parser<'a> {
    pub cx: &'a Context<'a>,
    pub syntax: Syntax,
    pub flags: Flags,
    pub locale: Locale,
    pub groups: Groups,
    pub referable: Referable,
}

pub(crate) fn parse(syntax: Syntax, source: &str, options: &Options) -> Result<Pattern, Error> {
    let (flags, locale) = (Flags::from_letters(syntax, &options.flags)?, Locale::of(options));
    let source = Source::new(source, flags.tool, locale)?;
    let cx = &Context::rewritten(&source.text, &source.origins, options.limits);
    let (groups, referable) = Default::default();
    let mut parser = Parser { cx, syntax, flags, locale, groups, referable };
    let mut root = cx.finish(parser.pattern(&source.text))?;
    if flags.is(Tool::Expr) {
        let span = root.span();
        root =
            Node::concat(vec![Node::assertion(Assertion::TextStart, Span::new(0, 0)), root], span);
    }
    Ok(Pattern::new(root, parser.groups, RULES))
}

impl<'a> Parser<'a> {
    fn pattern(&mut self, input: &'a str) -> Parsed<'a, Node> {
        let (rest, _) = take_while(|c| c <= self.locale.last_char()).parse(input)?;
        if !rest.is_empty() {
            let message = "a character above U+00FF in a single-byte pattern";
            let hint = "write each of its bytes as a character up to U+00FF";
            return Err(fail(
                self.error(rest, past_next(rest), "REG_BADPAT", message).with_hint(hint),
            ));
        }
        self.alternation(input, false)
    }

    /// Sequences between bars, up to the end of the group or of the pattern.
    pub fn alternation(&mut self, input: &'a str, in_group: bool) -> Parsed<'a, Node> {
        let (outer, mut in_any_branch) = (self.referable, self.referable);
        let (mut branches, mut next) = (Vec::new(), input);
        loop {
            // A backreference cannot name a group of a sibling branch.
            self.referable = outer;
            let (rest, ()) = self.sequence(next, in_group, &mut branches)?;
            in_any_branch = in_any_branch.union(self.referable);
            let Some(after) = self.after_bar(rest) else {
                self.referable = in_any_branch;
                return Ok((rest, Node::alternation(branches, self.cx.span(input, rest))));
            };
            next = after;
        }
    }

    /// Groups and terms in a row, which are added to `branches` as one.
    fn sequence(
        &mut self,
        input: &'a str,
        in_group: bool,
        branches: &mut Vec<Node>,
    ) -> Parsed<'a, ()> {
        let (mut items, mut rest) = (Vec::new(), input);
        while !self.ends_branch(rest, in_group) {
            if let Some(after) = self.plain_text(rest, &mut items) {
                rest = after;
                continue;
            }
            let place = Place { in_group, starts_branch: rest.len() == input.len() };
            (rest, ()) = if self.syntax.sees('(', rest) {
                self.group(rest, &mut items)
            } else {
                self.term(rest, place, &mut items)
            }?;
        }
        branches.push(Node::concat(items, self.cx.span(input, rest)));
        Ok((rest, ()))
    }

    /// Letters and digits that no quantifier can follow, if there are any. Long lists of patterns
    /// hold little else, and these need none of the rules of a term.
    fn plain_text(&self, input: &'a str, items: &mut Vec<Node>) -> Option<&'a str> {
        let run = input.bytes().take_while(u8::is_ascii_alphanumeric).count();
        let len = match input.as_bytes()[run..] {
            [] | [b'\\', b'b' | b'>', ..] => run,
            _ => run.saturating_sub(1),
        };
        items.reserve(len + usize::from(len > 0 && len < input.len()));
        let span = |at: usize| self.cx.span(&input[at..], &input[at + 1..]);
        items.extend((0..len).map(|at| self.literal(input.as_bytes()[at].into(), span(at))));
        (len > 0).then(|| &input[len..])
    }

    /// Outside any group, `)` is an ordinary character of an ERE.
    pub fn ends_branch(&self, input: &'a str, in_group: bool) -> bool {
        input.is_empty()
            || self.after_bar(input).is_some()
            || (in_group && self.syntax.sees(')', input))
    }

    /// What follows `|`. A POSIX BRE has no alternation.
    fn after_bar(&self, input: &'a str) -> Option<&'a str> {
        let (rest, _) = self.syntax.operator('|').parse(input).ok()?;
        self.syntax.has_alternation().then_some(rest)
    }

    /// A syntax error over what lies between two inputs, with its `REG_*` code.
    #[cold]
    pub fn error(
        &self,
        before: &str,
        after: &str,
        code: &'static str,
        message: impl Into<String>,
    ) -> Error {
        Error::syntax(self.cx.span(before, after), message).with_code(code)
    }

    /// The flavor to name in a hint.
    pub fn gnu_name(&self) -> &'static str {
        self.syntax.gnu().name()
    }
}
