//! The parser's state, and the rules from a whole pattern down to a sequence.

use polyrex_ir::{Error, Groups, Node, Pattern, Rules, Span};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Context, Options, Parsed, Rejection, fail};

use crate::flags::Flags;
use crate::macros::{self, Macros};
use crate::quantifier::starts_braces;
use crate::token::skip;

pub(crate) struct Parser<'a> {
    pub cx: &'a Context<'a>,
    pub flags: Flags,
    pub lexing: bool,
    pub groups: Groups,
    pub macros: Macros<'a>,
}

pub(crate) fn parse(source: &str, options: &Options) -> Result<Pattern, Error> {
    let flags = Flags::from_letters(&options.flags)?;
    let cx = &Context::new(source, options.limits);
    let macros = Macros::new(options.settings.table(macros::SETTING));
    let mut parser =
        Parser { cx, flags, lexing: options.lexing, groups: Groups::default(), macros };
    let root = cx.finish(parser.pattern(source))?;
    Ok(Pattern::new(root, parser.groups, Rules::BACKTRACKING))
}

impl<'a> Parser<'a> {
    /// All of a pattern or of a macro's text.
    pub fn pattern(&mut self, input: &'a str) -> Parsed<'a, Node> {
        let parsed = self.alternation(input);
        match parsed {
            Ok((rest, _)) if !rest.is_empty() => {
                Err(self.syntax_error(rest, past_next(rest), "`)` has no matching `(`"))
            }
            _ => parsed,
        }
    }

    /// Sequences between bars, up to a `)` or the end.
    pub fn alternation(&mut self, input: &'a str) -> Parsed<'a, Node> {
        let (mut branches, mut next) = (Vec::new(), input);
        loop {
            let (rest, ()) = self.sequence(next, &mut branches)?;
            let Some(after) = rest.strip_prefix('|') else {
                return Ok((rest, Node::alternation(branches, self.span(input, rest))));
            };
            next = after;
        }
    }

    /// Groups, macro calls and terms in a row, which are added to `branches` as one.
    fn sequence(&mut self, input: &'a str, branches: &mut Vec<Node>) -> Parsed<'a, ()> {
        let (mut items, mut rest) = (Vec::new(), input);
        loop {
            rest = skip(rest);
            (rest, ()) = match rest.as_bytes().first() {
                None | Some(b'|' | b')') => break,
                Some(b'(') => self.group(rest, &mut items),
                Some(b'{') if !starts_braces(rest) => self.macro_call(rest, &mut items),
                Some(_) => self.term(rest, &mut items),
            }?;
        }
        branches.push(Node::concat(items, self.span(input, rest)));
        Ok((rest, ()))
    }

    /// The span between two inputs. All that a macro makes has the span of its call in the pattern.
    pub fn span(&self, before: &str, after: &str) -> Span {
        match self.macros.current_call() {
            Some(call) => call.span,
            None => self.cx.span(before, after),
        }
    }

    /// A syntax error over what lies between two inputs, which names the macro that it is in.
    #[cold]
    pub fn syntax_error(&self, before: &str, after: &str, message: &str) -> Rejection {
        fail(self.error(before, after, message))
    }

    /// As [`Parser::syntax_error`], with what the user probably meant.
    #[cold]
    pub fn hinted_error(&self, before: &str, after: &str, message: &str, hint: &str) -> Rejection {
        fail(self.error(before, after, message).with_hint(hint))
    }

    fn error(&self, before: &str, after: &str, message: &str) -> Error {
        let span = self.span(before, after);
        match self.macros.current_call() {
            Some(call) => Error::syntax(span, format!("{message}, in the macro `{}`", call.name)),
            None => Error::syntax(span, message),
        }
    }
}
