//! The parser's state, and how it fits the shared spine.

use std::collections::HashMap;

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::multi::many0_count;
use polyrex_ir::{
    EmptyIteration, Error, Groups, Node, Pattern, Rules, Span, SplitRules, Stepping, VerbReach,
    VerbRules,
};
use polyrex_syntax::perl::{Marks, comments_and_spaces};
use polyrex_syntax::spine::{self, Grammar, Role, Sequence};
use polyrex_syntax::{Checked, Context, Options, Parsed, References, Rejection, fail};

use crate::flags::Flags;
use crate::group::Open;
use crate::lookbehind::Lookbehinds;

const RULES: Rules = Rules {
    empty_iteration: EmptyIteration::EndsUnboundedLoop,
    verbs: VerbRules {
        reach: VerbReach::OutOfPositiveLookaround,
        commits_when_passed: false,
        accept_is_final: true,
    },
    stepping: Stepping::RetryLonger,
    split: SplitRules { restarts_after_empty_match: true, ..SplitRules::KEEP_ALL },
    checks_template_on_match: true,
    ..Rules::BACKTRACKING
};

/// One reading of a pattern.
pub(crate) struct Parser<'a> {
    pub cx: &'a Context<'a>,
    pub flags: Flags,
    /// The groups so far.
    pub groups: Groups,
    /// The name of each of them that has one.
    pub names: HashMap<u32, &'a str>,
    /// The number of the group opened last. Each branch of `(?|...)` winds it back.
    pub last_group: u32,
    pub references: &'a References<'a>,
    pub in_lookaround: bool,
    pub marks: Marks,
    pub lookbehinds: Lookbehinds,
}

pub(crate) fn parse(source: &str, options: &Options) -> Result<Pattern, Error> {
    let (flags, mut lookbehinds) = (Flags::from_letters(&options.flags)?, Lookbehinds::default());
    let pattern = References::resolve(|references| {
        let cx = &Context::new(source, options.limits);
        let mut parser = Parser {
            cx,
            flags,
            groups: Groups::default(),
            names: HashMap::new(),
            last_group: 0,
            references,
            in_lookaround: false,
            marks: Marks::default(),
            lookbehinds: Lookbehinds::default(),
        };
        let body = cx.finish(parser.leading_options(source).map(|(rest, ())| ("", rest)))?;
        let root = spine::parse(&mut parser, cx, body)?;
        lookbehinds = parser.lookbehinds;
        Ok(Pattern::new(root, parser.groups, RULES))
    })?;
    lookbehinds.check(&pattern.root, source)?;
    Ok(pattern)
}

/// A stray `\E` or an empty `\Q\E`, which vanish wherever they stand.
fn empty_quotes(input: &str) -> Parsed<'_, usize> {
    many0_count(alt((tag(r"\E"), tag(r"\Q\E")))).parse(input)
}

impl Parser<'_> {
    /// The error for a valid construct, between two inputs, that cannot be served.
    #[cold]
    pub fn unsupported(&self, before: &str, after: &str, what: &str) -> Rejection {
        fail(Error::unsupported(
            self.cx.span(before, after),
            format!("polyrex does not support {what}"),
        ))
    }
}

impl<'a> Grammar<'a> for Parser<'a> {
    type Group = Open;

    fn ignored(&mut self, mut input: &'a str) -> Parsed<'a, ()> {
        while self.flags.extended || input.starts_with(['(', '\\']) {
            let (rest, ()) = comments_and_spaces(self.cx, input, self.flags.extended)?;
            let quotes;
            (input, quotes) = empty_quotes(rest)?;
            if quotes == 0 {
                break;
            }
        }
        Ok((input, ()))
    }

    fn term(&mut self, input: &'a str, sequence: &mut Sequence<'a>) -> Parsed<'a, ()> {
        self.atom_or_quantifier(input, sequence)
    }

    fn open_group(
        &mut self,
        start: &'a str,
        sequence: &mut Sequence<'a>,
    ) -> Parsed<'a, Option<Open>> {
        self.opening(start, sequence)
    }

    fn next_branch(&mut self, open: Option<&mut Open>) {
        if let Some(open) = open {
            open.next_branch(&mut self.last_group);
        }
    }

    fn close_group(
        &mut self,
        open: Open,
        branches: Vec<Node>,
        span: Span,
        enclosing: Option<&mut Open>,
    ) -> Checked<Option<(Node, Role)>> {
        Ok(self.closing(open, branches, span, enclosing)?.map(|node| (node, Role::Atom)))
    }
}
