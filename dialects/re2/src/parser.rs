//! The parser's state, and how it fits the shared spine.

use polyrex_ir::{EmptyIteration, Error, Groups, Node, Pattern, Rules, Span, Stepping};
use polyrex_syntax::quantifier::may_start_quantifier;
use polyrex_syntax::spine::{self, Grammar, Role, Sequence};
use polyrex_syntax::{Checked, Context, Options, Parsed};

use crate::flags::Flags;
use crate::group::Open;
use crate::quantifier::quantifier;

const RULES: Rules = Rules {
    empty_iteration: EmptyIteration::FailsOnRevisit,
    stepping: Stepping::NoEmptyAfterMatch,
    ..Rules::BACKTRACKING
};

pub(crate) struct Parser<'a> {
    pub cx: &'a Context<'a>,
    pub flags: Flags,
    pub groups: Groups,
}

pub(crate) fn parse(source: &str, options: &Options) -> Result<Pattern, Error> {
    let cx = &Context::new(source, options.limits);
    let flags = Flags::from_letters(&options.flags)?;
    let mut parser = Parser { cx, flags, groups: Groups::default() };
    let root = spine::parse(&mut parser, cx, source)?;
    Ok(Pattern::new(root, parser.groups, RULES))
}

impl<'a> Grammar<'a> for Parser<'a> {
    type Group = Open;

    fn term(&mut self, input: &'a str, sequence: &mut Sequence<'a>) -> Parsed<'a, ()> {
        if may_start_quantifier(input)
            && let Ok((rest, quantifier)) = quantifier(input)
        {
            return Ok((rest, self.repeat((input, rest), quantifier, sequence)?));
        }
        if let Some(text) = input.strip_prefix(r"\Q") {
            return Ok((self.quoted(text, sequence), ()));
        }
        // Even an anchor can be repeated.
        let (rest, node) = self.atom(input)?;
        sequence.push(input, node, Role::Atom);
        Ok((rest, ()))
    }

    fn open_group(
        &mut self,
        start: &'a str,
        sequence: &mut Sequence<'a>,
    ) -> Parsed<'a, Option<Open>> {
        // A quantifier reaches back over `(?i)`, even to another quantifier.
        sequence.set_role(Role::Atom);
        self.opening(start)
    }

    fn close_group(
        &mut self,
        open: Open,
        branches: Vec<Node>,
        span: Span,
        _: Option<&mut Open>,
    ) -> Checked<Option<(Node, Role)>> {
        self.flags = open.flags;
        let body = Node::alternation(branches, span);
        let node = match open.index {
            Some(index) => Node::capture(index, body, span),
            None => body,
        };
        Ok(Some((node, Role::Atom)))
    }
}
